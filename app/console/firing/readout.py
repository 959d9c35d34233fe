"""Below the buttons: channel levels before a shot, and its trace after it. Either can be chosen by hand."""

from functools import partial
from pathlib import Path
from typing import Any

from nicegui import background_tasks, ui

from ....acquisition import Plan, State, Status
from ....acquisition.firing.status import Outcome
from ....instruments.keller import reads_absolute
from ....rigs.sensors import PRESSURE_ROLES, Sensor
from .. import review
from ..frame import Frame
from ..state.fired_reports import Reports
from ..widgets import Button, set_prop
from .panels import Panel

_LEVELS, _SHOT = "Channel levels", "Last shot"
_LEVELS_MATTER = (State.SECURE, State.READY)


class Readout:
    def __init__(self, page: Frame, plan: Plan, reports: Reports) -> None:
        self._reports = reports
        self._roles = {sensor.name: _role_of(sensor) for sensor in plan.rig.sensors}
        self._state: State | None = None
        self._outcome: Outcome | None = None
        with ui.element("section").classes("vl-card vl-readout"):
            with ui.element().classes("vl-tabs"):
                self._tabs = {
                    name: Button(name, "vl-tab").props("role=tab").on_press(partial(self._choose, name))
                    for name in (_LEVELS, _SHOT)
                }
                self._summary = Panel("outcome")
            self._levels = Panel("levels")
            self._trace = ui.element().props("id=trace")
        self._choose(_LEVELS)
        page.follow(self._show)

    def _choose(self, name: str, _: Any = None) -> None:
        for other, tab in self._tabs.items():
            set_prop(tab, "aria-selected", str(other == name).lower())
        self._levels.element.visible = name == _LEVELS
        self._trace.visible = self._summary.element.visible = name == _SHOT

    def _show(self, status: Status) -> None:
        outcome = status.outcomes[-1] if status.outcomes else None
        if outcome is not self._outcome:
            self._outcome = outcome
            self._trace.clear()  # an earlier trace must not pass for this test's
            self._choose(_SHOT)
            if outcome and outcome.fired and outcome.file:
                with self._trace:
                    holder = ui.element().classes("vl-plot")
                background_tasks.create(self._draw(holder, outcome.file, earlier_repeats(status, outcome)))
        if status.state is not self._state and (status.state in _LEVELS_MATTER or status.live):
            self._choose(_LEVELS)
        self._state = status.state
        self._levels.show(status.levels, self._roles)
        report = self._reports.of(outcome.file) if outcome and outcome.file else None
        self._summary.show(outcome, report, status.alarm)

    async def _draw(self, holder: ui.element, shot_file: Path, earlier: list[Path]) -> None:
        with holder:
            await review.latest_trace(shot_file, earlier)


def _role_of(sensor: Sensor) -> str:
    return sensor.role + ", abs." * (sensor.role in PRESSURE_ROLES and reads_absolute(sensor))


def earlier_repeats(status: Status, outcome: Outcome) -> list[Path]:
    """From earlier runs of the plan too."""
    same = (entry for entry in status.plan if entry.test.conditions == outcome.test.conditions)
    return [entry.file for entry in same if entry.file and entry.file.name != (outcome.file and outcome.file.name)]
