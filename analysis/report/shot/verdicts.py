"""What a shot came to: a sentence, or a question if its cause is not sure."""

from ...result.presentation import Presentation, presenting
from ...result.result import Result
from ...result.settings import PeakName
from ..confidence import cause_peak, doubt, is_named_by_hand, is_sure, percent
from ..wording import milliseconds, peak_label, pressure, pressure_number, pressure_unit
from .headline import kg_sigma_bar_m_s

CAUSES: dict[PeakName, str] = {
    "Pburst": "the bursting of the vent cover",
    "Pfv": "the flow of unburnt gas through the vent",
    "Pext": "the external explosion",
    "Pmfa": "the flame reaching its greatest area",
    "Prev": "gas drawn back into the vessel and burning",
    "Pac": "the coupling of flame and acoustics",
}


def verdict(result: Result, *, presentation: Presentation | None = None) -> str:
    """The highest pressure, when it came and why, with whatever limits that claim.

    It is one sentence. A cause that is not sure follows as a question, with the runner-up and what would settle it.
    """
    with presenting(presentation):
        text = _finding(result)
    return f"Simulated shot: {text}" if result.simulated else text[0].upper() + text[1:]


def _finding(result: Result) -> str:
    if result.outcome == "no_ignition":
        sign = (
            "flame at any probe"
            if result.inside_channel is None and result.arrivals
            else "pressure rise from an explosion"
        )
        return f"no ignition was found, as the record shows no {sign}."
    if result.p_max_bar is None:
        return _flame_alone(result)
    height = pressure(result.p_max_bar, result.p_max_sigma_bar)
    if result.p_max_is_lower_bound:
        height = f"at least {pressure(result.p_max_bar)}"
    reached = f"reached {height} at {milliseconds(result.t_max_s)} ms"
    if result.outcome == "closed":
        return f"the overpressure in the closed vessel {reached}{_severity(result)}."
    return f"the overpressure {reached}{_cause(result)}"


def _flame_alone(result: Result) -> str:
    times_s = sorted(arrival.time_s for arrival in result.arrivals.values() if arrival)
    if not times_s:
        return "the record holds no inside pressure, and no probe shows the flame."
    first, last = milliseconds(times_s[0]), milliseconds(times_s[-1])
    when = f"at {first} ms" if first == last else f"between {first} and {last} ms"
    probes = f"{len(times_s)} of {len(result.arrivals)} probes" if len(result.arrivals) > 1 else "the probe"
    return f"the flame reached {probes} {when}, and the record holds no inside pressure."


def _severity(result: Result) -> str:
    if result.dpdt_max_bar_s is None:
        return ""
    at_least, unit = "at least " * result.p_max_is_lower_bound, pressure_unit()
    rate = pressure_number(result.dpdt_max_bar_s, None if at_least else result.dpdt_max_sigma_bar_s)
    kg = pressure_number(result.kg_bar_m_s, None if at_least else kg_sigma_bar_m_s(result))
    in_brackets = "" if result.kg_bar_m_s is None else f" (KG {at_least}{kg} {unit}·m/s)"
    return f", with a fastest rise of {at_least}{rate} {unit}/s{in_brackets}"


def _cause(result: Result) -> str:
    if result.cause is None:
        return ", and the record does not show its cause."
    label, peak, confidence = peak_label(result.cause), cause_peak(result), result.cause_confidence
    cause = f"{CAUSES[result.cause]} ({label})"
    if result.p_max_is_lower_bound:
        return f", and its cause is in doubt, since {label} is only the highest peak that was recorded."
    if is_named_by_hand(peak):
        return f", and its cause was set by hand as {cause}."
    if confidence is not None and not is_sure(confidence):
        question = f". Was it caused by {cause}? The confidence is only {percent(confidence)}."
        return f"{question} {doubt(peak, result.cause_alternatives or None) if peak else ''}".rstrip()
    surely = "" if confidence is None else f", with a confidence of {percent(confidence)}"
    if peak and peak.basis == "inferred":
        return f", and its cause is inferred to be {cause}{surely}."
    if peak and peak.basis == "manual":
        return f", and an arrival that was set by hand points to {cause} as its cause{surely}."
    return f", caused by {cause}{surely}."
