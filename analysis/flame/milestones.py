"""The flame at the vent, beyond it, and at its greatest area, as the probes and a film show them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...rigs import Setup
from ...rigs.sensors import Role
from ..result.finding import Basis
from ..result.flame import Arrival

# Among the arrivals, this is the flame's exit from the vent as a film shows it.
VIDEO = "(video)"
# A probe this near the vent, as a share of the vessel's length, stands in the vent's plane.
VENT_PLANE_SHARE = 0.03
# From a spark this far along the vessel, the flame has a long way to burn backwards too.
_AWAY_FROM_CLOSED_END_SHARE = 0.25


@dataclass(frozen=True)
class Event:
    time_s: float
    basis: Basis
    what: str  # completes "2.1 ms before ..."
    lasts_s: float = 0.0


@dataclass(frozen=True)
class _Sighting:
    name: str
    arrival: Arrival
    x_m: float

    def event(self, basis: Basis = "measured") -> Event:
        place = f"the {self.name}" if self.name in ("vent", "wall") else self.name
        what = "the flame left the vent in the video" if self.name == VIDEO else f"the flame reached {place}"
        if self.arrival.basis == "manual":
            return Event(self.arrival.time_s, "manual" if basis == "measured" else basis, f"{what}, as corrected")
        return Event(self.arrival.time_s, basis, what)


def _sightings(setup: Setup, arrivals: Mapping[str, Arrival | None], role: Role) -> list[_Sighting]:
    """The probes of a role that the flame reached, in the order that it reached them."""
    places_m = {sensor.name: sensor.x_m for sensor in setup.rig.with_role(role)} if setup.rig else {role: None}
    seen = [_Sighting(name, arrival, x_m or 0.0) for name, x_m in places_m.items() if (arrival := arrivals.get(name))]
    return sorted(seen, key=lambda sighting: sighting.arrival.time_s)


def flame_at_vent(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> Event | None:
    """From the vent's own probe, else from one on the axis in the vent's plane, else from the film."""
    seen = _sightings(setup, arrivals, "vent")
    if setup.rig and not seen:
        vent_m = setup.rig.vessel.axis_m
        seen = [each for each in _sightings(setup, arrivals, "axis") if abs(each.x_m / vent_m - 1) < VENT_PLANE_SHARE]
    if not seen and (filmed := arrivals.get(VIDEO)):
        seen = [_Sighting(VIDEO, filmed, 0.0)]
    return seen[0].event() if seen else None


def flame_outside(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> list[Event]:
    """Arrivals beyond the vent, in time order. They only hint at the vent and at the external explosion."""
    if setup.rig is None:
        return []
    beyond_m = (1 + VENT_PLANE_SHARE) * setup.rig.vessel.axis_m
    return [each.event("inferred") for each in _sightings(setup, arrivals, "axis") if each.x_m > beyond_m]


def greatest_flame_area(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> Event | None:
    """The flame at the wall. From a spark away from the closed end, the later of the wall and the closed end."""
    walls = _sightings(setup, arrivals, "wall")
    if not walls:
        return None
    wall, end = walls[-1], _at_closed_end(setup, arrivals)
    burns_backwards = _burns_backwards(setup)
    # From an end spark the backmost probe fires first of all, so if it fires last the spark was not there.
    if end and burns_backwards is not False and end.arrival.time_s > wall.arrival.time_s:
        return end.event("measured" if burns_backwards else "inferred")
    return wall.event("inferred" if burns_backwards and not end else "measured")


def _burns_backwards(setup: Setup) -> bool | None:
    """Whether the spark is on the axis and well away from the closed end. None if its place is not stated."""
    ignition = setup.ignition
    if ignition == "side":
        return False
    if setup.spark_x_m is not None and setup.vessel:
        return setup.spark_x_m > _AWAY_FROM_CLOSED_END_SHARE * setup.vessel.axis_m
    return None if ignition is None else ignition != "end"


def _at_closed_end(setup: Setup, arrivals: Mapping[str, Arrival | None]) -> _Sighting | None:
    """The backmost probe on the axis, if it is in the closed half of the vessel."""
    if setup.rig is None:
        return None
    backmost = min(setup.rig.with_role("axis"), key=lambda sensor: sensor.x_m or 0.0, default=None)
    if backmost is None or (x_m := backmost.x_m or 0.0) >= setup.rig.vessel.axis_m / 2:
        return None
    arrival = arrivals.get(backmost.name)
    return _Sighting(backmost.name, arrival, x_m) if arrival else None
