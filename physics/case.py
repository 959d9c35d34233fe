"""Everything that a correlation or a model is told about a test, apart from the vent's area."""

from dataclasses import dataclass, field, replace
from typing import Annotated

from pydantic import Field

from ..rigs import Setup, VentlabError
from ..rigs.conditions import Ignition
from ..rigs.record import Record
from ..rigs.units import STANDARD_PRESSURE_BAR
from ..rigs.vessel import Vessel
from .fuels import Fuel, fuel_named
from .mixtures import Mixture, mixture

_VOLUME_LIMITS_M3 = (1e-6, 1e6)
# Beyond any vent that relieves anything, and where the formulae's powers overflow.
_HIGHEST_KV = 1e5
# Up to here an initial pressure is the day's ambient, and not a vessel under pressure.
_HIGHEST_AMBIENT_BAR = 1.1


class Assumptions(Record):
    """Values to use in place of ventlab's own, and inputs that only some methods need."""

    su_m_s: Annotated[float, Field(gt=0)] | None = None
    """The laminar burning velocity."""
    kg_bar_m_s: Annotated[float, Field(ge=5, le=5000)] | None = None
    """The deflagration index, KG."""
    p_max_bar: Annotated[float, Field(ge=0.5, le=500)] | None = None
    """The rise of pressure in a closed vessel."""
    expansion_ratio: Annotated[float, Field(ge=1.5, le=20)] | None = None
    """The density of the unburnt gas over that of the burnt gas."""
    turbulence_factor: Annotated[float, Field(ge=0.1, le=100)] | None = None
    """The factor on the burning velocity, which authors call χ, λ or f."""
    discharge_coefficient: Annotated[float, Field(ge=0.05, le=1.5)] | None = None
    """The vent's discharge coefficient."""
    munday_beta: Annotated[float, Field(ge=-1, le=3)] | None = None
    """Munday's β: the burning rate rises as this power of the pressure."""
    chi_over_mu: Annotated[float, Field(ge=0.1, le=1000)] | None = None
    """The number χ/μ, which Molkov and Bragin's method needs."""
    external_bar: Annotated[float, Field(ge=0, le=20)] | None = None
    """The external explosion's pressure, which Cates and Samuels' method needs."""
    cover_mass_kg_m2: Annotated[float, Field(ge=0, le=2000)] = 0.0
    """The mass of a square metre of the vent's cover."""
    obstacle_area_m2: Annotated[float, Field(ge=0)] = 0.0
    """The obstacles' whole surface, which NFPA 68 uses."""


@dataclass(frozen=True)
class Duct:
    length_m: float | None
    diameter_m: float | None  # None where it has the vent's area


@dataclass(frozen=True)
class Obstacles:
    count: int
    blockage: float | None


@dataclass(frozen=True)
class Case:
    """Pstat, and every pressure worked out from a case, is in bar above the initial pressure."""

    vessel: Vessel
    gas: Mixture
    pstat_bar: float = 0.0
    vent_count: int = 1
    ignition: Ignition | None = None
    given: Assumptions = field(default_factory=Assumptions)
    duct: Duct | None = None
    obstacles: Obstacles | None = None

    @property
    def obstacle_area_m2(self) -> float:
        """The obstacles' surface: as stated, else both faces of thin plates with their blockage."""
        if self.given.obstacle_area_m2 or not (self.obstacles and self.obstacles.blockage):
            return self.given.obstacle_area_m2
        return 2 * self.obstacles.count * self.obstacles.blockage * self.vessel.cross_section_m2

    @property
    def obstructed(self) -> bool:
        return bool(self.obstacles or self.given.obstacle_area_m2)

    @property
    def fuel(self) -> Fuel:
        return fuel_named(self.gas.fuel)

    @property
    def volume_m3(self) -> float:
        return self.vessel.volume_m3

    @property
    def face_m2(self) -> float:
        """V^(2/3), which over the vent's area is Kv."""
        return self.volume_m3 ** (2 / 3)

    @property
    def expansion_speed_m_s(self) -> float:
        """Su (E - 1): how fast a laminar flame pushes the gas ahead of it."""
        return self.gas.su_m_s * (self.gas.expansion_ratio - 1)

    @property
    def initial_gauge_bar(self) -> float:
        initial_bar = self.gas.initial_pressure_bar
        return initial_bar - STANDARD_PRESSURE_BAR if initial_bar > _HIGHEST_AMBIENT_BAR else 0.0

    def turbulence(self, usual: float) -> float:
        return self.given.turbulence_factor or usual

    def discharge(self, usual: float) -> float:
        return self.given.discharge_coefficient or usual


