"""Finding a table of tests in text or in a workbook, under whatever title and blank rows stand above it."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

from ...rigs import VentlabError
from ...rigs.text import decode, plain
from ..limits import MAX_CHANNELS, MAX_LINE_BYTES, MAX_LOG_ROWS
from ..readers.workbook.cells import cell_text, is_workbook, read_sheets
from .columns import Column

SEPARATORS = ",;\t|"
_HEADER_WITHIN_ROWS = 100


@dataclass(frozen=True)
class TableKind:
    """A kind of table, known by the one column that it must have."""

    key_field: str
    key_heading: re.Pattern[str]  # any heading of that column holds this, so most other files are told at once
    column: Callable[[str], Column]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: list[tuple[int, list[str]]]  # each with its line number
    decimal: str | None
    from_workbook: bool = False


def known_count(columns: list[Column]) -> int:
    """Without headings such as "offset", which stand above traces too."""
    return sum(bool(column.field) and not column.is_lenient for column in columns)


def find_tables(data: bytes, kind: TableKind, *, strict: bool = False) -> list[Table]:
    if is_workbook(data):
        sheets = [
            ([cell_text(cell) for cell in row] for row in rows) for rows in read_sheets(data, fill_merged=True).values()
        ]
        found = [table_in(enumerate(rows, 1), kind, ".") for rows in sheets]
        return [replace(table, from_workbook=True) for table in found if table]
    text = decode(data, strict=strict)
    if not kind.key_heading.search(text):
        return []
    if any(len(line) > MAX_LINE_BYTES for line in io.StringIO(text, newline=None)):
        raise VentlabError(f"a line is over the limit of {MAX_LINE_BYTES / 1e6:g} MB. A log has a row for each test.")
    found = [table_in(_text_rows(text, mark), kind, "," if mark == ";" else None) for mark in SEPARATORS]
    tables = [table for table in found if table]
    return [max(tables, key=lambda t: (known_count(t.columns), len(t.columns)))] if tables else []


def _text_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise VentlabError(f"line {reader.line_num} cannot be read ({error}). Look for an unclosed quote.") from error


def table_in(rows: Iterator[tuple[int, list[str]]], kind: TableKind, decimal: str | None) -> Table | None:
    """From the row that names the most known columns, the key column among them."""
    rows = ((line, _within_the_limit(cells)) for line, cells in rows)
    head = list(islice(rows, _HEADER_WITHIN_ROWS))
    headers = {
        at: [kind.column(cell) for cell in cells]
        for at, (_, cells) in enumerate(head)
        if any(kind.key_heading.search(cell) for cell in cells)
    }
    fields = {at: {column.field for column in columns} - {None} for at, columns in headers.items()}
    if not (candidates := [at for at in headers if kind.key_field in fields[at]]):
        return None
    at = max(candidates, key=lambda at: len(fields[at]))
    columns = headers[at]
    body = [
        (line, [plain(cell) for cell in cells]) for line, cells in chain(head[at + 1 :], islice(rows, MAX_LOG_ROWS + 1))
    ]
    if body and _holds_units(columns, kind, below := body[0][1] + [""] * len(columns)):
        columns, body = [column.with_unit(text) for column, text in zip(columns, below, strict=False)], body[1:]
    return Table(columns, body, decimal)


def _within_the_limit(cells: list[str]) -> list[str]:
    """A spreadsheet may save thousands of empty columns."""
    if any(cells[MAX_CHANNELS:]):
        raise VentlabError(f"a row is over the limit of {MAX_CHANNELS:,} columns. A log has a row for each test.")
    return cells[:MAX_CHANNELS]


def _holds_units(columns: list[Column], kind: TableKind, texts: list[str]) -> bool:
    """Whether a row has nothing in the key column, and has no number under a known heading."""
    pairs = zip(columns, texts, strict=False)
    known = {column.field: text.strip("()[] ") for column, text in pairs if column.field and not column.is_lenient}
    no_key = known.pop(kind.key_field).lower() in ("", "-", "unit", "units", "name", "text", "bar", "mbar", "kpa")
    return no_key and not any(re.match(r"[-+.,]?\d(?!/)|closed", text) for text in known.values())


def rows_of_tests(table: Table) -> Iterator[tuple[int, list[str]]]:
    """Without blank rows, comments, totals and repeats of the header."""
    header = [column.heading for column in table.columns]
    for line, cells in table.rows:
        commented = cells and re.match(r"#(?!\d)|//|```|(?i:total|sum|mean|average):?$", cells[0])
        if any(cells) and not commented and cells != header:
            yield line, cells
