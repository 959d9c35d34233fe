"""The bursts of oscillation that might be Pac."""

import math

import numpy as np

from ..pressure.measurement import Pressure
from ..signals.filters import Spectrum
from ..signals.oscillation import Burst, later_bursts
from ..signals.sampling import MIN_SAMPLES, Trace

# Every real vessel rings a little. Oscillation below this share of the smoothed maximum is only that ripple.
_LEAST_AMPLITUDE = 0.15
# Acoustic coupling follows the external explosion, so bursts are sought from this many flame times on. With no probe
# at the vent, the flame time is that of the main rise, which may be the burst's own hump, so the search starts sooner.
_AFTER_EXIT, _AFTER_RISE = 1.25, 0.8
# Cut into stretches of this many flame times, a burst swings widely in at least this many: a quick one, and a slow one.
_STRETCHES = ((0.025, 1), (0.1, 3))
# A whole cycle spans twice the amplitude, and a stretch may hold less than a whole cycle.
_SWING_OVER_AMPLITUDE = 1.5
# A filter needs this many flame times of record on each side of what it is to find.
_LEAD, _TAIL = 0.1, 0.6
# The swinging has died down once it stays below this share of its widest.
_DIED_DOWN = 0.3


def find_bursts(pressure: Pressure, flame_was_timed: bool) -> list[Burst]:
    if pressure.only_burst:
        return [pressure.only_burst]
    raw, flame_time_s = pressure.spectrum.trace, pressure.flame_time_s
    after_s = pressure.spark_s + (_AFTER_EXIT if flame_was_timed else _AFTER_RISE) * flame_time_s
    least_bar = _LEAST_AMPLITUDE * float(pressure.inside.trace.values.max())
    # The search is the costliest part of naming, so it covers only the part of the record that swings widely enough.
    until_s = _swings_until_s(raw.between(after_s, math.inf), flame_time_s, _SWING_OVER_AMPLITUDE * least_bar)
    if until_s is None:
        return []
    searched = raw.between(after_s - _LEAD * flame_time_s, until_s + _TAIL * flame_time_s)
    return later_bursts(Spectrum(searched), after_s, flame_time_s, least_bar) if len(searched) > MIN_SAMPLES else []


def _swings_until_s(raw: Trace, flame_time_s: float, least_bar: float) -> float | None:
    ends_s = []
    for stretch, fewest in _STRETCHES:
        count = max(round(stretch * flame_time_s / raw.step_s), 2)
        spare = len(raw) % count
        swings_bar = np.ptp(raw.values[spare:].reshape(-1, count), axis=1)
        wide = np.flatnonzero(swings_bar > max(least_bar, _DIED_DOWN * swings_bar.max(initial=0.0)))
        if len(wide) >= fewest:
            ends_s.append(raw.time_at(spare + (wide[-1] + 1) * count))
    return max(ends_s, default=None)
