"""The gas in a simulated vessel, as its pump, its valves and its leaks change it."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

HandValve = Literal["pump", "fuel", "air", "flush"]

# With each valve fully open. A laboratory sizes its pipes to its vessel, so these do not depend on volume.
PUMP_TIME_S = 5.0
PUMP_LIMIT_MBAR = 0.3
FUEL_MBAR_S = 10.0
AIR_TIME_S = 3.0
FLUSH_TIME_S = 4.0  # for a fan to change the vessel's air once
GATE_TIME_S = 0.1
TIGHT_MBAR_MIN = 0.2  # into a vacuum
LEAKING_MBAR_MIN = 12.0

_STEP_S = 0.05
_MAX_STEPS = 2000


@dataclass
class Vessel:
    ambient_mbar: float
    mbar: float
    fuel_mbar: float = 0.0
    openings: dict[HandValve, float] = field(default_factory=lambda: dict.fromkeys(get_args(HandValve), 0.0))

    def advance(self, seconds: float, *, gate_open: bool, leaking: bool) -> None:
        pumping = self.openings["pump"] / PUMP_TIME_S
        fuelling_mbar_s = self.openings["fuel"] * FUEL_MBAR_S
        leak = (LEAKING_MBAR_MIN if leaking else TIGHT_MBAR_MIN) / 60 / self.ambient_mbar
        airing = self.openings["air"] / AIR_TIME_S + gate_open / GATE_TIME_S + leak
        inflow_mbar_s = pumping * PUMP_LIMIT_MBAR + airing * self.ambient_mbar + fuelling_mbar_s
        settled_mbar = inflow_mbar_s / (pumping + airing)
        # Pressure has an exact solution. Steps are for the fuel, which also leaves by the air's way when above ambient.
        steps = min(math.ceil(seconds / _STEP_S), _MAX_STEPS) if self.fuel_mbar or fuelling_mbar_s else 1
        step_s = seconds / max(steps, 1)
        for _ in range(steps):
            losing = (
                pumping + self.openings["flush"] / FLUSH_TIME_S + airing * max(1 - self.ambient_mbar / self.mbar, 0.0)
            )
            if losing:
                self.fuel_mbar += (self.fuel_mbar - fuelling_mbar_s / losing) * math.expm1(-losing * step_s)
            else:
                self.fuel_mbar += fuelling_mbar_s * step_s
            self.mbar += (self.mbar - settled_mbar) * math.expm1(-(pumping + airing) * step_s)
            self.fuel_mbar = min(self.fuel_mbar, self.mbar)
