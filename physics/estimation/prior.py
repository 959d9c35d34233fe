"""What the published tests alone say about a test."""

import math
from dataclasses import dataclass

from ...rigs import Setup
from ...rigs.units import STANDARD_PRESSURE_BAR
from ..case import Case
from ..twin.model import untested_features
from .members import answers_for
from .track_record import TrackRecord

# What the published tests span, rounded outwards.
_VOLUMES_M3 = (0.005, 100)
_LENGTHS_OVER_DIAMETER = (0.5, 3.5)
_LEAST_KV = 1.2
_BURNING_VELOCITIES_M_S = (0.2, 1.0)
_TEMPERATURES_K = (253, 333)
_PRESSURE_DOUBT_BAR = 0.2
_FILM_BAR = 0.01  # a cover as weak as this is a film, such as the published rooms had
# For each thing that no published test had, a factor of 1.8 is added to the interval, in quadrature. It is chosen:
# about what ignition at the end, against the centre, does to the pressure.
_HALF_WIDTH_OF_A_NOVELTY = math.log(1.8)


@dataclass(frozen=True)
class Prior:
    case: Case
    log_bar: float
    half_width: float
    novelties: tuple[str, ...]  # what this test has that no published test had


def prior_for(setup: Setup, record: TrackRecord) -> Prior:
    answers = answers_for(setup)
    case, novelties = answers.case, _novelties(setup, answers.case)
    doubts = len(novelties) + (case.ignition is None)
    # What the twin makes of a duct or of obstacles was never checked, so it may be nothing, or twice as much.
    half_width = math.hypot(record.half_width, math.sqrt(doubts) * _HALF_WIDTH_OF_A_NOVELTY, answers.log_fittings)
    return Prior(case, min(record.log_bar(answers), math.log(case.gas.p_max_bar)), half_width, novelties)


def _novelties(setup: Setup, case: Case) -> tuple[str, ...]:
    gas, shape = case.gas, case.vessel.length_over_diameter
    usual = {
        "a vent cover": case.pstat_bar <= _FILM_BAR,
        f"a volume of {case.volume_m3:.3g} m³": _between(case.volume_m3, _VOLUMES_M3),
        f"L/D {shape:.2g}": _between(shape, _LENGTHS_OVER_DIAMETER),
        f"a vent as large as Kv {setup.kv:.2g}": (setup.kv or 0) >= _LEAST_KV,
        f"a burning velocity of {gas.su_m_s:.2g} m/s": _between(gas.su_m_s, _BURNING_VELOCITIES_M_S),
        f"a start at {gas.initial_temperature_k:.0f} K": _between(gas.initial_temperature_k, _TEMPERATURES_K),
        f"a start at {gas.initial_pressure_bar:.2g} bar": (
            abs(gas.initial_pressure_bar - STANDARD_PRESSURE_BAR) <= _PRESSURE_DOUBT_BAR
        ),
    }
    return (*untested_features(setup), *(name for name, is_usual in usual.items() if not is_usual))


def _between(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]
