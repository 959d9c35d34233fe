"""The five phases of an explosion behind a small vent (Boeck, Bauwens and Dorofeev, c. 2019).

They drew the boundaries from video of the flame outside. Pressure and flame arrival give only some of them, and
phases whose boundary cannot be told are returned as one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..flame.milestones import flame_at_vent
from ..result.curves import Curve
from ..result.finding import Basis
from ..result.result import Result

PHASES = {
    "i": "the flame travels from the spark to the vent",
    "ii": "the gas expelled so far burns outside",
    "iii": "a short flame jet, while the pressure builds gradually",
    "iv": "the pressure rises rapidly to its maximum",
    "v": "the pressure decays",
}
CHOKED_BAR = 0.9  # above this the vent is choked, as it was in every one of their tests
SMALL_VENT_KV = 20.0  # their vents had Kv from 32 to 510
LATEST_ARRIVAL = 0.75  # of the time to the maximum; with their largest vent it was 0.34
SLACKENED = 0.75  # of the rate of rise just before
SHARP_RISE = 2.5  # how many times faster phase (iv) must begin; smooth growth in a closed vessel gives about 1.5
KNEE_SPAN = 0.08  # of the time to the maximum, on each side of the knee; their phase (iv) lasted 0.09 of it
DIED_AWAY = 0.1  # of the outside pulse
VENTED = 0.02  # of the maximum
CLEAR_RISE = 0.01  # of the maximum, in half a knee's span; hum and noise slacken a lesser rise all the time
PULSE_WITHIN = 0.1  # of Pext's time; the jet of phase (iv) loads the outside transducer too, but later
SEARCH_POINTS = 1000  # a boundary is then placed to 0.1 % of the time to the maximum


@dataclass(frozen=True)
class Phase:
    numerals: tuple[str, ...]  # more than one where the record cannot tell them apart
    start_s: float
    end_s: float
    basis: Basis  # of its end
    evidence: str  # for its end

    @property
    def name(self) -> str:
        first, last = self.numerals[0], self.numerals[-1]
        return f"({first})" if first == last else f"({first}) to ({last})"

    @property
    def description(self) -> str:
        return "; ".join(PHASES[numeral] for numeral in self.numerals)


class _End(NamedTuple):
    time_s: float
    basis: Basis
    evidence: str


def find_phases(result: Result) -> list[Phase]:
    """The phases in order, or none unless the vent choked and the maximum came after the external explosion."""
    p_max_bar, t_max_s = result.p_max_bar, result.t_max_s
    if result.outcome != "vented" or p_max_bar is None or t_max_s is None or p_max_bar < CHOKED_BAR or t_max_s <= 0:
        return []
    at_vent = _flame_at_vent(result)
    if not _peaks_late(result, at_vent, t_max_s):
        return []
    smoothed = result.curves.smoothed
    if at_vent is None and not result.conditions.covered:  # a cover's bursting slackens the rise too
        at_vent = _first_slackening(smoothed, t_max_s, p_max_bar)
    outside_over = _outside_pulse_over(result, t_max_s) if at_vent else None
    known = outside_over or at_vent
    ends = [
        at_vent,
        outside_over,
        _knee(smoothed, known.time_s if known else 0.0, t_max_s),
        _End(t_max_s, "inferred" if result.p_max_is_lower_bound else "measured", "the highest recorded pressure"),
        _venting_over(smoothed, t_max_s, p_max_bar),
    ]
    phases: list[Phase] = []
    numerals: list[str] = []
    for numeral, end in zip(PHASES, ends, strict=True):
        numerals.append(numeral)
        start_s = phases[-1].end_s if phases else 0.0
        if end and end.time_s > start_s:
            phases.append(Phase(tuple(numerals), start_s, *end))
            numerals = []
    return phases


def _flame_at_vent(result: Result) -> _End | None:
    event = flame_at_vent(result.curves.shot.setup, result.arrivals)
    return _End(event.time_s, event.basis, event.what) if event else None


def _first_slackening(smoothed: Curve, t_max_s: float, p_max_bar: float) -> _End | None:
    """Burnt gas leaves faster than unburnt, so the rise slackens as the flame reaches the vent, and picks up later."""
    time_s = np.linspace(0, LATEST_ARRIVAL * t_max_s, SEARCH_POINTS)
    span_s = KNEE_SPAN / 2 * t_max_s
    earlier, now, later = (np.interp(time_s + n * span_s, smoothed.time_s, smoothed.values) for n in (-1, 0, 1))
    before, after = now - earlier, later - now
    slack = (before > CLEAR_RISE * p_max_bar) & (after < SLACKENED * before)
    starts = np.flatnonzero(slack[1:] & ~slack[:-1])
    if len(starts) != 1 or slack[-1]:
        return None
    at_s = float(time_s[np.argmax(np.where(slack, before - after, -np.inf))])
    return _End(at_s, "inferred", "the rise slackens, as it does when burnt gas begins to vent")


def _peaks_late(result: Result, at_vent: _End | None, t_max_s: float) -> bool:
    """A fast flame behind a large vent chokes it too, but peaks as it leaves, and has no phase (iii) or (iv)."""
    if at_vent:
        return at_vent.time_s < LATEST_ARRIVAL * t_max_s
    peak = result.peaks.get(result.cause) if result.cause else None
    if result.cause in ("Pburst", "Pfv", "Pext") and peak and peak.basis != "inferred":
        return False
    return result.kv is not None and result.kv >= SMALL_VENT_KV


def _outside_pulse_over(result: Result, t_max_s: float) -> _End | None:
    outside, external = result.curves.outside, result.peaks.get("Pext")
    if outside is None or external is None:
        return None
    near = np.flatnonzero(np.abs(outside.time_s - external.time_s) <= PULSE_WITHIN * external.time_s)
    if not near.size or not np.isfinite(outside.values[near]).all():
        return None
    top = near[np.argmax(outside.values[near])]
    if outside.values[top] <= 0:
        return None
    over_s = _first_below(outside, float(outside.time_s[top]), DIED_AWAY * float(outside.values[top]))
    if over_s is None or over_s >= t_max_s:
        return None
    return _End(over_s, "inferred", f"the pulse at {outside.name} fell to {100 * DIED_AWAY:g} % of its height")


def _knee(smoothed: Curve, after_s: float, t_max_s: float) -> _End | None:
    """Where the trace lies furthest below its chord to the maximum, if it turns sharply there."""
    span_s = KNEE_SPAN * t_max_s
    time_s = np.linspace(max(after_s, t_max_s / 2), t_max_s, SEARCH_POINTS)
    values = np.interp(time_s, smoothed.time_s, smoothed.values)
    knee_s = float(time_s[np.argmax(np.linspace(values[0], values[-1], len(values)) - values)])
    if not np.isfinite(values).all() or knee_s - span_s < after_s or knee_s >= t_max_s:
        return None
    around_s = np.array([knee_s - span_s, knee_s, min(knee_s + span_s, t_max_s)])
    before, after = np.diff(np.interp(around_s, smoothed.time_s, smoothed.values)) / np.diff(around_s)
    if after <= 0 or after < SHARP_RISE * before:
        return None
    return _End(knee_s, "inferred", f"the rise steepens from {before:.3g} to {after:.3g} bar/s")


def _venting_over(smoothed: Curve, t_max_s: float, p_max_bar: float) -> _End:
    if (over_s := _first_below(smoothed, t_max_s, VENTED * p_max_bar)) is None:
        return _End(float(smoothed.time_s[-1]), "inferred", "the record ends before the pressure has decayed")
    return _End(over_s, "measured", f"the pressure fell to {100 * VENTED:g} % of its maximum")


def _first_below(curve: Curve, after_s: float, level_bar: float) -> float | None:
    below = (curve.time_s > after_s) & (curve.values < level_bar)
    return float(curve.time_s[below.argmax()]) if below.any() else None
