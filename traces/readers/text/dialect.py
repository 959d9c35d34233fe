"""How a text table is written: its separator, its decimal mark, and what each column holds."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ....rigs import VentlabError
from ....rigs.text import decode, decode_part, plain, wide_encoding
from ...limits import MAX_LINE_BYTES, check_size
from ..common.contents import NoTraceError
from .cells import CellFormat, column_format, decimal_marks, is_gap, is_value

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A)|%|//|!|```)")
_STARTS_WITH_A_NUMBER = re.compile(r"""[\s,;|"']*[-+−(]?[.,]?\d""")
_SAMPLED_LINES = 32
NO_TABLE = "no table of numbers was found. Check that this is a trace; ventlab reads the formats in docs/formats.md."


@dataclass(frozen=True)
class Dialect:
    separator: str
    formats: tuple[CellFormat | None, ...]  # one a column; None for text
    filled: tuple[int, ...]  # the columns that were seen to hold values

    def split(self, line: str) -> list[str]:
        return split_line(line, self.separator)

    def is_row(self, cells: list[str]) -> bool:
        """Whether these cells are samples, and not a heading, a setting or a total."""
        keys = zip(cells[: self.filled[0]], self.formats, strict=False)
        if any(kind and not (is_gap(cell) or is_value(cell)) for cell, kind in keys):
            return False  # a setting, whose name stands in a column that the samples leave empty
        own = [cells[at] for at in self.filled if at < len(cells)]
        values, texts = sum(map(is_value, own)), sum(not (is_value(cell) or is_gap(cell)) for cell in own)
        return values >= max(1, texts) and len(own) >= min(2, len(self.filled)) and (is_value(own[0]) or is_gap(own[0]))


def as_lines(data: bytes) -> bytes:
    """The same text with ASCII standing as itself and each line ended by LF or CR LF. Clean text is not copied."""
    if wide_encoding(data):
        data = decode(data).encode()
    head = data[:4096]
    if b"\0" in head or data.endswith((b"\0", b"\x1a")):
        data = data.translate(None, b"\0\x1a")
    if re.search(rb"\r[^\n]", head):
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_line(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.replace('"', " ").split()
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line.replace("\r", "")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def line_end(data: bytes, start: int) -> int:
    """Just past the line that holds `start`."""
    end = data.find(b"\n", start, start + MAX_LINE_BYTES)
    if end < 0 and len(data) - start > MAX_LINE_BYTES:
        raise VentlabError(
            f"a line is over the limit of {MAX_LINE_BYTES / 1e6:g} MB. Save one sample a row, and one channel a column."
        )
    return end + 1 if end >= 0 else len(data)


def sample_lines(data: bytes) -> list[str]:
    """Lines of numbers from all through the file, so that no preamble can mislead."""
    starts = {line_end(data, len(data) * part // _SAMPLED_LINES) for part in range(_SAMPLED_LINES)}
    starts = sorted({0, *starts, *(line_end(data, start) for start in starts)})
    lines = [decode_part(data[start : line_end(data, start)]).rstrip("\r\n") for start in starts]
    lines = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    numeric = [line for line in lines if _STARTS_WITH_A_NUMBER.match(line)]
    return (
        numeric if 4 * len(numeric) >= len(lines) or 1 < len(numeric) == len(set(numeric)) < 8 else lines[1:] or lines
    )


def find_separator(lines: list[str], first_lines: list[str], decimal: str | None) -> str:
    """The one under which most cells are numbers."""
    if not lines:
        raise NoTraceError(NO_TABLE)
    if sum(bool(re.fullmatch(r"\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*", line)) for line in lines) == len(lines):
        return "," if _is_two_columns(lines, first_lines, decimal) else ";"
    some = lines[:: max(1, len(lines) // 8)]
    shares = {}
    for separator in _SEPARATORS:
        rows = [split_line(line, separator) for line in some]
        if 2 * sum(len(row) > 1 for row in rows) >= len(rows):
            cells = [cell for row in rows for cell in row[:50] if not is_gap(cell)]
            # Cutting at the wrong mark leaves the right one inside the cells.
            spoilt = sum(bool(re.search(r"\d\s*[\t;|]\s*-?\d|\d,$", cell)) for cell in cells)
            if separator == ",":  # "-7,8 101,256" is two numbers, though "8 101" could be one
                spoilt += sum(bool(re.fullmatch(r"\s*-?\d+ \d{3}\s*", cell)) for cell in cells)
            shares[separator] = (sum(map(is_value, cells)) - spoilt) / max(1, len(cells))
    best = max(shares.values(), default=0)
    if best <= 0 or (best < 1 and all(is_value(line) for line in some)):
        return ";"  # one column
    return next(mark for mark, share in shares.items() if share >= (best / 2 if mark in "\t;|" else best))


def _is_two_columns(lines: list[str], first_lines: list[str], decimal: str | None) -> bool:
    """Whether 12,5 is two whole numbers, or one number with a decimal comma."""
    pairs = [line.strip().split(",") for line in lines]
    if decimal or any(len(pair) < 2 or re.match(r"0\d|.*[eE]", pair[1]) or pair[0] == "-0" for pair in pairs):
        return decimal == "."
    if headings := [line for line in first_lines if re.search("[a-zA-Z]", line) and not is_comment(line)]:
        return "," in headings[-1]
    if len({pair[0] for pair in pairs}) == len(pairs):
        return True
    raise VentlabError(
        f'"{lines[0].strip()}" could be one number or two. Add --decimal comma for one, or --decimal point for two.'
    )


def find_dialect(rows: list[list[str]], separator: str, decimal: str | None) -> Dialect:
    """From rows of cells. `decimal` is the mark, where it is known."""
    if not (rows := [row for row in rows if any(map(is_value, row))]):
        raise NoTraceError(NO_TABLE)
    widths = Counter(map(len, rows))
    width = max(count for count, seen in widths.items() if seen >= min(3, max(widths.values())))
    check_size(channels=width - 1)
    columns = [[row[at] for row in rows if at < len(row)] for at in range(width)]
    decimal = decimal or _decimal_mark([cell for column in columns for cell in column], separator)
    formats = tuple(column_format(column, decimal) for column in columns)
    filled = tuple(at for at, column in enumerate(columns) if formats[at] and any(map(is_value, column)))
    if not filled or (separator == SPACES and 2 * len(filled) < width):  # or prose with a number in it
        raise NoTraceError(NO_TABLE)
    return Dialect(separator, formats, filled)


def _decimal_mark(cells: list[str], separator: str) -> str:
    if not any("," in cell for cell in cells):
        return "."
    sure, doubtful = decimal_marks(cells)
    if sure or "," not in doubtful:
        return "," if sure == {","} else "."
    if separator == ";" and doubtful == {","}:
        return ","
    example = next(plain(cell) for cell in cells if "," in decimal_marks([cell])[1])
    raise VentlabError(
        f'the comma in "{example}" could mark decimals or thousands. Add --decimal comma, or --decimal point.'
    )
