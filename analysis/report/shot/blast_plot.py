"""How the blast outside the vessel decays with distance."""

import numpy as np
from matplotlib.figure import Figure

from ...result.result import Result
from ..figure_files import keep_data
from ..layout import logarithmic, scaled_height_in, tick_room_in
from ..style import (
    BLUE,
    DASHES,
    INK,
    MUTED,
    figure_of,
    legend_above,
    new_axes,
    plain,
)
from ..wording import in_unit, pressure_unit
from .transducers import blast_points, decay_exponent

_MARGIN = 1.5  # on each side of the points, as a factor
_LABEL_PT = 7.5
_LABEL_ROW = 0.07  # of the height of the axes


def blast_figure(result: Result) -> Figure:
    """Each outside transducer's maximum against its distance, beside the decay of a sound wave."""
    points = blast_points(result)
    distance_m, p_max_bar = np.transpose([(point.distance_m, point.p_max_bar) for point in points])
    unit = pressure_unit(p_max_bar.max())
    p_max = in_unit(p_max_bar, unit)
    axes = new_axes(scaled_height_in(2.6, 2.2), left_in=tick_room_in(unit), top_in=0.1)
    for is_bound, marker, fill, label in ((False, "s", BLUE, "Maximum"), (True, "^", "white", "Lower bound")):
        if chosen := [index for index, point in enumerate(points) if point.is_lower_bound == is_bound]:
            axes.plot(distance_m[chosen], p_max[chosen], marker, ms=5, mfc=fill, mec=INK, mew=0.7, label=label)
    reach_m = np.array([distance_m.min() / _MARGIN, distance_m.max() * _MARGIN])
    axes.plot(reach_m, p_max[0] * distance_m[0] / reach_m, color=MUTED, lw=0.8, ls=DASHES[1], label="1 / distance")
    if (exponent := decay_exponent(points)) is not None:
        middle = np.exp(np.mean(np.log([distance_m, p_max]), axis=1))
        fitted = middle[1] * (reach_m / middle[0]) ** -exponent
        axes.plot(reach_m, fitted, color=BLUE, lw=1.0, zorder=1, label=f"Fit, exponent {-exponent:.1f}")
    logarithmic(axes, "x", *reach_m)
    logarithmic(axes, "y", p_max.min() / _MARGIN, p_max.max() * _MARGIN)
    axes.set(xlabel="Distance from the vent (m)", ylabel=f"Maximum outside ({unit})")

    taken: list[tuple[float, float]] = []
    for point, height in zip(points, p_max, strict=True):
        keep_data(axes, point.name, distance_m=point.distance_m, p_max_bar=point.p_max_bar)
        x, y = (axes.transScale + axes.transLimits).transform((point.distance_m, height))
        y += 0.03 if x < 0.7 else -0.08  # clear of the lines, which fall to the right
        while any(abs(x - other_x) < 0.2 and abs(y - other_y) < _LABEL_ROW for other_x, other_y in taken):
            y -= _LABEL_ROW
        taken.append((x, y))
        side = {"ha": "left" if x < 0.7 else "right", "transform": axes.transAxes, "size": _LABEL_PT}
        axes.text(x + (0.02 if x < 0.7 else -0.02), y, plain(point.name, 12), **side)
    legend_above(axes)
    return figure_of(axes)
