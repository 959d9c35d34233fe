"""A simulated rig's doors, fuel line and faults, as switches for a trainee or a trainer."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import run, ui

from ....acquisition.simulation.rehearsal import Rehearsal
from ..frame import Frame
from ..state.operator_session import OperatorSession
from ..widgets import Button, attempt, set_prop

_DOORS, _FUEL_LINE = "door-open", "fuel-line-connected"
_OWN = "interlock-"  # and the number of one of the rig's own
_PERIOD_S = 0.25
_LABELS = {
    _DOORS: "Door open",
    _FUEL_LINE: "Fuel line unparked",
    "daq-overrun": "Card overrun",
    "daq-unplugged": "Card unplugged",
}


class Simulator:
    def __init__(self, page: Frame, session: OperatorSession, rehearsal: Rehearsal) -> None:
        self._page, self._session, self._rehearsal = page, session, rehearsal
        self._on: frozenset[str] = frozenset()
        rig, faults = rehearsal.world.rig, rehearsal.possible_faults
        self._own = {f"{_OWN}{number}": name for number, name in enumerate(rig.wiring.lines.interlocks, 1)}
        self._labels = _LABELS | {key: f"{name}: no" for key, name in self._own.items()}
        if rig.procedure.uses_analyser:
            self._labels["gauge-lost"] = "Analyser lost"
        with ui.element("section").classes("vl-simulator"):
            ui.label("Simulated rig").classes("vl-caption")
            by_hand = [*(name for name in (_DOORS, _FUEL_LINE) if name in faults), *self._own]
            self._switches = {name: self._switch(name) for name in by_hand}
            ui.label("Faults").classes("vl-caption")
            self._switches |= {name: self._switch(name) for name in faults if name not in self._switches}
        ui.timer(_PERIOD_S, self._refresh)

    def _switch(self, name: str) -> Button:
        label = self._labels.get(name) or name.replace("-", " ").capitalize()
        return Button(label, "vl-switch").props(f"id={name} role=switch").on_press(partial(self._press, name))

    async def _press(self, name: str, _: Any) -> None:
        if refusal := await attempt(self._set, name, on=name not in self._on):
            ui.notify(refusal, type="warning")
        await self._refresh()

    def _set(self, name: str, *, on: bool) -> None:
        self._session.require_control(self._page.viewer)
        world = self._rehearsal.world
        by_hand: dict[str, Callable[[bool], None]] = {_DOORS: world.lock_doors, _FUEL_LINE: world.park_fuel_line}
        by_hand |= {key: partial(world.set_interlock, own) for key, own in self._own.items()}
        if name in by_hand:
            by_hand[name](not on)
        else:
            self._rehearsal.set_fault(name, on)

    def _read(self) -> frozenset[str]:
        inputs = self._rehearsal.world.inputs
        return self._rehearsal.faults.union(
            [_DOORS] * (not inputs.doors_locked),
            [_FUEL_LINE] * (not inputs.fuel_line_parked),
            [key for key, name in self._own.items() if not inputs.interlocks[name]],
        )

    async def _refresh(self) -> None:
        if not self._page.viewer.connected:
            return
        # Off the server's loop, because the world stays locked while it works out an explosion.
        self._on = await run.io_bound(self._read) or frozenset()
        for name, switch in self._switches.items():
            set_prop(switch, "aria-checked", str(name in self._on).lower())
            switch.show(usable=self._session.controls(self._page.viewer))
