"""The British low-pressure formulae. Their K is a cross-section over the vent's area, which is Kv only in a cube."""

from ...rigs.units import STANDARD_PRESSURE_BAR
from ..case import Case
from ..remarks import Remarks, not_flat, note, outside, unverified, within
from .method import PSI_BAR, Method, NoAnswer

_KPA_BAR = 0.01
_FOOT_M = 0.3048
_POUND_PER_SQUARE_FOOT_KG_M2 = 4.88243
_TOWN_GAS_FT_S = 3.9


def k_factor(case: Case, area_m2: float) -> float:
    """With the cross-section in the plane of the vent, as the thesis has it."""
    return case.vessel.cross_section_m2 / area_m2


def first_peak_bar(case: Case, area_m2: float) -> float:
    """Cubbage and Simmonds: the pressure that lifts a loose cover."""
    inertia = 0.45 * k_factor(case, area_m2) * case.given.cover_mass_kg_m2
    return _KPA_BAR * case.gas.su_m_s * (inertia + 2.6) / case.volume_m3 ** (1 / 3)


def second_peak_bar(case: Case, area_m2: float) -> float:
    """Cubbage and Simmonds: the flow through the open vent."""
    return _KPA_BAR * 5.8 * case.gas.su_m_s * k_factor(case, area_m2)


def cubbage_simmonds_p_red_bar(case: Case, area_m2: float) -> float:
    return max(first_peak_bar(case, area_m2), second_peak_bar(case, area_m2))


def cubbage_marshall_p_red_bar(case: Case, area_m2: float) -> float:
    if not case.given.cover_mass_kg_m2:
        raise NoAnswer("needs the cover's mass (--cover-mass)")
    inertia = k_factor(case, area_m2) * case.given.cover_mass_kg_m2
    return case.pstat_bar + _KPA_BAR * 2.317 * inertia * case.gas.su_m_s**2 / case.volume_m3 ** (1 / 3)


def rasbash1959_p_red_bar(case: Case, area_m2: float) -> float:
    """The larger of his eqs. 1 and 4, in his own units. Eq. 4 is eq. 3 at any initial pressure."""
    k, su_ft_s = _smallest_k(case, area_m2), case.gas.su_m_s / _FOOT_M
    cover_lb_ft2 = case.given.cover_mass_kg_m2 / _POUND_PER_SQUARE_FOOT_KG_M2
    first_psi = su_ft_s * (0.30 * k * cover_lb_ft2 + 0.40) / (case.volume_m3 ** (1 / 3) / _FOOT_M)
    second_psi = su_ft_s * k / _TOWN_GAS_FT_S * case.gas.initial_pressure_bar / STANDARD_PRESSURE_BAR
    return PSI_BAR * max(first_psi, second_psi)


def duct_p_red_bar(case: Case, area_m2: float) -> float:
    return PSI_BAR * 1.8 * k_factor(case, area_m2)


def rasbash1969_p_red_bar(case: Case, area_m2: float) -> float:
    return 1.5 * case.pstat_bar + PSI_BAR * 0.5 * k_factor(case, area_m2)


def rasbash1976_p_red_bar(case: Case, area_m2: float) -> float:
    flow_bar = _KPA_BAR * 7.76 * case.gas.su_m_s * k_factor(case, area_m2)
    return 1.5 * case.pstat_bar + first_peak_bar(case, area_m2) + flow_bar


def _smallest_k(case: Case, area_m2: float) -> float:
    vessel = case.vessel
    return min(vessel.cross_section_m2, vessel.axis_m * min(vessel.width_m, vessel.height_m)) / area_m2


def _compact(case: Case, k: float, highest_k: float = 5) -> Remarks:
    yield from within("L/D", case.vessel.length_over_diameter, 1 / 3, 3)
    yield from not_flat(case)
    yield from within("K", k, 1, highest_k)


def _loose_cover(case: Case) -> Remarks:
    if case.pstat_bar:
        yield outside("for loose covers: Pstat is left out")


def _propane_only(case: Case) -> Remarks:
    if case.gas.fuel != "propane":
        yield outside("for propane")


def _review_cubbage_simmonds(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from _compact(case, k_factor(case, area_m2), highest_k=4)
    yield from within("V", case.volume_m3, _FOOT_M**3, 500 * _FOOT_M**3, "m³")
    yield from _loose_cover(case)


def _review_cubbage_marshall(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from _compact(case, k_factor(case, area_m2))
    yield from within("Su", case.gas.su_m_s, high=0.5, unit="m/s")
    yield from within("Pstat", case.pstat_bar, high=0.5, unit="bar")
    yield unverified("the constant is derived from an imperial form")


def _review_1959(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from _compact(case, _smallest_k(case, area_m2), highest_k=4)
    yield from _loose_cover(case)
    if case.volume_m3 > 500 * _FOOT_M**3:
        yield note("gave 0.4 psi where 0.71 was measured in a 200 m³ building")


def _review_duct(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from within("L/D", case.vessel.length_over_diameter, 6, 30)
    yield from within("K", k_factor(case, area_m2), 2, 32)
    yield from within("bore", case.vessel.hydraulic_diameter_m, _FOOT_M / 4, _FOOT_M, "m")
    yield from _propane_only(case)
    yield from _loose_cover(case)
    if case.ignition not in (None, "end"):
        yield outside("for ignition far from the vent")
    yield unverified("the formula is recalled")


def _review_1976(case: Case, area_m2: float, _p_red_bar: float) -> Remarks:
    yield from _compact(case, k_factor(case, area_m2))
    yield from within("Pstat", case.pstat_bar, high=0.07, unit="bar")
    yield from within("cover mass", case.given.cover_mass_kg_m2, high=24, unit="kg/m²")


def _review_1969(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from _review_1976(case, area_m2, p_red_bar)
    yield from _propane_only(case)


CUBBAGE_SIMMONDS = Method(
    "cubbage_simmonds", "Cubbage and Simmonds (1955)", _review_cubbage_simmonds, p_red=cubbage_simmonds_p_red_bar
)
CUBBAGE_MARSHALL = Method(
    "cubbage_marshall", "Cubbage and Marshall (1972)", _review_cubbage_marshall, p_red=cubbage_marshall_p_red_bar
)
RASBASH1959 = Method("rasbash1959", "Rasbash (c. 1959), vessels", _review_1959, p_red=rasbash1959_p_red_bar)
DUCT = Method("rasbash_duct", "Rasbash (c. 1959), ducts", _review_duct, p_red=duct_p_red_bar, uses_su=False)
RASBASH1969 = Method("rasbash1969", "Rasbash (1969)", _review_1969, p_red=rasbash1969_p_red_bar, uses_su=False)
RASBASH1976 = Method("rasbash1976", "Rasbash and others (1976)", _review_1976, p_red=rasbash1976_p_red_bar)