def checked(setup: Setup) -> Setup:
    """In a notebook, a shot, bare conditions and a preset's name are all likely guesses."""
    if not isinstance(setup, Setup):
        raise TypeError(
            'give a Setup: a shot\'s is shot.setup, or make one with Setup(load_rig("leeds-10l"), Conditions(...)) '
            "or Setup(conditions=Conditions(volume_m3=...)), all from ventlab.rigs."
        )
    return setup


def case_of(setup: Setup, given: Assumptions | None = None, *, needs_vent: bool = False) -> Case:
    """Raises a VentlabError that names every missing condition, or the one that is impossible."""
    given, conditions, vessel = given or Assumptions(), setup.conditions, setup.vessel
    missing = _missing(setup, needs_vent)
    if missing or not (vessel and conditions.fuel and conditions.percent):
        raise VentlabError(f"the conditions lack {'; '.join(missing)}.")
    if not _VOLUME_LIMITS_M3[0] <= vessel.volume_m3 <= _VOLUME_LIMITS_M3[1]:
        raise VentlabError(f"a volume of {vessel.volume_m3:g} m³ is no vessel. Give it in cubic metres.")
    if given.obstacle_area_m2 > 100 * vessel.surface_m2:
        raise VentlabError("the obstacles have over 100 times the vessel's own surface. Give their area in m².")
    setup.check_spark_fits()
    if needs_vent:
        setup.check_vent_fits()
    gas = mixture(
        conditions.fuel,
        conditions.percent,
        initial_pressure_bar=conditions.initial_pressure_bar,
        initial_temperature_k=conditions.initial_temperature_k,
        su_m_s=given.su_m_s,
    )
    if given.p_max_bar:
        gas = replace(gas, pressure_ratio=1 + given.p_max_bar / gas.initial_pressure_bar)
    if given.expansion_ratio:
        gas = replace(gas, expansion_ratio=given.expansion_ratio)
    pstat_bar = conditions.pstat_bar or 0.0
    if pstat_bar >= gas.p_max_bar:
        raise VentlabError(
            f"a cover that fails at {pstat_bar:g} bar never opens: this mixture reaches {gas.p_max_bar:.2f} bar "
            "in a closed vessel. Give --pstat in bar above the initial pressure."
        )
    duct = Duct(conditions.duct_length_m, conditions.duct_diameter_m) if conditions.ducted else None
    obstacles = Obstacles(conditions.obstacles or 1, conditions.obstacle_blockage) if conditions.obstructed else None
    return Case(vessel, gas, pstat_bar, conditions.vent_count or 1, setup.ignition, given, duct, obstacles)


def vented_case(setup: Setup, given: Assumptions | None = None) -> Case:
    """The same, for a test that must have a vent which relieves it."""
    refuse_closed(setup)
    case = case_of(setup, given, needs_vent=True)
    if not setup.vent_area_m2 or case.face_m2 / setup.vent_area_m2 > _HIGHEST_KV:
        raise VentlabError(f"a vent with Kv over {_HIGHEST_KV:g} relieves nothing. Check its size and units.")
    return case


def refuse_closed(setup: Setup) -> None:
    if checked(setup).conditions.closed:
        raise VentlabError("a closed vessel has no reduced pressure. `ventlab model boeck --closed` gives its curve.")


def at_most_reactive(setup: Setup) -> Setup:
    """A fuel with no concentration becomes that fuel's fastest mixture, as is usual in sizing a vent."""
    conditions = setup.conditions
    if conditions.fuel is None or conditions.percent is not None:
        return setup
    percent = fuel_named(conditions.fuel).reference_percent
    return replace(setup, conditions=conditions.model_copy(update={"percent": percent}))


def _missing(setup: Setup, needs_vent: bool) -> list[str]:
    conditions, missing = setup.conditions, []
    if setup.vessel is None:
        missing.append("the vessel (give --rig, --volume or --box)")
    if conditions.fuel is None:
        missing.append("the fuel (give --fuel)")
    if conditions.percent is None:
        worst = f": {fuel_named(conditions.fuel).reference_percent:g} burns fastest" if conditions.fuel else ""
        missing.append(f"the fuel's concentration (give --percent{worst})")
    if needs_vent and not (setup.vent_area_m2 or conditions.kv or conditions.blockage is not None):
        missing.append("the vent's size (give --kv, --blockage, --vent-area or --vent-diameter)")
    return missing
