"""Filling by partial pressures: the gauge judges the vacuum, the leak test, the filling and the purges."""

from typing import Any

from ....rigs import Conditions
from ..states import Refused, State
from ..station import Station
from ..status import GaugeStatus
from ..tick_sheet import Sheet
from .partial_pressures import AMBIENT, PartialPressures

_NEEDS_GAUGE = (State.AMBIENT, State.EVACUATE, State.LEAK_TEST, State.FUEL, State.AIR)
_PURGING = (State.PURGE_EVACUATE, State.PURGE_REFILL)


class GaugeFilling:
    def __init__(self, station: Station, conditions: Conditions, sheet: Sheet) -> None:
        self._station, self._readings, self._sheet = station, station.readings, sheet
        self._procedure = station.bench.rig.procedure
        unpurged = station.logbook.unpurged
        ambient_mbar = unpurged.ambient_mbar if unpurged else None
        self._pressures = PartialPressures(station.bench.rig, conditions, station.readings, ambient_mbar)
        self._ambient_due_s: float | None = None
        self._fuel_logged = False

    def step(self, state: State) -> tuple[State, str] | None:
        """Move on where the gauge allows. If the test cannot go on, returns the state that this leads to, and why."""
        if state in _NEEDS_GAUGE and self._gauge_lost:
            return State.ABANDONED, f"no reading from the gauge: {self._readings.problem}"
        if state is State.AMBIENT:
            return self._read_ambient()
        if state is State.LEAK_TEST:
            return self._test_for_leaks()
        if state is State.FUEL and (excess := self._pressures.excess(state)):
            return State.EXCESS_FUEL, f"excess fuel: {excess}"
        if state is State.AIR and (excess := self._pressures.excess(state)):
            return State.EXCESS_PRESSURE, f"excess initial pressure: {excess}"
        return None

    def confirm(self, state: State, _percent: float | None) -> str | None:
        """Refuse a tick that the gauge does not bear out. Returns a note for the tick sheet."""
        target, mbar = self._pressures.target(state), self._readings.value
        if target is None:
            return None
        if state in _PURGING and self._gauge_lost:
            return "not checked: no reading from the gauge"  # a dead gauge must not keep fuel in the vessel
        if mbar is None:
            raise Refused(f"no reading from the gauge: {self._readings.problem}")
        if not self._pressures.on_target(state):
            raise Refused(
                f"the gauge reads {mbar:.1f} mbar. "
                f"It must be steady between {target.low_mbar:.1f} and {target.high_mbar:.1f} mbar."
            )
        return self._pressures.record(state)

    def achieved(self) -> dict[str, float]:
        """The conditions that were measured, once the mixture is made."""
        return self._pressures.achieved()

    def details(self) -> dict[str, Any]:
        return self._pressures.details()

    def seconds_left(self, state: State) -> float | None:
        return self._pressures.leak_seconds_left if state is State.LEAK_TEST else None

    def gauge_status(self, state: State) -> GaugeStatus:
        pressures, readings = self._pressures, self._readings
        leak = pressures.leak_mbar_min if state in (State.LEAK_TEST, State.LEAK) else None
        return GaugeStatus(readings.value, readings.problem, pressures.target(state), pressures.on_target(state), leak)

    def analyser_status(self, _state: State) -> None:
        """This rig has no analyser."""

    @property
    def _gauge_lost(self) -> bool:
        return self._readings.lost_for_s > self._procedure.gauge_timeout_s

    def _read_ambient(self) -> tuple[State, str] | None:
        now_s, interlocks = self._station.bench.clock.now(), self._station.interlocks
        if self._ambient_due_s is None:
            self._ambient_due_s = now_s + self._procedure.valve_travel_s + self._procedure.gauge_timeout_s
        if interlocks.valve_closed and self._pressures.on_target(State.AMBIENT):
            self._sheet.tick(note=self._pressures.record(State.AMBIENT))
        elif now_s > self._ambient_due_s:
            if not interlocks.valve_closed:
                return State.ABANDONED, interlocks.fault or "the gate valve does not report closed"
            return State.ABANDONED, self._readings.problem or (
                f"the gauge reads {self._readings.value:.1f} mbar, and ambient must be steady between "
                f"{AMBIENT.low_mbar:g} and {AMBIENT.high_mbar:g}. Open the vessel to the air, "
                "and check the gauge's full scale"
            )
        return None

    def _test_for_leaks(self) -> tuple[State, str] | None:
        if not self._pressures.watch_for_leak():
            return None
        rate, limit = self._pressures.leak_mbar_min or 0.0, self._procedure.leak_limit_mbar_min
        if rate > limit:
            return State.LEAK, f"the vessel leaks {rate:.1f} mbar/min, and {limit:g} is the most allowed"
        if rate < -limit:
            return State.ABANDONED, f"the pressure fell {-rate:.1f} mbar/min in the leak test: the pump is not isolated"
        # On the disk before any fuel is asked for, so that a restart after a crash begins with a purge.
        if not self._fuel_logged:
            self._fuel_logged = True
            self._station.log("fuel_in", ambient_mbar=self._pressures.ambient_mbar)
        if not self._station.logbook.writing:
            self._sheet.tick(note=f"{rate:.2f} mbar/min, ending at {self._pressures.record(State.LEAK_TEST)}")
        return None
