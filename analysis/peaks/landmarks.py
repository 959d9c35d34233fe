"""The moments that a peak's time is judged against: the cover's opening, the blast outside, and the flame's exit."""

import math
from dataclasses import dataclass

import numpy as np

from ..flame.milestones import Event
from ..signals.extrema import find_tops, first_time, highest
from ..signals.sampling import MIN_SAMPLES
from .maxima import SUDDEN_RISE, Maximum, foot_s
from .observations import PA_PER_BAR, UNBURNT_KG_M3, Observations, span

# In units of Pstat. A cover may yield a little below its rating, and overshoots it in a quick explosion.
_COVER_YIELDS_FROM, _PLATEAU_UP_TO, _WEAK_COVER_FROM = 0.75, 2.0, 0.5
# On a plateau the slope is below this share of the slope both before and after.
_PLATEAU_SLOPE = 0.5
# A cover has cleared, and its own blast has passed, within this share of the flame's age.
_OPENING_LASTS = 0.25
# With no Pstat stated, a cover shows as a first peak that falls this much faster than it rose, and by this share.
_COVER_CUSP, _COVER_FALL = 1.8, 0.6
# A blast stands this many standard deviations above the noise, and comes within this share of the flame's age.
_BLAST_SIGMAS, _BLAST_WITHIN = 6.0, 0.8
# Later swings can outdo the explosion that set them off, so the blast is the first to reach this share of the tallest.
_FIRST_BLAST_SHARE = 0.6
# The blast's foot, where the slope is this share of its steepest, is about when the flame left the vent.
_BLAST_FOOT_SLOPE = 0.2


@dataclass(frozen=True)
class Landmarks:
    pstat_reached_s: float | None
    cover_plateau_s: float | None  # where the rise slackens near Pstat, with no maximum
    cover_maximum: Maximum | None  # the one maximum that the cover could have made
    opened_s: float  # when the vent most likely opened; the spark's time if it was never covered
    blast: Event | None  # the external explosion's peak, by the outside transducer
    blast_bar: float
    flame_exit: Event | None  # by a probe, a film or the outside transducer
    sudden: Maximum | None  # the first maximum of the open vessel that rises too quickly for the flame's own growth


def find_landmarks(seen: Observations, maxima: list[Maximum]) -> Landmarks:
    pstat_bar, coarse = seen.setup.conditions.pstat_bar, seen.coarse
    reached_s = plateau_s = cover = None
    opened_s = seen.spark_s
    if pstat_bar:
        cover = _first_at_pstat(maxima, pstat_bar)
        reached_s = first_time(coarse, coarse.values >= _COVER_YIELDS_FROM * pstat_bar)
        if reached_s is not None:
            plateau_s = _plateau_s(seen, reached_s, cover, pstat_bar)
            opened_s = plateau_s or reached_s
        if cover and not plateau_s and _comes_at_once(seen, cover, reached_s):
            opened_s = cover.time_s
    elif pstat_bar is None:
        cover, at_vent = _unstated_cover(seen, maxima), seen.at_vent
        # Vent flow ends in a cusp too, when burnt gas reaches the vent. Only a flame still far off tells them apart.
        if cover and at_vent and at_vent.time_s - cover.time_s > _OPENING_LASTS * seen.age_s(cover.time_s):
            opened_s = cover.time_s
    blast, blast_bar, blast_foot = _blast(seen, opened_s)
    outside = min(filter(None, [blast_foot, *seen.beyond_vent[:1]]), key=lambda event: event.time_s, default=None)
    flame_exit = seen.at_vent or (outside and _before_the_duct(seen, outside))
    sudden = _first_sudden([each for each in maxima if each.time_s > opened_s])
    return Landmarks(reached_s, plateau_s, cover, opened_s, blast, blast_bar, flame_exit, sudden)


def _before_the_duct(seen: Observations, outside: Event) -> Event:
    """The jet carries the flame along a duct, so it left the vessel some time before it was seen outside."""
    if not seen.setup.duct_length_m:
        return outside
    age_s = seen.age_s(outside.time_s)
    driving_bar = span(seen.coarse, outside.time_s - SUDDEN_RISE * age_s, outside.time_s).mean()
    jet_m_s = math.sqrt(2 * PA_PER_BAR * max(driving_bar, 1e-3) / UNBURNT_KG_M3)
    transit_s = min(seen.setup.duct_length_m / jet_m_s, age_s / 2)
    return Event(outside.time_s - transit_s, "inferred", f"the flame entered the duct, going by when {outside.what}")


