"""Molkov's engineering formulae (c. 1992), his correlation of 2001, and Molkov and Bragin's of 2013."""

import math

from ..case import Case
from ..remarks import Remarks, low_in_rooms, note, outside, unverified, within
from .method import Method, NoAnswer

DISCHARGE_COEFFICIENT = 0.8
_SPHERE_SURFACE_FACES = (36 * math.pi) ** (1 / 3)


def venting_parameter(case: Case, area_m2: float) -> float:
    """W. Its speed is sqrt(RT/M), which is below the speed of sound."""
    speed_m_s = case.gas.sound_speed_m_s / math.sqrt(case.gas.gamma_unburnt)
    open_m2 = case.discharge(DISCHARGE_COEFFICIENT) * area_m2
    return open_m2 * speed_m_s / (_SPHERE_SURFACE_FACES * case.face_m2 * case.gas.su_m_s)


def laminar_area_m2(case: Case, p_red_bar: float) -> float:
    """Formulae 1 and 2 for χ = 1."""
    expansion, ratio = case.gas.expansion_ratio, 1 + p_red_bar / case.gas.initial_pressure_bar
    if p_red_bar <= case.gas.initial_pressure_bar:
        needed = (expansion - 1) / math.sqrt(expansion * p_red_bar / case.gas.initial_pressure_bar)
    else:
        needed = 0.9 * max(0.0, case.gas.pressure_ratio - ratio) / math.sqrt(expansion)
    return needed / venting_parameter(case, 1.0)


def general_chi(case: Case, p_red_bar: float) -> float:
    """Formula 3 with the table's rows for any vessel: 2 for an open vent and 8 for a covered one, less when sonic."""
    ratio, closed = 1 + p_red_bar / case.gas.initial_pressure_bar, case.gas.pressure_ratio
    a3, a4 = (2, 6) if case.pstat_bar else (0.8, 1.2)
    return a3 + a4 * (1.0 if min(ratio, closed) <= 2 else max(0.0, closed - ratio) / (closed - 2))


def small_vessel_chi(case: Case, area_m2: float) -> float:
    """Formula 3 with the table's first row."""
    return (1 + 0.15 * case.volume_m3) * (1 + 4 * area_m2 / case.face_m2)


def general_area_m2(case: Case, p_red_bar: float) -> float:
    return case.turbulence(general_chi(case, p_red_bar)) * laminar_area_m2(case, p_red_bar)


def small_vessel_area_m2(case: Case, p_red_bar: float) -> float:
    if case.volume_m3 > 10:
        raise NoAnswer("is for vessels up to 10 m³")
    # χ is linear in the area, so area = χ(area) × laminar area has a closed solution.
    least_m2 = small_vessel_chi(case, 0) * laminar_area_m2(case, p_red_bar)
    room = 1 - 4 * least_m2 / case.face_m2
    return least_m2 / room if room > 0 else math.inf


def bradley_number(case: Case, area_m2: float) -> float:
    return area_m2 / case.face_m2 * case.gas.sound_speed_m_s / case.expansion_speed_m_s


def turbulent_bradley_number(case: Case, area_m2: float, chi_over_mu: float) -> float:
    root = math.sqrt(case.gas.expansion_ratio / case.gas.gamma_unburnt)
    return root * bradley_number(case, area_m2) / (_SPHERE_SURFACE_FACES * chi_over_mu)


def interaction_number(case: Case, area_m2: float) -> float:
    """χ/μ of the 2001 correlation."""
    alpha, beta = (1.0, 0.8) if case.gas.fuel == "hydrogen" else (1.75, 0.5)
    initial_bar = case.gas.initial_pressure_bar
    growth = (1 + 10 * case.volume_m3 ** (1 / 3)) * (1 + 0.5 * bradley_number(case, area_m2) ** beta)
    return alpha * (growth / (2 + case.pstat_bar / initial_bar)) ** 0.4 * initial_bar**0.6


def molkov2001_p_red_bar(case: Case, area_m2: float) -> float:
    number = turbulent_bradley_number(case, area_m2, interaction_number(case, area_m2))
    return case.gas.initial_pressure_bar * (number**-2.4 if number >= 1 else 7 - 6 * math.sqrt(number))


def bragin_p_red_bar(case: Case, area_m2: float, coefficient: float = 0.33) -> float:
    if case.given.chi_over_mu is None:
        raise NoAnswer("needs χ/μ (--chi-over-mu)")
    number = turbulent_bradley_number(case, area_m2, case.given.chi_over_mu)
    return case.gas.initial_pressure_bar * coefficient * number**-1.3


def bragin_upper_p_red_bar(case: Case, area_m2: float) -> float:
    return bragin_p_red_bar(case, area_m2, 0.86)


def _review_general(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    if p_red_bar > case.gas.initial_pressure_bar:
        yield from within("V", case.volume_m3, high=200, unit="m³ (a recalled limit)")
    if not case.given.turbulence_factor:
        yield note(f"χ {general_chi(case, p_red_bar):.3g}, for still gas and no obstacles")
    if not (case.pstat_bar or case.given.turbulence_factor):
        yield from low_in_rooms(case)


def _review_small_vessel(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from within("Kv", case.face_m2 / area_m2, low=4)
    yield note(f"χ {small_vessel_chi(case, area_m2):.3g}")


def _review_2001(case: Case, _area_m2: float, _p_red_bar: float) -> Remarks:
    if 0 < case.fuel.hydrogen_share < 1:
        yield outside("for hydrogen or hydrocarbons alone: this blend is given the hydrocarbons' constants")
    yield note("a best fit, not an envelope, with no stated limits")


def _review_bragin(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    if case.gas.fuel == "hydrogen":
        yield from within("percent", case.gas.percent, 6, 30)
    else:
        yield outside("for hydrogen")
    yield from within("V", case.volume_m3, high=120, unit="m³")
    yield from within("Pred", p_red_bar, high=case.gas.initial_pressure_bar, unit="bar")
    yield unverified("the exponent and the upper line's coefficient are recalled")


def _sonic_step_bar(case: Case) -> float:
    return case.gas.initial_pressure_bar


GENERAL = Method("molkov1992", "Molkov (c. 1992)", _review_general, area=general_area_m2, step_bar=_sonic_step_bar)
SMALL_VESSEL = Method(
    "molkov1992_small",
    "Molkov (c. 1992), small vessels",
    _review_small_vessel,
    area=small_vessel_area_m2,
    step_bar=_sonic_step_bar,
)
MOLKOV2001 = Method("molkov2001", "Molkov (2001)", _review_2001, p_red=molkov2001_p_red_bar)
BRAGIN = Method("molkov_bragin", "Molkov and Bragin (2013), best fit", _review_bragin, p_red=bragin_p_red_bar)
BRAGIN_UPPER = Method(
    "molkov_bragin_upper", "Molkov and Bragin (2013), upper line", _review_bragin, p_red=bragin_upper_p_red_bar
)
