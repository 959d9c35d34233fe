"""Several shots, analysed to be drawn together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Self

from .....analysis.report.shot.facts import summary
from .....analysis.report.shot.record_view import at_least
from .....analysis.report.style import COLOURS
from .....analysis.report.wording import NOTHING, milliseconds, number
from .....analysis.result.peaks import Peak
from .....analysis.result.result import Result
from .....analysis.result.settings import PEAK_NAMES, PeakName
from .....rigs import VentlabError
from .charts import Chart, overlay_chart
from .findings_tables import bounded
from .folder_listing import list_shots
from .loading import analysed

MOST_OVERLAID = 2 * len(COLOURS)  # each colour solid, then dashed
KEY = "( ) a shoulder, with no maximum of its own · † inferred · * set by hand"


class OverlaidRow(NamedTuple):
    key: str
    test: str
    cause: str
    figures: list[str]


@dataclass
class Overlay:
    results: list[tuple[str, Result]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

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
                overlay.problems.append(f"left out: {error}")
        return overlay

    def chart(self, *, raw: bool = False, on_maximum: bool = False) -> Chart:
        return overlay_chart(self.results, raw=raw, on_maximum=on_maximum)

    def table(self) -> tuple[list[str], list[OverlaidRow]]:
        """The figures' headings, and a row a shot. A peak that no shot has gets no column."""
        names: list[PeakName] = [name for name in PEAK_NAMES if any(each.peaks[name] for _, each in self.results)]
        rows = []
        for key, result in self.results:
            dpdt = bounded(result.dpdt_max_bar_s, result.p_max_is_lower_bound)
            figures = [_pressure(result, result.p_max_bar), milliseconds(result.t_max_s), dpdt]
            figures += [_peak(result, result.peaks[name]) for name in names]
            test = " · ".join(filter(None, [summary(result), "simulated" * result.simulated]))
            rows.append(OverlaidRow(key, test, _cause(result), figures))
        return ["Pmax, bar", "at, ms", "dP/dt, bar/s", *(f"{name}, bar" for name in names)], rows


def _inside_only(result: Result) -> Result:
    """The other traces would take most of the memory."""
    return result.with_curves(replace(result.curves, probes={}, outside=None, outside_raw=None))


def _pressure(result: Result, pressure_bar: float | None) -> str:
    return at_least(result, pressure_bar) + number(pressure_bar)


def _peak(result: Result, peak: Peak | None) -> str:
    if peak is None:
        return NOTHING
    figure = {"measured": "", "inferred": "† ", "manual": "* "}[peak.basis] + _pressure(result, peak.pressure_bar)
    return f"({figure})" if peak.form == "shoulder" else figure


def _cause(result: Result) -> str:
    if result.cause is None or (peak := result.peaks[result.cause]) is None:
        return "no ignition" if result.outcome == "no_ignition" else NOTHING
    return result.cause + {"measured": "", "inferred": ", inferred", "manual": ", by hand"}[peak.basis]
