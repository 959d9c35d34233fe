"""One shot: its traces, its findings, and the controls that correct them."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments

from ....analysis.report.shot.facts import summary
from ....analysis.report.shot.verdicts import verdict
from ....analysis.result.settings import Corrections
from ....rigs import VentlabError
from ....rigs.text import printable
from ..frame import Frame
from ..state.review.archive_table import Shelf
from ..state.review.charts import Chart, shot_chart
from ..state.review.findings_tables import smoothing_flag, smoothing_words, starting_value, typed_settings
from ..state.review.folder_listing import Listed
from ..state.review.shot_editor import Editing
from .chart import TraceChart
from .conditions_form import conditions_form
from .findings import draw_findings, draw_headline
from .parts import WATCHING, back_link, button, in_turn, off_loop, problem, refuse, text, url
from .worker import Worker

_METHODS = {
    "automatic": "automatic",
    "low-pass": "low-pass",
    "moving average": "moving average",
    "boeck": "Boeck, 200 Hz",
}
_UNITS = {"low-pass": "Cut-off, Hz", "moving average": "Window, ms"}


class ShotPage:
    def __init__(self, page: Frame, shelf: Shelf, worker: Worker, key: str) -> None:
        self._page, self._shelf, self._worker, self._key = page, shelf, worker, key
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
            listed = await off_loop(self._shelf.find, self._key)
            self._editing = await off_loop(Editing, listed.job)
            drawn = await off_loop(self._drawn)
        except VentlabError as error:
            if not self._client.is_deleted:
                await self._draw_failure(error, listed)
            return
        if not self._client.is_deleted:
            self._draw(listed, drawn)

    async def _draw_failure(self, error: VentlabError, listed: Listed | None) -> None:
        self._summary.text = "This shot cannot be analysed yet." if listed else ""
        with self._root, ui.element().classes("rv-card rv-failure"):
            problem(error)
            if listed:
                await conditions_form(self._page, self._shelf, listed)

    def _draw(self, listed: Listed, drawn: tuple[Chart, dict[str, Any]]) -> None:
        editing = self._editing
        self._summary.text = printable(
            " · ".join(filter(None, [summary(editing.result), *listed.job.remarks.values()]))
        )
        if editing.result.simulated:
            with self._name_row:
                text("span", "simulated", "rv-tag").props("data-kind=simulated")
        with self._title:
            self._headline = ui.element("dl").classes("rv-headline")
            button("Conditions", partial(self._open_conditions, listed))
            report = ui.link("Report", url("report", self._key), new_tab=True).classes("vl-button")
            report.props["title"] = "With the saved corrections and the automatic smoothing"
        with self._root:
            if editing.problem:
                problem(f"shown without its corrections, which cannot be used: {editing.problem}")
            with ui.element().classes("rv-workbench"):
                with ui.element().classes("rv-card rv-traces"):
                    self._verdict = text("p", "", "rv-verdict")
                    self._chart = TraceChart(*drawn, editable=True).on("moved", self._moved)
                    if editing.result.smoothing:
                        self._draw_smoothing()
                with ui.element().classes("rv-card rv-side"):
                    self._findings = ui.element().classes("rv-findings")
                    self._draw_saving()
        self._refresh()

    def _draw_smoothing(self) -> None:
        async def choose() -> None:
            setting.value = starting_value(method.value, self._editing.stored)
            setting.set_label(_UNITS.get(method.value)).set_visibility(method.value in _UNITS)
            await apply()

        async def apply() -> None:
            chosen, typed = method.value, setting.value
            await self._change(lambda: self._editing.smooth(typed_settings(chosen, typed)))

        with ui.element().classes("rv-smoothing"):
            method = ui.select(_METHODS, label="Smoothing", value="automatic", on_change=choose)
            setting = ui.input().on("change", apply, args=[])
            for field in (method, setting):
                field.props("dense outlined")
            setting.set_visibility(False)
            self._smoothing_words = text("span", "")

    def _draw_saving(self) -> None:
        editing = self._editing
        with ui.element().classes("rv-saving"):
            with ui.element().classes("rv-row"):
                self._undo = button("Undo", partial(self._change, editing.undo))
                self._redo = button("Redo", partial(self._change, editing.redo))
                self._reset = button("All automatic", partial(self._change, editing.reset_all))
                self._status = text("span", "", "rv-status").props("role=status")
            with ui.element().classes("rv-row"):
                note = ui.input("Note: why it was corrected", value=printable(editing.note), on_change=self._noted)
                note.props("dense outlined maxlength=2000").classes("grow")
                # Never greyed out: the click that leaves a time's box arrives before its change has been made.
                self._save_button = button("Save", self._save)

    def _drawn(self) -> tuple[Chart, dict[str, Any]]:
        editing = self._editing
        chart = shot_chart(editing.result, editing.stored if editing.on_trial else None)
        return chart, chart.described()

    async def _moved(self, event: GenericEventArguments) -> None:
        place = self._editing.set_arrival if event.args["kind"] == "arrival" else self._editing.set_peak
        await self._change(partial(place, event.args["name"], float(event.args["time_s"])))

    async def _change(self, action: Callable[[], None]) -> None:
        # The control that asked may be redrawn meanwhile, and messages need a place that lasts.
        with self._root:
            async with self._turn:
                try:
                    await off_loop(action)
                except VentlabError as error:
                    refuse(error)
                drawn = await in_turn(self._drawn)
                if not self._client.is_deleted:
                    self._chart.show(*drawn)
                    self._refresh()

    def _noted(self, event: Any) -> None:
        self._editing.note = event.value or ""
        self._refresh_saving()

    async def _save(self) -> None:
        if not self._page.may_edit():
            refuse(WATCHING)
            return
        await self._change(self._editing.save)
        with suppress(VentlabError):  # the shot has gone from the folder, and its report with it
            if task := await in_turn(self._shelf.stale_beside, self._key):
                await self._worker.finish(task)

    async def _open_conditions(self, listed: Listed) -> None:
        if self._editing.unsaved:
            refuse("save or undo your corrections first: new conditions start the analysis afresh.")
            return
        with self._root, ui.dialog(value=True) as dialog, ui.card().classes("rv-dialog"):
            dialog.on("hide", dialog.delete, args=[])
            with ui.element().classes("rv-row w-full justify-between"):
                text("h1", "Conditions")
                button("Close", dialog.close)
            await conditions_form(self._page, self._shelf, listed)

    def _refresh(self) -> None:
        editing = self._editing
        self._verdict.text = "Trial smoothing. " * editing.on_trial + verdict(editing.result)
        self._verdict.props["data-heed"] = editing.on_trial
        with self._headline.clear():
            draw_headline(editing)
        with self._findings.clear():
            draw_findings(editing, self._change, partial(self._chart.run_method, "choose"))
        if editing.result.smoothing:
            trial = f" On trial only: to keep it, run ventlab analyse {smoothing_flag(editing.settings)}."
            self._smoothing_words.text = smoothing_words(editing.result) + trial * editing.on_trial
            self._smoothing_words.props["data-heed"] = editing.on_trial
        self._refresh_saving()

    def _refresh_saving(self) -> None:
        editing = self._editing
        corrected = editing.corrections != Corrections()
        for control, step in ((self._undo, editing.to_undo), (self._redo, editing.to_redo)):
            control.props.update(disabled=step is None, title=printable(f"{control.text}: {step}") if step else "")
        self._reset.props["disabled"] = not corrected
        self._status.text = "Not saved" if editing.unsaved else "Corrections saved" if corrected else "No corrections"
        self._status.props["data-heed"] = self._save_button.props["data-due"] = editing.unsaved
        self._client.run_javascript(f"onbeforeunload = {json.dumps(editing.unsaved)} ? e => e.preventDefault() : null")