def _first_at_pstat(maxima: list[Maximum], pstat_bar: float) -> Maximum | None:
    for each in (each for each in maxima if not each.is_second_top):
        falls_away = each.leads and each.next_dip_bar < (1 - _COVER_FALL) * each.pressure_bar
        if each.pressure_bar >= (_WEAK_COVER_FROM if falls_away else (1 + _COVER_YIELDS_FROM) / 2) * pstat_bar:
            return each
    return None


def _comes_at_once(seen: Observations, cover: Maximum, reached_s: float | None) -> bool:
    return reached_s is None or cover.time_s - reached_s < _OPENING_LASTS * seen.age_s(cover.time_s)


def _plateau_s(seen: Observations, reached_s: float, cover: Maximum | None, pstat_bar: float) -> float | None:
    """A light panel in a large enclosure swings open slowly, and only holds the pressure level for a while."""
    coarse, slope = seen.coarse, seen.slope
    passed_s = first_time(coarse, coarse.values >= _PLATEAU_UP_TO * pstat_bar) or coarse.end_s
    rise = span(slope, reached_s, min(passed_s, cover.time_s if cover else math.inf))
    before = np.maximum(np.maximum.accumulate(rise), span(slope, seen.spark_s, reached_s).max())
    after = np.maximum.accumulate(rise[::-1])[::-1]
    slack = np.where(after > _PLATEAU_SLOPE * before, _PLATEAU_SLOPE * np.minimum(before, after) - rise, 0.0)
    noise_bar_s = seen.inside.noise_bar * 100 / seen.flame_time_s
    return reached_s + int(slack.argmax()) * slope.step_s if slack.max() > noise_bar_s else None


def _unstated_cover(seen: Observations, maxima: list[Maximum]) -> Maximum | None:
    first = next((each for each in maxima if each.leads), None)
    if (
        first is None
        or first.next_dip_s > maxima[-1].time_s
        or first.next_dip_bar > (1 - _COVER_FALL) * first.pressure_bar
    ):
        return None
    gradual = first.time_s - first.foot_s > SUDDEN_RISE * seen.age_s(first.time_s)
    cusp = -span(seen.slope, first.time_s, first.next_dip_s).min() > _COVER_CUSP * first.steepest_bar_s
    flame_is_out = seen.at_vent and seen.at_vent.time_s < first.next_dip_s
    return first if gradual and cusp and not flame_is_out else None


def _blast(seen: Observations, opened_s: float) -> tuple[Event | None, float, Event | None]:
    """The external explosion's peak and height, and the foot of its rise. The cover's own blast is passed over."""
    if seen.outside is None:
        return None, 0.0, None
    from_s, to_s = opened_s + _OPENING_LASTS / 2 * (opened_s - seen.spark_s), seen.coarse.end_s
    if seen.at_vent:
        from_s = max(seen.at_vent.time_s - 0.03 * seen.age_s(seen.at_vent.time_s), opened_s)
        to_s = from_s + _BLAST_WITHIN * seen.age_s(from_s)
    trace = seen.outside.trace.between(seen.spark_s, to_s + SUDDEN_RISE * seen.age_s(to_s))
    trace, least_bar = trace.averaged(int(seen.coarse.step_s / trace.step_s)), _BLAST_SIGMAS * seen.outside.noise_bar
    if len(trace) < MIN_SAMPLES:
        return None, 0.0, None
    # The search is much quicker without the wiggles of the noise about zero.
    tops = find_tops(trace.with_values(np.maximum(trace.values, least_bar / 3)), least_bar * 2 / 3)
    tops = [top for top in tops if from_s < top.time_s < to_s]
    if not tops:
        return None, 0.0, None
    tallest_bar = max(top.value for top in tops)
    top = next(top for top in tops if top.value >= _FIRST_BLAST_SHARE * tallest_bar)
    slope, name = trace.slope(), "the outside pressure" if seen.outside.name == "outside" else seen.outside.name
    rise_from_s = top.time_s - SUDDEN_RISE * seen.age_s(top.time_s)
    began_s = foot_s(slope, rise_from_s, highest(slope, rise_from_s, top.time_s)[0], _BLAST_FOOT_SLOPE)
    peak = Event(top.time_s, "measured", f"the peak of {name}")
    return peak, top.value, Event(began_s, "inferred", f"{name} began its sharp rise")


def _first_sudden(maxima: list[Maximum]) -> Maximum | None:
    """Swings that a cover set off are sudden too, but they shrink, and are mostly lower than what follows."""
    humps = [each for each in maxima if each.leads]
    tallest_bar = max((each.pressure_bar for each in humps), default=0.0)
    sudden = (each for each in humps if each.pressure_bar > _FIRST_BLAST_SHARE * tallest_bar)
    return next((each for each in sudden if each.suddenness > 0), None)
