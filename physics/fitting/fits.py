"""A pressure-time model fitted to a closed-vessel trace or a vented one."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...rigs import Setup, VentlabError
from ..case import Assumptions, Case, case_of, checked
from ..correlations.munday import constants as munday_constants
from ..models.curve import ModelCurve, curve_of, equations, model_name
from ..models.two_zones import Floats
from .judging import judged, review_closed, review_vented
from .least_squares import Solved, Unknown, Values, solve
from .record import Fit
from .trace import Trace, averaged

# Above this share of a closed vessel's peak the flame is on the wall, and losing heat that no model here has.
_CLOSED_RISE = 0.8
# Above this share of the initial pressure, an error in the mixture's β would pass for a few per cent of χ.
_COMPRESSED = 0.3
# A peak over the adiabatic one, or a closed vessel's peak under it, by these factors is in another unit.
_MOST_OF_ADIABATIC, _LEAST_OF_ADIABATIC = 1.3, 0.1
_CHI = Unknown("turbulence_factor", 0.3, 60.0)
_MU = Unknown("discharge_coefficient", 0.1, 1.5)
_BETA = Unknown("munday_beta", -1.0, 3.0, scale=1.0)
_B = Unknown("munday_b", 0.0, np.inf)


def fit(
    time_s: ArrayLike,
    pressure_bar: ArrayLike,
    setup: Setup,
    assumptions: Assumptions | None = None,
    *,
    model: str | None = None,
    until_s: float | None = None,
) -> Fit:
    """Fit a model to overpressure against time from ignition.

    A closed vessel gives the burning velocity, b and β, by `munday` unless another model is named. A vented one gives
    the turbulence factor and the discharge coefficient, and β if it passes about 0.3 bar, by `molkov`. A constant in
    `assumptions` is held, not fitted. What follows `until_s` is drawn, but not fitted.
    """
    closed = bool(checked(setup).conditions.closed)
    name = model_name(model or ("munday" if closed else "molkov"))
    case, trace = case_of(setup, assumptions, needs_vent=not closed), averaged(time_s, pressure_bar)
    share = trace.peak_bar / case.gas.p_max_bar
    if share > _MOST_OF_ADIABATIC or (closed and share < _LEAST_OF_ADIABATIC):
        raise VentlabError(
            f"the trace peaks at {trace.peak_bar:.3g} bar, but this mixture reaches {case.gas.p_max_bar:.2f} bar in a "
            "closed vessel. Check the unit, the mixture, the initial pressure and the vent."
        )
    end_s = math.inf if until_s is None else until_s
    if not trace.rises_by(end_s):
        raise VentlabError(f"the pressure has hardly risen by {end_s:g} s. Give a later --until, in s from ignition.")
    if closed:
        return _fit_closed(name, case, trace, end_s)
    return _fit_vented(name, case, setup.vent_area_m2 or 0.0, trace, end_s)


def _fit_closed(name: str, case: Case, trace: Trace, end_s: float) -> Fit:
    initial_bar, given, half_s = case.gas.initial_pressure_bar, case.given, trace.first_reaches_s(0.5)
    b = (given.p_max_bar or trace.level_peak_bar) / initial_bar
    usual = {"su_m_s": case.gas.su_m_s, _BETA.name: munday_constants(case)[1], "delay_s": 0.0}

    def curve(values: Values) -> ModelCurve:
        values = usual | values
        gas = replace(case.gas, pressure_ratio=1 + b, su_m_s=values["su_m_s"])
        if name == "molkov":  # its final pressure follows from the expansion ratio
            gas = replace(gas, expansion_ratio=1 + b / gas.gamma_burnt)
        update = {"p_max_bar": b * initial_bar, "su_m_s": gas.su_m_s, _BETA.name: values[_BETA.name]}
        return curve_of(name, equations(name, replace(case, gas=gas, given=given.model_copy(update=update)), 0.0))

    # Every time in the model goes as 1 / Su.
    first = curve({})
    su_m_s = case.gas.su_m_s * float(first.time_s[np.argmax(first.pressure_bar >= first.p_max_bar / 2)]) / half_s
    unknowns = [] if given.su_m_s else [Unknown("su_m_s", su_m_s / 10, su_m_s * 10)]
    unknowns += [_BETA] if given.munday_beta is None else []
    unknowns += [Unknown("delay_s", -0.5 * half_s, 0.8 * half_s, scale=half_s)]
    window = trace.until(min(end_s, trace.first_reaches_s(_CLOSED_RISE)))
    solved = solve(lambda values: _at(curve(values), values, window), unknowns, [usual | {"su_m_s": su_m_s}], window)
    values = {constant: found.value for constant, found in solved.items()}
    if given.p_max_bar is None:
        solved = {_B.name: Solved(_B, b, trace.noise_bar / initial_bar)} | solved
    best, shown = curve(values), trace.until(min(1.3 * trace.peak_s, 3 * half_s))
    review = review_closed(case, best, b, solved)
    return judged("closed", solved, best, shown, _at(best, values, shown), window, review)


def _fit_vented(name: str, case: Case, area_m2: float, trace: Trace, end_s: float) -> Fit:
    unknowns = [unknown for unknown in (_CHI, _MU) if getattr(case.given, unknown.name) is None]
    if not unknowns:
        raise VentlabError("both constants are stated, so nothing is left to fit. Drop --turbulence or --cd.")
    # A cover's burst may be the highest peak, long before the burning that holds the constants.
    usual_s = (4 if case.pstat_bar else 2) * trace.peak_s
    shown = trace.until(usual_s if math.isinf(end_s) else max(usual_s, end_s))
    window = shown.until(end_s)

    def curve(values: Values) -> ModelCurve:
        stated = case.given.model_copy(update={key: value for key, value in values.items() if key != "delay_s"})
        until_s = shown.time_s[-1] + shown.block_s - values.get("delay_s", 0.0)
        return curve_of(name, equations(name, replace(case, given=stated), area_m2), until_s)

    delay_s = 0.0
    if case.pstat_bar:
        # The cover opens at a time set by the laminar flame, which neither constant moves; a delay takes up its error.
        opens_s = trace.first_reaches_s(min(1.0, 0.95 * case.pstat_bar / trace.peak_bar))
        delay_s = opens_s - (curve({}).vent_opens_s or opens_s)
        unknowns.append(Unknown("delay_s", delay_s - trace.peak_s, delay_s + trace.peak_s, scale=trace.peak_s))
    guesses = [
        {_CHI.name: chi, _MU.name: mu, "delay_s": delay_s}
        for chi in np.geomspace(0.6, 40, 16).tolist()
        for mu in (0.4, 0.65, 1.0)
    ]

    def search(unknowns: list[Unknown], guesses: list[Values]) -> tuple[dict[str, Solved], Values]:
        solved = solve(lambda values: _at(curve(values), values, window), unknowns, guesses, window)
        return solved, {constant: found.value for constant, found in solved.items()}

    solved, values = search(unknowns, guesses)
    if case.given.munday_beta is None and window.peak_bar > _COMPRESSED * case.gas.initial_pressure_bar:
        solved, values = search([*unknowns, _BETA], [values | {_BETA.name: curve(values).constants[_BETA.name]}])
    best = curve(values)
    return judged("vented", solved, best, shown, _at(best, values, shown), window, review_vented(best, solved))


def _at(curve: ModelCurve, values: Values, trace: Trace) -> Floats:
    return trace.sampled(curve.time_s + values.get("delay_s", 0.0), curve.pressure_bar)
