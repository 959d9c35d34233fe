"""The curves of a comparison, one over another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...campaign.comparison_result import Comparison, Side
from ..campaign.axes import key, overpressure_label, panels
from ..confidence import asked
from ..figure_files import keep_data
from ..style import DASHES, INK, SMALL_PT, box_in, figure_width_in, fitted, line_style, plain
from ..text_size import text_height_pt, text_width_pt
from ..wording import TIME_LABEL, in_unit, milliseconds
from .words import short_names

MOST_OTHERS = 6  # in one figure: there are no more dashes to tell them apart by
_MEASURED: dict[str, Any] = {"color": INK, "lw": 1.3, "ls": DASHES[0]}
_HEADROOM = 0.22  # of the pressure's range, for the peaks' labels


def curves_figure(comparisons: Sequence[Comparison], *, shifted: bool) -> Figure:
    """With one other trace, the peaks of both are named. With more, only the measured ones are."""
    sides = [comparisons[0].sides[0], *(comparison.sides[1] for comparison in comparisons)]
    shifts_s = [0.0, *(-(comparison.delay_s or 0.0) * shifted for comparison in comparisons)]
    styles = [_MEASURED, *(line_style(at + 1) | {"ls": DASHES[at + 1], "lw": 1.1} for at in range(len(comparisons)))]
    if len(styles) > MOST_OTHERS:  # the last colour is the measured shot's
        styles[-1] |= {"color": line_style(0)["color"]}
    names = [fitted(name, min(figure_width_in() - 1.2, 2.0)) for name in short_names(sides)]
    keys = [
        key(
            f"{name}, moved {milliseconds(abs(by_s))} ms {'later' if by_s > 0 else 'earlier'}" if by_s else name,
            **style,
        )
        for name, by_s, style in zip(names, shifts_s, styles, strict=True)
    ]
    figure, (axes,) = panels(
        ["Shifted by the delay" if shifted else "As they are"], TIME_LABEL, overpressure_label(), keys
    )
    first_s = min(side.trace.time_s[0] + by_s for side, by_s in zip(sides, shifts_s, strict=True))
    last_s = max(side.trace.end_s + by_s for side, by_s in zip(sides, shifts_s, strict=True))
    for side, by_s, style in zip(sides, shifts_s, styles, strict=True):
        shown = side.trace.time_s + by_s <= last_s
        time_s, pressure_bar = side.trace.time_s[shown] + by_s, side.trace.pressure_bar[shown]
        axes.plot(1e3 * time_s, in_unit(pressure_bar), **style)
        keep_data(axes, side.name, shift_s=by_s, time_s=time_s, pressure_bar=pressure_bar)
    low, high = axes.get_ylim()
    axes.set(xlim=(1e3 * first_s, 1e3 * last_s), ylim=(low, high + _HEADROOM * (high - low)))
    named = list(zip(sides, shifts_s, styles, strict=True))
    _name_peaks(axes, named if len(named) == 2 else named[:1])
    return figure


def _name_peaks(axes: Axes, named: Sequence[tuple[Side, float, dict[str, Any]]]) -> None:
    """Each label takes the nearest place around its peak that is clear of the curves and of other labels."""
    width_pt, height_pt = (72 * side_in for side_in in box_in(axes)[2:])
    to_points = axes.transLimits.transform
    curves_pt = np.concatenate([to_points(line.get_xydata()) for line in axes.lines]) * (width_pt, height_pt)
    taken: list[tuple[float, float, float, float]] = []

    def hides(x: float, y: float, half_x: float = 0.0, half_y: float = 0.0) -> bool:
        return any(abs(x - box[0]) < half_x + box[2] and abs(y - box[1]) < half_y + box[3] for box in taken)

    def is_clear(x: float, y: float, half_x: float, half_y: float) -> bool:
        if not (half_x <= x <= width_pt - half_x and half_y <= y <= height_pt - half_y) or hides(x, y, half_x, half_y):
            return False
        return not (np.abs(curves_pt - (x, y)) < (half_x, half_y)).all(axis=1).any()

    offsets_pt = sorted(
        ((x, y) for x in range(-60, 61, 6) for y in range(-60, 61, 4)), key=lambda at: np.hypot(at[0], at[1] - 4)
    )
    for order, (side, shift_s, style) in enumerate(named):
        for name, peak in side.result.peaks.items():
            if peak is None:
                continue
            text, at = plain(asked(name, peak.confidence)), (1e3 * (peak.time_s + shift_s), in_unit(peak.pressure_bar))
            axes.plot(*at, "os"[order], ms=3.2, color=style["color"], mfc=(style["color"], "white")[order], mew=0.8)
            keep_data(
                axes,
                side.name,
                peak=name,
                shift_s=shift_s,
                time_s=peak.time_s + shift_s,
                pressure_bar=peak.pressure_bar,
            )
            x, y = to_points(at) * (width_pt, height_pt)
            half = text_width_pt(text, SMALL_PT) / 2 + 1.5, text_height_pt(text, SMALL_PT) / 2 + 1
            if found := next(
                (
                    (dx, dy)
                    for dx, dy in offsets_pt
                    if is_clear(x + dx, y + dy, *half) and not hides(x + dx / 2, y + dy / 2)
                ),
                None,
            ):
                taken.append((x + found[0], y + found[1], *half))
                curves_pt = np.concatenate([curves_pt, np.linspace((x, y), (x + found[0], y + found[1]), 20)])
                place = {"xytext": found, "textcoords": "offset points", "ha": "center", "va": "center"}
                leader = {"arrowstyle": "-", "color": style["color"], "lw": 0.4, "shrinkA": 0, "shrinkB": 2}
                axes.annotate(text, at, size=SMALL_PT, color=style["color"], arrowprops=leader, **place)
