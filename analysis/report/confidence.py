"""How sure a peak's name is, in words. A name that is not sure always reads as a question."""

from collections.abc import Sequence

from ..result.peaks import SURE, Alternative, Peak
from ..result.peaks import is_sure as is_sure
from ..result.result import Result
from .wording import NOTHING, peak_label, reworded, sentence

BY_HAND = "set by hand"


def percent(confidence: float) -> str:
    """In whole numbers. It is never rounded up to certainty, nor across the line that makes a name sure.

    >>> percent(0.934), percent(0.9991), percent(0.797), percent(0.002)
    ('93 %', '99 %', '79 %', 'under 1 %')
    """
    whole = min(round(100 * confidence), 99 if is_sure(confidence) else round(100 * SURE) - 1)
    return f"{whole} %" if whole else "under 1 %"


def asked(name: str, confidence: float | None) -> str:
    """The peak's label, with a question mark if the name is not sure."""
    return peak_label(name) + "?" * (not is_sure(confidence))


def is_named_by_hand(peak: Peak | None) -> bool:
    """A peak that only rests on a corrected arrival is manual too, but its name was weighed like any other."""
    return peak is not None and peak.basis == "manual" and peak.confidence in (None, 1)


def how_sure(peak: Peak) -> str:
    """For a table's column of confidences."""
    if is_named_by_hand(peak):
        return BY_HAND
    return NOTHING if peak.confidence is None else percent(peak.confidence)


def runner_up(alternatives: Sequence[Alternative]) -> str:
    """Such as "Pmfa (30 %)". Empty if there is none."""
    return f"{peak_label(alternatives[0].name)} ({percent(alternatives[0].confidence)})" if alternatives else ""


def doubt(peak: Peak, alternatives: Sequence[Alternative] | None = None) -> str:
    """The runner-up, and what would settle it, in whole sentences. `alternatives` stands in for the peak's own."""
    other = runner_up(peak.alternatives if alternatives is None else alternatives)
    parts = [other and f"it may instead be {other}", peak.settled_by and f"{reworded(peak.settled_by)} would settle it"]
    return " ".join(sentence(part) for part in parts if part)


def cause_peak(result: Result) -> Peak | None:
    return result.peaks.get(result.cause) if result.cause else None


def name_confidence(result: Result, name: str) -> float | None:
    """The cause of the maximum is never shown as surer than the verdict says it is."""
    peak = next((peak for known, peak in result.peaks.items() if known == name), None)
    stated = [peak and peak.confidence, result.cause_confidence if name == result.cause else None]
    return None if is_named_by_hand(peak) else min((value for value in stated if value is not None), default=None)


def cause_in_brief(result: Result) -> str:
    """For a table: "Pext (93 %)", "Pext? (62 %), or Pmfa (30 %)" or "Pext (set by hand)"."""
    if result.cause is None:
        return NOTHING
    peak, confidence = cause_peak(result), result.cause_confidence
    if is_named_by_hand(peak):
        return f"{peak_label(result.cause)} ({BY_HAND})"
    if confidence is None:
        return peak_label(result.cause) + " (inferred)" * bool(peak and peak.basis == "inferred")
    other = "" if is_sure(confidence) else runner_up(result.cause_alternatives)
    return f"{asked(result.cause, confidence)} ({percent(confidence)})" + f", or {other}" * bool(other)
