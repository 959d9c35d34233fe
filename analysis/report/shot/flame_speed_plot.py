"""Flame speed against distance (Fakandu's figure 5.8)."""

import numpy as np
from matplotlib.figure import Figure

from ...result.flame import FlameSpeed
from ...result.result import Result
from ..figure_files import keep_data
from ..layout import scaled_height_in
from ..style import BLUE, INK, figure_of, legend_above, new_axes
from .callouts import Callout, add_callouts
from .record_view import extent, sensors


def flame_speeds_figure(result: Result) -> Figure:
    """Each mean speed at the midpoint of its two probes, with a bar across the stretch that it covers."""
    axes, setup = new_axes(scaled_height_in(2.8, 2.2), top_in=0.1), result.curves.shot.setup
    vent_m = setup.rig.vessel.axis_m if setup.rig else None  # a vent's probe need not state its place
    x_m = {name: vent_m if s.x_m is None else s.x_m for name, s in sensors(result).items()} | {"spark": setup.spark_x_m}
    speeds = result.all_speeds
    positions_m, values, sigmas = np.transpose([(s.position_m, s.speed_m_s, s.sigma_m_s) for s in speeds])
    halves_m, gaps = np.array([_half_stretch_m(speed, x_m) for speed in speeds]), np.full(len(speeds), np.nan)
    stretches = (positions_m - halves_m, positions_m + halves_m)
    upright = np.repeat(positions_m, 3), np.column_stack([values - sigmas, values + sigmas, gaps]).ravel()
    axes.plot(*upright, "_-", color=BLUE, lw=1, ms=4)
    for noted, fill, label in ((False, BLUE, "Mean speed, ± one sigma"), (True, "white", "See its note")):
        if chosen := [index for index, speed in enumerate(speeds) if bool(speed.note) == noted]:
            axes.plot(positions_m[chosen], values[chosen], "o", ms=5, color=BLUE, mfc=fill, label=label)
    level = np.column_stack([*stretches, gaps]).ravel(), np.repeat(values, 3)
    axes.plot(*level, color=INK, lw=0.6, zorder=1, label="Between its probes")
    for speed in speeds:
        numbers = speed.model_dump(include={"position_m", "speed_m_s", "sigma_m_s"})
        keep_data(axes, f"{speed.first} to {speed.second}", **numbers)

    landmarks = {"Spark": setup.spark_x_m}
    if setup.vessel:
        landmarks["Far end" if result.outcome == "closed" else "Vent"] = setup.vessel.axis_m
    marked = [Callout(name, at_m, 0.0, dashed=True) for name, at_m in landmarks.items() if at_m is not None]
    left_m, right_m = extent(*stretches, np.array([0.0, *(callout.x for callout in marked)]))
    margin_m = 0.04 * (right_m - left_m) or 0.1
    # One pair of probes that fired almost together has an uncertainty that would flatten all the rest.
    top = max(min(speed.speed_m_s + speed.sigma_m_s, 1.5 * values.max()) for speed in speeds)
    axes.set(xlim=(left_m - margin_m, right_m + margin_m), ylim=(0, 1.06 * top))
    axes.set(xlabel="Distance from the closed end (m)", ylabel="Flame speed (m/s)")
    add_callouts(axes, marked)
    legend_above(axes)
    return figure_of(axes)


def _half_stretch_m(speed: FlameSpeed, x_m: dict[str, float | None]) -> float:
    first_m, second_m = x_m.get(speed.first), x_m.get(speed.second)
    return 0.0 if first_m is None or second_m is None else abs(second_m - first_m) / 2
