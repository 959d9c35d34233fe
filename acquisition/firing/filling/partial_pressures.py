"""The arithmetic of a mixture made by partial pressures: the targets, the leak rate and the concentration achieved."""

import math
import statistics
from dataclasses import dataclass
from typing import Any

from ....rigs import Conditions, Rig
from ..recent_readings import RecentReadings
from ..states import State
from ..status import Target
from ..tick_sheet import gases_admitted

AMBIENT = Target(1013.25, 600.0, 1100.0)  # from a mountain laboratory to the highest barometer
REFILL_TOLERANCE = 0.1  # of ambient: a purge may come days after its filling, when the weather has changed
LEAST_LEAK_FIT_S = 2.0  # a slope over less than this is mostly noise
# A steady reading moves by less than this share of its target's width. Fuel is held to less, because what went in
# after the tick would be missing from the percent.
STEADY_SHARE, STEADY_SHARE_OF_FUEL = 1 / 2, 1 / 8
# A blend's minor gas gets the tolerance of this share of the fuel, since no hand valve can meet a finer one.
LEAST_TOLERANCE_SHARE = 0.25


@dataclass(frozen=True)
class _Pressure:
    mbar: float
    scatter_mbar: float = 0.0
    time_s: float = 0.0


class PartialPressures:
    """One test's pressures, each kept under the state that measured it."""

    def __init__(self, rig: Rig, conditions: Conditions, readings: RecentReadings, ambient_mbar: float | None) -> None:
        self._procedure, self._percent, self._readings = rig.procedure, conditions.percent or 0.0, readings
        self._accuracy = rig.wiring.gauge.accuracy_percent / 100
        self._shares = gases_admitted(rig.procedure, conditions)
        self._gases_mbar: dict[str, float] = {}
        self._at = {} if ambient_mbar is None else {State.AMBIENT: _Pressure(ambient_mbar)}
        self._leak_readings: list[tuple[float, float]] = []

    @property
    def ambient_mbar(self) -> float | None:
        return self._mbar(State.AMBIENT)

    def target(self, state: State) -> Target | None:
        procedure, ambient_mbar = self._procedure, self.ambient_mbar
        if state in (State.EVACUATE, State.PURGE_EVACUATE):
            return Target(procedure.vacuum_mbar, 0.0, procedure.vacuum_mbar)
        if state is State.AMBIENT or ambient_mbar is None:
            return AMBIENT if state in (State.AMBIENT, State.PURGE_REFILL) else None
        if state is State.LEAK_TEST:
            start_mbar = self._at[State.EVACUATE].mbar
            return Target(start_mbar, 0.0, start_mbar + procedure.leak_limit_mbar_min * procedure.leak_test_s / 60)
        if state is State.FUEL:
            fuel_mbar, share = self._percent / 100 * ambient_mbar, self._shares[self._next_gas]
            tolerance_mbar = procedure.fuel_tolerance * fuel_mbar * max(share, LEAST_TOLERANCE_SHARE)
            return _around(self._before_next_gas_mbar + share * fuel_mbar, tolerance_mbar)
        if state is State.PURGE_REFILL:
            return _around(ambient_mbar, REFILL_TOLERANCE * ambient_mbar)
        return _around(ambient_mbar, procedure.ambient_tolerance_mbar) if state is State.AIR else None

    def on_target(self, state: State) -> bool:
        """Within the bounds, and no longer moving: a valve that is still open must not be ticked off."""
        if (target := self.target(state)) is None:
            return False
        # A gauge's zero may lie a little below true vacuum.
        values = self._readings.held(target.low_mbar or -math.inf, target.high_mbar)
        share = STEADY_SHARE_OF_FUEL if state is State.FUEL else STEADY_SHARE
        allowed_mbar = min(share * (target.high_mbar - target.low_mbar), self._procedure.ambient_tolerance_mbar)
        return bool(values) and max(values) - min(values) <= allowed_mbar

    def excess(self, state: State) -> str | None:
        target = self.target(state)
        if target is None or not (values := self._readings.held(target.high_mbar)):
            return None
        return f"the gauge rose past the {target.high_mbar:.1f} mbar allowed (first seen at {values[-1]:.1f})"

    def record(self, state: State) -> str:
        """Keep the steady reading as this state's pressure. Returns a note for the tick sheet."""
        values = self._readings.held()
        values = values[len(values) // 2 :]  # the earlier half may still hold the last of the filling
        mbar = statistics.fmean(values)
        if state is State.FUEL:
            self._gases_mbar[self._next_gas] = mbar - self._before_next_gas_mbar
        self._at[state] = _Pressure(mbar, statistics.stdev(values) / math.sqrt(len(values)), self._readings.time_s)
        return f"{mbar:.1f} mbar"

    def watch_for_leak(self) -> bool:
        """Take in the latest reading. True once there are enough."""
        if (mbar := self._readings.value) is not None:
            self._leak_readings.append((self._readings.time_s, mbar))
        return self.leak_seconds_left == 0 and bool(self._readings.held())

    @property
    def leak_seconds_left(self) -> float:
        watched_s = self._leak_readings[-1][0] - self._leak_readings[0][0] if self._leak_readings else 0.0
        return max(0.0, self._procedure.leak_test_s - watched_s)

    @property
    def leak_mbar_min(self) -> float | None:
        if self.leak_seconds_left > self._procedure.leak_test_s - LEAST_LEAK_FIT_S:
            return None
        return 60 * statistics.linear_regression(*zip(*self._leak_readings, strict=True)).slope

    def achieved(self) -> dict[str, float]:
        """The percent of fuel, (after fuel − before fuel) / after air, with its standard uncertainty.

        The gauge's stated accuracy, and the air that leaked in while the fuel did, are taken as rectangular bounds.
        """
        if State.AIR not in self._at:
            return {}
        before, after, total = pressures = [self._at[state] for state in (State.LEAK_TEST, State.FUEL, State.AIR)]
        sigmas = [math.hypot(self._accuracy * each.mbar / math.sqrt(3), each.scatter_mbar) for each in pressures]
        leaked_mbar = (self.leak_mbar_min or 0) * (after.time_s - before.time_s) / 60
        fraction = (after.mbar - before.mbar) / total.mbar
        sigma = math.hypot(sigmas[0], sigmas[1], fraction * sigmas[2], leaked_mbar / math.sqrt(3)) / total.mbar
        return {
            "percent": round(100 * fraction, 4),
            "percent_sigma": round(100 * sigma, 4),
            # With the gate valve open, the vessel is at ambient whatever it was filled to.
            "initial_pressure_bar": (self._at[State.AMBIENT] if self._procedure.gate_valve else total).mbar / 1e3,
        }

    def details(self) -> dict[str, Any]:
        names = {"ambient": State.AMBIENT, "vacuum": State.LEAK_TEST, "with_fuel": State.FUEL, "with_air": State.AIR}
        pressures = {f"{name}_mbar": self._mbar(state) for name, state in names.items()}
        blend = {"gases_mbar": dict(self._gases_mbar)} if len(self._shares) > 1 else {}
        return {"target_percent": self._percent, "leak_mbar_min": self.leak_mbar_min} | pressures | blend

    def _mbar(self, state: State) -> float | None:
        return self._at[state].mbar if state in self._at else None

    @property
    def _next_gas(self) -> str:
        return next(gas for gas in self._shares if gas not in self._gases_mbar)

    @property
    def _before_next_gas_mbar(self) -> float:
        return self._at[State.LEAK_TEST].mbar + sum(self._gases_mbar.values())


def _around(aim_mbar: float, tolerance_mbar: float) -> Target:
    return Target(aim_mbar, aim_mbar - tolerance_mbar, aim_mbar + tolerance_mbar)
