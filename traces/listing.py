"""What a file holds, as `ventlab info` lists it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .channel import Channel
from .hints import Hints
from .opening import read_file
from .shot import Shot

_UNSTATED = {"time_from": None, "unit_from": None}


def describe_file(path: Path, reading: Mapping[str, Any]) -> dict[str, Any]:
    """Plain values, ready for JSON. `reading` holds keywords of `load_shot`. A file need not have times."""
    found, _ = read_file(path, Hints.among(reading))
    if isinstance(found, Shot):
        kind, channels, warnings = "shot", [_described(channel) for channel in found.channels], list(found.warnings)
        more = {
            "rig": found.rig.name if found.rig else None,
            "conditions": found.conditions.model_dump(exclude_none=True),
            "sources": [vars(source) for source in found.sources],
        }
    else:
        kind, more = found.format, {"layout": found.layout, "left_out": found.left_out}
        channels = [_described(channel) | _UNSTATED | found.stated[name] for name, channel in found.channels.items()]
        warnings = [*found.warnings, *dict.fromkeys(found.untimed.values())]
    return {
        "file": str(path),
        "format": kind,
        "channels": [{key: _finite(value) for key, value in channel.items()} for channel in channels],
        "simulated": found.simulated,
        "recorded_at": found.recorded_at,
        **more,
        "warnings": warnings,
    }


def _described(channel: Channel) -> dict[str, Any]:
    values = channel.values
    known = values[np.isfinite(values)]
    stamped = channel.stamps_s is not None and len(channel) > 0
    return {
        "name": channel.name,
        "unit": channel.unit or None,
        "samples": len(channel),
        "interval_s": channel.interval_s,
        "start_s": float(channel.time_s[0]) if stamped else channel.start_s if channel.timed else None,
        "even": channel.interval_s is not None,
        "min": float(known.min()) if len(known) else None,
        "max": float(known.max()) if len(known) else None,
        "first": float(values[0]) if len(values) else None,
        "last": float(values[-1]) if len(values) else None,
    }


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
