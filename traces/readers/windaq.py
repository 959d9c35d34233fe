"""DATAQ's WinDaq files (.wdq, and .wdh with 16 bits), which DATAQ calls the CODAS format.

There is no well-kept library for them.
"""

from datetime import UTC, datetime

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from .common.binary import Fields, damaged, samples_of, text_of
from .common.contents import Contents
from .common.labels import unit_symbol
from .common.moments import later
from .common.timebase import from_step

_KIND = "WinDaq"
_TABLE_AT, _ENTRY_BYTES = 110, 36  # the table of channels
_HEADER_END = b"\x01\x80"
_SHORT_HEADER_BYTES = 1156  # holds up to 29 channels, whose count then has only five bits
_FLAGS_AT, _SIXTEEN_BITS, _PACKED = 100, 1 << 1, 1 << 14
_FIRST_MARKER_BYTES = 8  # every recording marks its own start


def is_windaq(data: bytes) -> bool:
    header_bytes = int.from_bytes(data[6:8], "little")
    return data[4:6] == bytes([_TABLE_AT, _ENTRY_BYTES]) and data[header_bytes - 2 : header_bytes] == _HEADER_END


def read_windaq(data: bytes, hints: Hints) -> Contents:
    contents = Contents("windaq")
    count, header_bytes, sample_bytes, marker_bytes, note_bytes, step_s, opened_s = Fields(data, _KIND).numbers(
        "B5xHIIH10xdi"
    )
    count &= 0x1F if header_bytes <= _SHORT_HEADER_BYTES else 0xFF
    if not count or _TABLE_AT + count * _ENTRY_BYTES > header_bytes:
        raise damaged(_KIND, f"its header has no room for {count} channels")
    [flags] = Fields(data, _KIND, _FLAGS_AT).numbers("H")
    table = Fields(data, _KIND, _TABLE_AT)
    entries = [table.numbers("8xdd6sxB4x") for _ in range(count)]
    if flags & _PACKED and any(divisor > 1 for *_, divisor in entries):
        raise VentlabError("it is a WinDaq file with channels at several rates. Export it as CSV from WinDaq.")
    if not 0 < sample_bytes <= len(data) - header_bytes:
        contents.warn("the file is cut off, or was never closed; the samples before its end were read")
        sample_bytes, marker_bytes = len(data) - header_bytes, 0
    if marker_bytes > _FIRST_MARKER_BYTES:
        contents.warn("the file has event markers; if the recording was paused at one, the later times are too early")
    words = samples_of(memoryview(data)[header_bytes : header_bytes + sample_bytes], "<i2")
    rows = words[: len(words) - len(words) % count].reshape(-1, count)
    notes = data[header_bytes + sample_bytes + marker_bytes :][:note_bytes].split(b"\0") + [b""] * count
    base = from_step(step_s, 0.0, len(rows), "s", hints)
    began = later(datetime.fromtimestamp(0, UTC), opened_s)
    for at, (slope, intercept, unit, _) in enumerate(entries):
        # The calibration is for 14 bits. The two lowest are either two more bits, or markers.
        codes, factor = (rows[:, at], slope / 4) if flags & _SIXTEEN_BITS else (rows[:, at] >> 2, slope)
        name, scale = text_of(notes[at]) or f"CH{at + 1}", (intercept, factor)
        contents.add_signal(name, np.ascontiguousarray(codes), unit_symbol(text_of(unit)), base, scale, began)
    return contents
