"""Pressure traces and flame speeds of several shots, one over another."""

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...campaign.mean_trace import mean_trace
from ...campaign.repeats import Repeats
from ...campaign.shots import CampaignShot
from ...campaign.trends import Series
from ..figure_files import keep_data
from ..style import DASHES, INK, MARKERS, MUTED, SMALL_PT, fitted, is_narrow, line_style
from ..wording import TIME_LABEL, in_unit
from .axes import key, overpressure_label, panel_legend, panels
from .labels import Labels, phrase

MOST_LINES = 10
MOST_NAMED_REPEATS = 6  # there are no more dashes to tell them apart by
MOST_DRAWN_REPEATS = 30  # the mean is still of all
_NAME_IN = 0.75  # for a shot's name in a legend
_MEAN: dict[str, Any] = {"color": INK, "lw": 1.5, "zorder": 3}
_UNNAMED: dict[str, Any] = {"color": MUTED, "lw": 0.4, "alpha": 0.6}


def repeats_figure(shown: Sequence[Series], labels: Labels, *, lined_up: bool = False) -> Figure:
    """Each series is one group: its repeats, and their mean."""
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, TIME_LABEL, overpressure_label())
    for axes, series, title in zip(made, shown, titles, strict=True):
        (group,) = series.groups
        mean = mean_trace(group, lined_up=lined_up)
        is_named = len(mean.shifts_s) <= MOST_NAMED_REPEATS
        keys = [key(f"Mean of {group.n}", **_MEAN), *[key("Repeats", **_UNNAMED)] * (not is_named)]
        names = _short_names(list(mean.shifts_s)[:MOST_NAMED_REPEATS])
        for at, (shot, shift_s) in enumerate(list(mean.shifts_s.items())[:MOST_DRAWN_REPEATS]):
            style = line_style(at) | {"ls": DASHES[at + 1], "lw": 0.8, "zorder": 4} if is_named else _UNNAMED
            _trace(axes, shot.name, title, shot.thumbnail.time_s + shift_s, shot.thumbnail.pressure_bar, style)
            if is_named:
                keys.append(key(names[at] + " (cut off)" * shot.is_lower_bound, **style))
        _trace(axes, "mean", title, mean.time_s, mean.pressure_bar, _MEAN)
        if mean.is_lined_up:
            axes.set_xlabel("Time, lined up (ms)")
        axes.margins(x=0)
        panel_legend(axes, keys)
    return figure


def traces_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """The typical trace of each vent (figure 5.1 of Fakandu's thesis)."""
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, TIME_LABEL, overpressure_label())
    for axes, series, title in zip(made, shown, titles, strict=True):
        keys = []
        for group, name, style in _lines(series):
            shot = group.typical
            if shot.p_max_bar is not None:
                _trace(axes, shot.name, title, shot.thumbnail.time_s, shot.thumbnail.pressure_bar, style)
                keys.append(key(name, **style))
        axes.margins(x=0)
        panel_legend(axes, keys)
    return figure


def speeds_figure(shown: Sequence[Series], labels: Labels) -> Figure:
    """Flame speed along the vessel and beyond it (figure 5.8)."""
    titles = [labels(series.case) for series in shown]
    x_label = "From the closed end (m)" if is_narrow() else "Distance from the closed end (m)"
    figure, made = panels(titles, x_label, "Flame speed (m/s)")
    for axes, series, title in zip(made, shown, titles, strict=True):
        setup, keys = series.groups[0].typical.thumbnail.setup, []
        for at, (group, name, style) in enumerate(_lines(series)):
            style |= {"marker": MARKERS[at % len(MARKERS)], "ms": 3.2}
            if speeds := [(x_m, found.mean, found.low, found.high) for x_m, found in group.speeds()]:
                x_m, means, lows, highs = np.transpose(speeds)
                # The flame runs both ways from a spark within the vessel, and no line joins the two.
                behind = x_m < (setup.spark_x_m or 0.0)
                for side in (behind, ~behind):
                    axes.plot(x_m[side], means[side], **style)
                axes.vlines(x_m, lows, highs, color=style["color"], lw=0.7)
                keep_data(axes, name, conditions=title, position_m=x_m, mean_m_s=means, low_m_s=lows, high_m_s=highs)
                keys.append(key(name, **style))
        end_m = setup.vessel.axis_m if setup.vessel else None
        for name, x_m in (("spark", setup.spark_x_m), ("far end" if series.case.closed else "vent", end_m)):
            if x_m:
                axes.axvline(x_m, color=MUTED, lw=0.7, ls=DASHES[2], zorder=0)
                where = {"xycoords": axes.get_xaxis_transform(), "xytext": (-1, 0), "textcoords": "offset points"}
                axes.annotate(name, (x_m, 1), ha="right", va="top", rotation=90, size=SMALL_PT, color=MUTED, **where)
        axes.set(xlim=(0, None), ylim=(0, None))
        panel_legend(axes, keys)
    return figure


def _trace(axes: Axes, name: str, title: str, time_s: Any, pressure_bar: Any, style: dict[str, Any]) -> None:
    axes.plot(1e3 * time_s, in_unit(pressure_bar), **style)
    keep_data(axes, name, conditions=title, time_s=time_s, pressure_bar=pressure_bar)


def _lines(series: Series) -> list[tuple[Repeats, str, dict[str, Any]]]:
    """Groups spread evenly over the series, each with its name, its dashes, and a colour that darkens with Kv."""
    chosen = np.unique(np.linspace(0, len(series.groups) - 1, MOST_LINES).round().astype(int))
    shades = np.linspace(0.72, 0.0, len(chosen)) if len(chosen) > 1 else [0.3]
    return [
        (group, _vent_name(group), {"color": colormaps["viridis"](shades[at]), "ls": DASHES[at % len(DASHES)], "lw": 1})
        for at, group in enumerate(series.groups[index] for index in chosen)
    ]


def _vent_name(group: Repeats) -> str:
    case = group.case
    size = next((name for name in ("kv", "vent_area_m2") if case.value(name)), None)
    if case.is_known and (size or case.closed):
        return phrase(case, size).removeprefix("vent ") if size else "closed"
    return _short_names([group.typical])[0]


def _short_names(shots: Sequence[CampaignShot]) -> list[str]:
    """Whole if they are short. Otherwise the words that they all start with are left out."""
    stems = [re.sub(r"\.\w+$", "", shot.name.replace("\\", "/")) for shot in shots]
    names = [stem.rpartition("/")[2] for stem in stems]
    names = names if len(set(names)) == len(set(stems)) else stems
    if len(set(names)) > 1 and any("…" in fitted(name, _NAME_IN) for name in names):
        shared = re.sub(r"[^\W_]*$", "", os.path.commonprefix(names))  # noqa: RUF071 - letters, not folders
        names = [f"…{name.removeprefix(shared)}" if shared else name for name in names]
    return [fitted(name, _NAME_IN) for name in names]
