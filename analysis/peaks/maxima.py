"""The maxima of the inside pressure, each with the shape of its rise."""

from dataclasses import dataclass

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
# The steepest point of a rise is sought within this share of the flame's age before the maximum.
_RISE_REACH = 0.25


@dataclass(frozen=True, eq=False)
class Maximum:
    time_s: float
    pressure_bar: float
    prominence_bar: float  # above the higher of the two passes that lead to higher ground
    dip_s: float  # the lowest point since the hump before
    dip_bar: float
    foot_s: float  # where its last steep rise began
    steepest_bar_s: float
    next_dip_s: float  # the lowest point before the next hump
    next_dip_bar: float
    leads: bool  # whether it is the highest maximum of its hump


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
    return [
        _described(seen, top, hump, top is leader)
        for hump, leader in zip(humps, leaders, strict=True)
        for top in hump
        if top.value > (least_bar if top is leader else side_bar)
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
    from_s = max(first.trough_before_s, time_s - _RISE_REACH * seen.age_s(time_s))
    steepest_s, steepest_bar_s = highest(seen.slope, from_s, time_s)
    return Maximum(
        time_s=time_s,
        pressure_bar=pressure_bar,
        prominence_bar=_prominence_bar(coarse, top),
        dip_s=first.trough_before_s,
        dip_bar=first.value - first.rise,
        foot_s=foot_s(seen.slope, first.trough_before_s, steepest_s, _FOOT_SLOPE),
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
