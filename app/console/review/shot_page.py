"""One shot: its traces, its findings, and the controls that correct them."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments

from ....rigs import VentlabError
from ....rigs.text import printable
from ..frame import Frame
from ..state.review.archive_table import ArchiveTable
from ..state.review.folder_listing import Listed
from ..state.review.shot_editor import ShotEditor
from ..state.review.shot_review import ShotReview, type_smoothing
from .archive import Archive
from .chart import TraceChart
from .conditions_form import conditions_form
from .findings import draw_findings, draw_headline
from .parts import WATCHING, back_link, button, dialog, in_turn, kept_for_page, problem, refuse, text, url
from .rig_dialog import draw_rig

_METHODS = {
    "automatic": "automatic",
    "low-pass": "low-pass",
    "moving average": "moving average",
    "boeck": "Boeck, 200 Hz",
}
_UNITS = {"low-pass": "Cut-off, Hz", "moving average": "Window, ms"}


class ShotPage:
    def __init__(self, page: Frame, archive: Archive, key: str) -> None:
        self._page, self._archive, self._key = page, archive, key
        self._client = ui.context.client
        self._turn = asyncio.Lock()  # changes are made in the order that they came
        with ui.element().classes("rv-page") as self._root:
            self._title = ui.element().classes("rv-title")
        with self._title, ui.element().classes("rv-names"):
            with ui.element().classes("rv-row") as self._name_row:
                back_link()
                text("h1", key)
            self._summary = text("p", "Reading the shot…")

    async def open(self) -> None:
        await self._client.connected()
        listed = None
        try:
            listed = await self._archive.ask(ArchiveTable.find, self._key)
            self._review = kept_for_page(ShotReview, listed.job)
            self._view = await in_turn(ShotReview.view, on=self._review)
        except VentlabError as error:
            if not self._client.is_deleted:
                await self._draw_failure(error, listed)
            return
        if not self._client.is_deleted:
            self._draw(listed)

    async def _draw_failure(self, error: VentlabError, listed: Listed | None) -> None:
        self._summary.text = "This shot cannot be analysed yet." if listed else ""
        with self._root, ui.element().classes("rv-card rv-failure"):
            problem(error)
            if listed:
                await conditions_form(self._page, self._archive, listed)

    def _draw(self, listed: Listed) -> None:
        view = self._view
        self._note = view.saved_note
        self._summary.text = self._summary.props["title"] = printable(view.summary)
        if view.is_simulated:
            with self._name_row:
                text("span", "simulated", "rv-tag").props("data-kind=simulated")
        with self._title:
            self._headline = ui.element("dl").classes("rv-headline")
            button("Rig", self._open_rig, hint="The rig to scale, the blast outside, and how the shot was read")
            button("Conditions", partial(self._open_conditions, listed))
            report = ui.link("Report", url("report", self._key), new_tab=True).classes("vl-button")
            report.props["title"] = "With the saved corrections and the automatic smoothing"
        with self._root:
            if view.problem:
                problem(f"the shot is shown without its corrections, which cannot be used: {view.problem}")
            with ui.element().classes("rv-workbench"):
                with ui.element().classes("rv-card rv-traces"):
                    self._verdict = text("p", "", "rv-verdict")
                    self._chart = TraceChart(self._review, view.chart, editable=True).on("moved", self._moved)
                    if view.smoothing:
                        self._draw_smoothing()
                with ui.element().classes("rv-card rv-side"):
                    self._findings = ui.element().classes("rv-findings")
                    self._draw_saving()
        self._refresh()

    def _draw_smoothing(self) -> None:
        async def choose() -> None:
            setting.value = self._view.starting_values.get(method.value, "")
            setting.set_label(_UNITS.get(method.value)).set_visibility(method.value in _UNITS)
            await apply()

        async def apply() -> None:
            await self._change(type_smoothing, method.value, setting.value)

        with ui.element().classes("rv-smoothing"):
            method = ui.select(_METHODS, label="Smoothing", value="automatic", on_change=choose)
            setting = ui.input().on("change", apply, args=[])
            for field in (method, setting):
                field.props("dense outlined")
            setting.set_visibility(False)
            self._smoothing_words = text("span", "")

    def _draw_saving(self) -> None:
        with ui.element().classes("rv-saving"):
            with ui.element().classes("rv-row"):
                self._undo = button("Undo", partial(self._change, ShotEditor.undo))
                self._redo = button("Redo", partial(self._change, ShotEditor.redo))
                self._reset = button("All automatic", partial(self._change, ShotEditor.reset_all))
                self._status = text("span", "", "rv-status").props("role=status")
            with ui.element().classes("rv-row"):
                note = ui.input("Note: why it was corrected", value=printable(self._note), on_change=self._noted)
                note.props("dense outlined maxlength=2000").classes("grow")
                # Never greyed out: the click that leaves a time's box arrives before its change has been made.
                self._save_button = button("Save", self._save)

    async def _moved(self, event: GenericEventArguments) -> None:
        place = ShotEditor.set_arrival if event.args["kind"] == "arrival" else ShotEditor.set_peak
        await self._change(place, event.args["name"], float(event.args["time_s"]))

    async def _change(self, action: Callable[..., None], *arguments: Any) -> None:
        # The control that asked may be redrawn meanwhile, and messages need a place that lasts.
        with self._root:
            async with self._turn:
                try:
                    self._view = await in_turn(ShotReview.change, self._note, action, *arguments, on=self._review)
                    refusal = self._view.refusal
                except VentlabError as error:
                    refusal = str(error)
                if self._client.is_deleted:
                    return
                if refusal:
                    refuse(refusal)
                self._chart.show(self._view.chart)
                self._refresh()

    @property
    def _is_unsaved(self) -> bool:
        return self._view.has_unsaved_corrections or self._note != self._view.saved_note

    def _noted(self, event: Any) -> None:
        self._note = event.value or ""
        self._refresh_saving()

    async def _save(self) -> None:
        if not self._page.may_edit():
            refuse(WATCHING)
            return
        await self._change(ShotEditor.save)
        with suppress(VentlabError):  # the shot has gone from the folder, and its report with it
            if task := await self._archive.ask(ArchiveTable.stale_beside, self._key):
                await self._archive.finish(task)

    async def _open_rig(self) -> None:
        try:
            rig = await in_turn(ShotReview.rig_view, on=self._review)
        except VentlabError as error:
            refuse(error)
            return
        with self._root, dialog("The rig and the record"):
            draw_rig(rig)

    async def _open_conditions(self, listed: Listed) -> None:
        if self._is_unsaved:
            refuse("save or undo your corrections first, because new conditions start the analysis afresh.")
            return
        with self._root, dialog("Conditions"):
            await conditions_form(self._page, self._archive, listed)

    def _refresh(self) -> None:
        view, on_trial = self._view, bool(self._view.trial_flag)
        self._verdict.text = "Trial smoothing. " * on_trial + view.verdict
        self._verdict.props["data-heed"] = on_trial
        with self._headline.clear():
            draw_headline(view.findings)
        with self._findings.clear():
            draw_findings(view.findings, self._change, partial(self._chart.run_method, "choose"))
        if view.smoothing:
            trial = f" This is only a trial. To keep it, run ventlab analyse {view.trial_flag}."
            self._smoothing_words.text = view.smoothing + trial * on_trial
            self._smoothing_words.props["data-heed"] = on_trial
        self._refresh_saving()

    def _refresh_saving(self) -> None:
        view, unsaved = self._view, self._is_unsaved
        for control, step in ((self._undo, view.to_undo), (self._redo, view.to_redo)):
            control.props.update(disabled=step is None, title=printable(f"{control.text}: {step}") if step else "")
        self._reset.props["disabled"] = not view.is_corrected
        self._status.text = "Not saved" if unsaved else "Corrections saved" if view.is_corrected else "No corrections"
        self._status.props["data-heed"] = self._save_button.props["data-due"] = unsaved
        self._client.run_javascript(f"onbeforeunload = {json.dumps(unsaved)} ? e => e.preventDefault() : null")
