"""Test logs: a table with a row for each shot, as text or as a workbook."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ...rigs import Conditions, Rig, VentlabError, load_rig
from ...rigs.files import preset_names
from ...rigs.text import decode, plain
from ...rigs.video import Video
from ..hints import reading_keywords
from ..limits import MAX_CHANNELS, MAX_LINE_BYTES, MAX_LOG_BYTES, MAX_LOG_ROWS, read_bytes
from ..readers.workbook.cells import cell_text, is_workbook, read_sheets
from .columns import Column, read_conditions
from .file_names import LoggedFiles
from .lenient_cells import LenientCells

_SEPARATORS = ",;\t|"
_HEADER_WITHIN_ROWS = 100
_FILE_HEADING = re.compile("file|path|trace", re.IGNORECASE)
_READING_FIELDS = ("unit", "mapping", "rate_hz", "time_unit", "sheet", "decimal")


@dataclass(frozen=True)
class LogRow:
    """One test. Load it with `load_shot(row.paths, rig=row.rig, conditions=row.conditions, **row.reading)`."""

    file: str  # as the log writes it; empty in a row that names none
    line: int
    paths: tuple[Path, ...] = ()  # several for a shot saved as one file a channel; they may not exist
    rig: Rig | None = None
    conditions: Conditions = field(default_factory=Conditions)
    reading: dict[str, Any] = field(default_factory=dict)
    notes: str = ""
    extra: dict[str, str] = field(default_factory=dict)  # the log's other columns, by heading
    error: str | None = None  # why this row cannot be used
    warnings: tuple[str, ...] = ()  # a line for each cell that was not understood, and is in `extra` instead
    cells: dict[str, str] = field(default_factory=dict)  # every cell that is not empty, as text, by heading
    video: Video | None = None


@dataclass(frozen=True)
class _Table:
    columns: list[Column]
    rows: list[tuple[int, list[str]]]  # each with its line number
    decimal: str | None
    from_workbook: bool = False


def read_log(path: str | os.PathLike[str], rig: Rig | None = None) -> list[LogRow]:
    """Every row of a log. A bad row carries its own error; only a log that is no table of tests raises one.

    Where `rig` will override the log's, its sensors' names tell which files are the channels of one shot.
    """
    path = Path(path)
    data = read_bytes(path, MAX_LOG_BYTES)
    try:
        tables = _tables(data, strict=True)
        _check(tables)
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error
    files, rigs = LoggedFiles(path.parent), dict[str, Rig]()
    rows = [_row(path, table, line, cells, files, rigs) for table in tables for line, cells in _tests(table)]
    named = {file for row in rows for file in row.paths}
    return [replace(row, paths=files.with_other_channels(row.paths, rig or row.rig, named)) for row in rows]


def is_log(data: bytes) -> bool:
    """Whether these bytes, which for text may be only the file's start, are a table with a row for each file."""
    try:
        tables = _tables(data)
    except VentlabError:
        return False
    # "File,shot7.dat" above a trace is a note, not a heading.
    return any(_known_count(table.columns) > 1 or _lists_files(table) for table in tables)


def _known_count(columns: list[Column]) -> int:
    """Without headings such as "offset", which stand above traces too."""
    return sum(bool(column.field) and not column.is_lenient for column in columns)


def _lists_files(table: _Table) -> bool:
    at = [column.field for column in table.columns].index("file")
    names = [cells[at] for _, cells in table.rows if at < len(cells) and cells[at]]
    return sum(bool(re.search(r"\.[A-Za-z]{3,7}$", name)) for name in names) > len(names) / 2


def _tables(data: bytes, *, strict: bool = False) -> list[_Table]:
    if is_workbook(data):
        sheets = [
            ([cell_text(cell) for cell in row] for row in rows) for rows in read_sheets(data, fill_merged=True).values()
        ]
        found = [_table(enumerate(rows, 1), ".") for rows in sheets]
        return [replace(table, from_workbook=True) for table in found if table]
    text = decode(data, strict=strict)
    if not _FILE_HEADING.search(text):  # most traces, told at once
        return []
    if any(len(line) > MAX_LINE_BYTES for line in io.StringIO(text, newline=None)):
        raise VentlabError(f"a line is over the limit of {MAX_LINE_BYTES / 1e6:g} MB. A log has a row for each test.")
    found = [_table(_text_rows(text, mark), "," if mark == ";" else None) for mark in _SEPARATORS]
    tables = [table for table in found if table]
    return [max(tables, key=lambda t: (_known_count(t.columns), len(t.columns)))] if tables else []


def _text_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise VentlabError(f"line {reader.line_num} cannot be read ({error}). Look for an unclosed quote.") from error


