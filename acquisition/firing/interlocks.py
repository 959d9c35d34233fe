"""The conditions for ignition, and the only code that sets the outputs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...instruments.bench import Bench
from ...instruments.interfaces import SAFE, VENT_OPEN, Inputs, InstrumentError, Outputs
from ...instruments.required_settings import switches_of
from .status import Lamp

MAX_INPUT_AGE_S = 0.25
_UNKNOWN = "not known"


@dataclass(frozen=True)
class Evidence:
    inputs: Inputs | None  # None if they cannot be read, or are stale
    buffer_full: bool  # and the card is still delivering


def _fuel_line(evidence: Evidence) -> str | None:
    if evidence.inputs is None:
        return _UNKNOWN
    return None if evidence.inputs.fuel_line_parked else "not parked"


def _doors(evidence: Evidence) -> str | None:
    if evidence.inputs is None:
        return _UNKNOWN
    return None if evidence.inputs.doors_locked else "not locked"


def _gate_valve(evidence: Evidence) -> str | None:
    if (inputs := evidence.inputs) is None:
        return _UNKNOWN
    if inputs.valve_closed:
        return "both open and closed, by its switches" if inputs.valve_open else "closed"
    return None if inputs.valve_open else "between closed and open"


def _own_interlock(name: str, evidence: Evidence) -> str | None:
    if evidence.inputs is None:
        return _UNKNOWN
    return None if evidence.inputs.interlocks.get(name) else "not confirmed"


def _buffer(evidence: Evidence) -> str | None:
    return None if evidence.buffer_full else "not full"


FUEL_LINE, DOORS, GATE_VALVE, BUFFER = "Fuel line", "Doors", "Gate valve", "Pre-trigger buffer"

# Each guard's name, what it says when it is met, and the check that says what is wrong.
GUARDS: dict[str, tuple[str, Callable[[Evidence], str | None]]] = {
    FUEL_LINE: ("parked", _fuel_line),
    DOORS: ("locked", _doors),
    GATE_VALVE: ("open", _gate_valve),
    BUFFER: ("full", _buffer),
}
MET_BY_ARMING = (GATE_VALVE, BUFFER)
_SWITCH_OF = {FUEL_LINE: "fuel_line_parked", DOORS: "doors_locked", GATE_VALVE: "valve_open"}


class Interlocks:
    def __init__(self, bench: Bench) -> None:
        self._lines, self._clock, self._has_valve = bench.lines, bench.clock, bench.rig.procedure.gate_valve
        switches = switches_of(bench.rig)
        own = {name: ("confirmed", partial(_own_interlock, name)) for name in bench.rig.wiring.lines.interlocks}
        usual = {name: guard for name, guard in GUARDS.items() if name == BUFFER or _SWITCH_OF[name] in switches}
        self._guards = dict(sorted((usual | own).items(), key=lambda guard: guard[0] in MET_BY_ARMING))
        self.met_by_people = tuple(name for name in self._guards if name not in MET_BY_ARMING)
        self._inputs: Inputs | None = None
        self._watching = self._shut_after_hold = False
        self.buffer_full = False
        self.outputs = SAFE
        self.fault: str | None = None  # of the latest `check`
        self.unsafe: str | None = None  # why the outputs could not be made safe
        self.make_safe()

    @property
    def inputs(self) -> Inputs | None:
        fresh = self._inputs is not None and self._clock.now() - self._inputs.time_s <= MAX_INPUT_AGE_S
        return self._inputs if fresh else None

    @property
    def valve_closed(self) -> bool:
        """True too where there is no valve to wait for."""
        inputs = self.inputs
        return not self._has_valve or (inputs is not None and inputs.valve_closed and not inputs.valve_open)

    @property
    def vent_held_s(self) -> float:
        return self._lines.vent_held_s

    def check(self) -> None:
        """Read the switches. Only a check that could read them feeds the watchdog."""
        if self.unsafe or (self._shut_after_hold and not self.vent_held_s):
            self.make_safe()
        try:
            self._inputs = self._lines.read()
            self.fault = None if self.inputs else "the interlock switches answer too slowly to be trusted"
            if self._watching and not self.fault:
                self._lines.feed_watchdog()
        except InstrumentError as error:
            self._inputs, self.fault = None, str(error)

    def lamps(self) -> tuple[Lamp, ...]:
        evidence = Evidence(self.inputs, self.buffer_full)
        wrongs = {name: guard(evidence) for name, (_, guard) in self._guards.items()}
        return tuple(Lamp(name, wrong is None, wrong or self._guards[name][0]) for name, wrong in wrongs.items())

    def blocking(self, *names: str) -> str | None:
        """In words, which of these guards are not met. With no names, which of them all."""
        unmet = [lamp for lamp in self.lamps() if not lamp.ok and (lamp.name in names or not names)]
        return self.fault or "; ".join(f"{lamp.name.lower()} {lamp.text}" for lamp in unmet) or None

    def start_watchdog(self) -> None:
        self._lines.start_watchdog()
        self._watching = True

    def hold_vent(self) -> None:
        self._lines.hold_vent()

    def drive(self, outputs: Outputs) -> None:
        """Set the outputs. The permit is refused unless every guard is met at this moment."""
        if outputs.permit and (blocking := self.blocking()):
            raise InstrumentError(blocking)
        if outputs != self.outputs:
            self._lines.write(outputs)
            self.outputs = outputs

    def make_safe(self, *, wait: bool = False) -> None:
        """Drop the permit at once. The valve shuts now or, if the vent is held, at the first check after the hold.

        With `wait`, for when no check will follow, it returns only once the valve has been told to shut.
        Never raises. If the lines cannot be written, the watchdog is left to expire and each check tries again.
        """
        try:
            self._lines.write(SAFE)
            self._shut_after_hold = self.vent_held_s > 0 and not wait
            if not self._shut_after_hold:
                self._watching = False
                self._lines.stop_watchdog()
        except Exception as error:  # whatever a driver raises, the steps of the shutdown that follow must still run
            self._watching = False
            self.unsafe = f"The outputs may not be safe, so switch off the ignition box: {error}"
        else:
            self.outputs, self.unsafe = VENT_OPEN if self._shut_after_hold else SAFE, None
