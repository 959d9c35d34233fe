"""The flame's front in the gas around a thermocouple, with the bead's lag undone.

A bead at T in gas at G warms as lag × dT/dt = G − T. So G = T + lag × dT/dt, and the lag can be measured from the way
in which the bead settles once the front has passed.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...traces.channel import Floats
from ..signals.hum import least_squares, polynomial_columns
from ..signals.sampling import Trace

# The slope is smoothed until its noise is about a twentieth of its greatest value.
_SLOPE_OVER_NOISE = 28.0
# Finer smoothing than this share of the bead's rise time shows nothing more.
_FINEST_SHARE_OF_RISE = 1 / 400
# The gas temperature is cut into this many levels, and the front is the half of them that is passed soonest.
_LEVELS = np.linspace(0.05, 0.95, 19)
_HALF_OF_LEVELS = 10
# Compression can make over half of the rise, so a thin front is known by a jump through only three tenths of it.
_JUMP_LEVELS = 6
# Smoothing alone spreads such a jump over 0.16 to 0.4 of the smoothing's length, the more the smaller its share.
_THIN_SHARE_OF_SMOOTHING = 0.42
# Over four times the smoothing's length, a step keeps all of its gain, and a spike only a quarter.
_LASTING_LENGTHS, _LASTING_SHARE = 4, 0.8
_SETTLING_POINTS = 40
_THICKEST_SHARE_OF_LAG = 0.25
# A bead that has settled so little by the record's end gives no measure of its lag.
_LONGEST_LAG_OVER_RISE = 8.0


@dataclass(frozen=True)
class Front:
    time_s: float  # the middle of the steepest half of the gas's rise
    thickness_s: float  # how long that half takes
    halfway_s: float  # when the gas has made half of its whole rise
    gas_rise: float  # in the signal's unit
    rise_s: float  # the bead's rise over its steepest slope: for a thin front, the lag
    smoothing_s: float
    is_thin: bool  # as far as the smoothing lets one see
    lag_s: float

    @property
    def shows_the_lag(self) -> bool:
        """Behind a thick front the gas goes on warming, and the bead seems slower than it is."""
        return (
            self.thickness_s < _THICKEST_SHARE_OF_LAG * self.lag_s and self.lag_s < _LONGEST_LAG_OVER_RISE * self.rise_s
        )


def find_front(
    bead: Trace, rise: float, noise: float, earliest_s: float, lag_within_s: tuple[float, float]
) -> Front | None:
    """The greatest rise of the gas temperature. `bead` is the right way up and starts from zero."""
    if len(bead) < 8:
        return None
    total = np.concatenate([[0.0], np.cumsum(bead.values)])
    count, slopes = _smoothed_slopes(total, bead.step_s, rise, noise)
    first = min(max(bead.index(earliest_s) - 2 * count, 0), len(slopes) - 2)
    steepest = first + int(slopes[first:].argmax())
    if slopes[steepest] <= 0:
        return None
    rise_s = rise / float(slopes[steepest])
    lag_s = _lag_s(bead.between(bead.time_at(steepest + count), np.inf), rise_s)
    lag_s = min(max(lag_s, lag_within_s[0]), lag_within_s[1])
    gas = (total[2 * count :] - total[: -2 * count]) / (2 * count) + lag_s * slopes
    gas -= gas[: max(first, count)].mean()  # so that a steady drift is no step
    # Whatever heats the bead long after its steepest rise is no part of this front.
    gas = gas[first : steepest + max(round(2 * rise_s / bead.step_s), 2)]
    hottest = int(gas.argmax())
    if gas[hottest] <= 0 or hottest == 0:
        return None
    passed_s = bead.time_at(first + count - 0.5) + bead.step_s * _level_crossings(gas[: hottest + 1])
    smoothing_s = 2 * count * bead.step_s
    time_s, thickness_s = _quickest(passed_s, _JUMP_LEVELS)
    is_thin = thickness_s < _THIN_SHARE_OF_SMOOTHING * smoothing_s
    if not is_thin:
        time_s, thickness_s = _quickest(passed_s, _HALF_OF_LEVELS)
    return Front(
        time_s=time_s,
        thickness_s=thickness_s,
        halfway_s=float(passed_s[len(_LEVELS) // 2]),
        gas_rise=float(gas[hottest]),
        rise_s=rise_s,
        smoothing_s=smoothing_s,
        is_thin=is_thin,
        lag_s=lag_s,
    )


def _quickest(passed_s: Floats, levels: int) -> tuple[float, float]:
    """The middle and the duration of the quickest climb through so many levels."""
    durations_s = passed_s[levels:] - passed_s[:-levels]
    lowest = int(durations_s.argmin())
    return float(passed_s[lowest + levels // 2]), float(durations_s[lowest])


def _smoothed_slopes(total: Floats, step_s: float, rise: float, noise: float) -> tuple[int, Floats]:
    """The least smoothing that the noise allows. Entry i is the slope over the 2 × count samples from i on."""
    most = max(1, (len(total) - 2) // 6)
    count = min(most, max(1, round(1e-3 / step_s)))
    for last_try in (False, False, True):
        slopes = _slopes(total, count, step_s)
        gain = float(slopes.max()) * step_s
        if last_try or gain <= 0:
            break
        needed = max((_SLOPE_OVER_NOISE * noise / gain) ** (2 / 3), _FINEST_SHARE_OF_RISE * rise / gain)
        if (needed := min(most, max(1, math.ceil(needed)))) == count:
            break
        count = needed
    # Real noise has spikes and bursts, which are steeper than its standard deviation suggests.
    while 2 * count <= most and not _lasts(total, int(slopes.argmax()) + count, count):
        count *= 2
        slopes = _slopes(total, count, step_s)
    return count, slopes


def _slopes(total: Floats, count: int, step_s: float) -> Floats:
    return (total[2 * count :] - 2 * total[count:-count] + total[: -2 * count]) / (count * count * step_s)


def _lasts(total: Floats, at: int, count: int) -> bool:
    """Whether the bead keeps what it gained at this sample, when it is watched for longer on each side."""

    def gain(reach: int) -> float:
        before, after = min(reach, at), min(reach, len(total) - 1 - at)
        return float((total[at + after] - total[at]) / after - (total[at] - total[at - before]) / before)

    return gain(_LASTING_LENGTHS * count) >= _LASTING_SHARE * gain(count)


def _lag_s(settling: Trace, rise_s: float) -> float:
    """In gas that keeps its temperature, T = a + b t − ∫T dt / lag."""
    settling = settling.between(-np.inf, settling.start_s + max(1.5 * rise_s, 6 * settling.step_s))
    settling = settling.averaged(len(settling) // _SETTLING_POINTS)
    longest_s = _LONGEST_LAG_OVER_RISE * rise_s
    if len(settling) < 6:
        return longest_s
    values = settling.values
    integral = (np.cumsum(values) - values / 2) * settling.step_s
    coefficients, _, _ = least_squares(np.vstack([integral, polynomial_columns(len(values), 1)]), values)
    rate_hz = -float(coefficients[0])
    return 1 / rate_hz if rate_hz * longest_s > 1 else longest_s


def _level_crossings(gas: Floats) -> Floats:
    """Where the gas passes each level: midway between its first and last time, so that noise cannot bias it."""
    levels, places = _LEVELS * gas[-1], np.arange(len(gas))
    first = np.interp(levels, np.maximum.accumulate(gas), places)
    last = np.interp(levels, np.minimum.accumulate(gas[::-1])[::-1], places)
    return (first + last) / 2