def _table(rows: Iterator[tuple[int, list[str]]], decimal: str | None) -> _Table | None:
    """From the row that names the most known columns, `file` among them."""
    rows = ((line, _within_the_limit(cells)) for line, cells in rows)
    head = list(islice(rows, _HEADER_WITHIN_ROWS))
    headers = {
        at: [Column.headed(cell) for cell in cells]
        for at, (_, cells) in enumerate(head)
        if any(_FILE_HEADING.search(cell) for cell in cells)
    }
    fields = {at: {column.field for column in columns} - {None} for at, columns in headers.items()}
    if not (candidates := [at for at in headers if "file" in fields[at]]):
        return None
    at = max(candidates, key=lambda at: len(fields[at]))
    columns = headers[at]
    body = [
        (line, [plain(cell) for cell in cells]) for line, cells in chain(head[at + 1 :], islice(rows, MAX_LOG_ROWS + 1))
    ]
    if body and _holds_units(columns, below := body[0][1] + [""] * len(columns)):
        columns, body = [column.with_unit(text) for column, text in zip(columns, below, strict=False)], body[1:]
    return _Table(columns, body, decimal)


def _within_the_limit(cells: list[str]) -> list[str]:
    """A spreadsheet may save thousands of empty columns."""
    if any(cells[MAX_CHANNELS:]):
        raise VentlabError(f"a row is over the limit of {MAX_CHANNELS:,} columns. A log has a row for each test.")
    return cells[:MAX_CHANNELS]


def _holds_units(columns: list[Column], texts: list[str]) -> bool:
    """Whether a row names no file, and has no number under a known heading."""
    pairs = zip(columns, texts, strict=False)
    known = {column.field: text.strip("()[] ") for column, text in pairs if column.field and not column.is_lenient}
    no_file = known.pop("file").lower() in ("", "-", "unit", "units", "name", "text")
    return no_file and not any(re.match(r"[-+.,]?\d(?!/)|closed", text) for text in known.values())


def _check(tables: list[_Table]) -> None:
    if not tables:
        raise VentlabError('no column is headed "file". A test log needs one, with the name of each trace.')
    if sum(len(table.rows) for table in tables) > MAX_LOG_ROWS:
        raise VentlabError(f"over the limit of {MAX_LOG_ROWS:,} rows. Split the log.")
    for table in tables:
        for name, count in Counter(column.field for column in table.columns if not column.is_lenient).items():
            if count > 1 and name not in (None, "notes"):
                twice = " and ".join(f'"{column.heading}"' for column in table.columns if column.field == name)
                raise VentlabError(f"the columns {twice} mean the same. Keep one, and rename the other.")


def _tests(table: _Table) -> Iterator[tuple[int, list[str]]]:
    """Without blank rows, comments, totals and repeats of the header."""
    header = [column.heading for column in table.columns]
    for line, cells in table.rows:
        commented = cells and re.match(r"#(?!\d)|//|```|(?i:total|sum|mean|average):?$", cells[0])
        if any(cells) and not commented and cells != header:
            yield line, cells


def _row(log: Path, table: _Table, line: int, texts: list[str], files: LoggedFiles, rigs: dict[str, Rig]) -> LogRow:
    pairs = [(column, text) for column, text in zip(table.columns, texts, strict=False) if text]
    cells = {column: text for column, text in pairs if column.field and not column.is_blank(text)}
    strict = {column: text for column, text in cells.items() if not column.is_lenient}
    known = {column.field: text for column, text in strict.items()}
    row = LogRow(
        file=known.get("file", ""),
        line=line,
        paths=files.named(known.get("file", "")),
        notes="; ".join(text for column, text in pairs if column.field == "notes"),
        extra={column.heading: text for column, text in pairs if column.heading and not column.field},
        cells={column.heading: text for column, text in pairs if column.heading},
    )
    try:
        if any(texts[len(table.columns) :]):
            raise VentlabError("the row has more cells than the header. Put quotes round a cell that holds a comma.")
        if any(_swallows_rows(text, len(table.columns)) for text in texts):
            raise VentlabError("a quote that is never closed has swallowed the rows before this one. Remove it.")
        if not row.file:
            raise VentlabError("the row names no file. Fill in its file column.")
        for column, text in cells.items():
            if column.field == "rate_hz":
                known["rate_hz"] = f"{column.number(text, table.decimal)!r} Hz"
        rig = _rig(known["rig"], files, rigs) if "rig" in known else None
        conditions = read_conditions(strict, table.decimal, from_workbook=table.from_workbook)
        reading = reading_keywords(**{name: known.get(name) for name in _READING_FIELDS})
    except VentlabError as error:
        return replace(row, error=f"{log}, line {line}: {error}")
    lenient = LenientCells(cells, table.decimal)
    row = replace(
        row,
        rig=rig,
        conditions=lenient.added_to(conditions, rig),
        reading=reading,
        video=lenient.video(files),
    )
    return replace(row, extra=row.extra | lenient.unused, warnings=tuple(lenient.warnings))


def _swallows_rows(cell: str, width: int) -> bool:
    return width > 2 and any(line.count(mark) == width - 1 for line in cell.split("\n")[1:] for mark in _SEPARATORS)


def _rig(name: str, files: LoggedFiles, loaded: dict[str, Rig]) -> Rig:
    if name not in loaded:
        loaded[name] = load_rig(name if name.lower() in preset_names() else files.find(name))
    return loaded[name]
