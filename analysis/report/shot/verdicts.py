"""What a shot came to, in one sentence."""

from ...result.presentation import Presentation, presenting
from ...result.result import Result
from ...result.settings import PeakName
from ..wording import milliseconds, number, reworded

CAUSES: dict[PeakName, str] = {
    "Pburst": "the bursting of the vent cover",
    "Pfv": "the flow of unburnt gas through the vent",
    "Pext": "the external explosion",
    "Pmfa": "the flame reaching its greatest area",
    "Prev": "gas drawn back into the vessel and burning",
    "Pac": "the coupling of flame and acoustics",
}


def verdict(result: Result, *, presentation: Presentation | None = None) -> str:
    """One sentence: the highest pressure, when it came and why, with whatever limits that claim."""
    with presenting(presentation):
        sentence = reworded(_finding(result))
    return f"Simulated shot: {sentence}." if result.simulated else f"{sentence[0].upper()}{sentence[1:]}."


def _finding(result: Result) -> str:
    if result.outcome == "no_ignition":
        return "no ignition was found, as the record shows no explosion's pressure rise"
    at_least = "at least " if result.p_max_is_lower_bound else ""
    reached = f"reached {at_least}{number(result.p_max_bar)} bar at {milliseconds(result.t_max_s)} ms"
    if result.outcome == "closed":
        return f"the overpressure in the closed vessel {reached}{_severity(result, at_least)}"
    return f"the overpressure {reached}{_cause(result)}"


def _severity(result: Result, at_least: str) -> str:
    if result.dpdt_max_bar_s is None:
        return ""
    kg = f" (KG {at_least}{number(result.kg_bar_m_s)} bar·m/s)" if result.kg_bar_m_s is not None else ""
    return f", with a fastest rise of {at_least}{number(result.dpdt_max_bar_s)} bar/s{kg}"


def _cause(result: Result) -> str:
    if result.cause is None:
        return ", and the record does not show its cause"
    cause, peak = f"{CAUSES[result.cause]} ({result.cause})", result.peaks.get(result.cause)
    if result.p_max_is_lower_bound:
        return f", and its cause is in doubt, since {result.cause} is only the highest peak that was recorded"
    if peak and peak.basis == "inferred":
        return f", and its cause is inferred to be {cause}"
    if peak and peak.basis == "manual":
        return f", and its cause was set by hand as {cause}"
    return f", caused by {cause}"
