"""What a reader should know about the flame probes."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...rigs import Setup
from ..result.flame import Arrival
from .milestones import VENT_PLANE_SHARE
from .probe import Probe


def probe_warnings(
    probes: Sequence[Probe], arrivals: Mapping[str, Arrival | None], setup: Setup, outcome: str
) -> list[str]:
    warnings = []
    vent_m = setup.rig.vessel.axis_m if setup.rig else np.inf
    for probe in probes:
        name, sensor = probe.signal.name, probe.signal.sensor
        warnings += probe.warnings
        beyond_the_vent = sensor is not None and (sensor.x_m or 0.0) > (1 + VENT_PLANE_SHARE) * vent_m
        in_reach = outcome == "vented" or (outcome == "closed" and not beyond_the_vent)
        if probe.arrival and arrivals[name] is None:
            warnings.append(f"the arrival at {name} was removed by a correction")
        elif probe.sound and in_reach and arrivals[name] is None:
            warnings.append(f"{name} shows no flame")
        elif outcome == "no_ignition" and probe.arrival:
            warnings.append(
                f"{name} warms as if a flame had passed, though there is no pressure. Check {name} and the transducers"
            )
    return warnings
