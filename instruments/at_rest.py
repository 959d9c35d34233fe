"""What each sensor should read while the rig stands idle and full of air."""

import numpy as np
from numpy.typing import NDArray

from ..rigs.sensors import Sensor
from .keller import reads_absolute, span_bar
from .sensor_levels import level_of

ATMOSPHERE_BAR = (0.6, 1.1)
ROOM_C = (-30.0, 80.0)
AGREEMENT = 0.01  # of a transducer's span
CHARGE_DRIFT = 0.1  # of its span: a charge amplifier's zero wanders, but should leave room for the explosion
NOISY = 0.01  # of the input's range
SPARK_AT_REST_V = 1.0
LOGIC_LOW_V, LOGIC_HIGH_V = 0.8, 2.0  # TTL's limits; a switch that rests between them is floating

_DECIMALS = {"bar": 3, "°C": 1, "V": 3}
_NOISE_CAUSES: dict[str | None, str] = {
    "ion": "soot or water in its gap",
    "photodiode": "the flicker of room lights",
    "switch": "a threshold that makes it chatter",
}


def judge_at_rest(sensor: Sensor, volts: NDArray[np.float64], ambient_bar: float | None) -> tuple[str, list[str]]:
    """The reading in words, and what is wrong with it."""
    level = level_of(sensor, float(volts.mean()))
    if level.value is None:
        return f"{level.volts:.3f} V", [f"{level.problem}. Check the sensor, its lead and its supply."]
    reading = f"{level.value:z.{_DECIMALS[level.unit]}f} {level.unit}"
    problems = []
    if (noise_v := volts.std()) > NOISY * max(map(abs, sensor.range_v)):
        cause = _NOISE_CAUSES.get(sensor.kind, "a loose lead")
        problems.append(f"it wanders by {noise_v:.2g} V rms. Check for {cause}, and its terminal setting.")
    if level.unit == "bar" and sensor.is_piezoelectric:
        if abs(level.value) > CHARGE_DRIFT * span_bar(sensor):
            problems.append(f"it has drifted to {reading}. Reset its charge amplifier, and dry its connectors.")
    elif level.unit == "bar":
        atmosphere_bar = (ambient_bar, ambient_bar) if ambient_bar else ATMOSPHERE_BAR
        low, high = atmosphere_bar if reads_absolute(sensor) else (0.0, 0.0)
        margin_bar = AGREEMENT * span_bar(sensor)
        if not low - margin_bar <= level.value <= high + margin_bar:
            expected = f"{low:.3f}" if low == high else f"{low:g} to {high:g}"
            problems.append(f"it reads {reading} where {expected} is expected. Check its supply and its calibration.")
    if level.unit == "°C" and not ROOM_C[0] <= level.value <= ROOM_C[1]:
        problems.append(f"{reading} is no room temperature. Check its junction, its gain and its cold_junction_c.")
    if sensor.kind == "switch" and LOGIC_LOW_V < abs(level.value) < LOGIC_HIGH_V:
        problems.append(f"{reading} is neither low nor high. Check its lead, its supply and its pull-up resistor.")
    if sensor.role == "spark" and abs(level.value) > SPARK_AT_REST_V:
        problems.append(f"it reads {reading} with no spark. It should rest near 0 V; check its lead.")
    return reading, problems
