"""One explosion, stepped from the spark until the gas has burnt."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...rigs import Setup, VentlabError
from ...rigs.sensors import PROBE_ROLES, Sensor
from ...rigs.vessel import Vessel
from ..fuels import fuel_named
from ..mixtures import PA_PER_BAR, Mixture, mixture
from ..remarks import FLATTEST_SECTION
from .agitation import Agitation
from .cloud import Cloud
from .constants import BURNT_CONDUCTIVITY_W_M_K, CALIBRATED, VISCOSITY_M2_S, Constants
from .explosion import Explosion
from .flame import Flame
from .vent import Vent
from .zones import Zones

STEPS = 300  # while a free flame crosses the vessel
_BURNT_OUT = 0.002  # of the initial mass
_RUN_ON = 1.4  # times the burning's length, to show the decay
_SETTLED, _LONGEST_RUN_ON = 0.02, 5  # a vented vessel runs on, at most this long, until it is this near to rest
_MOST_STEPS = 100_000
_VENT = ""  # the vent's place among the probes; no sensor can have this name


def explode(setup: Setup, rng: np.random.Generator | None = None, *, constants: Constants = CALIBRATED) -> Explosion:
    """Light the mixture that `setup` describes. `rng` adds the scatter between repeats; without it there is none.

    >>> from ventlab.rigs import Conditions, load_rig
    >>> conditions = Conditions(fuel="methane", percent=10, ignition="end", kv=10.9)
    >>> explosion = explode(Setup(load_rig("leeds-10l"), conditions))
    >>> explosion.arrivals_s["T1"] < explosion.flame_at_vent_s < explosion.arrivals_s["T5"]
    True
    """
    given, vessel, spark_x_m = setup.conditions, setup.vessel, setup.spark_x_m
    if not (vessel and given.fuel and given.percent and spark_x_m is not None and (given.closed or setup.vent_area_m2)):
        raise VentlabError(
            "a simulated explosion needs a vessel (--rig or --volume), --fuel, --percent, --ignition, "
            "and the vent's size or --closed. Give those that are missing."
        )
    setup.check_vent_fits()
    setup.check_spark_fits()
    gas = mixture(
        given.fuel,
        given.percent,
        initial_pressure_bar=given.initial_pressure_bar,
        initial_temperature_k=given.initial_temperature_k,
    )
    explosion = _Run(setup, vessel, spark_x_m, gas, constants.scattered(rng) if rng else constants).finish()
    return replace(explosion, untested=untested_features(setup))


def untested_features(setup: Setup) -> tuple[str, ...]:
    """What this test has that none of the published tests had, on which the twin was calibrated or checked."""
    given, vessel = setup.conditions, setup.vessel
    features = {
        "a flat box": vessel and vessel.flatness > FLATTEST_SECTION,
        "a duct": given.ducted,
        "obstacles": given.obstructed,
        "ignition near the vent": setup.ignition == "front" and not given.closed,
        "a blend of fuels": given.fuel and fuel_named(given.fuel).is_blend,
    }
    return tuple(name for name, present in features.items() if present)


class _Run:
    def __init__(self, setup: Setup, vessel: Vessel, spark_x_m: float, gas: Mixture, constants: Constants) -> None:
        self.vessel, self.gas, self.constants = vessel, gas, constants
        self.flame = Flame(vessel, spark_x_m, setup.conditions.ignition == "side", constants)
        self.zones = Zones(gas, vessel.volume_m3, self.flame.kernel_m3)
        self.vent = Vent(setup, vessel, gas.density_kg_m3, constants)
        self.agitation = Agitation(vessel, setup.conditions, constants)
        self.cloud: Cloud | None = None
        self.dump_m3 = setup.rig.dump.volume_m3 if setup.rig and setup.rig.dump else np.inf
        self.crossing_m = max(min(vessel.hydraulic_diameter_m, vessel.axis_m), vessel.axis_m / 3)
        self.time_s = self.vented_kg = self.vented_m3 = self.cloud_kg = self.jet_m_s = self.blast_pa = 0.0
        self.dump_pa = 0.0
        self.probes = setup.rig.with_role(*PROBE_ROLES) if setup.rig else []
        self.awaited = {probe.name: self._gauge(probe) for probe in self.probes if not self._beyond_vent_m(probe)}
        self.awaited[_VENT] = partial(self.flame.past_m, vessel.axis_m)
        self.last_past_m = {name: min(past_m(), -1e-9) for name, past_m in self.awaited.items()}
        self.arrivals_s: dict[str, float] = {}

    def finish(self) -> Explosion:
        rows, residue_kg = [self._row()], _BURNT_OUT * self.zones.unburnt_kg
        while self.zones.unburnt_kg >= residue_kg and len(rows) < _MOST_STEPS:
            self._step(haste=1)
            rows.append(self._row())
        end_s, latest_s = _RUN_ON * self.time_s, _LONGEST_RUN_ON * self.time_s
        settled_bar = _SETTLED * max(row["inside_bar"] for row in rows)
        while (self.time_s < end_s or self._cloud_burning()) and len(rows) < _MOST_STEPS:
            self._step(haste=3)
            rows.append(row := self._row())
            if self.vent.open_m2 and abs(row["inside_bar"] - row["dump_bar"]) > settled_bar:
                end_s = min(max(end_s, 1.2 * self.time_s), latest_s)
        columns = dict(zip(rows[0], np.array([list(row.values()) for row in rows]).T, strict=True))
        return Explosion(
            **columns,
            arrivals_s={probe.name: self._arrival_s(probe) for probe in self.probes},
            flame_at_vent_s=self.arrivals_s.get(_VENT),
            burst_s=self.vent.burst_s,
        )

    def _step(self, haste: float) -> None:
        zones, flame, vent = self.zones, self.flame, self.vent
        flame.fit(zones.burnt_m3)
        burning_m_s = self.agitation.raised_m_s(flame.burning_m_s(zones), flame.length_share)
        step_s = haste * self._step_s(burning_m_s)
        # Half of what is left at most, so that the vent cannot take more than there is.
        burnt_m3_s = min(burning_m_s * flame.area_m2, zones.unburnt_m3 / (2 * step_s))
        swelling_m3_s = (zones.expansion - 1) * burnt_m3_s
        source_m3_s = swelling_m3_s - zones.cooling_m3_s(self._wall_conductance_w_k(), step_s)

        vent.strain_cover(self.time_s, zones.pressure_pa - zones.initial_pa)
        vent.meet_flame(flame.fore, zones)
        vent.advance(step_s, zones, zones.initial_pa + self.dump_pa + self.blast_pa, source_m3_s)
        rise_pa = step_s * (source_m3_s - vent.flow_m3_s) / zones.compliance_m3_pa
        self.agitation.advance(step_s, zones, vent, swelling_m3_s)
        squeeze_per_s = rise_pa / (step_s * zones.gamma_unburnt * zones.pressure_pa)
        flame.advance(step_s, zones, burning_m_s, squeeze_per_s, vent.draw)

        burnt_kg = step_s * burnt_m3_s * zones.unburnt_kg_m3
        unburnt_out_kg, burnt_out_kg = self._vent_gas(step_s * vent.flow_m3_s)
        zones.advance(rise_pa, -burnt_kg - unburnt_out_kg, burnt_kg - burnt_out_kg)
        self.time_s += step_s
        self._note_arrivals(step_s)
        self._update_outside()

    def _step_s(self, burning_m_s: float) -> float:
        """Short enough for the flame, its tip and the external explosion. The vent flow is stable at any step."""
        speed_m_s = self.gas.expansion_ratio * max(burning_m_s, self.gas.su_m_s / 2)
        step_s = self.crossing_m / (STEPS * max(speed_m_s, self.flame.tip_m_s / 4))
        return min(step_s, self.cloud.rise_s * 15 / STEPS) if self.cloud and self._cloud_burning() else step_s

    def _wall_conductance_w_k(self) -> float:
        """Convection to the wall that the burnt gas touches, by a Nusselt number that follows the flame's own flow."""
        zones, constants, width_m = self.zones, self.constants, self.vessel.hydraulic_diameter_m
        reynolds = self.gas.su_m_s * width_m / VISCOSITY_M2_S
        nusselt = constants.wall_nusselt * (reynolds / 1e4) ** constants.wall_reynolds_exponent
        nusselt *= zones.compression**constants.wall_pressure_exponent
        return nusselt * BURNT_CONDUCTIVITY_W_M_K / width_m * self.flame.wetted_m2

    def _vent_gas(self, volume_m3: float) -> tuple[float, float]:
        """The unburnt and burnt masses that leave with this volume. Once the flame is out, what returns is spent."""
        zones, burnt_share = self.zones, self.vent.burnt_share
        if volume_m3 < 0 and burnt_share:
            unburnt_kg, burnt_kg = 0.0, volume_m3 * self.gas.density_kg_m3
        else:
            unburnt_m3 = min(volume_m3 * (1 - burnt_share), zones.unburnt_m3 / 4)
            unburnt_kg, burnt_kg = unburnt_m3 * zones.unburnt_kg_m3, (volume_m3 - unburnt_m3) * zones.burnt_kg_m3
        self.vented_kg += unburnt_kg + burnt_kg
        self.vented_m3 += volume_m3 * zones.compression
        self.cloud_kg += unburnt_kg
        return unburnt_kg, burnt_kg

    def _update_outside(self) -> None:
        vent, swollen_m3 = self.vent, 0.0
        if not vent.burnt_share:
            self.jet_m_s = max(vent.jet_m_s, 0.0)
        if self.cloud:
            self.blast_pa, swollen_m3 = self.cloud.pressure_pa(self.time_s), self.cloud.swollen_m3(self.time_s)
        elif vent.open_m2 and _VENT in self.arrivals_s:
            cloud_m3 = max(self.cloud_kg, 0.0) / self.gas.density_kg_m3
            lit_s = max(self.arrivals_s[_VENT], vent.burst_s or 0.0)
            self.cloud = Cloud.lit(lit_s, self.gas, cloud_m3, self.jet_m_s, vent.exit_m, self.constants)
        self.dump_pa = self.zones.initial_pa * (self.vented_m3 + swollen_m3) / self.dump_m3

    def _cloud_burning(self) -> bool:
        return self.cloud is not None and self.cloud.burning(self.time_s)

    def _beyond_vent_m(self, probe: Sensor) -> float:
        return max((probe.x_m or 0.0) - self.vessel.axis_m, 0.0) if probe.role == "axis" else 0.0

    def _gauge(self, probe: Sensor) -> Callable[[], float]:
        """A function that gives how far the flame has passed this probe."""
        if probe.role == "wall":
            return partial(self.flame.past_wall_m, self.vessel.axis_m / 2 if probe.x_m is None else probe.x_m)
        return partial(self.flame.past_m, self.vessel.axis_m if probe.role == "vent" else probe.x_m or 0.0)

    def _note_arrivals(self, step_s: float) -> None:
        for name, gauge in list(self.awaited.items()):
            past_m = gauge()
            if past_m >= 0:
                self.arrivals_s[name] = self.time_s - step_s * past_m / (past_m - self.last_past_m[name])
                del self.awaited[name]
            self.last_past_m[name] = past_m

    def _arrival_s(self, probe: Sensor) -> float | None:
        if distance_m := self._beyond_vent_m(probe):
            return self.cloud.arrival_s(distance_m) if self.cloud else None
        return self.arrivals_s.get(probe.name)

    def _row(self) -> dict[str, float]:
        zones = self.zones
        return {
            "time_s": self.time_s,
            "inside_bar": (zones.pressure_pa - zones.initial_pa) / PA_PER_BAR,
            "acoustic_bar": self.agitation.acoustic_pa / PA_PER_BAR,
            "acoustic_cycles": self.agitation.acoustic_cycles,
            "outside_bar": (self.dump_pa + self.blast_pa) / PA_PER_BAR,
            "dump_bar": self.dump_pa / PA_PER_BAR,
            "unburnt_k": zones.unburnt_k,
            "burnt_k": zones.burnt_k,
            "unburnt_kg": zones.unburnt_kg,
            "burnt_kg": zones.burnt_kg,
            "vented_kg": self.vented_kg,
        }
