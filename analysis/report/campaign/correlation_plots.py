"""The vent correlations drawn against a campaign's maxima."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...campaign.scores import Score, kv_span, predicted_curves
from ...campaign.trends import Series
from ..style import BLUE, COLOURS, FAINT, INK, MUTED, VERMILION
from .axes import key, logarithmic, panels, rows_axes
from .plots import LOWER_BOUND, scatter
from .words import Labels

# The two design standards, and one method from each line of theory. The rest are drawn in grey.
NAMED = ("en14994", "nfpa68", "laminar", "bradley_open", "molkov2001", "rasbash1976")
_SHOT: dict[str, Any] = {"marker": "o", "ms": 5.0, "color": INK, "mec": "white", "mew": 0.4, "ls": "", "zorder": 5}
_BEYOND_SHOTS = 60  # some methods are out by factors of thousands, and would flatten the rest


def predictions_figure(shown: Sequence[Series], labels: Labels, scores: Sequence[Score]) -> Figure:
    """Pred against 1/Kv (figure 2.10 of Fakandu's thesis)."""
    names = {score.method: _name(score) for score in scores}
    colours = {method: colour for method, colour in zip(NAMED, COLOURS, strict=False) if method in names}
    keys = [key("Simulated shot" if shown[0].case.simulated else "Measured", **_SHOT)]
    keys += [key(names[method], color=colour) for method, colour in colours.items()]
    keys += [key("Other methods", color=FAINT, lw=0.6), key("Out of range", color=MUTED, ls=(0, (2, 1.5)))]
    if any(group.lower_bounds for series in shown for group in series.groups):
        keys += [key("Lower bound", **LOWER_BOUND)]
    figure, made = panels([labels(series.case) for series in shown], "1/Kv", "Pred (bar)", keys)
    for axes, series in zip(made, shown, strict=True):
        groups = [(1 / group.case.kv, group) for group in series.groups if group.case.kv]
        shots = [(x, test.p_max_bar or 0.0) for x, group in groups for test in group.tests]
        scatter(axes, shots, **_SHOT)
        scatter(axes, [(x, test.p_max_bar) for x, group in groups for test in group.lower_bounds], **LOWER_BOUND)
        lowest, highest = min(bar for _, bar in shots), max(bar for _, bar in shots)
        low, high = lowest, highest
        for method, points in predicted_curves(series).items():
            x, p_red_bar, in_range = np.transpose([(1 / kv, found.p_red_bar, found.in_range) for kv, found in points])
            style = {"color": colours[method], "lw": 1.2} if method in colours else {"color": FAINT, "lw": 0.5}
            style["zorder"] = 3 if method in colours else 2
            if not in_range.all():
                axes.plot(x, p_red_bar, ls=(0, (2, 1.5)), **style)
            if in_range.any():
                axes.plot(x, np.where(in_range, p_red_bar, np.nan), **style)
            if method in colours:
                low, high = min(low, p_red_bar.min()), max(high, p_red_bar.max())
        logarithmic(axes, "x", *(1 / kv for kv in reversed(kv_span(series))))
        logarithmic(axes, "y", max(low, lowest / _BEYOND_SHOTS) / 1.5, min(high, highest * _BEYOND_SHOTS) * 1.5)
    return figure


def bias_figure(scores: Sequence[Score]) -> Figure:
    ranked = sorted(scores, key=lambda score: -(score.every.bias or 1.0))
    axes = rows_axes([_name(score) for score in ranked], 0.16, 2.6)
    biases = np.array([score.every.bias for score in ranked], dtype=float)
    scatters = np.array([score.every.scatter or 1.0 for score in ranked])
    lows, highs = np.transpose([(min(score.every.values), max(score.every.values)) for score in ranked])
    rows = np.arange(len(ranked))
    axes.axvline(1, color=VERMILION, lw=1)
    axes.hlines(rows, lows, highs, color=MUTED, lw=0.6, label="Lowest to highest")
    axes.hlines(rows, biases / scatters, biases * scatters, color=BLUE, lw=2.5, alpha=0.5, label="Scatter")
    axes.plot(biases, rows, "o", color=BLUE, ms=4.5, label="Bias")
    logarithmic(axes, "x", min(lows.min(), 1) / 1.5, max(highs.max(), 1) * 1.5)
    axes.set_xlabel("Predicted / found (logarithmic; below 1 is unsafe)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.1)
    return axes.figure  # pyright: ignore[reportReturnType]


def _name(score: Score) -> str:
    return score.method + ("" if score.verified else " (unverified)")
