"""Flags that replace what the correlations and models would otherwise assume."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from .common import flag_group

if TYPE_CHECKING:
    from ...physics import Assumptions
    from ...rigs import Conditions


def _initial_state(
    initial_pressure_bar: Annotated[
        float | None,
        Option("--initial-pressure", metavar="BAR", help="The absolute pressure before the spark, if not 1.013."),
    ] = None,
    initial_temperature_k: Annotated[
        float | None,
        Option("--initial-temperature", metavar="K", help="The temperature before the spark, if not 298.15."),
    ] = None,
) -> "Conditions":
    stated = dict(locals())
    from ...rigs import Conditions

    return Conditions.checked(stated)


Su = Annotated[float | None, Option("--su", metavar="M/S", help="The laminar burning velocity.")]
Pmax = Annotated[float | None, Option("--pmax", metavar="BAR", help="The rise of pressure in a closed vessel.")]
Expansion = Annotated[
    float | None, Option("--expansion-ratio", metavar="E", help="The density of unburnt gas over that of burnt gas.")
]
Turbulence = Annotated[
    float | None, Option("--turbulence", metavar="FACTOR", help="The factor on the burning velocity: χ, λ or f.")
]
Discharge = Annotated[float | None, Option("--cd", metavar="NUMBER", help="The vent's discharge coefficient.")]
Beta = Annotated[
    float | None, Option("--beta", metavar="NUMBER", help="Munday's β, the power of pressure in the burning rate.")
]


def _for_correlations(
    su_m_s: Su = None,
    kg_bar_m_s: Annotated[float | None, Option("--kg", metavar="BAR_M/S", help="The deflagration index.")] = None,
    p_max_bar: Pmax = None,
    expansion_ratio: Expansion = None,
    turbulence_factor: Turbulence = None,
    discharge_coefficient: Discharge = None,
    munday_beta: Beta = None,
    cover_mass_kg_m2: Annotated[
        float, Option("--cover-mass", metavar="KG/M2", help="The mass of a square metre of the vent's cover.")
    ] = 0.0,
    obstacle_area_m2: Annotated[
        float, Option("--obstacle-area", metavar="M2", help="The obstacles' whole surface, which nfpa68 uses.")
    ] = 0.0,
    chi_over_mu: Annotated[
        float | None, Option(metavar="NUMBER", help="The number χ/μ, which molkov_bragin needs.")
    ] = None,
    external_bar: Annotated[
        float | None, Option("--external", metavar="BAR", help="The external explosion's pressure, for cates_samuels.")
    ] = None,
) -> "Assumptions":
    return _assumptions(locals())


def _for_models(
    su_m_s: Su = None,
    p_max_bar: Pmax = None,
    expansion_ratio: Expansion = None,
    turbulence_factor: Turbulence = None,
    discharge_coefficient: Discharge = None,
    munday_beta: Beta = None,
) -> "Assumptions":
    return _assumptions(locals())


def _assumptions(stated: dict[str, float | None]) -> "Assumptions":
    from ...physics import Assumptions

    return Assumptions.checked(stated)


initial_state_flags = flag_group("initial", _initial_state)
correlation_flags = flag_group("assumptions", _for_correlations)
model_flags = flag_group("assumptions", _for_models)
