"""The one reader of text tables. What is special to a maker is described in vendors/."""

from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from ....rigs.text import decode_part
from ...channel import Floats
from ...hints import Hints
from ..common.column import Column
from ..common.columns import add_columns
from ..common.contents import Contents, NoTraceError
from ..common.labels import is_time_name, is_unit
from ..common.moments import parse_moment
from .cells import CellFormat, is_value
from .dialect import NO_TABLE, Dialect, as_lines, find_dialect, find_separator, sample_lines, split_line
from .header import Labels, read_header
from .labelling import with_settings
from .rows import read_rows
from .settings import Settings, is_unit_key
from .table_start import find_table, is_spoilt_first_row, lines_of
from .transposed import with_samples_in_rows
from .vendors import vendor_of

_SIDE_LINES = 30  # settings beside the samples end within so many lines
_SIDE_WIDTH = 3


def read_text(data: bytes, hints: Hints) -> Contents:
    data = as_lines(data)
    if not data or data.isspace():
        raise NoTraceError("the file is empty. Export the trace again.")
    vendor = vendor_of(data)
    data = with_samples_in_rows(vendor.prepared(data))
    contents, settings = Contents(vendor.format, vendor.name or None), Settings(vendor)
    headings, stop = vendor.find_headings(data), vendor.table_end(data)
    earliest = headings.end() if headings else 0

    first_lines = [line for _, line in islice(lines_of(data), _SIDE_LINES)]
    sampled = sample_lines(data[earliest:stop])
    separator = find_separator(sampled, first_lines, hints.decimal_mark)
    side = _take_side_settings([split_line(line, separator) for line in first_lines], settings)
    rows = [_without(side, split_line(line, separator)) for line in sampled]
    dialect = find_dialect(rows, separator, hints.decimal_mark)
    dialect = replace(dialect, formats=tuple(None if at in side else kind for at, kind in enumerate(dialect.formats)))

    above, first_row = find_table(data, dialect, earliest)
    if side:
        above = [separator.join(_without(side, dialect.split(line))) for line in above]
    known = headings.groupdict(b"") if headings else None
    names_line, units_line = (decode_part((known or {}).get(row, b"")).rstrip("\r") for row in ("names", "units"))
    labels = read_header(above, dialect, settings, (names_line, units_line) if headings else None)
    dialect = _with_unit_columns(dialect, rows, labels)
    if above and is_spoilt_first_row(above[-1], dialect):
        contents.warn(f'left out: the first row, which is not all numbers (line {len(above)}: "{above[-1][:40]}")')
    if len(above) > 1:
        contents.leave_out(f"the {len(above):,} lines above the table, apart from the names, units and settings used")

    values = read_rows(data, first_row.start, stop, dialect, contents)
    columns = _columns(values, dialect, labels, first_row.cells)
    if not columns or len(columns[0].values) < 2:
        raise NoTraceError(NO_TABLE)
    _note_unread_columns(contents, dialect, labels, {column.position - 1 for column in columns} | side)
    columns = with_settings(columns, settings, above, contents)
    add_columns(contents, columns, hints, settings.sampling(), settings.zero_at)
    return contents


def _take_side_settings(rows: list[list[str]], settings: Settings) -> set[int]:
    """For settings that stand in three columns beside each channel. Returns the columns that they fill."""
    blocks = [at for at, cell in enumerate(rows[0]) if cell.strip() == settings.vendor.beside != ""]
    if not (blocks and all("".join(rows[0][at + _SIDE_WIDTH : at + _SIDE_WIDTH + 2]).strip() for at in blocks)):
        return set()
    has_samples_beside = any(is_value(cell) for row in rows[1:4] for cell in row[_SIDE_WIDTH : _SIDE_WIDTH + 1])
    if not has_samples_beside or rows[0][2][:1].isdigit():
        return set()
    for row in rows:
        settings.take([cell for at in blocks for cell in row[at : at + 2]])
    return {at + step for at in blocks for step in range(_SIDE_WIDTH)}


def _without(side: set[int], cells: list[str]) -> list[str]:
    return ["" if at in side else cell for at, cell in enumerate(cells)]


def _with_unit_columns(dialect: Dialect, rows: list[list[str]], labels: Labels) -> Dialect:
    """A column of text may give the unit of the number on its left, row by row."""
    formats = list(dialect.formats)
    for at in (at for at in range(1, len(formats)) if formats[at] is None and at - 1 in dialect.filled):
        cells = Counter(row[at].strip() for row in rows if at < len(row) and dialect.is_row(row))
        heading = labels[at][0].casefold()
        is_headed_so = is_unit_key(heading) or "unit" in heading or (not heading and not labels[at - 1][1])
        if cells and is_headed_so and all(map(is_unit, cells)) and "H" not in cells:  # H is "high", not hours
            formats[at] = CellFormat(unit=cells.most_common(1)[0][0], holds_units=True)
    return replace(dialect, formats=tuple(formats))


def _columns(values: dict[int, Floats], dialect: Dialect, labels: Labels, first_cells: list[str]) -> list[Column]:
    columns: list[Column] = []
    for at, found in values.items():
        name, unit = labels[at]
        kind = dialect.formats[at] or CellFormat()
        if kind.holds_units:
            if at - 1 in values:
                scaled = columns[-1].values * found
                columns[-1] = replace(columns[-1], values=scaled, unit=kind.unit, unit_from=f"column {at + 1}")
        elif kind.clock:
            began = parse_moment(" ".join(first_cells[max(0, at - 1) : at + 1]))  # the date may have its own column
            columns.append(Column(name, "s", found, at + 1, clock=True, began=began))
        elif kind.unit and (is_unit(kind.unit) or not unit):
            columns.append(Column(name, kind.unit, found, at + 1, unit_from="its cells"))
        elif at in dialect.filled or not np.isnan(found).all():
            columns.append(Column(name, unit, found, at + 1))
    return columns


def _note_unread_columns(contents: Contents, dialect: Dialect, labels: Labels, read: set[int]) -> None:
    for at, kind in enumerate(dialect.formats):
        name, unit = labels[at]
        if at in read or (kind and (kind.holds_units or at in dialect.filled or not name)):
            continue
        reason = "is empty" if kind else "holds text, not numbers"
        if is_unit(unit) and not is_time_name(name):  # someone meant it to be a signal
            contents.warn(f'column "{name}" {reason}, and was left out')
        else:
            contents.leave_out(f'column "{name}", which {reason}' if name else f"column {at + 1}, which {reason}")
