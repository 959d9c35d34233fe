"""The simulated laboratory that the twins measure, and that a trainee or a test acts on."""

import threading
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...physics.fuels import fuel_named
from ...rigs import Conditions, Rig, Setup, VentlabError
from ..interfaces import SAFE, Clock, Inputs, Outputs
from ..required_settings import switches_of
from .vessel import HandValve, Vessel

if TYPE_CHECKING:
    from ...physics.twin import Explosion

FAULTS = (
    "door-open",
    "fuel-line-connected",
    "valve-stuck",
    "leak",
    "gauge-lost",  # or the analyser, on a rig that has one wired
    "misfire",  # the spark passes but lights nothing
    "daq-overrun",  # at once if switched on while streaming; otherwise part way through the next explosion
    "daq-unplugged",  # takes the lines with it, and a gauge on the same card
)
AMBIENT_MBAR = 1013.25
VALVE_TRAVEL_S = 0.8
LEAST_MBAR_TO_BURN = 100.0

_STANDARD_TEST = Conditions(fuel="methane", ignition="end", kv=5.4)


def faults_of(rig: Rig) -> tuple[str, ...]:
    """The faults of the parts that this rig has."""
    switches, procedure = switches_of(rig), rig.procedure
    has_part = {
        "door-open": "doors_locked" in switches,
        "fuel-line-connected": "fuel_line_parked" in switches,
        "valve-stuck": procedure.gate_valve,
        "leak": not procedure.uses_analyser,
        "gauge-lost": not procedure.uses_analyser or rig.wiring.analyser.channel is not None,
    }
    return tuple(name for name in FAULTS if has_part.get(name, True))


@dataclass(frozen=True)
class Spark:
    time_s: float
    explosion: "Explosion | None"  # None where nothing burnt


