"""A Dewesoft file's channels. Those from a bus or a GPS receiver have no rate, and keep a time for each sample."""

import io
import re
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np

from ... import limits
from ...hints import Hints
from ..common.binary import damaged, reading
from ..common.contents import Contents
from ..common.labels import unit_symbol
from ..common.moments import later
from ..common.own_process import check_installed, extracted
from ..common.timebase import Timebase, from_stamps
from ..workbook.cells import ZIP, has_member

_KIND = "Dewesoft"


def is_dewesoft(data: bytes) -> bool:
    is_packed = data.startswith(ZIP) and has_member(data, "SETUP") and has_member(data, "DBDATA")
    return is_packed or data.startswith(b"MULTI_STREAM_FILE")


def read_dewesoft(data: bytes, hints: Hints) -> Contents:
    if is_packed := data.startswith(ZIP):
        _check_packed(data)
    check_installed("dwdatareader", "dewesoft", _KIND)
    found = extracted(Path(__file__).with_name("extract.py"), data, "copy.dxz" if is_packed else "copy.dxd", _KIND)
    contents, began = Contents("dewesoft"), later(datetime.fromisoformat(found["began"]), 0.0)
    for name, unit, rate_hz, stamps_s, values in found["channels"]:
        if not len(values) or not np.isfinite(stamps_s).all():
            contents.leave_out(f'"{name}", which has no samples with times')
            continue
        own_times = Timebase(stamps_s=stamps_s, source="the file's time of each sample, in s")
        base = from_stamps(stamps_s, "s", hints) if rate_hz else own_times
        contents.add_signal(name, values, unit_symbol(unit), base, (0.0, 1.0), began)
    contents.leave_out(*(f'"{name}", which is no series of real numbers' for name in found["left_out"]))
    if unread := ", ".join(f'"{name}"' for name in found["unread"]):
        contents.warn(f"Dewesoft's library cannot decode these channels, which were left out: {unread}")
    return contents


def _check_packed(data: bytes) -> None:
    """The library unpacks the file itself, so no name in it may be a path."""
    with reading(_KIND), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    if not all(re.fullmatch(r"\w+(\.\w+)?", member.orig_filename) for member in members):
        raise damaged(_KIND, "it holds a path, where only plain names belong")
    limits.check_unpacked(sum(member.file_size for member in members))
