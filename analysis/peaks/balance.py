"""The vessel's own balance, from which the burning rate is inferred.

The volume that burning adds each second either compresses the gas in the vessel or leaves through the vent:

    burning = V / (γ P) dp/dt + A u

The speed u in the vent follows from the pressure across it, with the inertia of the gas in the vent's neck:

    ρ L du/dt + ρ u |u| / (2 Cd²) = p inside - p outside

With no burning, these two equations describe the Helmholtz swing. So ringing adds little to the inferred rate.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...rigs import Setup
from ...rigs.units import STANDARD_PRESSURE_BAR
from ...traces.channel import Floats
from ..signals.filters import moving_average
from ..signals.sampling import Trace
from .landmarks import Landmarks
from .maxima import Maximum
from .observations import PA_PER_BAR, SOUND_M_S, UNBURNT_KG_M3, Observations

# Round values for any fuel in air. The evidence is made of ratios of the rate, in which their errors mostly cancel.
_GAMMA, _EXPANSION_RATIO = 1.35, 6.5
_DISCHARGE_COEFFICIENT = 0.65
# The plug of gas that moves in a hole in a thin wall is this many diameters long.
_NECK_DIAMETERS = 0.8
# Through a choked vent, the volume flow is what this share of the initial pressure would drive through a free one.
_CHOKED_SHARE = 0.3
# The outflow turns from unburnt to burnt gas over about this share of the flame's time to the vent.
_TURNS_BURNT_IN = 0.3
# The vent's equation is stepped in Python, so a long record is thinned to this many samples.
_MOST_STEPS = 200


@dataclass(frozen=True, eq=False)
class Balance:
    """Both rates are the volume that burning adds, in m³/s."""

    apparent: Trace  # if the inside pressure had no other cause, and only unburnt gas left the vent
    burning: Trace  # allowing for burnt gas in the vent and for the outside pressure, and averaged over a swing
    helmholtz_s: float  # the period of the swing with the vessel full of cold gas; hot gas halves it


def infer_burning(seen: Observations, maxima: list[Maximum], marks: Landmarks) -> Balance | None:
    """None where the volume or the vent's area is not known."""
    setup = seen.setup
    volume_m3, area_m2 = setup.volume_m3, setup.vent_area_m2
    if not (volume_m3 and area_m2 and maxima):
        return None
    last_s = max(each.time_s for each in maxima)
    inside = seen.coarse.between(-math.inf, last_s + seen.age_s(last_s) / 2)
    inside = inside.averaged(math.ceil(len(inside) / _MOST_STEPS))
    time_s, neck_m = inside.time_s, _neck_m(setup, area_m2)
    initial_bar = setup.conditions.initial_pressure_bar or STANDARD_PRESSURE_BAR
    compression = volume_m3 / _GAMMA * inside.slope().values / np.maximum(initial_bar + inside.values, 0.1)

    def rate(across_bar: Floats, leaving_kg_m3: Floats) -> Trace:
        choked_bar = _CHOKED_SHARE * initial_bar
        driving_pa = PA_PER_BAR * np.sign(across_bar) * choked_bar * -np.expm1(-np.abs(across_bar) / choked_bar)
        speed_m_s = _vent_speed_m_s(driving_pa * (time_s >= marks.opened_s), leaving_kg_m3, neck_m, inside.step_s)
        return inside.with_values(compression + area_m2 * speed_m_s)

    exit_s = _exit_s(maxima, marks)
    burnt_share = np.clip((time_s - exit_s) / (_TURNS_BURNT_IN * seen.age_s(exit_s)), 0, 1)
    outside_bar = np.interp(time_s, seen.outside.trace.time_s, seen.outside.trace.values) if seen.outside else 0.0
    burning = rate(inside.values - outside_bar, UNBURNT_KG_M3 / (1 + (_EXPANSION_RATIO - 1) * burnt_share))
    helmholtz_s = 2 * math.pi / SOUND_M_S * math.sqrt(volume_m3 * neck_m / area_m2)
    swing_s = min(helmholtz_s / 2, seen.age_s(exit_s) / 4)
    apparent = rate(inside.values, np.full(len(inside), UNBURNT_KG_M3))
    return Balance(apparent, moving_average(moving_average(burning, swing_s), swing_s), helmholtz_s)


def _neck_m(setup: Setup, area_m2: float) -> float:
    """The length of the moving plug: the vent's own, the duct's, and a part of the vessel's."""
    neck_m = _NECK_DIAMETERS * math.sqrt(4 * area_m2 / math.pi)
    if setup.duct_length_m and setup.duct_diameter_m:
        neck_m += setup.duct_length_m * area_m2 / (math.pi * setup.duct_diameter_m**2 / 4)
    if setup.vessel:
        neck_m += min(area_m2 / setup.vessel.cross_section_m2, 1.0) * setup.vessel.axis_m / 3
    return neck_m


def _exit_s(maxima: list[Maximum], marks: Landmarks) -> float:
    """When burnt gas began to leave: as a sensor saw it, else before the sharp peak, else at the highest one."""
    if marks.flame_exit:
        return marks.flame_exit.time_s
    if marks.sudden:
        return marks.sudden.foot_s
    return max(maxima, key=lambda each: (each.time_s > marks.opened_s, each.pressure_bar)).time_s


def _vent_speed_m_s(driving_pa: Floats, leaving_kg_m3: Floats, neck_m: float, step_s: float) -> Floats:
    """Each step takes the loss at the new speed, which keeps it stable however long the step is."""
    speeds_m_s, speed_m_s = [], 0.0
    inertia = (leaving_kg_m3 * neck_m / step_s).tolist()
    loss = (2 * leaving_kg_m3 / _DISCHARGE_COEFFICIENT**2).tolist()
    for pressure_pa, linear, quadratic in zip(driving_pa.tolist(), inertia, loss, strict=True):
        push_pa = linear * speed_m_s + pressure_pa
        speed_m_s = 2 * push_pa / (linear + math.sqrt(linear * linear + quadratic * abs(push_pa)))
        speeds_m_s.append(speed_m_s)
    return np.array(speeds_m_s)
