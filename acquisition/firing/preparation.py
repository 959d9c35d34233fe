"""The steps that the gauge judges: ambient, vacuum, leak test, filling and purging."""

from .mixing import AMBIENT, Mixing
from .states import Refused, State
from .station import Station
from .tick_sheet import Sheet

_NEEDS_GAUGE = (State.AMBIENT, State.EVACUATE, State.LEAK_TEST, State.FUEL, State.AIR)
_PURGING = (State.PURGE_EVACUATE, State.PURGE_REFILL)


class Preparation:
    def __init__(self, station: Station, mixing: Mixing, sheet: Sheet) -> None:
        self._station, self._mixing, self._sheet = station, mixing, sheet
        self._procedure = station.bench.rig.procedure
        self._ambient_due_s: float | None = None
        self._fuel_logged = False

    def step(self, state: State) -> tuple[State, str] | None:
        """Move on where the gauge allows. If the test cannot go on, returns the state that this leads to, and why."""
        if state in _NEEDS_GAUGE and self._gauge_lost:
            return State.ABANDONED, f"no reading from the gauge: {self._station.gauge.reading.problem}"
        if state is State.AMBIENT:
            return self._read_ambient()
        if state is State.LEAK_TEST:
            return self._test_for_leaks()
        if state is State.FUEL and (excess := self._mixing.excess(state)):
            return State.EXCESS_FUEL, f"excess fuel: {excess}"
        if state is State.AIR and (excess := self._mixing.excess(state)):
            return State.EXCESS_PRESSURE, f"excess initial pressure: {excess}"
        return None

    def confirm(self, state: State) -> str | None:
        """Refuse a tick that the gauge does not bear out. Returns a note for the tick sheet."""
        target, reading = self._mixing.target(state), self._station.gauge.reading
        if target is None:
            return None
        if state in _PURGING and self._gauge_lost:
            return "not checked: no reading from the gauge"  # a dead gauge must not keep fuel in the vessel
        if reading.mbar is None:
            raise Refused(f"no reading from the gauge: {reading.problem}")
        if not self._mixing.on_target(state):
            raise Refused(
                f"the gauge reads {reading.mbar:.1f} mbar. "
                f"It must be steady between {target.low_mbar:.1f} and {target.high_mbar:.1f} mbar."
            )
        return self._mixing.record(state)

    @property
    def _gauge_lost(self) -> bool:
        return self._station.gauge.lost_for_s > self._procedure.gauge_timeout_s

    def _read_ambient(self) -> tuple[State, str] | None:
        now_s, interlocks, reading = (
            self._station.bench.clock.now(),
            self._station.interlocks,
            self._station.gauge.reading,
        )
        if self._ambient_due_s is None:
            self._ambient_due_s = now_s + self._procedure.valve_travel_s + self._procedure.gauge_timeout_s
        if interlocks.valve_closed and self._mixing.on_target(State.AMBIENT):
            self._sheet.tick(note=self._mixing.record(State.AMBIENT))
        elif now_s > self._ambient_due_s:
            if not interlocks.valve_closed:
                return State.ABANDONED, interlocks.fault or "the gate valve does not report closed"
            return State.ABANDONED, reading.problem or (
                f"the gauge reads {reading.mbar:.1f} mbar, and ambient must be steady between {AMBIENT.low_mbar:g} and "
                f"{AMBIENT.high_mbar:g}. Open the vessel to the air, and check the gauge's full scale"
            )
        return None

    def _test_for_leaks(self) -> tuple[State, str] | None:
        if not self._mixing.watch_for_leak():
            return None
        rate, limit = self._mixing.leak_mbar_min or 0.0, self._procedure.leak_limit_mbar_min
        if rate > limit:
            return State.LEAK, f"the vessel leaks {rate:.1f} mbar/min, and {limit:g} is the most allowed"
        if rate < -limit:
            return State.ABANDONED, f"the pressure fell {-rate:.1f} mbar/min in the leak test: the pump is not isolated"
        # On the disk before any fuel is asked for, so that a restart after a crash begins with a purge.
        if not self._fuel_logged:
            self._fuel_logged = True
            self._station.log("fuel_in", ambient_mbar=self._mixing.ambient_mbar)
        if not self._station.logbook.writing:
            self._sheet.tick(note=f"{rate:.2f} mbar/min, ending at {self._mixing.record(State.LEAK_TEST)}")
        return None
