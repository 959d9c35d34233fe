"""A photodiode: the arrival is the steepest rise of the light.

The diode sees the flame's glow before the flame crosses its line of sight, so a threshold would be early.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..conditioning.sensor_health import clipped_from_s, ms, without_spikes
from ..signals.sampling import Trace
from .probe import Probe, Reading

# The slope is smoothed until its peak stands this far above its noise, so that noise cannot move the peak.
_SLOPE_OVER_NOISE = 15.0
# A Gaussian peak's width at half its height, in standard deviations.
_HALF_HEIGHT_WIDTH = 2.355


@dataclass(frozen=True)
class _SteepestRise:
    time_s: float
    width_s: float  # how long the slope stays above half of its greatest value


def time_photodiode(reading: Reading) -> Probe:
    probe, coarse = reading.probe, reading.coarse
    rise = _steepest_rise(coarse.between(reading.earliest_s, np.inf), coarse.noise)
    if rise is None:
        return probe
    reach_s = 2 * rise.width_s + 2 * coarse.step_s
    near, _ = without_spikes(reading.near(rise.time_s - reach_s, rise.time_s + reach_s))
    rise = _steepest_rise(near, coarse.noise * math.sqrt(coarse.step_s / near.step_s)) or rise
    sigma_s = math.hypot(rise.width_s / _HALF_HEIGHT_WIDTH / 2, near.step_s / math.sqrt(12))
    clipped_s = clipped_from_s(probe.warming(probe.trace.between(near.start_s, near.end_s + reach_s)))
    if clipped_s is not None and clipped_s < rise.time_s + rise.width_s / 2 + near.step_s:
        probe = probe.warned(
            f"{reading.name} saturates at {ms(clipped_s)} while it is still rising steeply, so its arrival may be "
            "early. Lower its gain"
        )
        sigma_s = math.hypot(sigma_s, rise.width_s)
    return probe.reached_at(rise.time_s, sigma_s)


def _steepest_rise(trace: Trace, noise: float) -> _SteepestRise | None:
    """The centre of the slope's highest peak. For a rise that is straight, that is its middle."""
    if len(trace) < 4:
        return None
    total = np.concatenate([[0.0], np.cumsum(trace.values)])
    count = 1
    while True:
        # Entry i is the mean of `count` samples from i + count on, less the mean of those before them.
        gains = (total[2 * count :] - 2 * total[count:-count] + total[: -2 * count]) / count
        peak = int(gains.argmax())
        if gains[peak] > _SLOPE_OVER_NOISE * noise * math.sqrt(2 / count) or 8 * count > len(trace):
            break
        count *= 2
    if gains[peak] <= 0:
        return None
    above = gains - gains[peak] / 2
    low = np.flatnonzero(above < 0)
    place = int(np.searchsorted(low, peak))
    first, stop = int(low[place - 1]) + 1 if place else 0, int(low[place]) if place < len(low) else len(gains)
    centre = float(np.average(np.arange(first, stop), weights=above[first:stop]))
    return _SteepestRise(trace.time_at(centre + count - 0.5), (stop - first) * trace.step_s)
