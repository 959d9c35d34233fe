"""The twin's one set of constants. `benchmarks/calibrate_twin.py` fits those that it names; the rest are chosen."""

from dataclasses import dataclass, replace

import numpy as np

from ..mixtures import Mixture

# Of the unburnt gas. With the burning velocity it sets the flame's thickness, which the Reynolds numbers count in.
VISCOSITY_M2_S = 1.5e-5
BURNT_CONDUCTIVITY_W_M_K = 0.1
_AIR_KG_KMOL, _METHANE_KG_KMOL = 28.85, 16.04

# One standard deviation between repeats, as a share of the value. Draws stop at two, so no seed gives a freak.
_SCATTER = {"burning": 0.015, "cloud_stirring": 0.015, "cover_strength": 0.04, "wall_nusselt": 0.04}


@dataclass(frozen=True)
class Constants:
    # Flame
    burning: float = 1.07  # burning velocity over the tabulated one
    diffusion_exponent: float = 0.184  # it falls as this power of the fuel's molar mass over methane's
    stretch_m: float = 0.00384  # a flame of this radius burns at half speed
    wrinkling_reynolds: float = 2060.0  # cells form beyond this radius × burning velocity / viscosity
    wrinkling_exponent: float = 0.2  # Boeck, Bauwens and Dorofeev, Table 5
    axis_flow: float = 1.24  # gas speed on the axis over the section's mean
    vent_draw: float = 0.834  # share of an ideal sink's pull that the flame's tip feels
    front_bulge: float = 3.49  # the area of a flame that spans the vessel, over the cross-section
    quench_exponent: float = 0.454  # how the flame's sides die as they meet the wall
    wall_probe_fill: float = 0.4  # how far from first touch to full contact a wall probe fires
    wall_nusselt: float = 440.0  # burnt gas to wall, where width × burning velocity / viscosity is 10,000
    wall_reynolds_exponent: float = 0.367
    wall_pressure_exponent: float = 0.971
    obstacle_exponent: float = 0.5  # one obstacle that blocks half of the section doubles the pressure
    # Vent
    discharge: float = 0.584  # a sharp-edged orifice
    neck: float = 0.427  # length of the gas plug in the vent, in hole diameters
    neck_damping: float = 0.0396  # damping ratio of the Helmholtz oscillation
    burnt_lead: float = 1.48  # hole diameters before the vent at which the flame starts to lighten the flow
    burnt_at_tip: float = 0.755  # burnt share of the outflow as the tip passes the vent
    burnt_lag: float = 1.5  # hole diameters that the tip travels on while the rest turns to burnt gas
    unburnt_leak: float = 0.25  # unburnt share of the later outflow, over its share of the vessel
    cover_strength: float = 1.0  # over the stated Pstat
    cover_tear_m_s: float = 25.0
    duct_friction: float = 0.02  # Darcy's factor for a steel pipe
    # External explosion
    cloud_stirring: float = 0.408
    cloud_jet_exponent: float = 0.362
    cloud_size_exponent: float = 0.195
    cloud_delay: float = 0.675  # time to its peak, over the fireball's radius / flame speed
    jet_carry: float = 0.864  # share of the jet's speed that the flame gains outside
    # Reverse flow and acoustics
    inflow_stirring: float = 0.2  # burning velocity gained per unit of turbulence from gas drawn back in
    acoustic_gain: float = 3.3
    acoustic_vent_loss: float = 0.05
    acoustic_limit: float = 2.7  # saturated amplitude over ρ c (E - 1) S
    acoustic_burning: float = 1.9  # burning velocity gained at saturation

    def burning_share(self, gas: Mixture) -> float:
        """Burning velocity over a flat flame's.

        A heavy fuel is slow to diffuse into a curved flame. A light one is quick, which helps only a lean flame.
        """
        fuel_kg_kmol = _AIR_KG_KMOL + (gas.molar_mass_kg_kmol - _AIR_KG_KMOL) * 100 / gas.percent
        lightness = _METHANE_KG_KMOL / fuel_kg_kmol
        felt = 1.0 if lightness < 1 else min(max(2 * (1 - gas.equivalence_ratio), 0.0), 1.0)
        return self.burning * lightness ** (felt * self.diffusion_exponent)

    def scattered(self, rng: np.random.Generator) -> "Constants":
        """These constants as one shot of a series meets them."""
        draws = np.clip(rng.standard_normal(len(_SCATTER)), -2, 2).tolist()
        shares = {name: 1 + sigma * draw for (name, sigma), draw in zip(_SCATTER.items(), draws, strict=True)}
        return replace(self, **{name: getattr(self, name) * share for name, share in shares.items()})


CALIBRATED = Constants()
