"""LabVIEW measurement files (.lvm): a file header, then segments that each have a header and rows."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from ...rigs import VentlabError
from ...rigs.text import decode, decode_part
from ..channel import Floats
from ..hints import Hints
from ..limits import MAX_LVM_SEGMENTS, check_size
from .common.contents import Contents
from .common.labels import name_and_unit
from .common.moments import later, parse_moment
from .common.timebase import Timebase, from_stamps, from_step
from .text.cells import CellFormat, decimal_marks
from .text.dialect import Dialect, as_lines, line_end
from .text.rows import read_rows

_END_OF_HEADER = b"***End_of_Header***"
_SPECIAL = re.compile(
    rb"^\*\*\*Start_Special\*\*\*.*?(?:^\*\*\*End_Special\*\*\*[^\n]*\n?|\Z)", re.MULTILINE | re.DOTALL
)
_KEYED_LINE = re.compile(rb"\n(?!NaN|Inf)[A-Za-z*]")
_BLANK = b" \t\r\n,;"  # an empty line still has its separator
_HEADER = '"X0" and "Delta_X" in the header'
_MAX_WARNINGS = 50


@dataclass(frozen=True, eq=False)
class _Piece:
    """One channel's part of one segment."""

    name: str
    unit: str
    values: Floats
    x: Floats | None
    x0: float
    step: float
    x_unit: str
    began: datetime | None


def is_lvm(data: bytes) -> bool:
    return decode(data[:64]).lstrip('"').startswith("LabVIEW Measurement")


def read_lvm(data: bytes, hints: Hints) -> Contents:
    data = as_lines(data)
    if b"***Start_Special***" in data:
        data = _SPECIAL.sub(b"", data)
    if (end := data.find(_END_OF_HEADER)) < 0:
        raise VentlabError("the LabVIEW file ends inside its header. Restore it from a backup.")
    declared = re.search(rb"^Separator(.)", data[:end], re.MULTILINE)
    separator = declared[1].decode() if declared and declared[1] in b",;" else "\t"
    file_header = _fields(data[:end], separator)
    decimal = next((mark for mark in file_header.get("Decimal_Separator", [])[1:2] if mark in (".", ",")), None)

    contents = Contents("lvm")
    pieces: dict[tuple[int, str], list[_Piece]] = {}
    header: dict[str, list[str]] = {}
    start, segments = line_end(data, end), 0
    while start < len(data):
        rows_start = start
        while rows_start < len(data) and not data[rows_start : line_end(data, rows_start)].strip(_BLANK):
            rows_start = line_end(data, rows_start)
        while rows_start < len(data) and _KEYED_LINE.match(data, rows_start - 1):
            rows_start = line_end(data, rows_start)
        header |= _fields(data[start:rows_start], separator)
        following = _KEYED_LINE.search(data, rows_start - 1)
        start = following.start() + 1 if following else len(data)
        if (segments := segments + max(1, len(header.get("X_Value", ())) - 2)) > MAX_LVM_SEGMENTS:
            raise VentlabError(f"over the limit of {MAX_LVM_SEGMENTS:,} segments × channels. Save it with one header.")
        if data[rows_start : min(start, rows_start + 4096)].strip(_BLANK):
            for at, piece in _segment(data, rows_start, start, header, separator, decimal, contents):
                pieces.setdefault((at, piece.name), []).append(piece)
            check_size(channels=len(pieces))
    for parts in pieces.values():
        _add_channel(contents, parts, hints)
    return contents


def _fields(lines: bytes, separator: str) -> dict[str, list[str]]:
    """Each header line's cells by its key, which is also the first of them: a value stands in its channel's column."""
    rows = [[cell.strip() for cell in line.split(separator)] for line in decode_part(lines).split("\n")]
    return {row[0]: row for row in rows if row[0]}


