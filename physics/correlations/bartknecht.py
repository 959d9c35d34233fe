"""Bartknecht's tests, and the three fits that were made to them."""

import math

from ..case import Case, Duct
from ..relations import kg_from_su
from ..remarks import Remarks, burning_velocity, not_flat, note, outside, unverified, within
from .method import Method, NoAnswer

_ByFuel = dict[str, tuple[float, ...]]

_LOWEST_PSTAT_BAR = 0.1
# A bore that is quoted to two figures may give this much less than the vent's area.
_ROUNDED_AREA = 0.95
# a and b of Pred with a duct = a Pred^b
_SHORT_DUCT, _LONG_DUCT = (1.24, 0.8614), (2.48, 0.5165)
_SHORT_DUCT_M, _LONGEST_DUCT_M = 3, 6
# a and b of 1/Kv = a Pred^-b (thesis Table 2.2)
_GAS_FITS: _ByFuel = {"methane": (0.164, 0.5729), "propane": (0.200, 0.5797), "hydrogen": (0.290, 0.585)}
# a, b, c and d of Av = a V^b exp(c Pstat) Pred^d
_SIMPSON: _ByFuel = {
    "propane": (0.148, 0.703, 0.942, -0.671),
    "methane": (0.105, 0.770, 1.230, -0.823),
    "hydrogen": (0.279, 0.680, 0.755, -0.393),
}


def kg_bar_m_s(case: Case) -> float:
    """The stated KG, else Bartknecht's own for the fuel, which is what his constants were fitted with."""
    return case.given.kg_bar_m_s or case.fuel.kg_bar_m_s or max(5.0, _kg_of_mixture(case))


def without_duct_bar(case: Case, p_red_bar: float) -> float:
    """The Pred of the same vent with no duct. A duct of unknown length counts as a long one."""
    if case.duct is None:
        return p_red_bar
    a, b = _SHORT_DUCT if (case.duct.length_m or math.inf) < _SHORT_DUCT_M else _LONG_DUCT
    # Far above their range the fits would have a duct lower the pressure.
    return min(p_red_bar, (p_red_bar / a) ** (1 / b))


def en14994_area_m2(case: Case, p_red_bar: float) -> float:
    kg, p_red_bar = kg_bar_m_s(case), without_duct_bar(case, p_red_bar)
    flame = (0.1265 * math.log10(kg) - 0.0567) * p_red_bar**-0.5817
    cover = 0.1754 * p_red_bar**-0.5722 * max(0.0, case.pstat_bar - _LOWEST_PSTAT_BAR)
    return (flame + cover) * case.face_m2


def elongated_area_m2(case: Case, p_red_bar: float) -> float:
    """The same with the correction for length that NFPA 68 had from 1998 to 2007."""
    excess = case.vessel.length_over_diameter - 2
    if excess <= 0:
        raise NoAnswer("is the same as en14994 up to L/D 2")
    return en14994_area_m2(case, p_red_bar) * (1 + kg_bar_m_s(case) * excess**2 / 750)


def gas_fit_area_m2(case: Case, p_red_bar: float) -> float:
    a, b = _constants(_GAS_FITS, case)
    return a * p_red_bar**-b * case.face_m2


def simpson_area_m2(case: Case, p_red_bar: float) -> float:
    a, b, c, d = _constants(_SIMPSON, case)
    return a * case.volume_m3**b * math.exp(c * case.pstat_bar) * p_red_bar**d


