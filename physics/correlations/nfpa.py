"""NFPA 68's gas equations from 2013 onwards, and Swift's rule, from which they grew."""

import math

from ..case import Case
from ..mixtures import ROOM_TEMPERATURE_K, mixture
from ..remarks import Remarks, note, outside, unverified, within
from .bartknecht import worst_mixture_only
from .method import Method

_BRANCH_BAR = 0.5
_FREE_OBSTACLE_SHARE = 0.2
# The standard's values for a mixture that is mostly air, at room conditions.
_DENSITY_KG_M3 = 1.2
_SONIC_FLUX_KG_M2_S = 230.1
_SOUND_SPEED_M_S = 343.0
_VISCOSITY_PA_S = 1.8e-5
_GAMMA_BURNT = 1.15
_DISCHARGE_COEFFICIENT = 0.7

_SWIFT_C_ROOT_BAR = {"propane": 0.045, "methane": 0.037}


def nfpa68_area_m2(case: Case, p_red_bar: float) -> float:
    laminar_m2, area_m2 = laminar_area_m2(case, p_red_bar), 0.0
    if laminar_m2 <= 0:
        return 0.0
    # λ grows only as a small power of the vent's diameter, so this settles in a few rounds.
    for _ in range(50):
        diameter_m = math.sqrt(4 * area_m2 / (math.pi * case.vent_count))
        before_m2, area_m2 = area_m2, laminar_m2 * turbulence_factor(case, p_red_bar, diameter_m)
        if math.isclose(before_m2, area_m2, rel_tol=1e-12):
            break
    return area_m2


def laminar_area_m2(case: Case, p_red_bar: float) -> float:
    """The vent area for λ = 1."""
    p0 = case.initial_gauge_bar
    p_red, p_stat, p_max = p_red_bar + p0, case.pstat_bar + p0, p_max_bar(case) + p0
    # Density over sonic flux does not depend on pressure.
    flow = case.gas.su_m_s * _DENSITY_KG_M3 / (_SONIC_FLUX_KG_M2_S * math.sqrt(_warmth(case)))
    area_m2 = case.vessel.surface_m2 * flow / case.discharge(_DISCHARGE_COEFFICIENT)

    def compression(to_bar: float, from_bar: float) -> float:
        return ((to_bar + 1) / (from_bar + 1)) ** (1 / _GAMMA_BURNT)

    if p_red <= _BRANCH_BAR:
        return area_m2 / 2 * (compression(p_max, p0) - 1) * math.sqrt((p0 + 1) / p_red)
    r = compression(p_red, p_max)
    delta = (compression(p_stat, p0) - 1) / (compression(p_max, p0) - 1)
    return area_m2 * (1 - r) / (r - delta) if r > delta else 1e9 * area_m2


def turbulence_factor(case: Case, p_red_bar: float, vent_diameter_m: float) -> float:
    """λ: flame instability, vent flow, obstacles and elongation."""
    vessel, su_m_s, p0 = case.vessel, case.gas.su_m_s, case.initial_gauge_bar
    density_kg_m3 = _DENSITY_KG_M3 * (p0 + 1) / _warmth(case)
    jet_m_s = min(math.sqrt(2e5 * (p_red_bar + p0) / density_kg_m3), _SOUND_SPEED_M_S * math.sqrt(_warmth(case)))
    flame_reynolds = density_kg_m3 * su_m_s * vessel.hydraulic_diameter_m / 2 / _VISCOSITY_PA_S
    vent_reynolds = density_kg_m3 * jet_m_s * vent_diameter_m / 2 / _VISCOSITY_PA_S
    phi_1 = max(1.0, (flame_reynolds / 4000) ** 0.39)
    phi_2 = max(1.0, 1.23 * (vent_reynolds / 1e6) ** math.sqrt(2.37e-3 / su_m_s))
    obstacles = math.exp(math.sqrt(max(0.0, case.obstacle_area_m2 / vessel.surface_m2 - _FREE_OBSTACLE_SHARE)))
    elongation = 1 + max(0.0, vessel.length_over_diameter / 2.5 - 1) ** 2
    return phi_1 * phi_2 * obstacles * elongation


def p_max_bar(case: Case) -> float:
    """The equations expect a measured Pmax. Where the fuel has one, other mixtures keep its share of the adiabatic."""
    fuel = case.fuel
    if case.given.p_max_bar or fuel.measured_p_max_bar is None:
        return case.gas.p_max_bar
    return case.gas.p_max_bar * fuel.measured_p_max_bar / mixture(fuel.name, fuel.reference_percent).p_max_bar


def swift_p_red_bar(case: Case, area_m2: float) -> float:
    su_cm_s = 100 * case.gas.su_m_s
    constant = _SWIFT_C_ROOT_BAR.get(case.gas.fuel, 1.57e-5 * su_cm_s**2 + 1.57e-4 * su_cm_s + 0.0109)
    return (constant * case.vessel.surface_m2 / area_m2) ** 2


def _review_nfpa68(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    length_over_diameter = case.vessel.length_over_diameter
    yield from within("L/D", length_over_diameter, high=5)
    yield from within("Su", case.gas.su_m_s, high=3, unit="m/s")
    yield from within("Pmax", p_max_bar(case), high=10, unit="bar")
    if length_over_diameter >= 2.5:
        yield from within("Pred", p_red_bar, high=2, unit="bar")
    if case.pstat_bar:
        highest_pstat_bar = max(0.0, p_red_bar - 0.024) if p_red_bar <= 0.1 else 0.75 * p_red_bar
        yield from within("Pstat", case.pstat_bar, high=highest_pstat_bar, unit="bar")
    if case.obstructed and not case.obstacle_area_m2:
        yield outside("leaves the obstacles out: give --obstacle-blockage or --obstacle-area")
    elif case.obstructed and not case.given.obstacle_area_m2:
        yield note(f"takes the obstacles as thin plates with {case.obstacle_area_m2:.3g} m² of surface")
    if 0 < case.obstacle_area_m2 <= _FREE_OBSTACLE_SHARE * case.vessel.surface_m2:
        yield note("obstacles with under a fifth of the vessel's surface do not change its answer")
    if case.fuel.stoichiometric_percent > 10:
        yield note(f"takes the density of air, which errs on the high side for {case.gas.fuel}")


def _review_swift(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    yield from within("Pred", p_red_bar, high=0.1, unit="bar")
    yield from within("Su", case.gas.su_m_s, high=0.6, unit="m/s")
    if case.gas.fuel in _SWIFT_C_ROOT_BAR:
        yield from worst_mixture_only(case)
    else:
        yield unverified(f"the constant for {case.gas.fuel} is recalled from NFPA 68 (2007)")
    if case.fuel.hydrogen_share:
        yield outside("for hydrocarbons")


def _warmth(case: Case) -> float:
    return case.gas.initial_temperature_k / ROOM_TEMPERATURE_K


NFPA68 = Method(
    "nfpa68",
    "NFPA 68 (2013 onwards)",
    _review_nfpa68,
    area=nfpa68_area_m2,
    step_bar=lambda case: _BRANCH_BAR - case.initial_gauge_bar,
    uses_obstacles=True,
)
SWIFT = Method("swift", "Swift (1988)", _review_swift, p_red=swift_p_red_bar)
