"""An MDF file's groups as channels. Each group has a master channel, which gives its times."""

import re
import struct
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from ....rigs.units import seconds_per
from ...channel import Floats
from ...hints import Hints
from ...limits import check_unpacked
from ..common.binary import damaged
from ..common.contents import Contents
from ..common.labels import mentions_time, unit_symbol
from ..common.moments import later
from ..common.own_process import check_installed, extracted
from ..common.timebase import Timebase, from_rate, from_stamps

_KIND = "MDF"
_SIGNATURE = re.compile(rb"(?:MDF     |UnFinMF )[234]\.\d")
_PACKED_BLOCK = re.compile(rb"##DZ\0{4}.{24}(.{8})", re.DOTALL)  # its group is the size once unpacked
_CHAINED_BLOCK = re.compile(rb"##(?:DG|CG|CN|DL|LD|FH|AT|EV|SR|CH)\0{4}.{16}(?=(.{8}))", re.DOTALL)
_LONGEST_RECORD_S = 3e8  # ten years; some programs write nanoseconds where the standard asks for seconds


def is_mdf(data: bytes) -> bool:
    return bool(_SIGNATURE.match(data))


def read_mdf(data: bytes, hints: Hints) -> Contents:
    _check_blocks(data)
    check_installed("asammdf", "mdf", _KIND)
    found = extracted(Path(__file__).with_name("extract.py"), data, "copy.mdf", _KIND)
    names = [group["name"] for group in found["groups"]]
    titles = [name if name and names.count(name) == 1 else f"group {at}" for at, name in enumerate(names, 1)]
    contents, began = Contents("mdf"), later(datetime.fromisoformat(found["began"]), 0.0)
    groups = hints.chosen(dict(zip(titles, found["groups"], strict=True)))
    contents.add_parts({title: _group(group, hints, began) for title, group in groups.items()})
    if data.startswith(b"UnFinMF"):
        contents.warn("the program that wrote the file never closed it, so its end may be missing")
    return contents


def _check_blocks(data: bytes) -> None:
    """The library takes memory on a block's word, and follows a chain of blocks that runs in a circle for ever."""
    check_unpacked(sum(struct.unpack("<Q", block[1])[0] for block in _PACKED_BLOCK.finditer(data)))
    following = {block.start(): struct.unpack("<Q", block[1])[0] for block in _CHAINED_BLOCK.finditer(data)}
    while following:
        position, chain = next(reversed(following)), set()
        while position in following:
            chain.add(position)
            position = following.pop(position)
        if position in chain:
            raise damaged(_KIND, "its blocks point to each other in a circle")


def _group(group: dict[str, Any], hints: Hints, began: datetime | None) -> Contents:
    part, base = Contents("mdf"), _timebase(hints, *group["time"]) if group["time"] else from_rate(hints)
    for name, unit, values, invalid in group["channels"]:
        if not len(values):
            part.leave_out(f'"{name}", which is no series of numbers')
        elif seconds_per(unit) and mentions_time(name):
            part.leave_out(f'"{name}", which gives the time again')
        else:
            values = values.astype(values.dtype.newbyteorder("="), copy=False)
            if invalid is not None and invalid.shape == values.shape and invalid.any():
                values = np.where(invalid, np.nan, values)
                part.warn(f'the file marks some samples of "{name}" as invalid; they are gaps')
            part.add_signal(name, values, unit_symbol(unit), base, (0.0, 1.0), began)
    return part


def _timebase(hints: Hints, name: str, unit: str, stamps: Floats) -> Timebase:
    source = f'the master channel "{name}"'
    if not np.isfinite(stamps).all():
        raise damaged(_KIND, f"{source} does not give a time to every sample")
    if not len(stamps) or np.ptp(stamps) < _LONGEST_RECORD_S:
        return from_stamps(stamps, unit if seconds_per(unit) else "s", hints, source)
    if hints.time_unit:
        return from_stamps(stamps, "", hints, source)
    base = from_stamps(stamps, "s", hints, source)
    doubt = f"{source} spans over ten years, so it is probably not in seconds, as it claims; add --time-unit"
    return replace(base, warnings=(*base.warnings, doubt))