class World:
    """It catches up with the clock whenever it is looked at, so it needs no thread; any thread may use it.

    It starts as a rig is found in the morning: doors open, fuel line out of its socket, gate valve shut, air inside.
    """

    def __init__(self, rig: Rig, clock: Clock, seed: int = 0) -> None:
        self.rig, self.clock, self.seed = rig, clock, seed
        self.ambient_mbar = AMBIENT_MBAR
        self.sparks: list[Spark] = []
        self.output_changes: list[tuple[float, Outputs]] = []
        self.dead_weights_bar: dict[str, float] = {}  # absolute, on transducers taken off for calibration
        self.on_expiry = SAFE  # what the card's watchdog sets the outputs to
        self._lock = threading.RLock()
        self._time_s = clock.now()
        self._vessel = Vessel(AMBIENT_MBAR, AMBIENT_MBAR)
        self._conditions = _STANDARD_TEST
        self._faults_since_s: dict[str, float] = {}
        self._doors_locked = self._fuel_line_parked = False
        self._interlocks = dict.fromkeys(rig.wiring.lines.interlocks, False)
        self._gate = 0.0  # 0 shut, 1 open
        self._outputs = SAFE
        self._watchdog_due_s: float | None = None

    def set_up(self, conditions: Conditions) -> None:
        """Fit the test's vent and spark plug, and connect its fuel. The percent is whatever is really let in."""
        if conditions.fuel:
            fuel_named(conditions.fuel)
        self._conditions = _STANDARD_TEST.overridden_by(conditions)

    def set_valve(self, name: HandValve, opening: float) -> None:
        """Turn a hand valve, from 0 (shut) to 1 (fully open)."""
        if name not in self._vessel.openings or not 0 <= opening <= 1:
            raise VentlabError(f"cannot set valve {name} to {opening}. Set pump, fuel, air or flush, from 0 to 1.")
        with self._present():
            self._vessel.openings[name] = float(opening)

    def lock_doors(self, locked: bool = True) -> None:
        self._doors_locked = locked

    def park_fuel_line(self, parked: bool = True) -> None:
        self._fuel_line_parked = parked

    def set_interlock(self, name: str, met: bool = True) -> None:
        """Work one of the rig's own switches."""
        if name not in self._interlocks:
            raise VentlabError(f'rig {self.rig.name} has no interlock of its own named "{name}".')
        self._interlocks[name] = met

    def press_fire(self) -> bool:
        """Whether a spark passed. As on a real rig, the hard-wired interlock stands in series with the permit."""
        with self._present():
            switches = self.inputs
            met = vars(switches) | dict(switches.interlocks)
            if not (
                self._outputs.permit and all(met[name] for name in switches_of(self.rig) if name != "valve_closed")
            ):
                return False
            explosion = self._ignite()
            # Working out the explosion takes real time, in which samples of a quiet vessel may have been handed out.
            self.sparks.append(Spark(self.clock.now(), explosion))
            if self._watchdog_due_s is not None:
                self._watchdog_due_s += self.clock.now() - switches.time_s
            return True

    def set_fault(self, name: str, on: bool = True) -> None:
        if name not in (faults := faults_of(self.rig)):
            raise VentlabError(f'"{name}" is no fault of the simulated rig. Use one of: {", ".join(faults)}.')
        with self._present():
            if on:
                self._faults_since_s.setdefault(name, self._time_s)
            else:
                self._faults_since_s.pop(name, None)

    @property
    def faults(self) -> dict[str, float]:
        """The faults that are on, and since when."""
        with self._lock:
            return dict(self._faults_since_s)

    @property
    def openings(self) -> dict[HandValve, float]:
        return dict(self._vessel.openings)

    @property
    def pressure_mbar(self) -> float:
        with self._present():
            return self._vessel.mbar

    @property
    def fuel_percent(self) -> float:
        with self._present():
            return 100 * self._vessel.fuel_mbar / self._vessel.mbar

    @property
    def inputs(self) -> Inputs:
        """How the switches truly stand, whether or not the card can be reached."""
        with self._present():
            return Inputs(
                self._time_s,
                fuel_line_parked=self._fuel_line_parked and "fuel-line-connected" not in self._faults_since_s,
                doors_locked=self._doors_locked and "door-open" not in self._faults_since_s,
                valve_open=self._gate == 1,
                valve_closed=self._gate == 0,
                interlocks=dict(self._interlocks),
            )

    @property
    def outputs(self) -> Outputs:
        """How the card's outputs truly stand."""
        with self._present():
            return self._outputs

    @property
    def watchdog_expired(self) -> bool:
        return self._watchdog_due_s is not None and self.clock.now() > self._watchdog_due_s

    def drive(self, outputs: Outputs) -> None:
        """The card's side: set the output lines."""
        with self._present():
            commanded = outputs.fire and not self._outputs.fire
            self._switch_to(self.on_expiry if self.watchdog_expired else outputs)
            if commanded:
                self.press_fire()

    def set_watchdog(self, seconds: float | None) -> None:
        """The card's side: set the outputs to `on_expiry` this long from now, or never."""
        with self._present():
            self._watchdog_due_s = None if seconds is None else self._time_s + seconds

    @contextmanager
    def _present(self) -> Generator[None]:
        with self._lock:
            now_s = self.clock.now()
            if self._watchdog_due_s is not None and now_s > self._watchdog_due_s:
                self._advance_to(self._watchdog_due_s)
                self._switch_to(self.on_expiry)
            self._advance_to(now_s)
            yield

    def _advance_to(self, time_s: float) -> None:
        seconds = time_s - self._time_s
        if seconds <= 0:
            return
        if "valve-stuck" in self._faults_since_s or not self.rig.procedure.gate_valve:
            unseated_s = seconds if self._gate else 0.0
        elif self._outputs.valve:
            unseated_s, self._gate = seconds, min(self._gate + seconds / VALVE_TRAVEL_S, 1.0)
        else:
            unseated_s = min(seconds, self._gate * VALVE_TRAVEL_S)
            self._gate = max(self._gate - seconds / VALVE_TRAVEL_S, 0.0)
        breathes = self.rig.procedure.uses_analyser  # such a vessel stays at ambient as it is filled
        leaking = "leak" in self._faults_since_s
        self._vessel.advance(unseated_s, gate_open=True, leaking=leaking)
        self._vessel.advance(seconds - unseated_s, gate_open=breathes, leaking=leaking)
        self._time_s = time_s

    def _switch_to(self, outputs: Outputs) -> None:
        if outputs != self._outputs:
            self._outputs = outputs
            self.output_changes.append((self._time_s, outputs))

    def _ignite(self) -> "Explosion | None":
        percent = self.fuel_percent
        flammable = fuel_named(self._conditions.fuel or "methane").is_flammable(percent)
        if not flammable or self._vessel.mbar < LEAST_MBAR_TO_BURN or "misfire" in self._faults_since_s:
            return None
        from ...physics.twin import explode

        inside = Conditions(percent=percent, initial_pressure_bar=self._vessel.mbar / 1e3)
        rng = np.random.default_rng([self.seed, len(self.sparks)])
        explosion = explode(Setup(self.rig, self._conditions.overridden_by(inside)), rng)
        self._vessel.fuel_mbar = 0.0
        return explosion
