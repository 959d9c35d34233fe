"""Why a peak has its name, in words: the heaviest evidence, what it rests on, and what would settle a doubt."""

from collections.abc import Mapping, Sequence

from ...traces.channel import Floats
from ..conditioning.sensor_health import ms
from ..flame.milestones import Event
from ..result.finding import Basis
from ..result.settings import PeakName
from .candidates import Candidate
from .clues import CLUES, Clue
from .landmarks import Landmarks
from .observations import Observations

# A clue that moves the odds by less than this, in natural logarithms, is not worth a sentence.
_LEAST_PULL = 0.4
_MOST_REASONS = 4
_CLUES = list(CLUES.values())
# The conditions say what is usual in such a test, and not what happened in this one, so they are listed last.
_CONDITIONS = ("kv", "spark_place", "duct")
# A name is measured only where the sensor of its own event bears it out, by one of these clues.
_WITNESSES = {
    "Pburst": ("exit", ("before_exit",)),
    "Pfv": ("exit", ("before_exit", "reached_by_exit")),
    "Pext": ("blast", ("with_blast",)),
    "Pmfa": ("wall", ("at_wall",)),
    "Prev": ("blast", ("suction",)),
}


def reasons(
    name: PeakName,
    seen: Observations,
    marks: Landmarks,
    candidate: Candidate,
    evidence: Mapping[str, float],
    pulls: Floats,
) -> tuple[Basis, list[str], list[str]]:
    """What a name rests on, and the phrases for and against it. `pulls` is what each clue adds to its score.

    A sensor that bears the name out comes first. The other clues follow, the heaviest first.
    """
    events = {"exit": marks.flame_exit, "wall": seen.at_wall, "blast": marks.blast}
    times = {key: _against(candidate.time_s, event) for key, event in events.items() if event}
    weighed = zip(pulls.tolist(), _CLUES, strict=True)
    heavy = [(pull, clue) for pull, clue in weighed if abs(pull) > _LEAST_PULL and clue.words]
    heavy.sort(key=lambda each: (each[1].quantity in _CONDITIONS, -abs(each[0])))
    witness_key, witness_clues = _WITNESSES.get(name, ("", ()))
    witness = events.get(witness_key)
    borne_out = [CLUES[each] for each in witness_clues if witness and _holds(CLUES[each], evidence)][:1]

    def phrases(clues: list[Clue]) -> list[str]:
        worded = [(clue.words, evidence[clue.quantity]) for clue in dict.fromkeys(clues)][:_MOST_REASONS]
        return [words.format(value=value, percent=f"{100 * value:.0f} %", **times) for words, value in worded]

    found_for = phrases(borne_out + [clue for pull, clue in heavy if pull > 0])
    found_for = [*filter(None, [_what_it_is(candidate)]), *found_for] or ["no other name fits it better"]
    event = candidate.event or (witness if borne_out else None)
    basis = event.basis if event else "measured" if candidate.burst else "inferred"
    return basis, found_for, phrases([clue for pull, clue in heavy if pull < 0])


def _holds(clue: Clue, evidence: Mapping[str, float]) -> bool:
    return (evidence.get(clue.quantity, clue.none_at) - clue.none_at) * (clue.full_at - clue.none_at) > 0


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


def settled_by(names: Sequence[str], seen: Observations, marks: Landmarks) -> str:
    """The sensor or condition that the record lacks, and that would best tell these names apart."""
    setup = seen.setup
    lacking = [
        ("Pburst" in names and setup.conditions.pstat_bar is None, "the cover's opening pressure (--pstat)"),
        ("Pac" in names and seen.is_filtered, "a record that is not filtered"),
        ("Pext" in names and seen.outside is None, "a pressure transducer outside the vent"),
        (bool({"Pburst", "Pfv", "Pext"} & {*names}) and seen.at_vent is None, "a flame probe at the vent"),
        (not (setup.volume_m3 or setup.kv), "the vessel's volume and the vent's size (--volume and --kv)"),
        (not setup.volume_m3, "the vessel's volume (--volume)"),
        (not setup.vent_area_m2, "the vent's size (--kv)"),
        ("Pmfa" in names and seen.at_wall is None, "a flame probe at the wall"),
        ("Prev" in names and marks.blast is None, "a pressure transducer outside the vent"),
    ]
    return next((words for lacks, words in lacking if lacks), "a film of the flame inside the vessel")
