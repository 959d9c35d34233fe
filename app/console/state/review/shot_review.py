"""A shot that is open in a browser. Its samples stay in the review process, and the page is sent only this view."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .....analysis.archive.job import Job
from .....analysis.report.shot.condition_facts import conditions, summary
from .....analysis.report.shot.facts import Facts
from .....analysis.report.shot.figures import figure_names, plot
from .....analysis.report.shot.method_facts import method
from .....analysis.report.shot.peak_table import PeakWords, peak_unit, peak_words
from .....analysis.report.shot.transducers import TransducerRow, transducer_rows
from .....analysis.report.shot.verdicts import verdict
from .....analysis.result.settings import Corrections
from .....rigs import VentlabError
from .charts import shot_chart
from .findings_tables import ArrivalRow, PeakRow, Value, arrival_rows, headline_values, peak_rows, typed_time_s
from .shot_editor import ShotEditor
from .smoothing_trial import smoothing_flag, smoothing_words, starting_values, typed_settings
from .zoomable_traces import Line


@dataclass(frozen=True)
class Findings:
    headline: dict[str, Value]
    warnings: list[str]
    unit: str
    peaks: list[PeakRow]
    peak_words: list[PeakWords]
    arrivals: list[ArrivalRow]
    transducers: list[TransducerRow]
    missing: list[str]


@dataclass(frozen=True)
class ShotView:
    summary: str
    verdict: str
    is_simulated: bool
    problem: str | None  # why the corrections file cannot be used
    refusal: str | None  # why the last change was not made
    chart: dict[str, Any]
    findings: Findings
    smoothing: str
    starting_values: dict[str, str]
    trial_flag: str | None  # the flag that gives the smoothing on trial, if one is
    to_undo: str | None
    to_redo: str | None
    is_corrected: bool
    has_unsaved_corrections: bool
    saved_note: str


@dataclass(frozen=True)
class RigView:
    drawings: list[bytes]  # SVG
    facts: dict[str, Facts]


class ShotReview:
    def __init__(self, job: Job) -> None:
        self._editor = ShotEditor(job)
        self.lines: list[Line] = []

    def change(self, note: str, action: Callable[..., None], *arguments: Any) -> ShotView:
        """`action` is a method of ShotEditor."""
        self._editor.note = note
        try:
            action(self._editor, *arguments)
        except VentlabError as error:
            return self.view(str(error))
        return self.view()

    def view(self, refusal: str | None = None) -> ShotView:
        editor = self._editor
        result, stored, corrections = editor.result, editor.stored, editor.corrections
        chart = shot_chart(result, stored if editor.on_trial else None)
        self.lines = chart.lines
        findings = Findings(
            headline=headline_values(result, stored),
            warnings=result.warnings,
            unit=peak_unit(result),
            peaks=peak_rows(result, stored, corrections),
            peak_words=peak_words(result),
            arrivals=arrival_rows(result, stored, corrections),
            transducers=transducer_rows(result),
            missing=result.missing,
        )
        return ShotView(
            summary=" · ".join(filter(None, [summary(result), *editor.job.remarks.values()])),
            verdict=verdict(result),
            is_simulated=result.simulated,
            problem=editor.problem,
            refusal=refusal,
            chart=chart.described(),
            findings=findings,
            smoothing=smoothing_words(result),
            starting_values=starting_values(stored),
            trial_flag=smoothing_flag(editor.settings) if editor.on_trial else None,
            to_undo=editor.to_undo,
            to_redo=editor.to_redo,
            is_corrected=corrections != Corrections(),
            has_unsaved_corrections=corrections != editor.saved,
            saved_note=editor.saved_note,
        )

    def rig_view(self) -> RigView:
        """The report's own drawings of the rig and of the blast, and how the shot was made and read."""
        from .....analysis.report.style import figure_bytes

        result = self._editor.result
        drawings = [
            figure_bytes(plot(result, name), "svg") for name in figure_names(result) if name in ("rig", "blast")
        ]
        return RigView(drawings, {"Conditions": conditions(result), "Method": method(result)})


def type_time(editor: ShotEditor, place: Callable[..., None], name: str, typed: str) -> None:
    place(editor, name, typed_time_s(typed))


def type_smoothing(editor: ShotEditor, chosen: str, typed: str) -> None:
    editor.smooth(typed_settings(chosen, typed))
