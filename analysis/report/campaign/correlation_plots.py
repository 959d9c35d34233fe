"""The vent correlations drawn against a campaign's maxima."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...campaign.scores import Score, kv_span, predicted_curves
from ...campaign.trends import Series
from ..figure_files import keep_data
from ..layout import logarithmic, notes_below
from ..style import BLUE, FAINT, INK, MUTED, VERMILION, figure_of, line_style
from ..wording import in_unit
from .axes import key, legend_on_top, overpressure_label, panels, rows_axes
from .labels import Labels
from .trend_plots import LOWER_BOUND, lower_bound_key, lower_bounds, shot_marks

# The two design standards, and one method from each line of theory. The rest are drawn in grey.
NAMED = ("en14994", "nfpa68", "laminar", "bradley_open", "molkov2001", "rasbash1976")
_SHOT: dict[str, Any] = {"marker": "o", "ms": 5.0, "color": INK, "mec": "white", "mew": 0.4, "ls": "", "zorder": 5}
_UNNAMED: dict[str, Any] = {"color": FAINT, "lw": 0.5, "zorder": 2}
_ABOVE_THE_REST: dict[str, Any] = {"zorder": 3}
_IN_RANGE_PT, _OUT_OF_RANGE_PT = 1.7, 0.7
_BEYOND_SHOTS = 60  # some methods are out by factors of thousands, and would flatten the rest


def predictions_figure(shown: Sequence[Series], labels: Labels, scores: Sequence[Score]) -> Figure:
    """Pred against 1/Kv (figure 2.10 of Fakandu's thesis)."""
    named = {score.method: score for score in scores if score.method in NAMED}
    styles = {method: line_style(at) | _ABOVE_THE_REST for at, method in enumerate(NAMED) if method in named}
    keys = [key("Simulated shot" if shown[0].case.simulated else "Measured", **_SHOT), *lower_bound_key(shown)]
    keys += [key(_name(named[method]), lw=1.2, **style) for method, style in styles.items()]
    titles = [labels(series.case) for series in shown]
    figure, made = panels(titles, "1/Kv", overpressure_label("Pred"), [*keys, key("Other methods", **_UNNAMED)])
    for axes, series, title in zip(made, shown, titles, strict=True):
        groups = [(1 / group.case.kv, group) for group in series.groups if group.case.kv]
        shots = [(x, shot.p_max_bar) for x, group in groups for shot in group.shots if shot.p_max_bar]
        shot_marks(axes, "shot", title, "inverse_kv", shots, _SHOT)
        shot_marks(axes, "lower bound", title, "inverse_kv", lower_bounds(groups), LOWER_BOUND)
        lowest_bar, highest_bar = min(bar for _, bar in shots), max(bar for _, bar in shots)
        low_bar, high_bar = lowest_bar, highest_bar
        for method, points in predicted_curves(series).items():
            x, p_red_bar, in_range = np.transpose([(1 / kv, found.p_red_bar, found.in_range) for kv, found in points])
            keep_data(axes, method, conditions=title, inverse_kv=x, pressure_bar=p_red_bar, in_range=in_range > 0)
            if method not in styles:
                axes.plot(x, in_unit(p_red_bar), **_UNNAMED)
                continue
            if not in_range.all():
                axes.plot(
                    x, in_unit(np.where(_inner(in_range), np.nan, p_red_bar)), lw=_OUT_OF_RANGE_PT, **styles[method]
                )
            axes.plot(x, in_unit(np.where(in_range, p_red_bar, np.nan)), lw=_IN_RANGE_PT, **styles[method])
            low_bar, high_bar = min(low_bar, p_red_bar.min()), max(high_bar, p_red_bar.max())
        logarithmic(axes, "x", *(1 / kv for kv in reversed(kv_span(series))))
        low_bar, high_bar = max(low_bar, lowest_bar / _BEYOND_SHOTS), min(high_bar, highest_bar * _BEYOND_SHOTS)
        logarithmic(axes, "y", in_unit(low_bar / 1.5), in_unit(high_bar * 1.5))
    notes_below(figure, [" ".join(["A thick line is within its method's range.", *_unverified(list(named.values()))])])
    return figure


def _inner(in_range: Any) -> Any:
    """The points in range whose neighbours are too, so that the thin line meets the thick one and stops."""
    padded = np.pad(in_range > 0, 1, mode="edge")
    return padded[:-2] & padded[1:-1] & padded[2:]


def bias_figure(scores: Sequence[Score]) -> Figure:
    ranked = sorted(scores, key=lambda score: -(score.every.bias or 1.0))
    axes = rows_axes([_name(score) for score in ranked], 0.15)
    biases = np.array([score.every.bias for score in ranked], dtype=float)
    scatters = np.array([score.every.scatter or np.nan for score in ranked])
    lows, highs = np.transpose([(min(score.every.values), max(score.every.values)) for score in ranked])
    rows, figure = np.arange(len(ranked)), figure_of(axes)
    span, band, mark = {"color": MUTED, "lw": 0.6}, {"color": BLUE, "lw": 2.5, "alpha": 0.5}, {"color": BLUE, "ms": 4.5}
    axes.axvline(1, color=VERMILION, lw=1)
    axes.hlines(rows, lows, highs, **span)
    axes.hlines(rows, biases / scatters, biases * scatters, **band)
    axes.plot(biases, rows, "o", **mark)
    methods = [score.method for score in ranked]
    keep_data(axes, "predicted / found", method=methods, bias=biases, scatter=scatters, lowest=lows, highest=highs)
    logarithmic(axes, "x", min(lows.min(), 1) / 1.5, max(highs.max(), 1) * 1.5)
    axes.set_xlabel("Predicted / found")
    legend_on_top(figure, [key("Bias", marker="o", ls="", **mark), key("Scatter", **band), key("Range", **span)])
    notes_below(figure, [" ".join(["A ratio below 1 is on the unsafe side.", *_unverified(scores)])])
    return figure


def _name(score: Score) -> str:
    return score.method + "*" * (not score.verified)


def _unverified(scores: Sequence[Score]) -> list[str]:
    return [] if all(score.verified for score in scores) else ["*Not checked against its source."]
