"""A campaign's figures, after chapter 5 of Fakandu's thesis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...campaign.repeats import Repeats
from ...campaign.trends import Series, cause_changes
from ..style import BLUE, COLOURS, INK, MARKERS, MUTED, SHADE, SMALL_PT, VERMILION, legend_above, plain
from .axes import key, logarithmic, panel_legend, panels, rows_axes
from .words import Labels, level

MOST_LINES = 10
MOST_REPEATS = 4
_PEAKS = (("pfv", "Pfv", BLUE, "o"), ("pext", "Pext", VERMILION, "s"))
_OTHER: dict[str, Any] = {"marker": "x", "ms": 4.5, "color": INK, "ls": "", "mew": 0.9}
LOWER_BOUND: dict[str, Any] = {"marker": "^", "ms": 5, "color": INK, "mfc": "white", "ls": "", "mew": 0.9}


def peaks_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """Pfv and Pext against Kv (figures 5.6 and 5.7)."""
    keys = [key(name, color=colour, marker=marker, ms=4) for _, name, colour, marker in _PEAKS]
    keys += [key("Maximum of another cause", **_OTHER)]
    if any(group.lower_bounds for series in shown for group in series.groups):
        keys += [key("Lower bound", **LOWER_BOUND)]
    figure, made = panels([labels(series.case) for series in shown], "Kv", "Overpressure (bar)", keys)
    for axes, series in zip(made, shown, strict=True):
        groups = [group for group in series.groups if group.case.kv]
        tests = [test for group in groups for test in group.tests]
        for peak, _, colour, marker in _PEAKS:
            means = [found.mean if (found := group.height_bar(peak)) else np.nan for group in groups]
            axes.plot(np.array([group.case.kv for group in groups]), means, color=colour, lw=1)
            heights = [(test.case.kv, height) for test in tests if (height := getattr(test, peak))]
            for shoulder, fill in ((False, colour), (True, "white")):
                points = [(kv, height.pressure_bar) for kv, height in heights if height.is_shoulder == shoulder]
                scatter(axes, points, marker=marker, ms=3.6, color=colour, mfc=fill, ls="", mew=0.8)
        scatter(axes, [(t.case.kv, t.p_max_bar) for t in tests if t.cause not in ("Pfv", "Pext")], **_OTHER)
        scatter(axes, [(t.case.kv, t.p_max_bar) for group in groups for t in group.lower_bounds], **LOWER_BOUND)
        for change in cause_changes(series):
            if change.kv_equal:
                axes.axvspan(change.kv_below, change.kv_above, color=SHADE, lw=0, zorder=0)
                axes.axvline(change.kv_equal, color=MUTED, lw=0.7, ls="--")
        axes.set(xlim=(0, 1.06 * series.kvs[-1]), ylim=(0, None))
    return figure


def traces_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """Smoothed traces, one over another (figure 5.1)."""
    figure, made = panels([labels(series.case) for series in shown], "Time from ignition (ms)", "Overpressure (bar)")
    for axes, series in zip(made, shown, strict=True):
        keys = []
        for group, name, colour in _lines(series):
            others = [test for test in (*group.tests, *group.lower_bounds) if test is not group.typical]
            for test in others[:MOST_REPEATS]:
                axes.plot(
                    1e3 * test.thumbnail.time_s[::2], test.thumbnail.pressure_bar[::2], c=colour, lw=0.5, alpha=0.4
                )
            thumbnail = group.typical.thumbnail
            axes.plot(1e3 * thumbnail.time_s, thumbnail.pressure_bar, color=colour, lw=1.1, zorder=3)
            keys.append(key(name, color=colour))
        axes.set_xlim(0, None)
        panel_legend(axes, keys)
    return figure


def speeds_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """Flame speed along the vessel and beyond it (figure 5.8)."""
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, "Distance from the closed end (m)", "Flame speed (m/s)")
    for axes, series in zip(made, shown, strict=True):
        setup, keys = series.groups[0].typical.thumbnail.setup, []
        for at, (group, name, colour) in enumerate(_lines(series)):
            style = {"color": colour, "marker": MARKERS[at % len(MARKERS)], "ms": 3.2, "lw": 1}
            speeds = np.array([(x_m, found.mean, found.low, found.high) for x_m, found in group.speeds()])
            if len(speeds):
                # The flame runs both ways from a spark within the vessel, and no line joins the two.
                behind = speeds[:, 0] < (setup.spark_x_m or 0.0)
                for side in (speeds[behind], speeds[~behind]):
                    axes.plot(side[:, 0], side[:, 1], **style)
                axes.vlines(speeds[:, 0], speeds[:, 2], speeds[:, 3], color=colour, lw=0.7)
                keys.append(key(name, **style))
        end_m = setup.vessel.axis_m if setup.vessel else None
        for name, x_m in (("spark", setup.spark_x_m), ("far end" if series.case.closed else "vent", end_m)):
            if x_m:
                axes.axvline(x_m, color=MUTED, lw=0.7, ls="--", zorder=0)
                where = {"xycoords": axes.get_xaxis_transform(), "xytext": (-2, 0), "textcoords": "offset points"}
                axes.annotate(name, (x_m, 1), ha="right", va="top", size=SMALL_PT, color=MUTED, **where)
        axes.set(xlim=(0, None), ylim=(0, None))
        if keys:
            panel_legend(axes, keys)
    return figure


def comparison_figure(shown: Sequence[Series], factor: str, labels: Labels) -> Figure:
    """A row for each set of like tests, and a mark for each value of the factor."""
    by_value = sorted((group for series in shown for group in series.groups), key=lambda g: _value_order(g, factor))
    levels = list(dict.fromkeys(level(group.case, factor) for group in by_value))
    names = [labels(series.case) for series in shown]
    axes = rows_axes(names, 0.3, 2.9, top_in=0.3 if len(levels) <= 4 else 0.45)
    for at, name in enumerate(levels):
        shift = 0.45 * ((at + 0.5) / len(levels) - 0.5)
        rows, means, lows, highs = np.transpose(
            [
                (row + shift, found.mean, found.low, found.high)
                for row, series in enumerate(shown)
                for group in series.groups
                if level(group.case, factor) == name and (found := group.p_max_bar)
            ]
        )
        colour = COLOURS[at % len(COLOURS)]
        axes.hlines(rows, lows, highs, color=colour, lw=1)
        axes.plot(means, rows, MARKERS[at % len(MARKERS)], color=colour, ms=4.5, label=plain(name, 16).lstrip("_"))
    spreads = [found for group in by_value if (found := group.p_max_bar)]
    logarithmic(axes, "x", min(found.low for found in spreads) / 1.3, max(found.high for found in spreads) * 1.3)
    axes.set_xlabel("Maximum overpressure (bar, logarithmic)")
    legend_above(axes)
    return axes.figure  # pyright: ignore[reportReturnType]


def scatter(axes: Axes, points: Sequence[tuple[Any, Any]], **style: Any) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), **style)


def _value_order(group: Repeats, factor: str) -> tuple[bool, Any]:
    value = getattr(group.case, factor)
    return value is None, value


def _lines(series: Series) -> list[tuple[Repeats, str, Any]]:
    """Groups spread evenly over the series, each with its name and a colour that darkens with Kv."""
    chosen = np.unique(np.linspace(0, len(series.groups) - 1, MOST_LINES).round().astype(int))
    shades = np.linspace(0.78, 0.0, len(chosen)) if len(chosen) > 1 else [0.3]
    groups = [series.groups[at] for at in chosen]
    return [(group, _name(group), colormaps["viridis"](shade)) for group, shade in zip(groups, shades, strict=True)]


def _name(group: Repeats) -> str:
    case = group.case
    if not case.is_known:
        return plain(group.typical.name.replace("\\", "/").rpartition("/")[2], 16).lstrip("_")
    return "closed" if case.closed else f"Kv {case.kv:g}" if case.kv else f"{case.vent_area_m2:g} m²"
