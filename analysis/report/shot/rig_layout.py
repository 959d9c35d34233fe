"""Where the parts of a rig are, in a section along its axis: x from the closed end, and y from the axis."""

import math
from dataclasses import dataclass

from ....rigs import Setup
from ....rigs.sensors import PRESSURE_ROLES, Sensor
from ....rigs.vessel import Vessel


@dataclass(frozen=True)
class Placed:
    """A sensor, or the spark."""

    name: str
    kind: str  # "transducer", "spark" or a probe's kind
    x_m: float
    y_m: float


def has_layout(setup: Setup) -> bool:
    """Whether the vessel's shape was stated, and there is something in it whose place could be wrong."""
    return bool((setup.rig or setup.conditions.box_m) and (placed(setup) or setup.vent_area_m2))


def half_height_m(vessel: Vessel, x_m: float) -> float:
    """From the axis to the wall."""
    if vessel.shape == "sphere":
        return math.sqrt(max(x_m * (vessel.axis_m - x_m), 0.0))
    return vessel.height_m / 2


def half_vent_m(setup: Setup, vessel: Vessel) -> float:
    """Of one central opening with the area of all the holes, and the shape of the wall that holds it."""
    share = min((setup.vent_area_m2 or 0.0) / vessel.cross_section_m2, 1.0)
    return math.sqrt(share) * half_height_m(vessel, vessel.axis_m / 2)


def placed(setup: Setup) -> list[Placed]:
    """Transducers are drawn above the axis and probes below it: a rig file gives no angle around the axis."""
    if (vessel := setup.vessel) is None:
        return []
    found = [place for sensor in (setup.rig.sensors if setup.rig else ()) if (place := _place(sensor, vessel))]
    if (x_m := setup.spark_x_m) is not None:
        found.append(Placed("Spark", "spark", x_m, half_height_m(vessel, x_m) if setup.ignition == "side" else 0.0))
    return found


def unplaced(setup: Setup) -> list[str]:
    """The sensors that the rig file gives no place for."""
    if setup.rig is None or setup.vessel is None:
        return []
    return [s.name for s in setup.rig.sensors if s.role != "spark" and _place(s, setup.vessel) is None]


def _place(sensor: Sensor, vessel: Vessel) -> Placed | None:
    x_m = vessel.axis_m if sensor.x_m is None and sensor.role == "vent" else sensor.x_m
    if x_m is None or sensor.role == "spark":
        return None
    from_axis_m = sensor.r_m
    if from_axis_m is None:
        on_end_wall = not 0 < x_m < vessel.axis_m and sensor.role == "inside"
        from_axis_m = half_height_m(vessel, x_m) if sensor.role in ("inside", "wall") else 0.0
        from_axis_m /= 2 if on_end_wall else 1  # clear of a spark in the middle of that wall
    if sensor.role in PRESSURE_ROLES:
        return Placed(sensor.name, "transducer", x_m, from_axis_m)
    return Placed(sensor.name, sensor.probe_kind, x_m, -from_axis_m)
