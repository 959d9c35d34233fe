"""Which figures a campaign has."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from matplotlib.figure import Figure

from ...archive.job import safe_stem
from ...campaign.findings import Findings
from ...campaign.mean_trace import is_blurred
from ...campaign.trends import Series, trend_axis
from ..layout import mark_simulated
from ..style import is_narrow, styled
from ..wording import peak_label
from . import correlation_plots, trace_plots, trend_plots
from .labels import Labels
from .words import counted

# However many shots there are, the page stays of a size that a browser and a reader can take in.
PANELS_A_FIGURE, ROWS_A_FIGURE, MOST_FIGURES = 6, 24, 4
_NARROW_ROWS = 8  # a journal's column holds one panel, or this many rows


@dataclass(frozen=True)
class Plot:
    name: str
    draw: Callable[[], Figure]
    is_simulated: bool

    def drawn(self) -> Figure:
        with styled():
            figure = self.draw()
            if self.is_simulated:
                mark_simulated(figure)
        return figure


@dataclass(frozen=True)
class PlotSet:
    """One kind of figure. The series that have the most shots come first."""

    caption: str
    first: list[Plot]
    further: list[Plot] = field(default_factory=list)  # folded away on the page
    further_series: int = 0
    undrawn_series: int = 0


def campaign_plots(findings: Findings, labels: Labels) -> dict[str, PlotSet]:
    """By name; a trend is under "trend" and its factor. A kind that the campaign has no data for is left out."""

    def of(draw: Callable[..., Figure], series: Sequence[Series], name: str, caption: str) -> PlotSet:
        return _plot_set(partial(draw, labels=labels), series, name, caption, PANELS_A_FIGURE, 1)

    repeated = [Series(group.case, [group]) for group in findings.groups if group.p_max_bar and group.n > 1]
    blurred = [one for one in repeated if is_blurred(one.groups[0])]
    traced = [one for one in findings.series if any(group.typical.p_max_bar for group in one.groups)]
    timed = [one for one in findings.series if any(group.speeds() for group in one.groups)]
    kinds = {
        "repeats": (trace_plots.repeats_figure, repeated, _REPEATS),
        "repeats_lined_up": (partial(trace_plots.repeats_figure, lined_up=True), blurred, _LINED_UP),
        "peaks_against_kv": (
            trend_plots.peaks_figure,
            findings.by_kv,
            _PEAKS.format(*map(peak_label, ("Pfv", "Pext"))),
        ),
        "traces": (trace_plots.traces_figure, traced, _TRACES),
        "flame_speeds": (trace_plots.speeds_figure, timed, _SPEEDS),
    }
    sets = {name: of(draw, series, name, caption) for name, (draw, series, caption) in kinds.items()}
    taken: set[str] = set()
    for factor, series in findings.compared.items():
        name = _trend_name(factor, taken)
        if series and (along := trend_axis(series)):
            sets[f"trend {factor}"] = of(partial(trend_plots.trend_figure, along=along), series, name, _TREND)
        else:
            draw = partial(trend_plots.levels_figure, labels=labels, factor=factor)
            sets[f"trend {factor}"] = _plot_set(draw, series, name, _LEVELS, ROWS_A_FIGURE, _NARROW_ROWS)
    for simulated, (scores, series) in findings.predicted.items():
        if scores.methods:
            ending, draw = (
                "_simulated" * simulated,
                partial(correlation_plots.predictions_figure, scores=scores.methods),
            )
            sets[f"predictions{ending}"] = of(draw, series, f"predictions{ending}", _PREDICTIONS)
            bias = Plot(f"bias{ending}", partial(correlation_plots.bias_figure, scores.methods), simulated)
            sets[bias.name] = PlotSet(_BIAS.format(counted(len(scores.compared), "set")), [bias])
    return {name: found for name, found in sets.items() if found.first}


def _plot_set(
    draw: Callable[..., Figure], series: Sequence[Series], name: str, caption: str, most: int, most_if_narrow: int
) -> PlotSet:
    drawn = sorted(series, key=lambda one: -one.shots)[: most * MOST_FIGURES]
    each, plots = most_if_narrow if is_narrow() else most, []
    for number, start in enumerate(range(0, len(drawn), each), 1):
        shown = sorted(drawn[start : start + each], key=lambda one: one.case.order)
        is_simulated = all(one.case.simulated for one in shown)
        plots.append(Plot(f"{name}_{number}" if number > 1 else name, partial(draw, shown), is_simulated))
    return PlotSet(caption, plots[: most // each], plots[most // each :], len(drawn[most:]), len(series) - len(drawn))


def _trend_name(factor: str, taken: set[str]) -> str:
    """A heading of the user's may hold anything, and two may differ only in what a file's name cannot hold."""
    name = re.sub(r"[\W_]+", "_", safe_stem(factor)).strip("_").lower()
    while name in taken or re.search(r"_\d+$", name) or name in ("log", "repeats", "traces"):
        name += "_trend"
    taken.add(name)
    return name


_REPEATS = (
    "The smoothed overpressure of each repeat, and their mean at each moment. Where the repeats peak at different "
    "times, the mean curve is lower than the mean of their maxima."
)
_LINED_UP = (
    "The groups whose mean curve loses over a twentieth of the peak, again. Each repeat is moved in time to match the "
    "others, and so the mean keeps their shape."
)
_PEAKS = (
    "A mark is one shot. It is open where the peak is only a shoulder, or its name is unsure. Lines join the means. "
    "The cause passes between {} and {} somewhere in a shaded band, and the dotted line is where the lines cross."
)
_TRACES = (
    f"For each of up to {trace_plots.MOST_LINES} vents, the repeat that has the median maximum. "
    "The overpressure is smoothed, so an acoustic peak does not show."
)
_SPEEDS = "The mean of the repeats, placed midway between its two probes, with a bar from the lowest to the highest."
_TREND = "Within a panel, no other stated condition changes."
_LEVELS = (
    "Along a row, no other stated condition changes. A mark is the mean of the repeats, and its bar is their range. "
    "The axis is logarithmic."
)
_PREDICTIONS = "Each shot's maximum among the methods' curves. Both axes are logarithmic. The vent grows to the right."
_BIAS = "Every method, in its range or not, over {} of conditions. The axis is logarithmic."
