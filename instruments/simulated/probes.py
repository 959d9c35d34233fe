"""What each kind of flame probe gives as a simulated flame passes, before any noise is added."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...rigs.sensors import ProbeKind, Sensor
from ..type_k import RANGE_C, amplified_v

Floats = NDArray[np.float64]

_ZERO_C_K = 273.15
# A bead radiates and conducts heat away, so it covers only part of the way to the flame's temperature.
_BEAD_SHARE_INSIDE, _BEAD_SHARE_AT_WALL_OR_OUTSIDE = 0.5, 0.3
_FIREBALL_S_PER_M = 0.15  # how long hot gas lingers outside, per metre of vessel

# An ion current rises as the reaction zone enters the gap, and dies away as the ions recombine.
_ION_V, _ION_RISE_S, _ION_DECAY_S = 2.0, 1e-4, 1e-3
# A photodiode sees the flame a little before it crosses the line of sight, and then the glow of the burnt gas.
_LIGHT_V, _LIGHT_RISE_S, _GLOW_S = 1.5, 3e-4, 0.02
_SWITCH_V = 5.0  # a latching comparator with a TTL output


def _ion_v(since_s: Floats) -> Floats:
    after_s = np.maximum(since_s, 0)
    return -_ION_V * np.expm1(-after_s / _ION_RISE_S) * np.exp(-after_s / _ION_DECAY_S)


def _photodiode_v(since_s: Floats) -> Floats:
    return _LIGHT_V * (1 + np.tanh(since_s / _LIGHT_RISE_S)) / 2 * np.exp(-np.maximum(since_s, 0) / _GLOW_S)


def _switch_v(since_s: Floats) -> Floats:
    return _SWITCH_V * (since_s >= 0).astype(np.float64)


# Volts against the time since the flame's arrival. A thermocouple is not here, because it also feels the compression.
QUICK_PROBE_V: dict[ProbeKind, Callable[[Floats], Floats]] = {
    "ion": _ion_v,
    "photodiode": _photodiode_v,
    "switch": _switch_v,
}


def thermocouple_v(sensor: Sensor, bead_k: Floats) -> Floats:
    return amplified_v(np.clip(bead_k - _ZERO_C_K, *RANGE_C), sensor.gain or 1.0, sensor.cold_junction_c)


def bead_k(
    sensor: Sensor, axis_m: float, time_s: Floats, arrival_s: float | None, unburnt_k: Floats, burnt_k: Floats
) -> Floats:
    """A bead follows the compressed gas ahead of the flame, and then takes up part of the burnt gas's heat."""
    ambient_k = float(unburnt_k[0])
    share = _BEAD_SHARE_AT_WALL_OR_OUTSIDE if sensor.role == "wall" else _BEAD_SHARE_INSIDE
    if sensor.role == "axis" and (sensor.x_m or 0.0) > axis_m:
        share, unburnt_k = _BEAD_SHARE_AT_WALL_OR_OUTSIDE, np.full_like(time_s, ambient_k)
        since_s = np.maximum(time_s - (arrival_s or 0.0), 0)
        burnt_k = unburnt_k + (burnt_k.max() - unburnt_k) * np.exp(-since_s / (_FIREBALL_S_PER_M * axis_m))
    felt_k = unburnt_k if arrival_s is None else unburnt_k + (time_s >= arrival_s) * share * (burnt_k - unburnt_k)
    return lagged(time_s, felt_k[:-1], ambient_k, sensor.response_s)


def lagged(time_s: Floats, targets: Floats, start: float, lag_s: float) -> Floats:
    """A first-order lag. Each target holds from one time to the next; the steps are uneven, so no filter serves."""
    values = [start]
    for target, kept in zip(targets.tolist(), np.exp(-np.diff(time_s) / lag_s).tolist(), strict=True):
        values.append(target + (values[-1] - target) * kept)
    return np.array(values)
