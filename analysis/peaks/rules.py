"""Naming the peaks of a vented explosion by the events that cause them (Fakandu, c. 2014, sections 4.4 and 4.5)."""

from collections.abc import Mapping

import numpy as np

from ..flame.milestones import Event, flame_at_vent, flame_outside, greatest_flame_area
from ..result.peaks import Peak
from ..result.settings import PeakName
from ..signals.extrema import Top, first_time, highest
from .acoustic_peak import acoustic_peak
from .cover import name_burst
from .events import external_explosion, sharp_peak
from .naming import Evidence, Naming, relative

_SOUND_M_S = 343.0
# Above this, the thesis found vent flow to be the highest peak with end ignition (section 5.2.1).
_PFV_RULES_FROM_KV = 7.0


def name_peaks(evidence: Evidence, manual_s: Mapping[PeakName, float | None]) -> Naming:
    naming = Naming(evidence, manual_s)
    vent, blast = _measured_events(evidence)
    area = greatest_flame_area(evidence.setup, evidence.arrivals)
    burst = name_burst(naming, vent)
    if vent is None:
        later = [top for top in naming.tops if burst is None or top.time_s > burst.time_s]
        blast, vent = sharp_peak(naming.trace, later, evidence.spark_s) or (None, None)
    naming.give("Pfv", _vent_flow(naming, vent, blast, burst) if vent else _lone_peak(naming, burst))
    naming.give("Pext", vent and _external(naming, vent, blast, area))
    naming.give("Pmfa", area and _flame_area(naming, area))
    naming.give("Prev", _reverse_flow(naming))
    naming.give("Pac", acoustic_peak(naming, vent))
    return naming


def _measured_events(evidence: Evidence) -> tuple[Event | None, Event | None]:
    """The flame at the vent and the external explosion, as far as sensors other than the inside one tell."""
    vent, blast, outside = flame_at_vent(evidence.setup, evidence.arrivals), None, evidence.outside
    beyond = flame_outside(evidence.setup, evidence.arrivals)
    found = outside and external_explosion(outside.name, outside.trace, outside.noise_bar, vent, evidence.flame_time_s)
    if found:
        blast, rise = found
        vent = vent or (beyond[0] if beyond and beyond[0].time_s < rise.time_s else rise)
    return vent or next(iter(beyond), None), blast


def _crossing_s(naming: Naming) -> float:
    vessel = naming.evidence.setup.vessel
    return vessel.axis_m / _SOUND_M_S if vessel else 0.0


def _vent_flow(naming: Naming, vent: Event, blast: Event | None, burst: Top | None) -> Peak | None:
    trace, moment_s = naming.trace, naming.moment_s
    if vent.time_s > trace.end_s:
        return None
    # The relief takes time to reach the transducer, and smoothing moves a lopsided top a little. So one just past
    # the vent still counts, if the external explosion is not nearer.
    grace_s = min(moment_s + _crossing_s(naming) / 2, 0.4 * (blast.time_s - vent.time_s)) if blast else moment_s
    own = [top for top in naming.tops if (burst.time_s if burst else -np.inf) < top.time_s <= vent.time_s + grace_s]
    top = max(own, key=lambda top: top.value, default=None)
    from_s = burst.trough_after_s if burst else -np.inf
    if top is None and from_s < vent.time_s:
        # A top too faint to stand clear of the noise is still the highest pressure so far.
        time_s, value = highest(trace, from_s, vent.time_s)
        if from_s + moment_s < time_s < vent.time_s - moment_s / 2:
            top = Top(time_s, value, 0.0, 0.0, time_s, time_s)
    return naming.at_event(top if top and top.value >= trace.at(vent.time_s) else None, vent)


def _lone_peak(naming: Naming, burst: Top | None) -> Peak | None:
    setup = naming.evidence.setup
    top = max((top for top in naming.tops if top is not burst), key=lambda top: top.value, default=None)
    if top is None or setup.conditions.ignition != "end" or (setup.kv or 0.0) < _PFV_RULES_FROM_KV:
        return None
    return naming.peak(
        top, "inferred", "one broad peak, with end ignition and a vent small enough for its flow to rule"
    )


def _external(naming: Naming, vent: Event, blast: Event | None, area: Event | None) -> Peak | None:
    moment_s = naming.moment_s
    free = [top for top in naming.tops if top.time_s > vent.time_s and naming.owner(top.time_s) is None]
    if blast is None:
        return _external_unseen(naming, vent, free, area)
    # The blast has to travel in through the vent, and the vessel takes a while to fill.
    lag_s = max(2.5 * moment_s, 0.75 * blast.lasts_s) + _crossing_s(naming)
    lead_s = max(1.5 * moment_s, blast.lasts_s / 2)
    near = [top for top in free if -lead_s <= top.time_s - blast.time_s <= lag_s]
    if area:
        near = [top for top in near if abs(top.time_s - area.time_s) + moment_s > abs(top.time_s - blast.time_s)]
    # The first that is more than a wiggle on the way up to the highest.
    clear = [top for top in near if top.prominence > 0.08 * top.value]
    return naming.at_event(clear[0] if clear else max(near, key=lambda top: top.value, default=None), blast)


def _external_unseen(naming: Naming, vent: Event, free: list[Top], area: Event | None) -> Peak | None:
    """With no outside pressure: the first peak soon after the flame has left, while the vessel is still full."""
    evidence, moment_s = naming.evidence, naming.moment_s
    empty_s = first_time(naming.trace, naming.trace.values < 0, vent.time_s) or np.inf
    soon = [top for top in free if top.time_s < min(empty_s, vent.time_s + 0.25 * evidence.flame_time_s)]
    top = next((top for top in soon if top.rise > 0.35 * max(other.rise for other in soon)), None)
    at_the_wall = top and area and abs(top.time_s - area.time_s) < moment_s and top.time_s > vent.time_s + 6 * moment_s
    if top and not at_the_wall:
        return naming.peak(top, "inferred", f"{relative(top.time_s, vent)}, with no outside pressure to confirm it")
    beyond = flame_outside(evidence.setup, evidence.arrivals)
    return naming.at_event(None, beyond[len(beyond) // 2]) if beyond else None


def _flame_area(naming: Naming, area: Event) -> Peak | None:
    if area.time_s > naming.trace.end_s:
        return None
    top = naming.nearest(area.time_s, 2.5, 3.5) or naming.crown_at(area.time_s)
    return naming.at_event(top if top and naming.owner(top.time_s) in (None, "Prev") else None, area)


def _reverse_flow(naming: Naming) -> Peak | None:
    external, trace = naming.peaks["Pext"], naming.trace
    if external is None or (negative_s := first_time(trace, trace.values < -naming.clear_bar, external.time_s)) is None:
        return None
    top = next((top for top in naming.tops if top.time_s > negative_s), None)
    # Later than this, the gas drawn back in has long been burnt or cooled.
    evidence = naming.evidence
    if top is None or top.time_s - external.time_s > min(evidence.flame_time_s, external.time_s - evidence.spark_s):
        return None
    low_bar = float(trace.between(negative_s, top.time_s).values.min())
    why = f"first peak after the pressure fell to {low_bar:.2g} bar following Pext"
    return naming.peak(top, "inferred" if external.basis == "inferred" else "measured", why)
