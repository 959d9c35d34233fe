"""Every correlation applied to one test: the pressure for a vent, or the vent for a pressure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from ..rigs import Setup, VentlabError
from .case import Assumptions, Case, case_of, refuse_closed, vented_case
from .correlations import METHODS
from .correlations.method import Method, NoAnswer
from .estimation.estimate import NAME as ESTIMATE
from .estimation.estimate import estimate, with_unused
from .remarks import (
    Prediction,
    Remarks,
    burning_velocity,
    no_duct,
    no_obstacles,
    note,
    outside,
    standing,
    unused,
    within,
)

_Answer = TypeVar("_Answer")
_LOWEST_P_RED_BAR = 1e-5
# Assumptions that bear on any explosion, so that a method which leaves one out must say so.
_GENERAL = ("su_m_s", "turbulence_factor", "discharge_coefficient", "cover_mass_kg_m2")


@dataclass(frozen=True)
class VentSize:
    """The vent that one method asks for."""

    method: str
    vent_area_m2: float  # all holes together
    kv: float
    p_red_bar: float
    in_range: bool
    notes: tuple[str, ...]
    verified: bool
    source: str


def predict(setup: Setup, assumptions: Assumptions | None = None, *, method: str | None = None) -> list[Prediction]:
    """Pred by each method that has an answer, in range or not, or by the one named, which may be "estimate".

    >>> from ventlab.rigs import Conditions
    >>> cube = Conditions(volume_m3=10, vent_area_m2=2, fuel="propane", percent=4.5, pstat_bar=0.1)
    >>> round(predict(Setup(conditions=cube), method="en14994")[0].p_red_bar, 3)
    0.259
    """
    return predictions_and_silences(setup, assumptions, method)[0]


def size(
    setup: Setup, p_red_bar: float, assumptions: Assumptions | None = None, *, method: str | None = None
) -> list[VentSize]:
    """The vent that holds the pressure to `p_red_bar`, by each method. The setup's own vent size is not used."""
    return sizes_and_silences(setup, p_red_bar, assumptions, method)[0]


def predictions_and_silences(
    setup: Setup, assumptions: Assumptions | None, method: str | None
) -> tuple[list[Prediction], dict[str, str]]:
    """The predictions, and why each other method has none."""
    case, area_m2 = vented_case(setup, assumptions), setup.vent_area_m2 or 0.0
    if method and method.lower() == ESTIMATE:
        return [with_unused(estimate(setup), assumptions)], {}

    def answer(chosen: Method) -> Prediction:
        p_red_bar = chosen.p_red_bar(case, area_m2)
        remarks = list(_review(chosen, case, area_m2, p_red_bar))
        remarks += _left_out(case, lambda other: chosen.p_red_bar(other, area_m2))
        if chosen.step_bar and math.isclose(p_red_bar, chosen.step_bar(case), rel_tol=1e-6):
            remarks.append(note("at the step between the method's two formulae"))
        return Prediction(chosen.name, p_red_bar, **standing(remarks), source=chosen.source)

    return _ask(method, answer)


def sizes_and_silences(
    setup: Setup, p_red_bar: float, assumptions: Assumptions | None, method: str | None
) -> tuple[list[VentSize], dict[str, str]]:
    """The vent sizes, and why each other method has none."""
    refuse_closed(setup)
    if method and method.lower() == ESTIMATE:
        raise VentlabError("the estimate is for planning tests, and sizes no vent. Use `ventlab predict` for it.")
    case = case_of(setup, assumptions)
    _check_p_red(case, p_red_bar)

    def answer(chosen: Method) -> VentSize:
        area_m2 = chosen.area_m2(case, p_red_bar)
        remarks = list(_review(chosen, case, area_m2, p_red_bar))
        remarks += _left_out(case, lambda other: chosen.area_m2(other, p_red_bar))
        if area_m2 > case.vessel.cross_section_m2:
            remarks.append(outside(f"larger than the wall that holds it ({case.vessel.cross_section_m2:.3g} m²)"))
        if chosen.step_bar and (other_bar := chosen.p_red_bar(case, area_m2)) > 1.001 * p_red_bar:
            remarks.append(note(f"the method's high-pressure formula gives {other_bar:.3g} bar for this same vent"))
        kv = case.face_m2 / area_m2
        return VentSize(chosen.name, area_m2, kv, p_red_bar, **standing(remarks), source=chosen.source)

    return _ask(method, answer)


def _ask(name: str | None, answer: Callable[[Method], _Answer]) -> tuple[list[_Answer], dict[str, str]]:
    if name is not None and name.lower() not in METHODS:
        raise VentlabError(f'there is no method "{name}". Use {ESTIMATE}, or one of: {", ".join(METHODS)}.')
    answers, silences = [], {}
    for method in [METHODS[name.lower()]] if name else METHODS.values():
        try:
            answers.append(answer(method))
        except NoAnswer as reason:
            if name:
                raise VentlabError(f"{method.name} {reason}.") from None
            silences[method.name] = str(reason)
    return answers, silences


def _review(method: Method, case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    gas = case.gas
    if p_red_bar > gas.p_max_bar:
        yield outside(f"impossible: a closed vessel reaches only {gas.p_max_bar:.2g} bar")
    if p_red_bar < case.pstat_bar * (1 - 1e-6):
        yield outside("below Pstat, which the vessel must reach")
    yield from method.review(case, area_m2, p_red_bar)
    # No method has been checked here away from room conditions.
    yield from within("initial pressure", gas.initial_pressure_bar, 0.8, 1.2, "bar")
    yield from within("initial temperature", gas.initial_temperature_k, 253, 333, "K")
    if not method.uses_duct:
        yield from no_duct(case)
    if not method.uses_obstacles:
        yield from no_obstacles(case)
    if case.ignition == "front":
        yield note("takes no account of ignition near the vent")
    if method.uses_su:
        yield from burning_velocity(case)


def _left_out(case: Case, number: Callable[[Case], float]) -> Remarks:
    """Found by trying another value, so that no list of which method uses what can go stale."""

    def matters(name: str) -> bool:
        value = 1.3 * getattr(case.given, name)
        gas = replace(case.gas, su_m_s=value) if name == "su_m_s" else case.gas
        try:
            return number(replace(case, gas=gas, given=case.given.model_copy(update={name: value}))) != number(case)
        except NoAnswer:
            return True

    return unused(name for name in _GENERAL if getattr(case.given, name) and not matters(name))


def _check_p_red(case: Case, p_red_bar: float) -> None:
    if not _LOWEST_P_RED_BAR <= p_red_bar < case.gas.p_max_bar:
        raise VentlabError(
            f"Pred must be from {_LOWEST_P_RED_BAR:g} bar up to the {case.gas.p_max_bar:.2f} bar that this mixture "
            f"reaches with no vent, not {p_red_bar:g}. Give it in bar above the initial pressure."
        )
    if p_red_bar < case.pstat_bar:
        raise VentlabError(
            f"no vent holds the pressure to {p_red_bar:g} bar if its cover opens at {case.pstat_bar:g} bar. "
            "Lower --pstat or raise --pred."
        )
