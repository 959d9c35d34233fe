"""Each maximum of the inside pressure in words: its name, how sure that is, and the evidence."""

from dataclasses import dataclass, field

from ...result.peaks import Peak, UnnamedPeak
from ...result.result import Result
from ...result.settings import PeakName
from ..confidence import BY_HAND, asked, doubt, is_named_by_hand, is_sure, name_confidence, percent
from ..wording import NOTHING, decimals, fixed, hertz, in_unit, pressure_number, pressure_unit, reworded, sentence
from .record_view import at_least
from .verdicts import CAUSES

MOST_REASONS = 3  # on each side; the lighter ones seldom decide a name


@dataclass(frozen=True)
class PeakWords:
    name: PeakName | None  # None for a maximum that has none of the six names
    label: str
    cause: str
    pressure: str  # in `peak_unit`
    time_s: float
    confidence: str = NOTHING
    is_sure: bool = True
    tags: list[str] = field(default_factory=list)
    evidence: str = ""
    against: str = ""
    doubt: str = ""  # the runner-up, and what would settle it


def peak_unit(result: Result) -> str:
    """One for all of a shot's peaks, which suits the highest."""
    return pressure_unit(result.p_max_bar)


def peak_words(result: Result) -> list[PeakWords]:
    """Named and unnamed, in order of time."""
    named = [_named(result, name, peak) for name, peak in result.peaks.items() if peak]
    return sorted([*named, *(_unnamed(result, peak) for peak in result.unnamed_peaks)], key=lambda row: row.time_s)


def peak_height(result: Result, pressure_bar: float) -> str:
    """Without its unit. Only the maximum has an uncertainty, and a lesser peak is given no more exactly than that."""
    sign, unit, sigma_bar = at_least(result, pressure_bar), peak_unit(result), result.p_max_sigma_bar
    if sign or not sigma_bar:
        return sign + pressure_number(pressure_bar, None, unit)
    if pressure_bar == result.p_max_bar:
        return pressure_number(pressure_bar, sigma_bar, unit)
    value = in_unit(pressure_bar, unit)
    return fixed(value, min(decimals(value, 3), max(decimals(value, 2), decimals(in_unit(sigma_bar, unit), 1))))


def told(result: Result, text: str) -> str:
    """A phrase of the analysis as a sentence, in the reader's unit and labels. Names of files and channels stay."""
    return sentence(reworded(text, [result.file, result.rig, *result.transducers, *result.arrivals]))


def _named(result: Result, name: PeakName, peak: Peak) -> PeakWords:
    confidence, by_hand = name_confidence(result, name), is_named_by_hand(peak)
    tags = ["shoulder"] * (peak.form == "shoulder")
    tags += [] if by_hand else {"measured": [], "inferred": ["inferred"], "manual": ["from a correction"]}[peak.basis]
    tags += [hertz(peak.frequency_hz)] if peak.frequency_hz else []
    return PeakWords(
        name,
        asked(name, confidence),
        CAUSES[name].removeprefix("the "),
        peak_height(result, peak.pressure_bar),
        peak.time_s,
        BY_HAND if by_hand else NOTHING if confidence is None else percent(confidence),
        is_sure(confidence),
        tags,
        "A person gave this name." if by_hand else _sentences(result, peak.evidence_for or [peak.evidence]),
        "" if by_hand else _sentences(result, peak.evidence_against),
        "" if is_sure(confidence) else doubt(peak),
    )


def _unnamed(result: Result, peak: UnnamedPeak) -> PeakWords:
    cause = reworded(peak.explanation or "not known")
    evidence = told(result, peak.evidence or "it is prominent, but no event accounts for it")
    return PeakWords(None, NOTHING, cause, peak_height(result, peak.pressure_bar), peak.time_s, evidence=evidence)


def _sentences(result: Result, phrases: list[str]) -> str:
    return " ".join(told(result, phrase) for phrase in phrases[:MOST_REASONS] if phrase)
