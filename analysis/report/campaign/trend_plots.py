"""The maximum and the peaks against what was varied, after chapter 5 of Fakandu's thesis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...campaign.repeats import Repeats
from ...campaign.trends import Series, cause_changes, level_order, position
from ..figure_files import keep_data
from ..layout import logarithmic
from ..style import BLUE, COLOURS, DASHES, INK, MARKERS, MUTED, SHADE, VERMILION, figure_of, plain
from ..wording import in_unit, peak_label
from .axes import key, legend_on_top, marks, overpressure_label, panels, rows_axes
from .labels import Labels, as_shown, heading, level

_PEAKS: dict[str, dict[str, Any]] = {
    "Pfv": {"color": BLUE, "marker": "o", "ls": DASHES[0]},
    "Pext": {"color": VERMILION, "marker": "s", "ls": DASHES[1]},
}
_OTHER: dict[str, Any] = {"marker": "x", "ms": 4.5, "color": INK, "ls": "", "mew": 0.9}
_SHOT: dict[str, Any] = {"marker": "x", "ms": 3.5, "color": MUTED, "ls": "", "mew": 0.7, "zorder": 4}
_MEAN: dict[str, Any] = {"marker": "o", "ms": 4, "color": BLUE, "lw": 1}
LOWER_BOUND: dict[str, Any] = {"marker": "^", "ms": 5, "color": INK, "mfc": "white", "ls": "", "mew": 0.9}


def peaks_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """Pfv and Pext against Kv (figures 5.6 and 5.7)."""
    keys = [key(plain(peak_label(peak)), ms=4, lw=1, **style) for peak, style in _PEAKS.items()]
    if any(shot.cause not in _PEAKS for series in shown for group in series.groups for shot in group.shots):
        keys.append(key("Maximum of another cause", **_OTHER))
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, "Kv", overpressure_label(), [*keys, *lower_bound_key(shown)])
    for axes, series, title in zip(made, shown, titles, strict=True):
        groups = [(group.case.kv, group) for group in series.groups if group.case.kv]
        for peak, style in _PEAKS.items():
            _draw_peak(axes, title, groups, peak, style)
        others = [(kv, shot.p_max_bar) for kv, group in groups for shot in group.shots if shot.cause not in _PEAKS]
        shot_marks(axes, "maximum of another cause", title, "kv", others, _OTHER)
        shot_marks(axes, "lower bound", title, "kv", lower_bounds(groups), LOWER_BOUND)
        for change in cause_changes(series):
            if change.kv_equal:
                axes.axvspan(change.kv_below, change.kv_above, color=SHADE, lw=0, zorder=0)
                axes.axvline(change.kv_equal, color=MUTED, lw=0.7, ls=DASHES[2])
        axes.set(xlim=(0, 1.06 * series.kvs[-1]), ylim=(0, None))
    return figure


def _draw_peak(axes: Axes, title: str, groups: list[tuple[float, Repeats]], peak: str, style: dict[str, Any]) -> None:
    kvs = [kv for kv, _ in groups]
    means_bar = np.array([found.mean if (found := group.height_bar(peak)) else np.nan for _, group in groups])
    axes.plot(kvs, in_unit(means_bar), color=style["color"], ls=style["ls"], lw=1)
    keep_data(axes, f"{peak} mean", conditions=title, kv=kvs, pressure_bar=means_bar)
    heights = [(kv, height) for kv, group in groups for height in group.heights(peak)]
    for plain_peak, name, fill in ((True, peak, style["color"]), (False, f"{peak} shoulder or unsure", "white")):
        points = [(kv, h.pressure_bar) for kv, h in heights if (h.is_sure and not h.is_shoulder) == plain_peak]
        shot_marks(axes, name, title, "kv", points, style | {"ms": 3.6, "mfc": fill, "ls": "", "mew": 0.8})


def trend_figure(shown: Sequence[Series], labels: Labels, along: str) -> Figure:
    """The maximum against a condition that is a number."""
    keys = [key("Mean ± standard deviation", **_MEAN), key("Each shot", **_SHOT), *lower_bound_key(shown)]
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, plain(heading(along)), overpressure_label("Maximum"), keys)
    for axes, series, title in zip(made, shown, titles, strict=True):
        groups = sorted(((position(group.case, along) or 0.0, group) for group in series.groups), key=lambda at: at[0])
        found = [(x, one.mean, one.sd or np.nan, one.n) for x, group in groups if (one := group.p_max_bar)]
        x, means_bar, sds_bar, counts = np.transpose(found)
        axes.plot(as_shown(along, x), in_unit(means_bar), **_MEAN)
        axes.vlines(as_shown(along, x), in_unit(means_bar - sds_bar), in_unit(means_bar + sds_bar), color=BLUE, lw=1)
        keep_data(axes, "mean", conditions=title, **{along: x}, pressure_bar=means_bar, sd_bar=sds_bar, n=counts)
        shots = [(x, shot.p_max_bar) for x, group in groups for shot in group.shots]
        shot_marks(axes, "shot", title, along, shots, _SHOT)
        shot_marks(axes, "lower bound", title, along, lower_bounds(groups), LOWER_BOUND)
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        if all(x % 1 == 0):
            axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    return figure


def levels_figure(shown: Sequence[Series], labels: Labels, factor: str) -> Figure:
    """For a condition that is no number: a row for each set of like tests, and a mark for each value of it."""
    groups = [(row, group, one) for row, s in enumerate(shown) for group in s.groups if (one := group.p_max_bar)]
    groups.sort(key=lambda item: level_order(item[1].case, shown[0].varied))
    levels = list(dict.fromkeys(level(group.case, factor) for _, group, _ in groups))
    names = [labels(series.case) for series in shown]
    axes, keys = rows_axes(names, max(0.3, 0.07 * min(len(levels), 10))), []
    for at, name in enumerate(levels):
        own = [(row, found) for row, group, found in groups if level(group.case, factor) == name]
        rows, means, lows, highs = np.transpose([(row, found.mean, found.low, found.high) for row, found in own])
        rows += 0.4 * ((at + 0.5) / len(levels) - 0.5)
        style = {"color": COLOURS[at % len(COLOURS)], "marker": MARKERS[at % len(MARKERS)], "ms": 4.5, "ls": ""}
        style |= {"mfc": "white"} if at // len(MARKERS) % 2 else {}
        axes.hlines(rows, in_unit(lows), in_unit(highs), color=style["color"], lw=1)
        axes.plot(in_unit(means), rows, **style)
        keys.append(key(plain(name), **style))
        keep_data(axes, name, conditions=[names[row] for row, _ in own], mean_bar=means, low_bar=lows, high_bar=highs)
    low_bar, high_bar = min(found.low for *_, found in groups), max(found.high for *_, found in groups)
    logarithmic(axes, "x", in_unit(low_bar / 1.3), in_unit(high_bar * 1.3))
    axes.set_xlabel(overpressure_label("Maximum"))
    legend_on_top(figure_of(axes), keys)
    return figure_of(axes)


def shot_marks(
    axes: Axes, name: str, title: str, along: str, points: Sequence[tuple[float, float | None]], style: dict[str, Any]
) -> None:
    """A mark for each pressure, in bar, at its value of the condition."""
    if known := [(x, pressure_bar) for x, pressure_bar in points if pressure_bar is not None]:
        marks(axes, [(as_shown(along, x), in_unit(pressure_bar)) for x, pressure_bar in known], **style)
        x, pressures_bar = zip(*known, strict=True)
        keep_data(axes, name, conditions=title, **{along: x}, pressure_bar=pressures_bar)


def lower_bounds(groups: Sequence[tuple[float, Repeats]]) -> list[tuple[float, float | None]]:
    return [(x, shot.p_max_bar) for x, group in groups for shot in group.lower_bounds]


def lower_bound_key(shown: Sequence[Series]) -> list[Line2D]:
    has_any = any(group.lower_bounds for series in shown for group in series.groups)
    return [key("Lower bound", **LOWER_BOUND)] if has_any else []
