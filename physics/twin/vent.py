"""The vent: its cover, and the flow through it in either direction, with the inertia of the gas in its neck."""

import math

from ...rigs import Setup
from ...rigs.vessel import Vessel
from ..mixtures import PA_PER_BAR
from .constants import Constants
from .flame import Draw, Tip
from .zones import Zones

_OUTER_PLUG = 0.4  # the share of the moving plug that is outside, and so stays as heavy as air


class Vent:
    """A closed vessel is a vent of no area."""

    def __init__(self, setup: Setup, vessel: Vessel, density_kg_m3: float, constants: Constants) -> None:
        self._constants, self._neck_kg_m3 = constants, density_kg_m3
        self._area_m2 = setup.vent_area_m2 or 0.0
        self._holes = setup.conditions.vent_count or 1
        self.hole_m = math.sqrt(4 * self._area_m2 / (math.pi * self._holes))
        self._span_m = math.sqrt(4 * self._area_m2 / math.pi)
        porosity = min(self._area_m2 / vessel.cross_section_m2, 1.0)
        # The jet contracts less as the hole takes up more of the wall, and not at all from an open end.
        self._discharge = constants.discharge + (1 - constants.discharge) * porosity**3
        # The gas along the vessel moves too, more slowly than in the vent.
        self._neck_m = constants.neck * self._span_m + porosity * vessel.axis_m / 3
        self._duct_loss, self.exit_m = 0.0, self.hole_m
        if bore_m := setup.duct_diameter_m:
            self._add_duct(setup.duct_length_m, bore_m)
        self._burst_pa = (setup.conditions.pstat_bar or 0.0) * PA_PER_BAR * constants.cover_strength
        self.burst_s: float | None = None
        self.open_m2 = 0.0 if self._burst_pa else self._area_m2
        self.speed_m_s = 0.0  # flow over the open area, outwards, at the density upstream
        self.burnt_share = 0.0  # of the outflow, by volume

    def _add_duct(self, length_m: float, bore_m: float) -> None:
        """More gas to accelerate, and more loss: friction, and a second throat if it is narrower than the vent."""
        speed_ratio = (self._span_m / bore_m) ** 2
        self._neck_m += length_m * speed_ratio
        friction = self._constants.duct_friction * length_m / bore_m * speed_ratio**2
        self._duct_loss = friction + max(speed_ratio**2 - 1, 0.0) / self._discharge**2
        self.exit_m = bore_m

    @property
    def flow_m3_s(self) -> float:
        return self.speed_m_s * self.open_m2

    @property
    def jet_m_s(self) -> float:
        return self.speed_m_s / self._discharge

    @property
    def draw(self) -> Draw:
        return Draw(self.flow_m3_s, self.burnt_share, self._area_m2, self._holes) if self.open_m2 else Draw()

    def strain_cover(self, time_s: float, load_pa: float) -> None:
        """A cover starts to tear at Pstat and takes time to clear, so the pressure overshoots."""
        if self.open_m2 == self._area_m2:
            return
        if self.burst_s is not None:
            torn = (time_s - self.burst_s) * self._constants.cover_tear_m_s / self._span_m
            self.open_m2 = self._area_m2 * min(torn, 1.0) ** 2
        elif load_pa >= self._burst_pa:
            self.burst_s = time_s

    def meet_flame(self, tip: Tip, zones: Zones) -> None:
        """The outflow turns to burnt gas in part as the narrow tip nears the vent, and wholly once it is through."""
        constants, beyond_m = self._constants, tip.travel_m - tip.room_m
        scale_m = min(self._span_m, max(tip.room_m, self._span_m / 10) / 3)
        if not self.open_m2 or beyond_m <= -constants.burnt_lead * scale_m:
            return
        if beyond_m < 0:
            through = constants.burnt_at_tip * (1 + beyond_m / (constants.burnt_lead * scale_m))
        else:
            through = 1 - (1 - constants.burnt_at_tip) * math.exp(-beyond_m / (constants.burnt_lag * scale_m))
        self.burnt_share = through * (1 - constants.unburnt_leak * zones.unburnt_m3 / zones.volume_m3)

    def advance(self, step_s: float, zones: Zones, outside_pa: float, source_m3_s: float) -> None:
        """Accelerate the plug of gas in the neck, against the orifice's loss.

        The loss is taken at the new speed. The pressure is the old one where the step resolves the Helmholtz
        oscillation, which then keeps its energy, and the new one where it does not, which keeps any step stable.
        """
        if not self.open_m2:
            return
        air_kg_m3, inside_pa = zones.gas.density_kg_m3, zones.pressure_pa
        leaving_kg_m3 = zones.unburnt_kg_m3 + self.burnt_share * (zones.burnt_kg_m3 - zones.unburnt_kg_m3)
        flushed = min(abs(self.jet_m_s) * step_s / self._neck_m, 1.0)
        self._neck_kg_m3 += flushed * ((leaving_kg_m3 if self.speed_m_s > 0 else air_kg_m3) - self._neck_kg_m3)
        inertia = self._neck_m * (self._neck_kg_m3 + _OUTER_PLUG * (air_kg_m3 - self._neck_kg_m3))
        stiffness = self.open_m2 / zones.compliance_m3_pa
        phase = step_s * math.sqrt(stiffness / inertia)
        ahead_s = step_s * phase**2 / (1 + phase**2)
        drive_pa = inertia * self.speed_m_s / step_s + inside_pa - outside_pa
        drive_pa += ahead_s * source_m3_s / zones.compliance_m3_pa
        linear = inertia / step_s * (1 + 2 * self._constants.neck_damping * phase) + ahead_s * stiffness
        ratio = min(inside_pa, outside_pa) / max(inside_pa, outside_pa)
        quadratic = (leaving_kg_m3 if drive_pa > 0 else air_kg_m3) * (self._discharge**-2 + self._duct_loss) / 2
        quadratic /= expansibility_squared(ratio, zones.gamma_unburnt)
        self.speed_m_s = 2 * drive_pa / (linear + math.sqrt(linear**2 + 4 * quadratic * abs(drive_pa)))


def expansibility_squared(pressure_ratio: float, gamma: float) -> float:
    """The square of a nozzle's isentropic mass flow, choked or not, over that of an incompressible fluid."""
    if pressure_ratio > 0.9999:
        return 1.0
    throat = max(pressure_ratio, (2 / (gamma + 1)) ** (gamma / (gamma - 1)))
    return gamma / (gamma - 1) * (throat ** (2 / gamma) - throat ** (1 + 1 / gamma)) / (1 - pressure_ratio)
