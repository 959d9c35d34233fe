"""The maxima of the inside pressure, each with the shape of its rise."""

from dataclasses import dataclass, replace

import numpy as np

from ..signals.extrema import Top, find_tops, highest
from ..signals.sampling import Trace
from .observations import LEAST_PEAK, Observations, span

# The least swing that makes a maximum, as a share of the record's height.
_LEAST_SWING = 0.008
# The least swing and the least height, in standard deviations of the smoothed noise.
_SWING_SIGMAS, _HEIGHT_SIGMAS = 3.5, 4.0
# A dip shallower than this share of the record's height does not part two maxima: they are one hump.
_PARTING_DIP = 0.04
# A lesser top on the side of a hump is passed over below this share of the record's height.
_LEAST_SIDE_TOP = 0.12
# A rise begins at its foot, where the slope was this share of its steepest.
_FOOT_SLOPE = 0.4
# The foot of a sine wave is an eighth of the way from dip to top. From this share of the way on, it is a knee.
_KNEE_FROM = 0.4
# Vent flow grows over most of the flame's life. A rise that takes less than this share of it has another cause.
SUDDEN_RISE = 0.25
# A sudden rise counts in full where it adds this share of the peak's height to the trend before it.
_FULL_SUDDEN_GAIN = 0.2
# Two tops on one sudden rise are one peak if the pressure between them keeps this share of the lower top, and they are
# this near, as a share of the flame's age. The vent flow's peak and the external explosion's lie further apart.
_DOUBLE_TOPS = ((0.5, 0.065), (0.9, 0.15))
# The lower of two such tops has at least this share of the height of the higher.
_ALIKE = 0.65


@dataclass(frozen=True, eq=False)
class Maximum:
    time_s: float
    pressure_bar: float
    prominence_bar: float  # above the higher of the two passes that lead to higher ground
    dip_s: float  # the lowest point since the hump before
    dip_bar: float
    foot_s: float  # where its last steep rise began
    steepest_bar_s: float
    suddenness: float  # from 0, for a rise that the flame's own growth could make, to 1 for one in half that time
    next_dip_s: float  # the lowest point before the next hump
    next_dip_bar: float
    leads: bool  # whether it is the highest maximum of its hump
    is_second_top: bool = False  # the lower top of a double-topped peak

    @property
    def has_knee(self) -> bool:
        """Whether its steep rise breaks out of a gentle one. A swing rises steeply straight from its dip."""
        return self.foot_s - self.dip_s > _KNEE_FROM * (self.time_s - self.dip_s)


def find_maxima(seen: Observations) -> list[Maximum]:
    """In time order."""
    if seen.only_oscillates:
        return []
    noise_bar, height_bar = seen.inside.noise_bar, seen.height_bar
    tops = find_tops(seen.coarse, max(_SWING_SIGMAS * noise_bar, _LEAST_SWING * height_bar))
    least_bar = max(_HEIGHT_SIGMAS * noise_bar, LEAST_PEAK * height_bar)
    humps = _humps(tops, max(_PARTING_DIP * height_bar, 2 * _SWING_SIGMAS * noise_bar))
    # A light cover can show as a low wiggle. With none, only a high one can be a peak.
    side_bar = least_bar if seen.setup.conditions.covered else max(least_bar, _LEAST_SIDE_TOP * height_bar)
    leaders = [max(hump, key=lambda top: top.value) for hump in humps]
    maxima = [
        _described(seen, top, hump, top is leader)
        for hump, leader in zip(humps, leaders, strict=True)
        for top in hump
        if top.value > (least_bar if top is leader else side_bar)
    ]
    for index in range(1, len(maxima)):
        if _is_double_topped(seen, maxima[index - 1], maxima[index]):
            maxima[index - 1 : index + 1] = _as_one_peak(maxima[index - 1], maxima[index])
    return maxima


