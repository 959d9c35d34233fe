"""How far the flame had got when the record ended."""

import numpy as np

from ...rigs import Setup
from ..flame.milestones import VENT_PLANE_SHARE, VIDEO
from ..flame.timing import Flame
from ..signals.sampling import Trace

# Times the flame's age when it last showed itself. A flame speeds up, so by then it has gone the rest of the way.
OVERDUE = 4
# Cold gas leaves a sharp-edged vent at this speed times the root of the overpressure in bar: 0.61 √(2 × 10⁵ / 1.15).
_VENT_M_S_PER_ROOT_BAR = 254.0
# Enough to follow each swing of the vent.
_FLOW_SAMPLES = 200


def flame_is_out(flame: Flame, setup: Setup) -> bool:
    """Whether a probe at or beyond the vent, or a film, has seen it."""
    return any(flame.sightings.get(name) for name in (*_outer_probes(setup), VIDEO))


def flame_is_on_its_way(flame: Flame, setup: Setup, began_s: float, end_s: float) -> bool:
    """Whether a probe inside saw it lately, and another that works is still waiting for it."""
    seen_s = [arrival.time_s for arrival in flame.arrivals.values() if arrival]
    if not seen_s or flame_is_out(flame, setup) or not _waiting(flame):
        return False
    return end_s - began_s < OVERDUE * (max(seen_s) - began_s)


def vent_is_waiting(flame: Flame, setup: Setup) -> bool:
    """Whether probes that work stand at or beyond the vent, and nothing has seen the flame there."""
    return not flame_is_out(flame, setup) and not _waiting(flame).isdisjoint(_outer_probes(setup))


def expelled_share(venting: Trace, setup: Setup) -> float | None:
    """The most of the vessel's gas that this pressure can have driven out: of burnt gas, it drives less mass."""
    if not (setup.volume_m3 and setup.vent_area_m2 and len(venting)):
        return None
    venting = venting.averaged(len(venting) // _FLOW_SAMPLES)
    speeds_m_s = _VENT_M_S_PER_ROOT_BAR * np.sign(venting.values) * np.sqrt(np.abs(venting.values))
    plug_m = speeds_m_s.cumsum() * venting.step_s
    return float((plug_m - np.minimum.accumulate(plug_m)).max()) * setup.vent_area_m2 / setup.volume_m3


def _waiting(flame: Flame) -> set[str]:
    return {probe.signal.name for probe in flame.probes if probe.sound and not probe.arrival}


def _outer_probes(setup: Setup) -> list[str]:
    if setup.rig is None:
        return ["vent"]
    plane_m = (1 - VENT_PLANE_SHARE) * setup.rig.vessel.axis_m
    on_the_axis = [each for each in setup.rig.with_role("axis") if (each.x_m or 0.0) > plane_m]
    return [each.name for each in (*setup.rig.with_role("vent"), *on_the_axis)]
