"""A sensor's steady level in its own unit, and whether to believe it."""

import math
from dataclasses import dataclass

from ..rigs.sensors import PRESSURE_ROLES, PROBE_ROLES, Sensor
from .keller import pressure_bar, range_problem
from .type_k import amplified_c

AT_THE_RAIL = 0.99  # of the input's range
_RAIL_MEANS = {"ion": "shorted, or off its supply", "photodiode": "saturated", "switch": None}  # a switch may rest high


@dataclass(frozen=True)
class Level:
    name: str
    value: float | None  # None where there is a problem
    unit: str
    volts: float
    problem: str | None = None


def at_the_rail(sensor: Sensor, volts: float) -> bool:
    """NI's ranges are symmetric, so 0 V is no rail even where `range_v` starts there."""
    return abs(volts) >= AT_THE_RAIL * max(map(abs, sensor.range_v))


def level_of(sensor: Sensor, volts: float) -> Level:
    """In bar or °C where the rig file gives a calibration or a gain, and otherwise in volts."""
    value, unit = volts, "V"
    problem = f"{volts:.3g} V is at the end of its input's range" if at_the_rail(sensor, volts) else None
    if sensor.role in PRESSURE_ROLES and (bar := pressure_bar(sensor, volts)) is not None:
        value, unit, problem = bar, "bar", problem or range_problem(sensor, bar)
    elif sensor.role in PROBE_ROLES and sensor.probe_kind != "thermocouple":
        problem = problem and _RAIL_MEANS[sensor.probe_kind]
    elif sensor.role in PROBE_ROLES:
        if sensor.gain:
            value, unit = float(amplified_c(volts, sensor.gain, sensor.cold_junction_c)), "°C"
        # An amplifier drives a broken junction to its own rail, which may lie inside the card's range.
        if problem or math.isnan(value):
            problem = "open circuit"
    return Level(sensor.name, None if problem else value, unit, volts, problem)
