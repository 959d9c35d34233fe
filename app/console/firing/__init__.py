"""The firing screen: the plan on the left, the present step in the middle, interlocks and tick sheet on the right."""

from typing import Any

from fastapi.responses import RedirectResponse
from nicegui import app, ui

from ....acquisition import Controller, Plan, Status
from ..frame import Frame, frame
from ..state.console_context import ConsoleContext
from ..widgets import Button, attempt, set_prop
from .controls import Controls
from .panels import Panel
from .readout import Readout
from .simulator import Simulator
from .words import alarm_text, standing

_SILENT = "the sequence does not answer, so this screen is out of date. ABORT, and make the rig safe by hand."


def add_pages(context: ConsoleContext) -> None:
    @app.get("/")
    def home() -> RedirectResponse:
        return RedirectResponse("/fire" if context.plan else "/archive")

    @ui.page("/fire")
    def fire() -> None:
        with frame("Fire") as page:
            ui.add_head_html('<link rel="stylesheet" href="/static/firing.css">')
            if context.plan and context.session.controller:
                _draw(page, context, context.plan, context.session.controller)
            else:
                Panel("no_rig", "vl-card").show(context.why_no_rig, context.folder.absolute())


def _draw(page: Frame, context: ConsoleContext, plan: Plan, controller: Controller) -> None:
    with ui.element().classes("vl-fire"):
        with ui.element().classes("vl-column"):
            test, tests = Panel("test", "vl-card"), Panel("plan", "vl-card vl-rest")
            Panel("warnings").show(context.warnings)
            _operator(page, context)
        with ui.element().classes("vl-column"):
            alarms = Panel("alarms")
            with ui.element("section").classes("vl-card vl-now") as now:
                step, gauge = Panel("step"), Panel("gauge")
                Controls(page, context.session)
            Readout(page, plan, context.reports)
        with ui.element().classes("vl-column"):
            lamps, sheet = Panel("lamps", "vl-card"), Panel("sheet", "vl-card vl-rest")
        if controller.rehearsal:
            Simulator(page, context.session, controller.rehearsal)

    def show(status: Status) -> None:
        test.show(status, plan.rig.name)
        tests.show(status.plan, status.test, standing(status), plan.name)
        alarms.show(_SILENT if context.session.sequence_is_silent() else alarm_text(status), status.notices)
        step.show(status, page.viewer.connected and not context.session.controls(page.viewer))
        gauge.show(status, plan.rig.procedure.leak_limit_mbar_min)
        lamps.show(status)
        sheet.show(status.sheet, status.step_number)
        set_prop(now, "data-live", status.live)

    page.follow(show)


def _operator(page: Frame, context: ConsoleContext) -> None:
    """The name on show is always the one that ticks are stored under, never one that is only typed."""

    async def save(_: Any) -> None:
        if refusal := await attempt(
            lambda: context.session.rig_for(page.viewer).change_operator(str(typed.value or ""))
        ):
            ui.notify(refusal, type="warning")
        else:
            dialog.close()

    with ui.dialog() as dialog, ui.card():
        typed = ui.input("Operator, for the tick sheet").props("autofocus maxlength=60").on("keydown.enter", save)
        Button("Save").on_press(save)
    with ui.element().classes("vl-card vl-operator"):
        name = ui.label().props("id=operator")
        change = Button("Change").on_press(lambda _: dialog.open())

    def show(status: Status) -> None:
        name.text = f"Operator: {status.operator}"
        change.show(usable=context.session.controls(page.viewer) and not status.live)

    page.follow(show)