def _segment(
    data: bytes,
    start: int,
    stop: int,
    header: dict[str, list[str]],
    separator: str,
    mark: str | None,
    contents: Contents,
) -> list[tuple[int, _Piece]]:
    first_rows = [line.split(separator) for line in decode_part(data[start : min(stop, start + 4096)]).split("\n")]
    names = header.get("X_Value") or ["X_Value", *(f"Untitled {at}" for at in range(1, max(map(len, first_rows))))]
    names = names[: names.index("Comment")] if "Comment" in names else names
    check_size(channels=len(names) - names.count("X_Value"))
    if mark is None:  # early versions did not say
        mark = (
            ","
            if "," in set.union(*decimal_marks(cell for row in first_rows[:9] for cell in row[: len(names)]))
            else "."
        )
    cell_format = CellFormat(mark)
    comments = (None,) * (len(first_rows[0]) > len(names))
    dialect = Dialect(separator, (cell_format,) * len(names) + comments, tuple(range(len(names))))
    columns = read_rows(data, start, stop, dialect, contents)
    if len(contents.warnings) > _MAX_WARNINGS:
        raise VentlabError(f"many segments are damaged; the first: {contents.warnings[0]}. Restore it from a backup.")

    def field(key: str, at: int) -> str:
        return "".join(header.get(key, [])[at : at + 1])

    def number(key: str, at: int, default: float) -> float:
        value = CellFormat().read(field(key, at).replace(",", "."))
        return value if value is not None and abs(value) < 1e30 else default

    pieces, x_at = [], 0
    packet = max((number("Samples", at, 0) for at in range(len(names))), default=0)
    for at, name in enumerate(names):
        if name == "X_Value":
            x_at = at
        elif at in columns and x_at in columns and (name or not np.isnan(columns[at]).all()):
            step = number("Delta_X", at, 1.0)
            rows = _own_rows(columns[at], number("Samples", at, 0), packet)
            values, x = columns[at][rows], columns[x_at][rows]
            # A shared X column is right only for channels with the first one's step.
            own_x = step in (1, number("Delta_X", x_at + 1, 1.0)) or 3 * np.isnan(values).sum() > len(values)
            timed = ~np.isnan(x)
            values, x = (values[timed], x[timed]) if own_x and timed.any() else (values, None)
            x_unit = field("X_Unit_Label", at) or field("X_Dimension", at)
            piece = _Piece(
                name=name.replace("\\2C", ",").replace("\\09", " ") or f"column {at + 1}",
                unit=field("Y_Unit_Label", at),
                values=values,
                x=x,
                x0=number("X0", at, 0.0),
                step=step,
                x_unit="s" if x_unit.lower() in ("", "time", "time (s)") else x_unit,
                began=parse_moment(f"{field('Date', at)} {field('Time', at)}"),
            )
            pieces.append((at, piece))
    return pieces


def _own_rows(column: Floats, samples: float, packet: float) -> NDArray[np.intp]:
    """Each write adds as many rows as its longest channel has, and a shorter one fills only the first of them."""
    filled = np.flatnonzero(~np.isnan(column))
    rows = np.arange(filled[-1] + 1 if len(filled) else 0)
    return rows[rows % packet < samples] if 0 < samples < packet and (filled % packet < samples).all() else rows


def _add_channel(contents: Contents, pieces: list[_Piece], hints: Hints) -> None:
    first = pieces[0]
    pieces = [piece for piece in pieces if len(piece.values)] or [first]
    values = np.concatenate([piece.values for piece in pieces])
    if len(pieces) == 1 and pieces[0].x is None:
        base = from_step(pieces[0].step, pieces[0].x0, len(values), first.x_unit, hints, _HEADER)
    else:
        base = _joined_times(pieces, hints)
    name, unit = name_and_unit(first.name, first.unit)
    stated = {"name": first.name, "interval_s": first.step} if first.x_unit == "s" and first.step > 0 else {}
    zero_at = later(first.began, -first.x0) if first.x_unit == "s" else None  # the clock is read at X0
    unit_from = '"Y_Unit_Label" in the header' if first.unit else "its name"
    contents.add_signal(name, values, unit, base, (0.0, 1.0), zero_at, unit_from, **stated)


def _joined_times(pieces: list[_Piece], hints: Hints) -> Timebase:
    """Segments whose X starts afresh follow one another, or stand as far apart as their headers' clocks say."""
    first, times, restarted = pieces[0], [], False
    for piece in pieces:
        x = piece.x0 + piece.step * np.arange(len(piece.values)) if piece.x is None else piece.x
        if times and x[0] <= times[-1][0] and x[0] < times[-1][-1] + piece.step / 2:
            by_clock = (
                times[0][0] + (piece.began - first.began).total_seconds() if piece.began and first.began else -np.inf
            )
            follows = times[-1][-1] + piece.step
            x, restarted = x - x[0] + (by_clock if by_clock > follows + piece.step else follows), True
        times.append(x)
    stamps = np.concatenate(times)
    if first.step == 1 and len(stamps) > 1 and (np.diff(stamps) == 1).all():
        return from_step(1.0, float(stamps[0]), len(stamps), first.x_unit, hints)
    base = from_stamps(stamps, first.x_unit, hints, "the X values")
    joined = f"{len(pieces)} segments that each start their time afresh were joined into one record"
    return replace(base, warnings=(*base.warnings, joined)) if restarted else base
