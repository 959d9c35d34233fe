"""What a record cannot show, and what would unlock it."""

from collections.abc import Sequence

from ...rigs import Setup
from ..conditioning.record import Prepared
from ..flame.arrivals import Probe


def what_is_missing(record: Prepared, probes: Sequence[Probe], setup: Setup, outcome: str) -> list[str]:
    """What could not be worked out, and what would unlock it."""
    if outcome == "no_ignition":
        return []
    roles = {probe.signal.role for probe in probes}
    vented = outcome == "vented"
    wants = {
        "KG needs the vessel's volume: add --volume or --rig": not vented and setup.volume_m3 is None,
        "Kv needs the vent's size and the volume: add --kv, or --vent-area with --volume": vented and setup.kv is None,
        "Flame speeds need probes with known positions: record them, and add --rig": setup.rig is None or not roles,
        "Speeds from the spark, and behind it, need its position: add --ignition": bool(
            setup.rig and roles and setup.conditions.ignition is None
        ),
        "Pfv is measured, not inferred, only with a probe at the vent": vented and "vent" not in roles,
        "Pext is measured, not inferred, only with a transducer outside the vent": vented
        and not (record.outside and record.outside.shape),
        "Pmfa needs a probe at the wall": vented and "wall" not in roles,
    }
    return [want for want, lacking in wants.items() if lacking]
