"""ASAM MDF files (.mf4, and the older .mdf and .dat), through asammdf."""

import io
import re
import struct
from contextlib import closing, redirect_stdout
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from ...rigs.extras import require
from ...rigs.units import seconds_per
from ..hints import Hints
from ..limits import check_size, check_unpacked
from .common.binary import damaged, reading
from .common.column import Column
from .common.contents import Contents
from .common.labels import mentions_time, unit_symbol
from .common.moments import later
from .common.timebase import Timebase, from_rate, from_stamps

_KIND = "MDF"
_SIGNATURE = re.compile(rb"(?:MDF     |UnFinMF )[234]\.\d")
_PACKED_BLOCK = re.compile(rb"##DZ\0{4}.{24}(.{8})", re.DOTALL)  # its group is the size once unpacked
_CHAINED_BLOCK = re.compile(rb"##(?:DG|CG|CN|DL|LD|FH|AT|EV|SR|CH)\0{4}.{16}(?=(.{8}))", re.DOTALL)
_TIME_MASTER = 1  # others count an angle, a distance or the records
_LONGEST_RECORD_S = 3e8  # ten years; some programs write nanoseconds where the standard asks for seconds


def is_mdf(data: bytes) -> bool:
    return bool(_SIGNATURE.match(data))


def read_mdf(data: bytes, hints: Hints) -> Contents:
    _check_blocks(data)
    library, contents = require("asammdf", "mdf", "reading MDF files"), Contents("mdf")
    # The library prints what it stumbles over, which must not get into --json.
    with (
        reading(_KIND),
        redirect_stdout(io.StringIO()),
        closing(library.MDF(io.BytesIO(data), process_bus_logging=False)) as file,
    ):
        chosen = hints.chosen(_titles(file))
        sizes = [(len(file.groups[at].channels), file.groups[at].channel_group) for at in chosen.values()]
        check_size(sum(count - 1 for count, _ in sizes), sum(count * records.cycles_nr for count, records in sizes))
        began = later(file.header.start_time, 0.0)
        contents.add_parts({title: _group(file, at, hints, began) for title, at in chosen.items()})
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


def _titles(file: Any) -> dict[str, int]:
    """Each group's index, by its name where that is its own, and else by its number."""
    names = [str(getattr(group.channel_group, "acq_name", "") or "") for group in file.groups]
    return {name if name and names.count(name) == 1 else f"group {at + 1}": at for at, name in enumerate(names)}


def _group(file: Any, number: int, hints: Hints, began: datetime | None) -> Contents:
    part, master = Contents("mdf"), file.masters_db.get(number)
    described = file.groups[number].channels
    base = _timebase(file, number, described[master], hints) if master is not None else from_rate(hints)
    for at in (at for at in range(len(described)) if at != master):
        signal = file.get(group=number, index=at, ignore_invalidation_bits=True, skip_channel_validation=True)
        column = Column(signal.name, unit_symbol(signal.unit), signal.samples)
        if column.values.ndim != 1 or column.values.dtype.kind not in "biuf" or not len(column.values):
            part.leave_out(f'"{column.name}", which is no series of numbers')
        elif seconds_per(column.unit) and mentions_time(column.name):
            part.leave_out(f'"{column.name}", which gives the time again')
        else:
            values = column.values.astype(column.values.dtype.newbyteorder("="))
            if signal.invalidation_bits is not None and signal.invalidation_bits.any():
                values = np.where(np.asarray(signal.invalidation_bits), np.nan, values)
                part.warn(f'the file marks some samples of "{column.name}" as invalid; they are gaps')
            part.add_signal(column.name, values, column.unit, base, (0.0, 1.0), began)
    return part


def _timebase(file: Any, number: int, master: Any, hints: Hints) -> Timebase:
    if getattr(master, "sync_type", _TIME_MASTER) != _TIME_MASTER:
        return from_rate(hints)
    stamps, source = np.array(file.get_master(number), np.float64), f'the master channel "{master.name}"'
    if not np.isfinite(stamps).all():
        raise damaged(_KIND, f"{source} does not give a time to every sample")
    if not len(stamps) or np.ptp(stamps) < _LONGEST_RECORD_S:
        return from_stamps(stamps, master.unit if seconds_per(master.unit) else "s", hints, source)
    if hints.time_unit:
        return from_stamps(stamps, "", hints, source)
    base = from_stamps(stamps, "s", hints, source)
    doubt = f"{source} spans over ten years, so it is probably not in seconds, as it claims; add --time-unit"
    return replace(base, warnings=(*base.warnings, doubt))
