"""The fuels that ventlab knows: what burns, and how fast. Nothing here needs Cantera."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..rigs import VentlabError
from ..rigs.fuel_names import FORMULAS, OXYGEN_IN_AIR, OXYGEN_PER_MOLE, common_name, composition, percent_at, phi_at


@dataclass(frozen=True)
class Fuel:
    """Concentrations are percent by volume in air, at 1 atm and 298 K."""

    name: str
    formula: str
    oxygen_per_mole: float
    lower_percent: float  # the flammable range: common handbook values
    upper_percent: float
    reference_percent: float  # the most reactive mixture that the thesis tests
    reference_su_m_s: float  # its burning velocity (thesis Table 2.1)
    su_percents: tuple[float, ...]
    su_shares: tuple[float, ...]  # burning velocity over the reference mixture's; the end values hold beyond the ends
    su_computed_percent: tuple[float, float]  # outside this span the burning velocity is unverified
    su_temperature_exponent: float
    su_pressure_exponent: float
    kg_bar_m_s: float | None = None  # Bartknecht's value, from a 5 L sphere
    measured_p_max_bar: float | None = None  # the value that is used with NFPA 68

    @property
    def stoichiometric_percent(self) -> float:
        return 100 / (1 + self.oxygen_per_mole / OXYGEN_IN_AIR)

    @property
    def hydrogen_share(self) -> float:
        """By volume of the fuel."""
        return composition(self.name).get("hydrogen", 0.0)

    @property
    def is_blend(self) -> bool:
        return self.name not in FORMULAS

    def su_m_s(self, percent: float) -> float:
        """The laminar burning velocity at room conditions."""
        return self.reference_su_m_s * float(np.interp(percent, self.su_percents, self.su_shares))

    def is_flammable(self, percent: float) -> bool:
        return self.lower_percent <= percent <= self.upper_percent

    def check_flammable(self, percent: float) -> None:
        if not self.is_flammable(percent):
            raise VentlabError(
                f"{percent:g} % {self.name} in air is not flammable. "
                f"Give a percent by volume from {self.lower_percent:g} to {self.upper_percent:g}."
            )


# Shares and exponents are from benchmarks/burning_velocity.py, except where a comment says otherwise.
_METHANE = Fuel(
    name="methane",
    formula=FORMULAS["methane"],
    oxygen_per_mole=OXYGEN_PER_MOLE["methane"],
    lower_percent=5,
    upper_percent=15,
    reference_percent=10,
    reference_su_m_s=0.4,
    su_percents=(5, 6.5, 8, 9, 10, 11, 12, 13, 15),
    su_shares=(0.128, 0.424, 0.761, 0.929, 1, 0.907, 0.617, 0.331, 0.182),
    su_computed_percent=(5, 15),
    su_temperature_exponent=1.67,
    su_pressure_exponent=-0.41,
    kg_bar_m_s=55,
    measured_p_max_bar=7.1,
)
_PROPANE = Fuel(
    name="propane",
    formula=FORMULAS["propane"],
    oxygen_per_mole=OXYGEN_PER_MOLE["propane"],
    lower_percent=2.1,
    upper_percent=9.5,
    reference_percent=4.5,
    reference_su_m_s=0.46,
    su_percents=(2.1, 2.8, 3.5, 4, 4.5, 5, 6, 7),
    su_shares=(0.205, 0.532, 0.834, 0.969, 1, 0.893, 0.347, 0.17),
    su_computed_percent=(2.1, 7),
    su_temperature_exponent=2.13,  # this and the next: Metghalchi and Keck (1980), as Boeck and others quote them
    su_pressure_exponent=-0.17,
    kg_bar_m_s=100,
    measured_p_max_bar=7.9,
)
_ETHYLENE = Fuel(
    name="ethylene",
    formula=FORMULAS["ethylene"],
    oxygen_per_mole=OXYGEN_PER_MOLE["ethylene"],
    lower_percent=2.7,
    upper_percent=36,
    reference_percent=7.5,
    reference_su_m_s=0.8,
    su_percents=(2.7, 4, 5.5, 6.5, 7.5, 8.5, 10, 12, 15),
    su_shares=(0.058, 0.349, 0.744, 0.921, 1, 0.951, 0.661, 0.45, 0.339),
    su_computed_percent=(2.7, 15),
    su_temperature_exponent=1.49,
    su_pressure_exponent=-0.19,
)
_HYDROGEN = Fuel(
    name="hydrogen",
    formula=FORMULAS["hydrogen"],
    oxygen_per_mole=OXYGEN_PER_MOLE["hydrogen"],
    lower_percent=4,
    upper_percent=75,
    reference_percent=40,
    reference_su_m_s=3.12,
    # Lean hydrogen flames are cellular, and burn several times faster than a computed flat one. Below 25 % the
    # shares follow a recalled fit to spherical flames: 1.44 φ² + 1.07 φ - 0.29 m/s.
    su_percents=(10, 12, 15, 18, 21, 25, 30, 35, 40, 45, 50, 60, 70, 75),
    su_shares=(0.03, 0.067, 0.133, 0.212, 0.309, 0.518, 0.765, 0.931, 1, 0.971, 0.877, 0.586, 0.244, 0.091),
    su_computed_percent=(25, 75),
    su_temperature_exponent=1.48,
    su_pressure_exponent=-0.01,
    kg_bar_m_s=550,
)
FUELS = {known.name: known for known in (_METHANE, _PROPANE, _ETHYLENE, _HYDROGEN)}


@lru_cache(maxsize=256)
def fuel_named(name: str) -> Fuel:
    """A fuel by its name or formula, in any letter case, or a blend by volume.

    >>> round(fuel_named("H2:0.7,CH4:0.3").lower_percent, 2)
    4.26
    """
    parts = [(FUELS[gas], share) for gas, share in composition(name).items()]
    return parts[0][0] if len(parts) == 1 else _blend(common_name(name) or name, parts)


def _blend(name: str, parts: list[tuple[Fuel, float]]) -> Fuel:
    """Le Chatelier's rule gives the flammable range.

    The same rule at equal equivalence ratio gives the burning velocity (Di Sarli and Di Benedetto, 2007).
    """

    def le_chatelier(value: Callable[[Fuel], float]) -> float:
        return 1 / sum(share / value(fuel) for fuel, share in parts)

    def su_m_s(phi: float) -> float:
        return le_chatelier(lambda fuel: fuel.su_m_s(percent_at(fuel.name, phi)))

    def exponent(of: Callable[[Fuel], float]) -> float:
        # By that rule, each gas counts by its share of the slowness.
        return le_chatelier(lambda fuel: fuel.reference_su_m_s) * sum(
            share * of(fuel) / fuel.reference_su_m_s for fuel, share in parts
        )

    phis = sorted({phi_at(fuel.name, percent) for fuel, _ in parts for percent in fuel.su_percents})
    fastest_phi = max(phis, key=su_m_s)
    return Fuel(
        name=name,
        formula=name,
        oxygen_per_mole=sum(share * fuel.oxygen_per_mole for fuel, share in parts),
        lower_percent=float(f"{le_chatelier(lambda fuel: fuel.lower_percent):.3g}"),
        upper_percent=float(f"{le_chatelier(lambda fuel: fuel.upper_percent):.3g}"),
        reference_percent=float(f"{percent_at(name, fastest_phi):.3g}"),
        reference_su_m_s=su_m_s(fastest_phi),
        su_percents=tuple(percent_at(name, phi) for phi in phis),
        su_shares=tuple(su_m_s(phi) / su_m_s(fastest_phi) for phi in phis),
        su_computed_percent=(0, 0),
        su_temperature_exponent=exponent(lambda fuel: fuel.su_temperature_exponent),
        su_pressure_exponent=exponent(lambda fuel: fuel.su_pressure_exponent),
    )