def _is_double_topped(seen: Observations, first: Maximum, second: Maximum) -> bool:
    apart = (second.time_s - first.time_s) / seen.age_s(second.time_s)
    kept = next((kept for kept, within in _DOUBLE_TOPS if apart < within), None)
    lower_bar, higher_bar = sorted([first.pressure_bar, second.pressure_bar])
    if kept is None or first.is_second_top or lower_bar < _ALIKE * higher_bar or first.suddenness < 1:
        return False
    return bool(span(seen.coarse, first.time_s, second.time_s).min() > kept * lower_bar)


def _as_one_peak(first: Maximum, second: Maximum) -> list[Maximum]:
    """Both tops, each with the first one's rise and the second one's fall."""
    rise = {"dip_s": first.dip_s, "dip_bar": first.dip_bar, "foot_s": first.foot_s, "suddenness": first.suddenness}
    shape = rise | {"next_dip_s": second.next_dip_s, "next_dip_bar": second.next_dip_bar}
    higher, leads = max(first, second, key=lambda top: top.pressure_bar), first.leads or second.leads
    return [
        replace(top, **shape, leads=leads and top is higher, is_second_top=top is not higher) for top in (first, second)
    ]


def _humps(tops: list[Top], parting_bar: float) -> list[list[Top]]:
    humps: list[list[Top]] = []
    crest_bar = 0.0
    for top in tops:
        pass_bar = top.value - top.rise
        if humps and min(crest_bar, top.value) - pass_bar < parting_bar:
            humps[-1].append(top)
            crest_bar = max(crest_bar, top.value)
        else:
            humps.append([top])
            crest_bar = top.value
    return humps


def _described(seen: Observations, top: Top, hump: list[Top], leads: bool) -> Maximum:
    coarse, first, last = seen.coarse, hump[0], hump[-1]
    time_s, pressure_bar = highest(seen.inside.trace, top.time_s - coarse.step_s, top.time_s + coarse.step_s)
    from_s = max(first.trough_before_s, time_s - SUDDEN_RISE * seen.age_s(time_s))
    steepest_s, steepest_bar_s = highest(seen.slope, from_s, time_s)
    began_s = foot_s(seen.slope, first.trough_before_s, steepest_s, _FOOT_SLOPE)
    return Maximum(
        time_s=time_s,
        pressure_bar=pressure_bar,
        prominence_bar=_prominence_bar(coarse, top),
        dip_s=first.trough_before_s,
        dip_bar=first.value - first.rise,
        foot_s=began_s,
        suddenness=_suddenness(seen, began_s, time_s, pressure_bar),
        steepest_bar_s=steepest_bar_s,
        next_dip_s=last.trough_after_s,
        next_dip_bar=last.value - last.fall,
        leads=leads,
    )


def _prominence_bar(trace: Trace, top: Top) -> float:
    index, passes_bar = min(trace.index(top.time_s), len(trace) - 1), [0.0]
    for side in (trace.values[index::-1], trace.values[index:]):
        higher = int((side > top.value).argmax())
        passes_bar.append(float(side[: higher or len(side)].min()))
    return top.value - max(passes_bar)


def foot_s(slope: Trace, from_s: float, steepest_s: float, share: float) -> float:
    """Back from the steepest point of a rise, to where the slope is this share of it."""
    rise = span(slope, from_s, steepest_s)
    gentle = np.flatnonzero(rise < share * rise[-1])
    return slope.time_at(slope.index(from_s) + int(gentle[-1]) + 0.5) if len(gentle) else from_s


def _suddenness(seen: Observations, foot_s: float, time_s: float, pressure_bar: float) -> float:
    age_s, foot_bar = seen.age_s(time_s), seen.coarse.at(foot_s)
    rise = (time_s - foot_s) / age_s
    if rise >= SUDDEN_RISE:
        return 0.0
    trend_bar = max(foot_bar - seen.coarse.at(foot_s - SUDDEN_RISE * age_s), 0.0) * rise / SUDDEN_RISE
    gain = (1 - (foot_bar + trend_bar) / pressure_bar) / _FULL_SUDDEN_GAIN
    return min(2 - 2 * rise / SUDDEN_RISE, 1.0) * min(max(2 * gain - 1, 0.0), 1.0)
