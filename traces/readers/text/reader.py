"""Delimited text, as people, loggers and oscilloscopes save it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ....rigs import VentlabError
from ....rigs.text import decode_part
from ...hints import Hints
from ..common.columns import Column, add_columns
from ..common.contents import Contents
from ..common.labels import is_time_name, is_unit
from .cells import is_value
from .dialect import (
    NO_TABLE,
    Dialect,
    as_lines,
    find_dialect,
    find_separator,
    is_comment,
    line_end,
    sample_lines,
    split_line,
)
from .header import Settings, read_header
from .rows import read_rows
from .transposed import upright

_MAX_LINES_ABOVE = 5000
_ROWS_IN_A_RUN = 3  # so many rows of numbers together are the table; fewer may be settings
_SIDE_LINES = 30
_SIDE_WIDTH = 3


def read_text(data: bytes, hints: Hints) -> Contents:
    data = upright(as_lines(data))
    if not data or data.isspace():
        raise VentlabError("the file is empty. Export the trace again.")
    first_lines = [line for _, line in islice(_lines(data), _SIDE_LINES)]
    sampled = sample_lines(data)
    separator = find_separator(sampled, first_lines, hints.decimal_mark)
    settings = Settings()
    side = _take_side_settings([split_line(line, separator) for line in first_lines], settings)
    rows = [_without(side, split_line(line, separator)) for line in sampled]
    dialect = find_dialect(rows, separator, hints.decimal_mark)
    dialect = replace(dialect, formats=tuple(None if at in side else kind for at, kind in enumerate(dialect.formats)))

    above, start = _find_table(data, dialect)
    if side:
        above = [separator.join(_without(side, dialect.split(line))) for line in above]
    labels = read_header(above, dialect, settings)
    values, warnings = read_rows(data, start, len(data), dialect)
    if len(values[dialect.filled[0]]) < 2:
        raise VentlabError(NO_TABLE)
    columns = [
        Column(labels[at][0], "s" if kind.clock else labels[at][1] or kind.unit, values[at], at + 1, kind.clock)
        for at, kind in enumerate(dialect.formats)
        if kind and (at in dialect.filled or not np.isnan(values[at]).all())
    ]
    contents = Contents("text", warnings=warnings)
    add_columns(contents, _with_settings(columns, settings), hints, settings.sampling)
    for at, kind in enumerate(dialect.formats):
        name, unit = labels[at]
        if is_unit(unit) and not is_time_name(name) and all(column.position != at + 1 for column in columns):
            contents.warn(f'column "{name}" {"is empty" if kind else "holds text, not numbers"}, and was left out')
    return contents


def _lines(data: bytes) -> Iterator[tuple[int, str]]:
    """Each line with its position. Only as many are decoded as are asked for."""
    start = 0
    while start < len(data):
        end = line_end(data, start)
        yield start, decode_part(data[start:end]).rstrip("\r\n")
        start = end


def _take_side_settings(rows: list[list[str]], settings: Settings) -> set[int]:
    """Tektronix writes its settings in three columns beside each channel. Returns the columns that they fill."""
    blocks = [at for at, cell in enumerate(rows[0]) if cell.strip() == "Record Length"]
    if not (blocks and all("".join(rows[0][at + _SIDE_WIDTH : at + _SIDE_WIDTH + 2]).strip() for at in blocks)):
        return set()
    if (
        not any(is_value(cell) for row in rows[1:4] for cell in row[_SIDE_WIDTH : _SIDE_WIDTH + 1])
        or rows[0][2][:1].isdigit()
    ):
        return set()
    for row in rows:
        settings.take([cell for at in blocks for cell in row[at : at + 2]])
    settings.take(["Horizontal Units", "s"])
    return {at + step for at in blocks for step in range(_SIDE_WIDTH)}


def _without(side: set[int], cells: list[str]) -> list[str]:
    return ["" if at in side else cell for at, cell in enumerate(cells)]


def _find_table(data: bytes, dialect: Dialect) -> tuple[list[str], int]:
    """The lines above the table, and where it starts."""
    seen: list[str] = []
    run: list[tuple[int, int, list[str]]] = []
    last_run = run
    for start, line in islice(_lines(data), _MAX_LINES_ABOVE):
        cells = dialect.split(line)
        if not is_comment(line) and dialect.is_row(cells):
            run.append((len(seen), start, cells))
            last_run = run
            if len(run) == _ROWS_IN_A_RUN:
                break
        elif not is_comment(line) and re.search(r"[^\W\d]{2}", line) and not _is_spoilt_row(cells, run):
            run = []
        seen.append(line)
    if not last_run:
        raise VentlabError(
            f"no row of numbers in the first {_MAX_LINES_ABOVE:,} lines. Remove what is above the table."
        )
    count, start, _ = last_run[1] if len(last_run) > 1 and _numbers_the_columns(last_run) else last_run[0]
    return seen[: min(count, last_run[0][0])], start


def _is_spoilt_row(cells: list[str], run: list[tuple[int, int, list[str]]]) -> bool:
    return bool(run) and len(cells) == len(run[-1][2]) and 2 * sum(map(is_value, cells)) > len(cells) > 3


def _numbers_the_columns(run: list[tuple[int, int, list[str]]]) -> bool:
    """Whether the first row is the "0,1,2" that programs write where columns have no names."""
    first, second = ([cell.strip() for cell in cells if cell.strip()] for _, _, cells in run[:2])
    counts = ([str(number) for number in range(origin, origin + len(first))] for origin in (0, 1))
    return len(first) > 1 and first in counts and not all(cell.lstrip("-").isdigit() for cell in second[1:])


def _with_settings(columns: list[Column], settings: Settings) -> list[Column]:
    """Fill in the names and units that an oscilloscope lists above the table, and not in its headings."""
    lead = columns[0]
    implied = len(columns) > 1 and not lead.name and bool(settings.time_unit) and not _is_level(lead)
    times = [
        column
        for at, column in enumerate(columns)
        if is_time_name(column.name) or (implied and (at == 0 or column.position > columns[at - 1].position + 1))
    ]
    signals = [column for column in columns if column not in times]
    names, units = settings.for_each(len(signals))
    distinct = len({column.name for column in signals} - {""}) == len(signals)
    filled = {column: replace(column, unit=column.unit or settings.time_unit) for column in times}
    for column, name, unit in zip(signals, names, units, strict=True):
        filled[column] = replace(
            column, name=column.name if distinct else name or column.name, unit=column.unit or unit
        )
    return [filled[column] for column in columns]


def _is_level(column: Column) -> bool:
    return bool((np.diff(column.values[:1000]) < 0).any())
