"""Why a peak has its name, in words: the heaviest evidence, what it rests on, and what would settle a doubt."""

from collections.abc import Mapping, Sequence

from ...traces.channel import Floats
from ..conditioning.sensor_health import ms
from ..flame.milestones import Event
from ..result.finding import Basis
from ..result.settings import PeakName
from .candidates import Candidate
from .clues import CLUES
from .landmarks import Landmarks
from .observations import Observations

# A clue that moves the odds by less than this, in natural logarithms, is not worth a sentence.
_LEAST_PULL = 0.4
_MOST_REASONS = 4
_CLUES = list(CLUES.values())


def reasons(
    seen: Observations, marks: Landmarks, candidate: Candidate, evidence: Mapping[str, float], pulls: Floats
) -> tuple[list[str], list[str]]:
    """The phrases for and against a name, the heaviest first. `pulls` is what each clue adds to the name's score."""
    events = {"exit": marks.flame_exit, "wall": seen.at_wall, "blast": marks.blast}
    times = {key: _against(candidate.time_s, event) for key, event in events.items() if event}
    weighed = sorted(zip(pulls.tolist(), _CLUES, strict=True), key=lambda each: -abs(each[0]))
    heavy = [(pull, clue) for pull, clue in weighed if abs(pull) > _LEAST_PULL and clue.words]

    def phrases(sign: int) -> list[str]:
        clues = [clue for pull, clue in heavy if sign * pull > 0][:_MOST_REASONS]
        return [clue.words.format(value=evidence[clue.quantity], **times) for clue in clues]

    found_for = [*filter(None, [_what_it_is(candidate)]), *phrases(1)]
    return found_for or ["no other name fits it better"], phrases(-1)


def _what_it_is(candidate: Candidate) -> str | None:
    if burst := candidate.burst:
        return (
            f"a burst of oscillation at {burst.frequency_hz:.0f} Hz, with an amplitude of {burst.amplitude_bar:.2g} bar"
        )
    if event := candidate.event:
        return f"it has no maximum of its own, and is read {_against(event.time_s, event)}"
    return "the rise levels off near Pstat, as the cover opens" if candidate.form == "plateau" else None


def _against(time_s: float, event: Event) -> str:
    apart_s = time_s - event.time_s
    if abs(apart_s) < 5e-5:  # it would be printed as 0.0 ms
        return f"{'at' if event.what.startswith('the peak') else 'as'} {event.what}"
    return f"{ms(abs(apart_s))} {'after' if apart_s > 0 else 'before'} {event.what}"


def basis(
    name: PeakName, seen: Observations, marks: Landmarks, candidate: Candidate, evidence: Mapping[str, float]
) -> Basis:
    """A name is measured only where the sensor of its own event bears it out."""

    def holds(clue: str) -> bool:
        quantity, none_at, full_at, *_ = CLUES[clue]
        return quantity in evidence and (evidence[quantity] - none_at) / (full_at - none_at) > 0

    if candidate.burst:
        return "measured"
    witnesses = {
        "Pburst": holds("near_pstat") and holds("before_exit") and marks.flame_exit,
        "Pfv": (holds("before_exit") or holds("reached_by_exit")) and marks.flame_exit,
        "Pext": holds("with_blast") and marks.blast,
        "Pmfa": holds("at_wall") and seen.at_wall,
        "Prev": holds("suction") and marks.blast,
    }
    event = candidate.event or witnesses.get(name)
    return event.basis if event else "inferred"


def settled_by(names: Sequence[str], seen: Observations, marks: Landmarks) -> str:
    """The sensor or condition that the record lacks, and that would best tell these names apart."""
    setup = seen.setup
    lacking = [
        ("Pburst" in names and setup.conditions.pstat_bar is None, "the cover's opening pressure (--pstat)"),
        ("Pac" in names and seen.is_filtered, "a record that is not filtered"),
        ("Pext" in names and seen.outside is None, "a pressure transducer outside the vent"),
        (bool({"Pburst", "Pfv", "Pext"} & {*names}) and seen.at_vent is None, "a flame probe at the vent"),
        (not (setup.volume_m3 and setup.vent_area_m2), "the vessel's volume and the vent's size (--volume and --kv)"),
        ("Pmfa" in names and seen.at_wall is None, "a flame probe at the wall"),
        ("Prev" in names and marks.blast is None, "a pressure transducer outside the vent"),
    ]
    return next((words for lacks, words in lacking if lacks), "a film of the flame inside the vessel")
