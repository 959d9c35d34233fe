"""A simulated operator: hands that do each manual step in the simulated laboratory, and a disk that can fill."""

import errno
import io
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from ...instruments.simulated import world as simulated
from ...instruments.simulated.vessel import HandValve
from ...rigs import VentlabError
from ...traces import Shot
from ...traces.safe_write import write_error
from ..capture.shot_folder import Store
from ..firing.sequence import Sequence
from ..firing.states import Command, Refused, State
from ..firing.status import Status

DISK_FULL = "disk-full"
FAULTS = (*simulated.FAULTS, DISK_FULL)

_LONGEST_STEP_S = 300.0
_PATIENCE_S = 15.0  # with a command that is refused
_VALVE_SHUTS_S = 2.0
_NEAR_MBAR = 0.05
_THROTTLE_MBAR = 5.0  # the fuel valve is eased shut over this last stretch
_NEAR_PERCENT, _THROTTLE_PERCENT = 0.005, 0.5  # the same two, against an analyser
_NO_SPACE = OSError(errno.ENOSPC, "No space left on device")

_VALVE_IN: dict[State, HandValve] = {
    State.PREPARE: "air",
    State.EVACUATE: "pump",
    State.FUEL: "fuel",
    State.AIR: "air",
    State.PURGE_EVACUATE: "pump",
    State.PURGE_REFILL: "air",
    State.LEAK: "air",
    State.AIR_CHECK: "flush",
    State.MIXING: "fuel",
    State.PURGE_CHECK: "flush",
}
# The first of these that a state takes is what an unattended run does there.
_PREFERRED = (Command.TICK, Command.ARM, Command.FIRE, Command.RETRY, Command.ABANDON)


