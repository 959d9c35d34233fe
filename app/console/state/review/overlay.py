"""Several shots, analysed to be drawn together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

from .....analysis.report.colours import COLOURS
from .....analysis.report.confidence import cause_in_brief, is_sure, name_confidence
from .....analysis.report.shot.condition_facts import summary
from .....analysis.report.shot.headline import bounded
from .....analysis.report.shot.record_view import at_least, has_pressure
from .....analysis.report.wording import NOTHING, milliseconds, number
from .....analysis.result.result import Result
from .....analysis.result.settings import PEAK_NAMES, PeakName
from .....rigs import VentlabError
from .charts import Chart, overlay_chart
from .folder_listing import list_shots
from .loading import analysed
from .zoomable_traces import Line

MOST_OVERLAID = 2 * len(COLOURS)  # each colour solid, then dashed
KEY = "Brackets mark a shoulder, which has no maximum of its own. ? marks a name that is not sure, and * a correction."


class OverlaidRow(NamedTuple):
    key: str
    test: str
    cause: str
    figures: list[str]


@dataclass
class Overlay:
    results: list[tuple[str, Result]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)  # of the chart last described

    @classmethod
    def of(cls, folder: Path, keys: Sequence[str]) -> Self:
        """A shot that fails is named among the problems, and the rest are drawn."""
        overlay, listing, keys = cls(), list_shots(folder), list(dict.fromkeys(keys))
        if not keys:
            overlay.problems.append("no shots were chosen. Tick them in the archive.")
        if len(keys) > MOST_OVERLAID:
            overlay.problems.append(f"only the first {MOST_OVERLAID} of {len(keys)} shots are drawn.")
        for key in keys[:MOST_OVERLAID]:
            try:
                overlay.results.append((key, _inside_only(analysed(listing[key].job))))
            except VentlabError as error:
                overlay.problems.append(f"one shot is left out: {error}")
        return overlay

    def chart(self, *, raw: bool = False, on_maximum: bool = False) -> Chart:
        return overlay_chart(self.results, raw=raw, on_maximum=on_maximum)

    def described(self, raw: bool = False, on_maximum: bool = False) -> dict[str, Any]:
        chart = self.chart(raw=raw, on_maximum=on_maximum)
        self.lines = chart.lines
        return chart.described()

    def left_out(self) -> list[str]:
        return self.problems

    def table(self) -> tuple[list[str], list[OverlaidRow]]:
        """The figures' headings, and a row a shot. A peak that no shot has gets no column."""
        names: list[PeakName] = [name for name in PEAK_NAMES if any(each.peaks[name] for _, each in self.results)]
        rows = []
        for key, result in self.results:
            dpdt = bounded(result.dpdt_max_bar_s, result.dpdt_max_sigma_bar_s, result.p_max_is_lower_bound)
            p_max = bounded(result.p_max_bar, result.p_max_sigma_bar, result.p_max_is_lower_bound)
            figures = [p_max, milliseconds(result.t_max_s), dpdt]
            figures += [_peak(result, name) for name in names]
            test = " · ".join(filter(None, [summary(result), "simulated" * result.simulated]))
            cause = "no ignition" if result.outcome == "no_ignition" else cause_in_brief(result)
            rows.append(OverlaidRow(key, test, cause, figures))
        return ["Pmax, bar", "at, ms", "dP/dt, bar/s", *(f"{name}, bar" for name in names)], rows


def _inside_only(result: Result) -> Result:
    """The other traces would take most of the memory."""
    if not has_pressure(result):
        raise VentlabError(f"{result.curves.shot.name} holds no inside pressure.")
    return result.with_curves(replace(result.curves, probes={}, transducers={}, outside=None, outside_raw=None))


def _peak(result: Result, name: PeakName) -> str:
    if (peak := result.peaks[name]) is None:
        return NOTHING
    marks = "? " * (not is_sure(name_confidence(result, name))) + "* " * (peak.basis == "manual")
    figure = marks + at_least(result, peak.pressure_bar) + number(peak.pressure_bar)
    return f"({figure})" if peak.form == "shoulder" else figure
