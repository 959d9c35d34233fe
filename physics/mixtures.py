"""What a fuel-air mixture is like before and after it burns."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from ..rigs import VentlabError
from ..rigs.fuel_names import FORMULAS, OXYGEN_IN_AIR, composition, phi_at
from ..rigs.units import STANDARD_PRESSURE_BAR
from .fuels import Fuel, fuel_named

PA_PER_BAR = 1e5
ROOM_TEMPERATURE_K = 298.15
GAS_CONSTANT_J_KMOL_K = 8314.46

# Beyond these the fuel condenses or lights by itself, or the number was typed in another unit.
_PRESSURE_LIMITS_BAR = (0.1, 50.0)
_TEMPERATURE_LIMITS_K = (200.0, 700.0)


@dataclass(frozen=True)
class Mixture:
    """A fuel in air, before and after it burns.

    Burnt properties are those of adiabatic equilibrium at the initial pressure, with the composition frozen.
    """

    fuel: str
    percent: float
    initial_pressure_bar: float  # absolute
    initial_temperature_k: float
    su_m_s: float  # laminar burning velocity
    su_temperature_exponent: float  # Su rises as T^this
    su_pressure_exponent: float  # and as p^this
    density_kg_m3: float
    gamma_unburnt: float
    gamma_burnt: float
    expansion_ratio: float
    flame_temperature_k: float
    pressure_ratio: float  # closed vessel with no heat loss: final over initial pressure, both absolute

    @property
    def p_max_bar(self) -> float:
        """The closed vessel's adiabatic rise above the initial pressure."""
        return (self.pressure_ratio - 1) * self.initial_pressure_bar

    @property
    def sound_speed_m_s(self) -> float:
        return math.sqrt(self.gamma_unburnt * self.initial_pressure_bar * PA_PER_BAR / self.density_kg_m3)

    @property
    def burnt_sound_speed_m_s(self) -> float:
        return self.sound_speed_m_s * math.sqrt(self.expansion_ratio * self.gamma_burnt / self.gamma_unburnt)

    @property
    def molar_mass_kg_kmol(self) -> float:
        pressure_pa = self.initial_pressure_bar * PA_PER_BAR
        return self.density_kg_m3 * GAS_CONSTANT_J_KMOL_K * self.initial_temperature_k / pressure_pa

    @property
    def su_compression_exponent(self) -> float:
        """Su rises as p^this while the unburnt gas is compressed with no loss of heat."""
        return self.su_pressure_exponent + self.su_temperature_exponent * (1 - 1 / self.gamma_unburnt)

    @property
    def equivalence_ratio(self) -> float:
        return phi_at(self.fuel, self.percent)


@lru_cache(maxsize=1024)
def mixture(
    fuel: str,
    percent: float,
    *,
    initial_pressure_bar: float | None = None,
    initial_temperature_k: float | None = None,
    su_m_s: float | None = None,
) -> Mixture:
    """A fuel or a blend in dry air, by volume, at 1 atm and 298.15 K unless stated.

    `su_m_s` replaces the tabulated burning velocity.

    >>> round(mixture("methane", 10).expansion_ratio, 2)
    7.58
    """
    known = fuel_named(fuel)
    known.check_flammable(percent)
    pressure_bar = STANDARD_PRESSURE_BAR if initial_pressure_bar is None else initial_pressure_bar
    temperature_k = ROOM_TEMPERATURE_K if initial_temperature_k is None else initial_temperature_k
    _check_within("initial pressure", pressure_bar, _PRESSURE_LIMITS_BAR, "bar absolute")
    _check_within("initial temperature", temperature_k, _TEMPERATURE_LIMITS_K, "K")
    if su_m_s is None:
        su_m_s = _burning_velocity_m_s(known, percent, pressure_bar, temperature_k)
    _check_within("burning velocity", su_m_s, (0.001, 30.0), "m/s")

    import cantera

    # A phase of its own for each call, since the console calls from several threads.
    gas = cantera.Solution(thermo="ideal-gas", species=_species())
    air = 1 - percent / 100
    shares = {FORMULAS[name]: share * percent / 100 for name, share in composition(fuel).items()}
    shares |= {"O2": OXYGEN_IN_AIR * air, "N2": (1 - OXYGEN_IN_AIR) * air}
    unburnt = (temperature_k, pressure_bar * PA_PER_BAR, shares)
    gas.TPX = unburnt
    density_kg_m3, gamma_unburnt = gas.density, gas.cp / gas.cv
    gas.equilibrate("UV")
    pressure_ratio = gas.P / (pressure_bar * PA_PER_BAR)
    gas.TPX = unburnt
    gas.equilibrate("HP")
    return Mixture(
        fuel=known.name,
        percent=percent,
        initial_pressure_bar=pressure_bar,
        initial_temperature_k=temperature_k,
        su_m_s=su_m_s,
        su_temperature_exponent=known.su_temperature_exponent,
        su_pressure_exponent=known.su_pressure_exponent,
        density_kg_m3=density_kg_m3,
        gamma_unburnt=gamma_unburnt,
        gamma_burnt=gas.cp / gas.cv,
        expansion_ratio=density_kg_m3 / gas.density,
        flame_temperature_k=gas.T,
        pressure_ratio=pressure_ratio,
    )


def _check_within(name: str, value: float, limits: tuple[float, float], unit: str) -> None:
    if not limits[0] <= value <= limits[1]:
        raise VentlabError(f"the {name} must be from {limits[0]:g} to {limits[1]:g} {unit}, not {value:g}.")


def _burning_velocity_m_s(fuel: Fuel, percent: float, pressure_bar: float, temperature_k: float) -> float:
    return (
        fuel.su_m_s(percent)
        * (temperature_k / ROOM_TEMPERATURE_K) ** fuel.su_temperature_exponent
        * (pressure_bar / STANDARD_PRESSURE_BAR) ** fuel.su_pressure_exponent
    )


@cache
def _species() -> list[Any]:
    """GRI-Mech 3.0's thermodynamic data alone: equilibrium needs neither its reactions nor its transport."""
    import cantera

    return cantera.Species.list_from_file("gri30.yaml")