def _review_en14994(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from within("L/D", case.vessel.length_over_diameter, high=2)
    yield from not_flat(case)
    yield from _review_kg_equation(case, area_m2, p_red_bar)


def _review_elongated(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from within("L/D", case.vessel.length_over_diameter, high=5)
    yield from _review_kg_equation(case, area_m2, p_red_bar)
    yield unverified("the correction for length is recalled")


def _review_duct(duct: Duct, area_m2: float) -> Remarks:
    yield unverified("the correction for the duct is recalled")
    if duct.length_m is None:
        yield outside("needs the duct's length (--duct-length)")
    yield from within("the duct's length", duct.length_m or 0, high=_LONGEST_DUCT_M, unit="m")
    if duct.diameter_m and math.pi / 4 * duct.diameter_m**2 < _ROUNDED_AREA * area_m2:
        yield outside("for a duct at least as wide as the vent")


def _review_kg_equation(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    if case.duct:
        yield from _review_duct(case.duct, area_m2)
        yield from within("Pred", p_red_bar, high=2, unit="bar")
        p_red_bar = without_duct_bar(case, p_red_bar)
    yield from within("KG", kg_bar_m_s(case), high=550, unit="bar m/s")
    yield from _tested_range(case, p_red_bar, highest_pstat_bar=0.5)
    if case.pstat_bar < _LOWEST_PSTAT_BAR:
        yield note("worked out as for Pstat 0.1 bar")
    if case.given.kg_bar_m_s is None and case.fuel.kg_bar_m_s is None:
        yield note(f"KG {kg_bar_m_s(case):.0f} bar m/s is worked out from the burning velocity")
        yield from burning_velocity(case)
    elif case.given.kg_bar_m_s is None:
        yield from worst_mixture_only(case)


def _review_gas_fit(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    yield from within("L/D", case.vessel.length_over_diameter, high=2)
    yield from _tested_range(case, p_red_bar, highest_pstat_bar=_LOWEST_PSTAT_BAR)
    yield from worst_mixture_only(case)


def _review_simpson(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    yield from within("Pstat", case.pstat_bar, _LOWEST_PSTAT_BAR, 0.5, "bar (a recalled limit)")
    yield from within("Pred", p_red_bar, case.pstat_bar + 0.1, 2, "bar")
    yield from within("V", case.volume_m3, 1, 1000, "m³ (a recalled limit)")
    yield from worst_mixture_only(case)
    if case.gas.fuel != "propane":
        yield unverified(f"the constants for {case.gas.fuel} are recalled")


def worst_mixture_only(case: Case) -> Remarks:
    """For constants that belong to a fuel, whatever its concentration."""
    if not math.isclose(case.gas.su_m_s, case.fuel.reference_su_m_s, rel_tol=0.15):
        yield note(f"takes {case.gas.fuel} at its most reactive, not this mixture")


def _tested_range(case: Case, p_red_bar: float, highest_pstat_bar: float) -> Remarks:
    yield from within("Pstat", case.pstat_bar, _LOWEST_PSTAT_BAR, highest_pstat_bar, "bar")
    yield from within("Pred", p_red_bar, case.pstat_bar + 0.05, 2, "bar")
    yield from within("V", case.volume_m3, high=1000, unit="m³")


def _kg_of_mixture(case: Case) -> float:
    return kg_from_su(case.gas.su_m_s, case.gas.expansion_ratio, case.gas.pressure_ratio)


def _constants(table: _ByFuel, case: Case) -> tuple[float, ...]:
    if case.gas.fuel not in table:
        raise NoAnswer(f"has no constants for {case.gas.fuel}")
    return table[case.gas.fuel]


EN14994 = Method(
    "en14994",
    "Bartknecht (1993), as in EN 14994:2007",
    _review_en14994,
    area=en14994_area_m2,
    uses_su=False,
    uses_duct=True,
)
ELONGATED = Method(
    "nfpa68_2007",
    "NFPA 68 (2007), long vessels",
    _review_elongated,
    area=elongated_area_m2,
    uses_su=False,
    uses_duct=True,
)
GAS_FIT = Method(
    "bartknecht", "Bartknecht (1993), fit for each gas", _review_gas_fit, area=gas_fit_area_m2, uses_su=False
)
SIMPSON = Method("simpson", "Simpson (1986)", _review_simpson, area=simpson_area_m2, uses_su=False)
