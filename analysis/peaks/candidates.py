"""Step 1: what might be a peak. These are the maxima, plateaus, shoulders and bursts of the inside pressure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ..flame.milestones import Event
from ..result.settings import PEAK_NAMES, PeakName
from ..signals.oscillation import Burst
from .landmarks import Landmarks
from .maxima import Maximum
from .observations import Observations

# Six names need no more maxima than this. The rest, the lowest, are ringing.
_MOST_MAXIMA = 10
# A lower shoulder, as a share of the record's height, is not a peak in any useful sense.
_LEAST_SHOULDER = 0.05
# An event has no shoulder of its own where a maximum lies this near it, as a share of the flame's age.
_SAME_MOMENT = 0.03


@dataclass(frozen=True, eq=False)
class Candidate:
    time_s: float
    pressure_bar: float
    form: Literal["maximum", "plateau", "shoulder", "burst"]
    names: tuple[PeakName, ...]  # those that it could have at all
    maximum: Maximum | None = None
    event: Event | None = None  # at which a shoulder is read
    burst: Burst | None = None


def find_candidates(seen: Observations, maxima: list[Maximum], marks: Landmarks) -> list[Candidate]:
    """In time order."""
    kept = [each for each in maxima if not each.is_second_top]
    kept.sort(key=lambda each: (each is not marks.cover_maximum, not each.leads, -each.pressure_bar))
    found = [
        Candidate(each.time_s, each.pressure_bar, "maximum", _possible_names(seen, each, marks), maximum=each)
        for each in kept[:_MOST_MAXIMA]
    ]
    found += [Candidate(each.time_s, each.pressure_bar, "burst", ("Pac",), burst=each) for each in seen.bursts]
    if (plateau_s := marks.cover_plateau_s) is not None:
        found.append(Candidate(plateau_s, seen.inside.trace.at(plateau_s), "plateau", ("Pburst",)))
    trace = seen.inside.trace
    for name, event in _events_with_no_maximum(seen, maxima, marks):
        pressure_bar = trace.at(event.time_s)
        if trace.start_s < event.time_s < trace.end_s and pressure_bar > _LEAST_SHOULDER * seen.height_bar:
            found.append(Candidate(event.time_s, pressure_bar, "shoulder", (name,), event=event))
    return sorted(found, key=lambda each: each.time_s)


def _possible_names(seen: Observations, maximum: Maximum, marks: Landmarks) -> tuple[PeakName, ...]:
    """Only what the definitions forbid is ruled out. Everything else is left to the weighing."""
    possible = {
        "Pburst": maximum is marks.cover_maximum,
        "Prev": maximum.dip_bar < 0,  # nothing is drawn in without suction
    }
    # A probe can be wrong, so its arrival is only weighed. A person's is final, and ends the vent flow's peak.
    if (typed := seen.at_vent) and typed.basis == "manual":
        possible["Pfv"] = marks.opened_s <= maximum.time_s < typed.time_s + _SAME_MOMENT * seen.age_s(typed.time_s)
    is_open = maximum.time_s >= marks.opened_s
    return tuple(name for name in PEAK_NAMES if possible.get(name, is_open))


def _events_with_no_maximum(
    seen: Observations, maxima: list[Maximum], marks: Landmarks
) -> Iterator[tuple[PeakName, Event]]:
    maxima = [each for each in maxima if each.time_s > marks.opened_s]

    def is_apart(event: Event) -> bool:
        return all(abs(each.time_s - event.time_s) > _SAME_MOMENT * seen.age_s(event.time_s) for each in maxima)

    flame_exit = marks.flame_exit
    if flame_exit is None and marks.sudden and marks.sudden.has_knee:
        flame_exit = Event(marks.sudden.foot_s, "inferred", "the rise gave way to a sharp peak")
    if flame_exit and flame_exit.time_s > marks.opened_s and seen.slope.at(flame_exit.time_s) > -_level_bar_s(seen):
        exit_bar = seen.inside.trace.at(flame_exit.time_s)
        if all(each.pressure_bar < exit_bar for each in maxima if each.time_s < flame_exit.time_s):
            yield "Pfv", flame_exit
    beyond = seen.beyond_vent
    blast = marks.blast or (beyond[len(beyond) // 2] if beyond and seen.outside is None else None)
    if blast and is_apart(blast):
        yield "Pext", blast
    if seen.at_wall and is_apart(seen.at_wall):
        yield "Pmfa", seen.at_wall


def _level_bar_s(seen: Observations) -> float:
    """A slope gentler than this counts as level: it would take a whole flame time to undo the explosion."""
    return seen.height_bar / seen.flame_time_s
