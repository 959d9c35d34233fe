"""The buttons that command the sequence."""

from functools import partial
from typing import Any

from nicegui import ui

from ....acquisition import Command, State, Status
from ...terminal.keyboard import typed_percent
from ..frame import Frame, shown_in
from ..state.operator_session import OperatorSession
from ..widgets import Button, attempt
from .words import ignition_line

# These take turns in one place. ARM and FIRE each have their own, so no run of clicks can lead to either.
_ONWARD = {
    Command.START: "Start test",
    Command.TICK: "Tick this step",
    Command.RESET: "RESET the trip",
    Command.RETRY: "RETRY",
    Command.DISARM: "DISARM",
}
_GIVING_UP = {Command.ABANDON: "Abandon test", Command.SKIP: "Skip test"}


class Controls:
    def __init__(self, page: Frame, session: OperatorSession) -> None:
        self._page, self._session = page, session
        self._status: Status | None = None
        self._refusal: str | None = None
        self._doubted: Command | None = None
        self._reading = ui.input("The analyser's reading", suffix="% by volume").classes("vl-typed")
        self._reading.props("for=reading outlined dense inputmode=decimal maxlength=12 autocomplete=off")
        with ui.element().classes("vl-buttons"):
            self._onward = {command: self._button(command, text, "vl-onward") for command, text in _ONWARD.items()}
            self._arm = self._button(Command.ARM, "ARM", "vl-arm")
            self._fire = self._button(Command.FIRE, "FIRE", "vl-ignite")
        with ui.element().classes("vl-remarks"):
            self._remark = ui.label().props("id=remark role=status")
            self._doubts = {
                command: Button(f"{text}…").on_press(partial(self._doubt, command))
                for command, text in _GIVING_UP.items()
            }
            self._confirms = {command: self._button(command, f"Yes, {command}", "vl-confirm") for command in _GIVING_UP}
            self._carry_on = Button("No, carry on").on_press(partial(self._doubt, None))
        page.follow(self._show)

    def _button(self, command: Command, text: str, kind: str) -> Button:
        return Button(text, kind).props(f"id={command}").on_press(partial(self._press, command))

    def _doubt(self, command: Command | None, _: Any) -> None:
        self._doubted, self._refusal = command, None
        self._page.refresh()

    async def _press(self, command: Command, shown: Any) -> None:
        step, shown_s = shown_in(shown)
        wanted = command is Command.TICK and self._status and self._status.wants_reading
        percent = typed_percent(str(self._reading.value or "")) if wanted else None
        viewer = self._page.viewer
        refusal = await attempt(self._session.command, viewer, command, step=step, shown_s=shown_s, percent=percent)
        if self._session.controller:
            self._show(self._session.controller.status)
        self._doubted, self._refusal = None, refusal
        self._page.refresh()

    def _show(self, status: Status) -> None:
        if self._status and _place_of(self._status) != _place_of(status):
            self._doubted = self._refusal = None
            self._reading.value = ""  # an earlier step's reading must not pass for this one's
        self._status = status
        controls = self._session.controls(self._page.viewer)
        self._reading.visible = controls and status.wants_reading
        usable = set(status.commands) if controls else set()
        onward = next((command for command in _ONWARD if command in status.commands), Command.TICK)
        for command, button in self._onward.items():
            waiting = command is Command.TICK and status.hands_busy
            button.show(visible=command is onward, usable=command in usable and not waiting)
        self._onward[Command.START].text = f"Start test {status.test.number}" if status.test else "Start test"
        self._onward[Command.RETRY].text = "RETRY saving" if status.state is State.UNSAVED else "RETRY the spark"
        self._arm.show(usable=Command.ARM in usable and ignition_line(status).tone != "heed")
        self._fire.show(usable=Command.FIRE in usable)
        doubted = self._doubted if self._doubted in usable else None
        for command in _GIVING_UP:
            self._doubts[command].show(visible=command in usable and not doubted)
            self._confirms[command].show(visible=command is doubted)
        self._carry_on.show(visible=doubted is not None)
        if self._session.arming and not status.live:
            self._remark.text = "ARM is pressed: the rig is starting its card."
        else:
            self._remark.text = _question(doubted, status) if doubted else self._refusal or _hint(status, controls)
        self._remark.classes(replace="vl-refusal" if doubted or self._refusal else "vl-muted")


def _place_of(status: Status) -> object:
    return status.test, status.state, status.step_number


def _question(command: Command, status: Status) -> str:
    if command is Command.SKIP:
        return "Skip this test until the console is next started?"
    if status.state is State.UNSAVED:
        return "Abandon? If one last try at saving fails, the shot in memory is lost."
    return "Abandon this test?" + " You will then have to purge the vessel." * status.purge_due


def _hint(status: Status, controls: bool) -> str:
    if not controls:
        return "This page only watches. ABORT works from here too."
    if status.state is State.UNSAVED:
        return "Free space first: ABORT, or ending ventlab, has one last try at saving."
    if status.hands_busy:
        return "The simulated operator is at work."
    if status.state is State.READY and (ignition := ignition_line(status)).tone == "heed":
        return ignition.text
    if status.state is State.READY and (faulty := [level.name for level in status.levels if level.value is None]):
        return f"No good reading from {', '.join(faulty)}."
    if status.live:
        return "Leaving, hiding or reloading this page disarms the rig." * (Command.DISARM in status.commands)
    return "" if status.waits_for_person else "This step ends by itself."
