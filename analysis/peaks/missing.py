"""What a record cannot show, and what would unlock it."""

from collections.abc import Sequence

from ...rigs import Setup
from ..conditioning.record import Prepared
from ..flame.probe import Probe


def what_is_missing(record: Prepared, probes: Sequence[Probe], setup: Setup, outcome: str) -> list[str]:
    """What could not be worked out, and what would unlock it."""
    if outcome == "no_ignition":
        return []
    roles = {probe.signal.role for probe in probes}
    vented = outcome == "vented"
    has_peaks = vented and record.inside is not None
    wants = {
        "The pressure's peaks and rates of rise need a transducer inside the vessel": record.inside is None,
        "KG needs the vessel's volume: add --volume or --rig": bool(record.inside) and not (vented or setup.volume_m3),
        "Kv needs the vent's size and the volume: add --kv, or --vent-area with --volume": vented and setup.kv is None,
        "Flame speeds need probes with known positions: record them, and add --rig": setup.rig is None or not roles,
        "Speeds from the spark, and behind it, need its position: add --ignition": bool(
            setup.rig and roles and setup.ignition is None
        ),
        "Pfv is measured, not inferred, only with a probe at the vent": has_peaks and "vent" not in roles,
        "Pext is measured, not inferred, only with a transducer outside the vent": has_peaks
        and not (record.outside and record.outside.shape),
        "Pmfa is measured, not inferred, only with a probe at the wall": has_peaks and "wall" not in roles,
    }
    return [want for want, lacking in wants.items() if lacking]
