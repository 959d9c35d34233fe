"""The flame at the vent, beyond it, and at its greatest area, as the probes show them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...rigs import Setup
from ...rigs.sensors import Role
from ..result.finding import Basis
from ..result.flame import Arrival


@dataclass(frozen=True)
class Event:
    time_s: float
    basis: Basis
    what: str  # completes "2.1 ms before ..."
    lasts_s: float = 0.0


def _arrival_event(name: str, arrival: Arrival, basis: Basis = "measured") -> Event:
    corrected = ", as corrected" if arrival.basis == "manual" else ""
    place = f"the {name}" if name in ("vent", "wall") else name
    return Event(arrival.time_s, basis, f"the flame reached {place}{corrected}")


def _seen(setup: Setup, arrivals: Mapping[str, Arrival | None], role: Role) -> list[tuple[str, Arrival, float | None]]:
    places = {sensor.name: sensor.x_m for sensor in setup.rig.with_role(role)} if setup.rig else {role: None}
    seen = [(name, arrival, x_m) for name, x_m in places.items() if (arrival := arrivals.get(name))]
    return sorted(seen, key=lambda each: each[1].time_s)


def flame_at_vent(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> Event | None:
    """From the vent's own probe, or one on the axis in the vent's plane."""
    seen = _seen(setup, arrivals, "vent")
    if setup.rig and not seen:
        vent_m = setup.rig.vessel.axis_m
        seen = [each for each in _seen(setup, arrivals, "axis") if abs((each[2] or 0.0) / vent_m - 1) < 0.03]
    return _arrival_event(*seen[0][:2]) if seen else None


def flame_outside(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> list[Event]:
    """Arrivals beyond the vent, in time order. They only hint at the vent and at the external explosion."""
    vent_m = setup.rig.vessel.axis_m if setup.rig else np.inf
    beyond = [each for each in _seen(setup, arrivals, "axis") if (each[2] or 0.0) > 1.03 * vent_m]
    return [_arrival_event(name, arrival, "inferred") for name, arrival, _ in beyond]


def greatest_flame_area(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> Event | None:
    """The flame at the wall; with central ignition, the later of the wall and the closed end."""
    walls = _seen(setup, arrivals, "wall")
    if not walls:
        return None
    name, arrival, _ = walls[-1]
    vessel = setup.rig.vessel if setup.rig else None
    backmost = min(setup.rig.with_role("axis"), key=lambda s: s.x_m or 0.0, default=None) if setup.rig else None
    behind = backmost and vessel and (backmost.x_m or 0.0) < vessel.axis_m / 2
    end = arrivals.get(backmost.name) if backmost and behind else None
    ignition = setup.conditions.ignition
    # From an end spark the backmost probe fires first of all, so if it fires last the spark was not there.
    if backmost and end and ignition in ("centre", None) and end.time_s > arrival.time_s:
        return _arrival_event(backmost.name, end, "measured" if ignition else "inferred")
    return _arrival_event(name, arrival, "inferred" if ignition == "centre" and not end else "measured")
