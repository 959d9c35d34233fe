"""What speeds up the burning: obstacles, turbulence from gas drawn back in, and acoustic waves."""

import math

from ...rigs import Conditions
from ...rigs.vessel import Vessel
from .constants import Constants
from .vent import Vent
from .zones import Zones

USUAL_OBSTACLE_BLOCKAGE = 0.3
_MOST_FOLDING = 10.0  # beyond this a flame is near the speed of sound, and the pressure is no longer uniform
_SEED = 0.002  # the acoustic amplitude that a flame's own noise keeps up, as a share of the saturated one
_WALL_LOSS_PER_CYCLE = 0.035


class Agitation:
    def __init__(self, vessel: Vessel, given: Conditions, constants: Constants) -> None:
        self._obstacles = (given.obstacles or 1) if given.obstructed else 0
        self._open_share = 1 - (USUAL_OBSTACLE_BLOCKAGE if given.obstacle_blockage is None else given.obstacle_blockage)
        self._constants = constants
        self._eddy_m, self._wavelength_m = vessel.hydraulic_diameter_m, 2 * vessel.axis_m
        self._turbulence_m2_s2 = 0.0
        self._saturation = 0.0
        self.acoustic_pa = 0.0
        self.acoustic_cycles = 0.0

    def raised_m_s(self, burning_m_s: float, length_share: float) -> float:
        """Obstacles are evenly spaced. Each draws the flame out as the gas narrows, and their wakes add at random."""
        constants = self._constants
        folding = self._open_share ** (-constants.obstacle_exponent * math.sqrt(self._obstacles * length_share))
        burning_m_s *= min(folding, _MOST_FOLDING)
        stirred_m_s = math.hypot(burning_m_s, constants.inflow_stirring * math.sqrt(self._turbulence_m2_s2))
        return stirred_m_s * (1 + constants.acoustic_burning * self._saturation)

    def advance(self, step_s: float, zones: Zones, vent: Vent, swelling_m3_s: float) -> None:
        if vent.flow_m3_s < 0:
            self._turbulence_m2_s2 -= step_s * vent.flow_m3_s / zones.volume_m3 * vent.jet_m_s**2
        self._turbulence_m2_s2 /= 1 + step_s * math.sqrt(self._turbulence_m2_s2) / self._eddy_m
        if vent.burnt_share:
            self._resonate(step_s, zones, vent.open_m2, swelling_m3_s)

    def _resonate(self, step_s: float, zones: Zones, vent_m2: float, swelling_m3_s: float) -> None:
        """The first mode along the vessel is fed by the heat release (Rayleigh's criterion) and leaks by the vent.

        So its growth depends on how much gas is left when the flame reaches the vent: most, with a central spark.
        """
        constants, gas = self._constants, zones.gas
        sound_m_s = zones.volume_m3 / math.sqrt(zones.compliance_m3_pa * (zones.unburnt_kg + zones.burnt_kg))
        cycles = step_s * sound_m_s / self._wavelength_m
        gain = constants.acoustic_gain * step_s * swelling_m3_s / zones.volume_m3
        loss = constants.acoustic_vent_loss * step_s * sound_m_s * vent_m2 / zones.volume_m3
        loss += _WALL_LOSS_PER_CYCLE * cycles
        fed = self._saturation + gain * (self._saturation + _SEED)
        self._saturation = fed / (1 + loss + gain * self._saturation)
        impedance = gas.density_kg_m3 * gas.sound_speed_m_s
        limit_pa = constants.acoustic_limit * impedance * (gas.expansion_ratio - 1) * gas.su_m_s
        self.acoustic_pa = self._saturation * min(limit_pa * zones.compression, zones.pressure_pa / 4)
        self.acoustic_cycles += cycles
