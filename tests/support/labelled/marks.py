"""The right names of a shot's peaks, and how a result is marked against them."""

from dataclasses import dataclass, field

from ventlab.analysis.result.peaks import SURE
from ventlab.traces import Shot

RINGING = "ringing"
ANY_NAME = (RINGING, "Pburst", "Pfv", "Pext", "Pmfa", "Prev", "Pac")
ALL_SENSORS, TWO_PRESSURES, INSIDE_ALONE = "all sensors", "two pressures", "inside alone"
# A maximum is prominent from this share of the highest pressure up.
PROMINENT = 0.1


@dataclass(frozen=True)
class Mark:
    """A stretch of the record, and the names that are right there. With "ringing" among them, no name is right too."""

    names: tuple[str, ...]
    from_s: float
    to_s: float
    is_prominent: bool = False
    is_shoulder: bool = False  # the names are right only for a peak with no clear maximum of its own
    is_silent: bool = False  # the source says nothing here, so these names count as neither right nor wrong

    def holds(self, time_s):
        return self.from_s <= time_s <= self.to_s


@dataclass(frozen=True)
class Labelled:
    """One explosion as one set of sensors recorded it."""

    explosion: str
    sensors: str
    shot: Shot | None
    causes: tuple[str, ...]  # any of these is right; none means that the cause is not known
    marks: list[Mark] = field(default_factory=list)


def is_right(name, peak, marks):
    """None where the source does not say."""
    fitting = [mark for mark in marks if peak.form == "shoulder" or not mark.is_shoulder]
    allowing = [mark for mark in fitting if name in mark.names and mark.holds(peak.time_s)]
    return None if allowing and all(mark.is_silent for mark in allowing) else bool(allowing)


def tally(labelled, cause, peaks):
    """For each kind of answer, a list of whether each one was right."""
    marks = labelled.marks
    named = {name: peak for name, peak in peaks.items() if peak}
    counts = {
        "found": [
            any(name in mark.names and mark.holds(peak.time_s) for name, peak in named.items())
            for mark in marks
            if mark.is_prominent and RINGING not in mark.names
        ],
        "sure names": [
            right
            for name, peak in named.items()
            if peak.confidence >= SURE and (right := is_right(name, peak, marks)) is not None
        ],
        "ringing unnamed": [
            not any(mark.holds(peak.time_s) for peak in named.values() if peak.form == "peak")
            for mark in marks
            if mark.is_prominent and mark.names == (RINGING,)
        ],
    }
    if labelled.causes:
        right, sure = cause in labelled.causes, bool(cause and named[cause].confidence >= SURE)
        counts |= {"cause": [right], "sure": [sure], "sure and wrong": [sure and not right]}
    return counts
