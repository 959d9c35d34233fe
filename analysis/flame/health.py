"""The faults that any kind of probe can have. Each kind's own file holds those that only it has."""

from collections.abc import Sequence

import numpy as np

from ...rigs.sensors import ProbeKind
from ..conditioning.sensor_health import is_stuck, ms
from ..signals.sampling import median
from . import thermocouple_health
from .probe import CLEAR_OF_NOISE, Probe, Reading

# A signal below this share of what probes of its kind give is crosstalk, or radiation from afar.
_LEAST_SHARE_OF_OTHERS = 0.04
# A probe whose wire has broken is an aerial. It is this many times as loud as the others, and shows no clear flame.
_AERIAL_LOUDNESS = 20.0
_CLEAR_FLAME_OVER_NOISE = 10.0
# No flame makes a probe swing between these shares of its height more often than this.
_SWING_LOW, _SWING_HIGH = 0.2, 0.7
_MOST_SWINGS: dict[ProbeKind, int] = {"thermocouple": 5, "photodiode": 40, "ion": 200, "switch": 200}
# Hum above this share of the signal points to a fault in the wiring.
_STRONG_HUM = 0.2


def checked_at_rest(reading: Reading, readings: Sequence[Reading]) -> Reading:
    probe, signal = reading.probe, reading.probe.signal
    # A digital input has no noise, so a switch that never moves may be sound.
    if probe.kind != "switch" and is_stuck(reading.coarse):
        level = f"{probe.level:.4g} {signal.unit}".rstrip()
        return reading.faulty(f"{signal.name} is dead or open: it never moves from {level}")
    if not _is_an_aerial(reading, readings):
        return thermocouple_health.checked_at_rest(reading) if probe.kind == "thermocouple" else reading
    if probe.kind == "thermocouple":
        return reading.faulty(f"{signal.name} is open: it picks up far more noise or hum than a junction could")
    return reading.faulty(f"{signal.name} picks up far more noise or hum than the other probes. Check its cable")


def responds(reading: Reading, readings: Sequence[Reading]) -> bool:
    """Whether the probe moves by enough to be searched for a flame."""
    rises = sorted(other.rise for other in _alike(reading, readings))
    # The middle one of the higher half, so that one railed channel sets no standard.
    usual = rises[len(rises) * 3 // 4 - (len(rises) > 1)]
    return reading.rise > max(CLEAR_OF_NOISE * reading.noise, _least_rise(reading), _LEAST_SHARE_OF_OTHERS * usual)


def checked_in_the_flame(reading: Reading) -> Reading:
    if (hum := reading.hum) and hum.rms >= _STRONG_HUM * reading.rise:
        mains_hz = round(hum.frequency_hz, -1)
        reading = reading.warned(f"{reading.name} has strong {mains_hz:g} Hz hum, which was taken off")
    if _swings(reading) > _MOST_SWINGS[reading.probe.kind]:
        return reading.faulty(f"{reading.name} swings up and down too often for a flame. Check its wiring")
    return reading


def unless_hidden(probe: Probe, reading: Reading) -> Probe:
    """An edge that falls where the samples were lost or left out cannot be timed."""
    if probe.arrival is None:
        return probe
    time_s = probe.arrival.time_s
    if reading.is_in_a_gap(time_s):
        return probe.faulty(f"{reading.name} fires near {ms(time_s)}, but the gap hides its edge")
    if reading.is_in_the_pickup(time_s):
        return probe.faulty(
            f"{reading.name} fires at {ms(time_s)}, during the spark's pickup, so the spark may have set it off"
        )
    return probe


def _alike(reading: Reading, readings: Sequence[Reading]) -> list[Reading]:
    kind, unit = reading.probe.kind, reading.probe.signal.unit
    return [other for other in readings if other.probe.kind == kind and other.probe.signal.unit == unit]


def _is_an_aerial(reading: Reading, readings: Sequence[Reading]) -> bool:
    def loudness(each: Reading) -> float:
        return max(each.noise, each.hum.rms if each.hum else 0.0)

    if reading.rise >= _CLEAR_FLAME_OVER_NOISE * reading.noise:
        return False
    others = [loudness(other) for other in _alike(reading, readings) if other is not reading]
    loud = max(_least_rise(reading), _AERIAL_LOUDNESS * median(np.array(others)) if others else 0.0)
    return 0 < loud < loudness(reading)


def _least_rise(reading: Reading) -> float:
    return thermocouple_health.least_rise(reading.probe.signal) if reading.probe.kind == "thermocouple" else 0.0


def _swings(reading: Reading) -> int:
    values = reading.coarse.values
    high = values > _SWING_HIGH * reading.rise
    clear = high[high | (values < _SWING_LOW * reading.rise)]
    return int(np.count_nonzero(clear[1:] != clear[:-1]))
