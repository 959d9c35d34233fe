"""Theories in which the vent must pass the gas that a flame as large as the vessel's wall drives ahead of it."""

from ..case import Case
from ..mixtures import PA_PER_BAR
from ..relations import cates_samuels_bar
from ..remarks import Remarks, low_in_rooms, note, outside, unverified, within
from .method import SONIC_BAR, Method, NoAnswer, falls_to

_SHARP_EDGE_CD = 0.61


def orifice_loss_bar(case: Case, area_m2: float, gas_speed_m_s: float) -> float:
    """Incompressible flow through the vent, of gas that leaves the whole wall at this speed."""
    flow_m3_s = case.turbulence(1) * gas_speed_m_s * case.vessel.surface_m2
    jet_m_s = flow_m3_s / (case.discharge(_SHARP_EDGE_CD) * area_m2)
    return case.gas.density_kg_m3 * jet_m_s**2 / 2 / PA_PER_BAR


def compressibility(case: Case, area_m2: float, p_red_bar: float) -> float:
    """ε of thesis eq. 2.46."""
    openness = min(1.0, area_m2 / case.face_m2)
    drop = p_red_bar / (case.gas.gamma_unburnt * (case.gas.initial_pressure_bar + p_red_bar))
    return 1 - (0.41 + 0.35 * openness**2) * drop


def laminar_p_red_bar(case: Case, area_m2: float) -> float:
    """Method 2: the vent passes the gas that the flame displaces."""
    return _compressible_loss_bar(case, area_m2, case.expansion_speed_m_s)


def burning_rate_p_red_bar(case: Case, area_m2: float) -> float:
    """Method 1: the vent passes gas as fast as the flame consumes it."""
    return _compressible_loss_bar(case, area_m2, case.gas.su_m_s)


def cates_samuels_p_red_bar(case: Case, area_m2: float) -> float:
    if case.given.external_bar is None:
        raise NoAnswer("needs the external explosion's pressure (--external)")
    return cates_samuels_bar(laminar_p_red_bar(case, area_m2), case.given.external_bar)


def runes_p_red_bar(case: Case, area_m2: float) -> float:
    """With D² taken as V^(2/3)."""
    return 1.804e-4 * (case.face_m2 * case.expansion_speed_m_s / area_m2) ** 2


def _compressible_loss_bar(case: Case, area_m2: float, gas_speed_m_s: float) -> float:
    loss_bar = orifice_loss_bar(case, area_m2, gas_speed_m_s)
    return falls_to(1, lambda p: loss_bar / (p * compressibility(case, area_m2, p) ** 2), loss_bar, 10 * loss_bar)


def _subsonic_open_vent(case: Case, p_red_bar: float) -> Remarks:
    yield from within("Pred", p_red_bar, high=SONIC_BAR, unit="bar")
    if case.pstat_bar:
        yield outside("for open vents")
    if case.ignition == "front":
        yield outside("for a vent that passes unburnt gas, not for front ignition")


def _review_laminar(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from _subsonic_open_vent(case, p_red_bar)
    share = compressibility(case, area_m2, p_red_bar) ** -2 - 1
    yield unverified(f"the compressibility factor (+{100 * share:.2g} %) is recalled")
    if case.given.turbulence_factor is None:
        yield note("a laminar flame: reads low in large or congested vessels")


def _review_burning_rate(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from _review_laminar(case, area_m2, p_red_bar)
    yield outside("for late burning, after the flame has left the vent: far below the peak")


def _review_cates_samuels(case: Case, area_m2: float, p_red_bar: float) -> Remarks:
    yield from _review_laminar(case, area_m2, laminar_p_red_bar(case, area_m2))
    yield from within("Pred", p_red_bar, high=SONIC_BAR, unit="bar")
    yield from within("L/D", case.vessel.length_over_diameter, 0.5, 2)
    if case.ignition != "end":
        yield outside("for end ignition")
    if not (case.obstructed or case.given.turbulence_factor):
        yield outside("for congested enclosures")
    yield note("their sum, with laminar theory for the internal pressure")


def _review_runes(case: Case, _area_m2: float, p_red_bar: float) -> Remarks:
    yield from _subsonic_open_vent(case, p_red_bar)
    yield from within("Su", case.gas.su_m_s, high=3.4, unit="m/s")
    yield unverified("exponents and unit are derived")
    yield from low_in_rooms(case)


_THEORY = "Andrews and Phylaktou (2010)"
LAMINAR = Method("laminar", f"{_THEORY}, method 2", _review_laminar, p_red=laminar_p_red_bar)
BURNING_RATE = Method("laminar_method1", f"{_THEORY}, method 1", _review_burning_rate, p_red=burning_rate_p_red_bar)
CATES_SAMUELS = Method(
    "cates_samuels", "Cates and Samuels (1991)", _review_cates_samuels, p_red=cates_samuels_p_red_bar
)
RUNES = Method("runes", "Runes (1972)", _review_runes, p_red=runes_p_red_bar)
