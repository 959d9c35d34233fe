"""A shot's main numbers, as the report and the console show them at the top."""

from typing import NamedTuple

from ...result.result import Result
from ..confidence import BY_HAND, asked, cause_peak, is_named_by_hand, percent
from ..wording import milliseconds, pressure_number, pressure_unit
from .record_view import ends_under_pressure, time_zero


class Tile(NamedTuple):
    label: str
    value: str
    unit: str  # or how sure the value is


def headline(result: Result) -> dict[str, Tile]:
    """By a short name. What the record does not give is left out."""
    if result.outcome == "no_ignition" or result.p_max_bar is None:
        return {}
    is_vented, is_bound = result.outcome == "vented", result.p_max_is_lower_bound
    own_unit, unit = pressure_unit(result.p_max_bar), pressure_unit()
    p_max = bounded(result.p_max_bar, result.p_max_sigma_bar, is_bound, own_unit)
    tiles = {
        "Pmax": Tile("Maximum, Pred" if is_vented else "Maximum, Pmax", p_max, own_unit),
        "at": Tile(f"Time from {time_zero(result)}", milliseconds(result.t_max_s), "ms"),
    }
    if is_vented:
        tiles["Cause"] = _cause(result)
    if result.dpdt_max_bar_s is not None:
        rate = bounded(result.dpdt_max_bar_s, result.dpdt_max_sigma_bar_s, is_bound)
        tiles["dP/dt"] = Tile("Fastest rise, dP/dt", rate, f"{unit}/s")
    if result.kg_bar_m_s is not None:
        tiles["KG"] = Tile("KG", bounded(result.kg_bar_m_s, kg_sigma_bar_m_s(result), is_bound), f"{unit}·m/s")
    if is_vented and result.impulse_bar_s is not None:
        impulse = bounded(1e3 * result.impulse_bar_s, None, is_bound or ends_under_pressure(result), own_unit)
        tiles["Impulse"] = Tile("Impulse", impulse, f"{own_unit}·ms")
    return tiles


def bounded(value_bar: float | None, sigma_bar: float | None, is_lower_bound: bool, unit: str | None = None) -> str:
    """A pressure or a rate without its unit. A lower bound gets no uncertainty, as the truth may be far above it."""
    if is_lower_bound and value_bar is not None:
        return f"≥ {pressure_number(value_bar, None, unit)}"
    return pressure_number(value_bar, sigma_bar, unit)


def kg_sigma_bar_m_s(result: Result) -> float | None:
    """KG is dP/dt times a constant, so it has the same relative uncertainty."""
    if result.kg_bar_m_s and result.dpdt_max_bar_s and result.dpdt_max_sigma_bar_s:
        return result.kg_bar_m_s * result.dpdt_max_sigma_bar_s / result.dpdt_max_bar_s
    return None


def _cause(result: Result) -> Tile:
    if result.cause is None:
        return Tile("Cause", "not known", "")
    peak, confidence = cause_peak(result), result.cause_confidence
    if result.p_max_is_lower_bound:
        return Tile("Cause", asked(result.cause, 0.0), "in doubt")
    if is_named_by_hand(peak):
        return Tile("Cause", asked(result.cause, None), BY_HAND)
    unweighed = peak.basis if peak and peak.basis != "measured" else ""
    return Tile("Cause", asked(result.cause, confidence), unweighed if confidence is None else percent(confidence))
