"""Where the rows of a text table start, below its header."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ....rigs.text import decode_part
from ..common.contents import NoTraceError
from .cells import is_value
from .dialect import Dialect, is_comment, line_end

_MAX_LINES_ABOVE = 5000
_ROWS_IN_A_RUN = 3  # so many rows of numbers together are the table; fewer may be settings


@dataclass(frozen=True)
class Row:
    lines_above: int
    start: int  # in bytes
    cells: list[str]


def lines_of(data: bytes) -> Iterator[tuple[int, str]]:
    """Each line with its position. Only as many are decoded as are asked for."""
    start = 0
    while start < len(data):
        end = line_end(data, start)
        yield start, decode_part(data[start:end]).rstrip("\r\n")
        start = end


def find_table(data: bytes, dialect: Dialect, earliest: int) -> tuple[list[str], Row]:
    """The lines above the table, and its first row, which is not before the byte `earliest`."""
    seen: list[str] = []
    run: list[Row] = []
    last_run = run
    for start, line in islice(lines_of(data), _MAX_LINES_ABOVE):
        cells = dialect.split(line)
        if start >= earliest and not is_comment(line) and dialect.is_row(cells):
            run.append(Row(len(seen), start, cells))
            last_run = run
            if len(run) == _ROWS_IN_A_RUN:
                break
        elif not is_comment(line) and re.search(r"[^\W\d]{2}", line) and not _is_spoilt_row(cells, run):
            run = []
        seen.append(line)
    if not last_run:
        raise NoTraceError(
            f"no row of numbers in the first {_MAX_LINES_ABOVE:,} lines. Remove what is above the table."
        )
    first = last_run[1] if len(last_run) > 1 and _numbers_the_columns(*last_run[:2]) else last_run[0]
    return seen[: last_run[0].lines_above], first


def is_spoilt_first_row(line: str, dialect: Dialect) -> bool:
    """For the line above the table. Channels may be named 1 and 2, but not 0.25."""
    cells = dialect.split(line)
    if len(cells) != len(dialect.formats) or dialect.filled[0] > 0:  # a setting's name would stand before the samples
        return False
    fractions = sum(is_value(cells[at]) and not cells[at].strip().isdigit() for at in dialect.filled)
    return fractions == len(dialect.filled) - 1 > 1


def _is_spoilt_row(cells: list[str], run: list[Row]) -> bool:
    return bool(run) and len(cells) == len(run[-1].cells) and 2 * sum(map(is_value, cells)) > len(cells) > 3


def _numbers_the_columns(*rows: Row) -> bool:
    """Whether the first row is the "0,1,2" that programs write where columns have no names."""
    first, second = ([cell.strip() for cell in row.cells if cell.strip()] for row in rows)
    counts = ([str(number) for number in range(origin, origin + len(first))] for origin in (0, 1))
    return len(first) > 1 and first in counts and not all(cell.lstrip("-").isdigit() for cell in second[1:])
