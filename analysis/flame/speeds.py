"""Flame speeds along the axis (Fakandu, c. 2014, section 3.6.3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from ...rigs import Setup
from ..result.flame import Arrival, FlameSpeed

# A probe in the vent's plane counts as inside, even if its place was rounded up.
_ROUNDING = 1.001


@dataclass(frozen=True)
class _Station:
    name: str
    x_m: float
    arrival: Arrival
    x_sigma_m: float


@dataclass
class Speeds:
    between_probes: list[FlameSpeed] = field(default_factory=list)
    from_spark: list[FlameSpeed] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def flame_speeds(setup: Setup, arrivals: Mapping[str, Arrival | None], spark: Arrival | None) -> Speeds:
    """Mean speeds between neighbours on one side of the spark. `spark` is None where its time is in doubt."""
    speeds = Speeds()
    if setup.rig is None:
        return speeds
    vent_m = setup.rig.vessel.axis_m
    stations = [
        _Station(sensor.name, vent_m if sensor.x_m is None else sensor.x_m, arrival, sensor.x_sigma_m)
        for sensor in setup.rig.with_role("axis", "vent")
        if (arrival := arrivals.get(sensor.name))
    ]
    stations.sort(key=lambda station: station.x_m)
    if not stations:
        return speeds
    spark_m = setup.spark_x_m
    if spark_m is None:
        # Wherever the spark was, it was next to the probe that fired first, so runs outwards from that one are safe.
        first = min(stations, key=lambda station: station.arrival.time_s)
        sides = [[station for station in stations if station.x_m >= first.x_m]]
    else:
        sides = [[s for s in stations if s.x_m > spark_m], [s for s in reversed(stations) if s.x_m < spark_m]]
    for side in filter(None, sides):
        # From the side wall the flame reaches the axis slantwise, so x is not the distance it has run.
        if spark and spark_m is not None and setup.ignition != "side" and side[0].arrival.time_s > 0:
            speeds.from_spark.append(_speed(_Station("spark", spark_m, spark, side[0].x_sigma_m), side[0]))
        inner = [station for station in side if station.x_m <= _ROUNDING * vent_m]
        _add_inner(speeds, inner)
        _add_outer(speeds, inner[-1:] + side[len(inner) :])
    return speeds


def _in_order(first: _Station, second: _Station) -> bool:
    """Whether the second fired later by more than the two times are in doubt."""
    doubt_s = math.hypot(first.arrival.sigma_s, second.arrival.sigma_s)
    return second.arrival.time_s - first.arrival.time_s > 2 * doubt_s


def _speed(first: _Station, second: _Station, note: str | None = None) -> FlameSpeed:
    """Mean speed between two probes on one side of the spark, placed at their midpoint."""
    transit_s = second.arrival.time_s - first.arrival.time_s
    speed_m_s = abs(second.x_m - first.x_m) / transit_s
    timing_m = speed_m_s * math.hypot(first.arrival.sigma_s, second.arrival.sigma_s)
    return FlameSpeed(
        first=first.name,
        second=second.name,
        position_m=round((first.x_m + second.x_m) / 2, 9),
        speed_m_s=speed_m_s,
        sigma_m_s=math.hypot(timing_m, first.x_sigma_m, second.x_sigma_m) / transit_s,
        note=note,
    )


def _neighbours(stations: list[_Station]) -> list[tuple[_Station, _Station]]:
    return [(first, second) for first, second in pairwise(stations) if first.x_m != second.x_m]


def _add_inner(speeds: Speeds, stations: list[_Station]) -> None:
    for first, second in _neighbours(stations):
        if _in_order(first, second):
            speeds.between_probes.append(_speed(first, second))
        else:
            speeds.warnings.append(
                f"{second.name} did not fire clearly after {first.name}, which is nearer the spark, so there is no "
                "speed between them. Check the ignition position and the wiring"
            )


def _add_outer(speeds: Speeds, stations: list[_Station]) -> None:
    """The jet beyond the vent reaches probes in any order; then only a mean speed has a meaning."""
    pairs = _neighbours(stations)
    if all(_in_order(*pair) for pair in pairs):
        speeds.between_probes += [_speed(*pair) for pair in pairs]
        return
    first = stations[0]
    clear = [station for station in stations[1:] if station.x_m != first.x_m and _in_order(first, station)]
    fault = "probes beyond the vent fired out of order, or too close together to tell"
    if not clear:
        speeds.warnings.append(f"{fault}, so there is no speed there")
        return
    note = f"mean speed from {first.name} to {clear[-1].name}"
    speeds.between_probes.append(_speed(first, clear[-1], note))
    speeds.warnings.append(f"{fault}, so only the {note} is given")
