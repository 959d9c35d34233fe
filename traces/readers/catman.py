"""HBM catman's binary files (.bin): a header for each channel, and then each channel's samples in one piece.

The one library for them, apread, asks questions on the terminal, drops channels and installs OpenCV. This reader's
values were checked against it.
"""

import re
import struct
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ...rigs import VentlabError
from ...rigs.units import seconds_per
from ..channel import Channel
from ..hints import Hints
from ..limits import check_size
from .common.binary import Fields, damaged, samples_of
from .common.contents import Contents
from .common.labels import mentions_time, unit_symbol
from .common.moments import from_serial_days
from .common.timebase import Timebase, from_stamps, from_step

_KIND = "catman"
_VERSIONS = range(5006, 5030)
_FIRST_READ_VERSION = 5012  # catman 5.0; catmanEasy and catmanAP write it too
_SPARE_TEXTS = 32
_PRECISION_AT = 140  # in a channel's extended header
_DTYPES = {0: "<f8", 1: "<f4", 2: "<u2"}
_FULL_SCALE = 32_767  # of two-byte samples, which span the channel's own least and greatest value
_WALL_CLOCK = re.compile("hardware|NTP|IRIG|PTP", re.IGNORECASE)  # in the name of a time since 1970
_OVERFLOW = -1_000_000.0  # what catman stores for an open or overloaded input


@dataclass(frozen=True)
class _Header:
    name: str
    unit: str
    count: int
    text_width: int  # 0 for a channel of numbers
    precision: int
    step_ms: float
    began: datetime | None


def is_catman(data: bytes) -> bool:
    """There is no signature, but a version, where the samples start, and the length of a comment."""
    version, samples_at, comment_bytes = struct.unpack("<hih", data[:8].ljust(8, b"\xff"))
    return version in _VERSIONS and 0 <= comment_bytes < samples_at < 1 << 26


def read_catman(data: bytes, hints: Hints) -> Contents:
    fields, contents = Fields(data, _KIND), Contents("catman")
    headers = _headers(fields)
    signals, times = [], []
    for header in headers:
        if header.text_width or not header.count:
            fields.take(header.count * header.text_width)
            contents.leave_out(f'"{header.name}", which {"holds text" if header.count else "has no samples"}')
        else:
            is_time = seconds_per(header.unit) and mentions_time(header.name)
            (times if is_time else signals).append((header, _channel(fields, header)))
    for header, channel in signals:
        if overflows := np.count_nonzero(channel.samples == _OVERFLOW):
            contents.warn(f'"{header.name}" holds catman\'s mark of an overflow, -1000000, in {overflows:,} samples')
        base = _timebase(header, [time for _, time in times if len(time) == header.count], hints)
        contents.add_signal(header.name, channel.samples, header.unit, base, channel.scale, header.began)
    contents.leave_out(*(f'"{header.name}", which is a time' for header, _ in times))
    return contents


def _timebase(header: _Header, times: list[Channel], hints: Hints) -> Timebase:
    """A time channel is stored no more precisely than a signal, so the header's step is used where they agree."""
    step_s = header.step_ms / 1000
    for time in (time for time in times if not _WALL_CLOCK.search(time.name)):
        stamps_s = time.values * (seconds_per(time.unit) or 1.0)
        if not np.isfinite(stamps_s).all():
            continue
        if not abs(stamps_s[-1] - stamps_s[0] - step_s * (header.count - 1)) < step_s:
            return from_stamps(stamps_s, "s", hints, f'the times in "{time.name}"')
        source = f'the first of the times in "{time.name}", and the step in the channel\'s header'
        return from_step(step_s, float(stamps_s[0]), header.count, "s", hints, source)
    return from_step(step_s, 0.0, header.count, "s", hints, "the step in the channel's header")


def _headers(fields: Fields) -> list[_Header]:
    """Leaves `fields` at the first sample."""
    version, samples_at = fields.numbers("hi")
    if version < _FIRST_READ_VERSION:
        raise VentlabError("it is a file of catman 4.5 or older. Open it in a newer catman and save it, or export it.")
    for _ in range(1 + _SPARE_TEXTS):
        fields.counted()
    count, _ = fields.numbers("hi")
    check_size(channels=count)
    fields.take(4 * count + 4)
    headers = [_header(fields) for _ in range(count)]
    if fields.position > samples_at:
        raise damaged(_KIND, "its headers run into its samples")
    check_size(samples=sum(header.count for header in headers))
    fields.position = samples_at
    return headers


def _header(fields: Fields) -> _Header:
    _, count = fields.numbers("hi")
    name, unit, _ = fields.text(), fields.text(), fields.text()
    is_text, width, _ = fields.numbers("hhd")
    extended = fields.counted("i")
    began_days, step_ms = Fields(extended, _KIND).numbers("dd")
    *_, table_points = fields.numbers("bbB")
    fields.take(8 * table_points + 2)
    fields.counted()  # a formula
    fields.counted("i")  # the sensor's description
    precision = extended[_PRECISION_AT] if len(extended) > _PRECISION_AT else 0
    if precision not in _DTYPES or count < 0 or (is_text and width <= 0):
        raise damaged(_KIND, f'the header of "{name}" describes no known kind of samples')
    began = from_serial_days(began_days)
    return _Header(name, unit_symbol(unit), count, width if is_text else 0, precision, step_ms, began)


def _channel(fields: Fields, header: _Header) -> Channel:
    dtype, scale = np.dtype(_DTYPES[header.precision]), (0.0, 1.0)
    if dtype.kind == "u":
        least, greatest = fields.numbers("dd")
        scale = (least, (greatest - least) / _FULL_SCALE)
    values = samples_of(fields.take(header.count * dtype.itemsize), dtype)
    return Channel(header.name, values, header.unit, scale=scale)
