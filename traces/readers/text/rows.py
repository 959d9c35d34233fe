"""The rows of a text table as columns of numbers.

Each block of clean rows is parsed at once. Any other block is read cell by cell, and what is wrong is noted.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ....rigs import VentlabError
from ....rigs.text import decode_part
from ...channel import Floats
from ...limits import MAX_SAMPLES, check_size
from ..common.contents import Contents
from ..common.split_time import counted_from_first
from .cells import is_gap, is_hexadecimal, is_value
from .clean_rows import read_clean
from .cut_row import before_cut_row
from .dialect import SPACES, Dialect, is_comment, line_end

_BLOCK_BYTES = 1 << 18  # the arrays made from one then fit in the processor's cache
_TINY_BYTES = 400  # quicker to read by hand than to hand to Arrow; a LabVIEW file may have thousands
_OVER_RANGE = 9e37  # instruments write 9.9E+37 for a reading beyond their range
_TOLERATED_FAULTS = 0.05  # of the rows; more than that is a misread layout, not a few bad cells
_CELLS_A_BYTE = 16  # short rows are filled out with gaps, which must not take all the memory
_SPARE_ROOM = 1.3  # later rows may be shorter, and so more; room that is never filled takes no memory
_FEWEST_STATUS_WORDS = 5  # in a column of whole numbers; fewer are slips of the hand
_ALWAYS_TOLERATED_FAULTS = 20


@dataclass
class _Faults:
    """Kinds of fault, each with how often it came and where first."""

    data: bytes
    found: dict[str, tuple[int, str]] = field(default_factory=dict)
    text_lines: int = 0  # comments, footers and repeated headings, which are no fault
    hexadecimal: Counter[int] = field(default_factory=Counter)  # such cells, by column

    def line_at(self, position: int) -> int:
        return self.data.count(b"\n", 0, position) + 1

    def note(self, kind: str, block_start: int, row: int, text: str) -> None:
        count, first = self.found.get(kind) or (0, f'line {self.line_at(block_start) + row}: "{text.strip()[:40]}"')
        self.found[kind] = (count + 1, first)

    def note_cells(self, cells: list[str], spoilt: list[int], block_start: int, row: int) -> None:
        self.hexadecimal.update(at for at in spoilt if is_hexadecimal(cells[at]))
        if others := [cells[at] for at in spoilt if not is_hexadecimal(cells[at])]:
            self.note("cells that are not numbers", block_start, row, others[0])

    def warnings(self, rows: int) -> list[str]:
        for kind, (count, first) in self.found.items():
            if count > max(_ALWAYS_TOLERATED_FAULTS, _TOLERATED_FAULTS * rows):
                raise VentlabError(f"{count:,} {kind} (the first is on {first}). Mend them, or export the trace again.")
        return [f"left out: {kind} ({count:,}, from {first})" for kind, (count, first) in self.found.items()]


class _Table:
    """Each block is copied into its place, and looked over, while it is still in the processor's cache."""

    def __init__(self, width: int) -> None:
        self.values, self.rows, self.is_over_range = np.empty((width, 0)), 0, False

    def append(self, block: Sequence[Floats], blocks_to_come: float) -> None:
        width, stop = len(self.values), self.rows + len(block[0])
        check_size(samples=stop * width)
        if stop > self.values.shape[1]:
            foreseen = stop + math.ceil(_SPARE_ROOM * blocks_to_come * len(block[0]))
            earlier, self.values = self.values, np.empty((width, max(stop, min(foreseen, MAX_SAMPLES // width))))
            self.values[:, : self.rows] = earlier[:, : self.rows]
        for column, values in zip(self.values, block, strict=True):
            column[self.rows : stop] = values
        added, self.rows = self.values[:, self.rows : stop], stop
        if added.size and max(np.fmax.reduce(added, None), -np.fmin.reduce(added, None)) > _OVER_RANGE:
            self.is_over_range = True


def read_rows(data: bytes, start: int, stop: int, dialect: Dialect, contents: Contents) -> dict[int, Floats]:
    """Each column of values by its index, with NaN in the gaps. What is wrong or left out is told to `contents`."""
    wanted = [at for at, cell_format in enumerate(dialect.formats) if cell_format]
    if stop - start > MAX_SAMPLES:  # only so long a file can be over the limit, and counting is quicker than reading
        check_size(samples=data.count(b"\n", start, stop) * len(dialect.filled))
    if (whole := before_cut_row(data, start, stop, dialect)) < stop:
        contents.warn("the last row is cut off, and was left out")
    faults, table = _Faults(data), _Table(len(wanted))
    while start < whole:
        end = min(whole, line_end(data, min(start + _BLOCK_BYTES, whole - 1)))
        block = read_clean(memoryview(data)[start:end], dialect, wanted) if end - start > _TINY_BYTES else None
        if block is None:
            if data.count(b"\n", start, end) * len(wanted) > _CELLS_A_BYTE * max(end - start, 100_000):
                line = faults.line_at(start)
                raise VentlabError(f"the rows from line {line} on lack most of their cells. Export the trace again.")
            block = _read_carefully(decode_part(data[start:end]), start, dialect, wanted, faults)
        table.append(block, blocks_to_come=(whole - end) / (end - start))
        start = end
    columns, rows = dict(zip(wanted, table.values[:, : table.rows], strict=True)), table.rows
    for at, count in faults.hexadecimal.items():
        if count >= _FEWEST_STATUS_WORDS and not np.any(np.nan_to_num(columns[at]) % 1):
            del columns[at]
            contents.warn(f"column {at + 1} holds hexadecimal words, and was left out")
        else:
            contents.warn(f"left out: cells that are not numbers ({count:,}, in column {at + 1})")
    for at, values in columns.items():
        if table.is_over_range and (beyond := np.abs(values) > _OVER_RANGE).any():
            values[beyond] = np.nan
            contents.warn(
                f"column {at + 1} is over range in {np.count_nonzero(beyond):,} of its rows; a peak there is lost"
            )
        if (cell_format := dialect.formats[at]) and cell_format.clock:
            columns[at] = counted_from_first(values)
    contents.warn(*faults.warnings(rows))
    if faults.text_lines:
        contents.leave_out(f"lines of text inside or below the table ({faults.text_lines:,})")
    return columns


def _read_carefully(text: str, start: int, dialect: Dialect, wanted: list[int], faults: _Faults) -> list[Floats]:
    readers = [(at, cell_format.read) for at in wanted if (cell_format := dialect.formats[at])]
    width, lead = len(dialect.formats), wanted.index(dialect.filled[0])
    rows = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text)):
        if not line.strip() or is_comment(line):
            faults.text_lines += bool(line.strip())
            continue
        cells = dialect.split(line)
        row = [read(cells[at]) if at < len(cells) else math.nan for at, read in readers]
        if row[lead] is None or (len(cells) < width and dialect.separator == SPACES):
            if any(value is not None and not math.isnan(value) for value in row) or _is_like_a_row(line):
                faults.note("rows that are not samples", start, number, line)
            else:
                faults.text_lines += 1
        elif len(cells) > width and any(is_value(cell) for cell in cells[width:]):
            faults.note("rows with more cells than the others", start, number, line)
        elif row[lead] == row[lead] or not all(map(is_gap, cells)):
            if None in row:
                faults.note_cells(cells, [wanted[at] for at, value in enumerate(row) if value is None], start, number)
            rows.append(row)
    return list(np.array(rows, np.float64).reshape(-1, len(wanted)).T)


def _is_like_a_row(line: str) -> bool:
    """A footer or a repeat of the header needs no remark, but a spoilt row does."""
    return 2 * sum(map(str.isdigit, line)) > len(line.strip())