class Rehearsal:
    """Doors and the fuel line are set once, as a step begins, so a trainee can change them afterwards in `world`."""

    def __init__(self, world: simulated.World, folder: Path, faults: Iterable[str] = ()) -> None:
        self.world = world
        self.store = _FillingStore(world, folder)
        self._place: object = None  # the state, and which gas of a blend
        self._began_s = self._waiting_since_s = 0.0
        self._button_pressed = False
        procedure = world.rig.procedure
        self._patience_s = _PATIENCE_S + procedure.analyser_steady_s * procedure.uses_analyser
        for fault in faults:
            self.set_fault(fault)

    @property
    def faults(self) -> frozenset[str]:
        return frozenset([*self.world.faults, *([DISK_FULL] if self.store.filling else [])])

    @property
    def possible_faults(self) -> tuple[str, ...]:
        return (*simulated.faults_of(self.world.rig), DISK_FULL)

    def set_fault(self, name: str, on: bool = True) -> None:
        check_faults([name])
        if name == DISK_FULL:
            self.store.fill_during_next_explosion(on)
        else:
            self.world.set_fault(name, on)

    def work(self, status: Status) -> Status:
        """Do a little more of the present step by hand. The status then says whether there is more to do."""
        if (analyser := status.analyser) and analyser.typed:  # what a trainee would see on its display
            status = replace(
                status, analyser=replace(analyser, percent=round(self.world.fuel_percent, 3), problem=None)
            )
        return replace(status, hands_busy=self._work(status))

    def _work(self, status: Status) -> bool:
        now_s = self.world.clock.now()
        if (place := (status.state, status.gauge.target if status.state is State.FUEL else None)) != self._place:
            self._place, self._began_s, self._waiting_since_s = place, now_s, now_s
            self._begin(status)
        if status.permit and status.own_button and not self._button_pressed:
            self._button_pressed = self.world.press_fire()
        valve = _VALVE_IN.get(status.state)
        if valve is None:
            # The gate valve takes a moment to close after an attempt.
            return (
                status.state is State.READY
                and not self.world.inputs.valve_closed
                and now_s < self._began_s + _VALVE_SHUTS_S
            )
        in_time = now_s < self._began_s + _LONGEST_STEP_S
        opening = self._opening(valve, status) if in_time else 0.0
        self.world.set_valve(valve, opening)
        if opening:
            self._waiting_since_s = now_s
        if analyser := status.analyser:
            settling = analyser.band_percent is not None and not (analyser.typed or analyser.on_target)
        else:
            settling = status.gauge.target is not None and not status.gauge.on_target
        return bool(opening) or (settling and now_s < self._waiting_since_s + self._patience_s)

    def command(self, sequence: Sequence, status: Status) -> None:
        """Give the command that the present step asks for. If it stays refused, give up the test."""
        command = next((command for command in _PREFERRED if command in status.commands), None)
        if status.state is State.UNSAVED:  # nobody is there to free any space
            command = Command.ABANDON
        if command is None or not status.waits_for_person:
            return
        try:
            sequence.do(command, percent=status.analyser.percent if status.analyser and status.wants_reading else None)
        except Refused as refusal:
            if self.world.clock.now() > self._waiting_since_s + self._patience_s:
                way_out = Command.ABANDON if Command.ABANDON in status.commands else Command.ABORT
                sequence.do(way_out, reason=str(refusal).rstrip("."))

    def _begin(self, status: Status) -> None:
        world, state = self.world, status.state
        self._button_pressed = False
        for valve in world.openings:
            world.set_valve(valve, 0)
        if state is State.PREPARE and status.test:
            world.set_up(status.test.conditions)
            world.park_fuel_line(False)
        elif state in (State.SPARK_TEST, State.ISOLATE):
            world.park_fuel_line()
        elif state in (State.SECURE, State.MAKE_SAFE, State.ABANDONED):
            world.lock_doors(state is State.SECURE)
            for name in world.rig.wiring.lines.interlocks:
                world.set_interlock(name, state is State.SECURE)

    def _opening(self, valve: HandValve, status: Status) -> float:
        if status.analyser and (band := status.analyser.band_percent):
            percent = self.world.fuel_percent
            if valve == "flush":
                return float(percent > _NEAR_PERCENT)
            short_percent = sum(band) / 2 - percent
            return min(1.0, short_percent / _THROTTLE_PERCENT) if short_percent > _NEAR_PERCENT else 0.0
        mbar, target = self.world.pressure_mbar, status.gauge.target
        if valve == "air" or target is None:
            return float(abs(self.world.ambient_mbar - mbar) > 4 * _NEAR_MBAR)
        if valve == "pump":
            pumping = self.world.openings["pump"]  # once shut, it stays shut while the vessel creeps up
            return float(mbar > target.high_mbar * (0.2 if pumping else 0.8))
        short_mbar = target.aim_mbar - mbar
        return min(1.0, short_mbar / _THROTTLE_MBAR) if short_mbar > _NEAR_MBAR else 0.0


def check_faults(names: Iterable[str]) -> None:
    if unknown := [name for name in names if name not in FAULTS]:
        raise VentlabError(f'"{unknown[0]}" is no fault of the simulated rig. Use one of: {", ".join(FAULTS)}.')


class _FillingStore(Store):
    """A real folder, whose disk can be made to run out at the worst moment."""

    def __init__(self, world: simulated.World, folder: Path) -> None:
        super().__init__(folder, simulated=True)
        self._world = world
        self._sparks_before: int | None = None

    @property
    def filling(self) -> bool:
        return self._sparks_before is not None

    @property
    def full(self) -> bool:
        return self.filling and any(spark.explosion for spark in self._world.sparks[self._sparks_before :])

    def fill_during_next_explosion(self, on: bool) -> None:
        self._sparks_before = len(self._world.sparks) if on else None

    def create(self, journal: Path) -> BinaryIO:
        return _FillingFile(journal, self)

    def _write(self, shot: Shot, path: Path) -> None:
        if self.full:
            raise write_error(path, _NO_SPACE)
        super()._write(shot, path)


class _FillingFile(io.FileIO):
    def __init__(self, path: Path, store: _FillingStore) -> None:
        super().__init__(path, "xb")
        self._store = store

    def write(self, data: Any, /) -> int:
        if self._store.full:
            raise OSError(*_NO_SPACE.args)
        return super().write(data)
