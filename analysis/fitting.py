"""A model fitted to an analysed shot."""

import math
from dataclasses import replace

import numpy as np

from .. import physics
from ..physics.case import case_of
from ..rigs import Conditions, Setup, VentlabError
from .result.result import Result

__all__ = ["fit_shot"]

_BEYOND_THE_MODEL = {"Pext": "the external explosion", "Prev": "reverse flow", "Pac": "acoustics"}
# A doubt about b, as a share of it: the least worth a word, and the most that leaves a constant determined.
_SLIGHT, _LOOSE = 0.01, 0.1


def fit_shot(
    result: Result,
    assumptions: physics.Assumptions | None = None,
    *,
    model: str | None = None,
    until_s: float | None = None,
) -> physics.Fit:
    """`physics.fit` on the inside pressure, with the spark's pickup left out."""
    if result.outcome == "no_ignition":
        raise VentlabError("the mixture did not ignite, so there is nothing to fit.")
    if result.p_max_bar is None:
        raise VentlabError("the record holds no pressure inside the vessel, so there is nothing to fit.")
    curves, setup = result.curves, result.curves.shot.setup
    if result.outcome == "closed" and setup.conditions.vented is None:
        setup = Setup(setup.rig, setup.conditions.overridden_by(Conditions(closed=True)))
    if result.p_max_is_lower_bound and not setup.conditions.closed and until_s is None:
        raise VentlabError("the trace is clipped, or ends, at its maximum. Fit the part before that with --until.")
    time_s, pressure_bar = curves.raw.time_s, curves.raw.values
    if curves.pickup_s:
        pressure_bar = np.where((time_s >= curves.pickup_s[0]) & (time_s <= curves.pickup_s[1]), np.nan, pressure_bar)
    found = physics.fit(time_s, pressure_bar, setup, assumptions, model=model, until_s=until_s)
    if result.p_max_is_lower_bound and "munday_b" in found.constants:
        found = _without_its_peak(found, case_of(setup).gas.p_max_bar)
    return replace(found, notes=(*found.notes, *_notes(result, found, until_s)))


def _without_its_peak(found: physics.Fit, adiabatic_bar: float) -> physics.Fit:
    """A top that never falls is the end of burning, or of the transducer's range, or of the record.

    So the true peak lies anywhere from there to the adiabatic one. Su goes nearly as 1 / b, and β hardly moves.
    """
    doubt = (adiabatic_bar / found.p_max_bar - 1) / math.sqrt(3)
    if doubt < _SLIGHT:
        return found
    constants = {}
    for name, constant in found.constants.items():
        sigma = constant.sigma
        if sigma is not None and name in ("munday_b", "su_m_s"):
            sigma = math.hypot(sigma, doubt * constant.value)
        constants[name] = replace(constant, sigma=sigma, determined=constant.determined and doubt <= _LOOSE)
    warning = (
        "the pressure never falls from its maximum. If the trace is clipped or cut short, b is too low and Su too "
        "high, and their uncertainties allow for that. State the rise with --pmax"
    )
    return replace(found, constants=constants, notes=(warning, *found.notes))


def _notes(result: Result, found: physics.Fit, until_s: float | None) -> list[str]:
    notes = ["the shot is simulated"] if result.simulated else []
    if result.cause in _BEYOND_THE_MODEL and not found.good and until_s is None:
        notes.append(f"the highest peak is {result.cause}, from {_BEYOND_THE_MODEL[result.cause]}: the model lacks it")
        # In a long vessel, or from an end spark, the early rise is no more like the model's than the peak is.
        if found.in_range and (flow := result.peaks.get("Pfv")):
            notes.append(f"to fit χ to the rise to Pfv alone, add --until {flow.time_s:.3g} and state --cd")
    return notes
