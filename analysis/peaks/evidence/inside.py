"""Evidence from the inside pressure alone: a maximum's shape, the peaks around it, and the swing that it is part of."""

from ..candidates import Candidate
from ..maxima import Maximum
from ..observations import span
from .context import BROAD, NEARBY, Context, Quantities

# Noise alone takes the pressure below zero, so suction counts from this share of the record's height.
_LEAST_SUCTION = 0.02
# A sharp peak counts in full as a neighbour's evidence from this share of that neighbour's height.
_NEIGHBOUR_SHARE = 0.5
# Two rises are alike while one takes less than this many times as long as the other.
_ALIKE_RISE = 1.5
# The lull before a late hump, in shares of the wait since the blast: after the rebound, and before the hump's rise.
_LULL_FROM, _LULL_TO = 0.3, 0.7
# A hump sooner after the blast than this share of the blast's age is the blast's own aftermath.
_LATE_HUMP = 0.5


def shape(context: Context, maximum: Maximum) -> Quantities:
    seen, age_s = context.seen, context.seen.age_s(maximum.time_s)
    yield "prominence", maximum.prominence_bar / seen.height_bar
    if not maximum.leads:
        yield "side_top", 1.0
    if context.main:
        yield "share_of_main", maximum.pressure_bar / context.main.pressure_bar
    if context.has_its_own_rise(maximum):
        yield "rise_time", (maximum.time_s - maximum.foot_s) / age_s
        if maximum.suddenness > BROAD:
            yield "sudden_rise_time", (maximum.time_s - maximum.foot_s) / age_s
        lowest_bar = span(seen.coarse, maximum.time_s, maximum.time_s + NEARBY * age_s).min()
        yield "fall", 1 - lowest_bar / maximum.pressure_bar


def neighbours(context: Context, candidate: Candidate) -> Quantities:
    seen, time_s, own_bar = context.seen, candidate.time_s, candidate.pressure_bar

    def sharpness(other: Maximum) -> float:
        return context.suddenness(other) * min(other.pressure_bar / (_NEIGHBOUR_SHARE * own_bar), 1.0)

    own = candidate.maximum

    # A shoulder on a peak's fall is part of that peak, so it is not judged against it.
    earlier = [each for each in context.humps if (each.time_s if candidate.maximum else each.next_dip_s) < time_s]
    if earlier:
        yield "earlier_height", max(each.pressure_bar for each in earlier) / own_bar
        yield "earlier_suddenness", max(sharpness(each) * (1 - _outpaces(context, own, each)) for each in earlier)
    following = next((each for each in context.humps if each.time_s > time_s), None)
    if following is None:
        return
    is_near = following.time_s - time_s < 2 * NEARBY * seen.age_s(time_s)
    if is_near and span(seen.coarse, time_s, following.time_s).min() > 0:
        yield "later_suddenness", sharpness(following) * (_outpaces(context, following, own) if own else 1.0)
    if candidate.form == "shoulder" and following.dip_s < time_s:
        yield "still_to_rise", 1 - own_bar / following.pressure_bar


def _outpaces(context: Context, later: Maximum | None, earlier: Maximum) -> float:
    """From 0 to 1, how far the later rise is the sharper. A quick vent flow is still slow beside the blast after it."""
    if later is None or not context.has_its_own_rise(later):
        return 0.0
    ratio = (earlier.time_s - earlier.foot_s) / max(later.time_s - later.foot_s, context.seen.coarse.step_s)
    return max(min(ratio - _ALIKE_RISE, 1.0), 1 - earlier.suddenness, 0.0)


def swing(context: Context, maximum: Maximum) -> Quantities:
    seen, top_bar = context.seen, maximum.pressure_bar
    rise_s, age_s = maximum.time_s - maximum.dip_s, seen.age_s(maximum.time_s)
    if context.is_rebound(maximum):
        yield "dip", maximum.dip_bar / top_bar
        yield "rebound_time", rise_s / age_s
        if context.balance:
            yield "rebound_periods", rise_s / context.balance.helmholtz_s
    earlier = [each for each in context.humps if each.time_s < maximum.dip_s]
    if not earlier or maximum.dip_bar >= 0:
        return
    blow = max(earlier, key=lambda each: each.pressure_bar)
    least_bar = _LEAST_SUCTION * seen.height_bar
    # The dip before the first hump is the spark's or the cover's, and not a reversal after an explosion.
    if any(each.dip_bar < -least_bar for each in earlier[1:] if each.time_s >= blow.time_s):
        yield "later_swing", 1.0
        return
    yield "suction", -maximum.dip_bar / blow.pressure_bar
    yield "share_of_blow", top_bar / blow.pressure_bar
    yield "since_blow", (maximum.time_s - blow.time_s) / age_s
    yield "fall_over_rise", (maximum.next_dip_s - maximum.time_s) / rise_s


def renewal(context: Context, maximum: Maximum) -> Quantities:
    """Filtering takes Pac's oscillation out of a record, but leaves the hump of the quicker burning that it drives."""
    seen, blow = context.seen, context.marks.sudden or next(iter(context.humps), None)
    if not seen.is_filtered:
        yield "unfiltered", 1.0
    elif blow is None or (wait_s := maximum.time_s - blow.time_s) < _LATE_HUMP * seen.age_s(blow.time_s):
        yield "renewal", 0.0
    else:
        # Measured at its highest, since the dip of the blast's own suction is no lull in the burning.
        lull_bar = span(seen.coarse, blow.time_s + _LULL_FROM * wait_s, blow.time_s + _LULL_TO * wait_s).max()
        yield "renewal", 1 - lull_bar / maximum.pressure_bar
        yield "lateness", wait_s / seen.age_s(blow.time_s)
