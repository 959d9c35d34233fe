"""A thermocouple's scale, and the faults that only it has: an open junction, drift, and a clipped rise."""

from dataclasses import replace

import numpy as np

from ...rigs.units import volts_per
from ...traces.signals import Signal
from ..conditioning.sensor_health import clipped_from_s
from ..signals.extrema import first_time
from .probe import Reading

# A flame warms even a sluggish bead by more than this; compression in a vented vessel does not.
_LEAST_RISE_K = 25.0
_TYPE_K_V_PER_K = 41e-6
# An open junction drives the amplifier to its limit, beyond the 54.9 mV at which type K ends.
_TYPE_K_END_MV = 55.0
# In less than half a cycle of the mains, hum looks like drift.
_SHORTEST_DRIFT_S, _LEAST_DRIFT_SAMPLES = 8e-3, 50
# A straight drift puts the means of two halves 3.5 times as far apart as the scatter within one.
_DRIFT_OVER_SCATTER = 2.5
_HARMLESS_DRIFT_SHARE = 0.01  # of the flame's rise


def units_per_kelvin(signal: Signal) -> float:
    """0 for volts, which may have come through any amplifier."""
    volts = volts_per(signal.channel.unit)
    if signal.unit == "mV" or (volts and volts < 1):
        return _TYPE_K_V_PER_K / (volts_per(signal.unit) or 1e-3)
    return 1.0 if signal.unit.lower().removeprefix("deg").strip("° ") in ("c", "k", "f") else 0.0


def least_rise(signal: Signal) -> float:
    """The least that a flame warms a bead, in the signal's unit."""
    return _LEAST_RISE_K * units_per_kelvin(signal)


def checked_at_rest(reading: Reading) -> Reading:
    """The faults that a thermocouple shows before the flame: an open junction, and drift."""
    probe, signal, quiet = reading.probe, reading.probe.signal, reading.quiet.values
    if probe.sound and signal.unit == "mV" and abs(probe.level) > _TYPE_K_END_MV:
        return reading.faulty(f"{signal.name} is open: before the flame it reads {probe.level:.4g} mV")
    half = len(quiet) // 2
    if half < _LEAST_DRIFT_SAMPLES or half * reading.quiet.step_s <= _SHORTEST_DRIFT_S:
        return reading
    scatter = float(quiet[:half].std())
    harmless = max(_DRIFT_OVER_SCATTER * scatter, _HARMLESS_DRIFT_SHARE * reading.rise, least_rise(signal) / 4)
    if abs(quiet[half:].mean() - quiet[:half].mean()) <= harmless:
        return reading
    drifting = probe.warned(f"{signal.name} is drifting before ignition")
    return replace(reading, probe=drifting, noise=max(scatter / 2, reading.coarse.noise))


def rise_clipped_from_s(reading: Reading, foot_s: float) -> float | None:
    after = reading.coarse.between(foot_s, np.inf)
    if not len(after) or (clipped_s := clipped_from_s(after)) is None:
        return None
    # Coarse codes flatten a bead's own slow top too; a limit is met while it is still warming quickly.
    nearly_s = first_time(after, after.values > 0.9 * after.values.max()) or foot_s
    return clipped_s if clipped_s - nearly_s < 0.3 * (nearly_s - foot_s) + after.step_s else None
