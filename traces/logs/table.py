"""Test logs: a table with a row for each shot, as text or as a workbook."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...rigs import Conditions, Rig, VentlabError, load_rig
from ...rigs.files import preset_names
from ...rigs.video import Video
from ..hints import reading_keywords
from ..limits import MAX_LOG_BYTES, MAX_LOG_ROWS, read_bytes
from .columns import Column, read_conditions
from .file_names import LoggedFiles
from .finding import SEPARATORS, Table, TableKind, find_tables, known_count, rows_of_tests
from .lenient_cells import LenientCells

_LOG = TableKind("file", re.compile("file|path|trace", re.IGNORECASE), Column.headed)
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


def read_log(path: str | os.PathLike[str], rig: Rig | None = None) -> list[LogRow]:
    """Every row of a log. A bad row carries its own error; only a log that is no table of tests raises one.

    Where `rig` will override the log's, its sensors' names tell which files are the channels of one shot.
    """
    path = Path(path)
    data = read_bytes(path, MAX_LOG_BYTES)
    try:
        tables = find_tables(data, _LOG, strict=True)
        _check(tables)
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error
    files, rigs = LoggedFiles(path.parent), dict[str, Rig]()
    rows = [_row(path, table, line, cells, files, rigs) for table in tables for line, cells in rows_of_tests(table)]
    named = {file for row in rows for file in row.paths}
    return [replace(row, paths=files.with_other_channels(row.paths, rig or row.rig, named)) for row in rows]


def is_log(data: bytes) -> bool:
    """Whether these bytes, which for text may be only the file's start, are a table with a row for each file."""
    try:
        tables = find_tables(data, _LOG)
    except VentlabError:
        return False
    # "File,shot7.dat" above a trace is a note, not a heading.
    return any(known_count(table.columns) > 1 or _lists_files(table) for table in tables)


def _lists_files(table: Table) -> bool:
    at = [column.field for column in table.columns].index("file")
    names = [cells[at] for _, cells in table.rows if at < len(cells) and cells[at]]
    return sum(bool(re.search(r"\.[A-Za-z]{3,7}$", name)) for name in names) > len(names) / 2


def _check(tables: list[Table]) -> None:
    if not tables:
        raise VentlabError('no column is headed "file". A test log needs one, with the name of each trace.')
    if sum(len(table.rows) for table in tables) > MAX_LOG_ROWS:
        raise VentlabError(f"over the limit of {MAX_LOG_ROWS:,} rows. Split the log.")
    for table in tables:
        for name, count in Counter(column.field for column in table.columns if not column.is_lenient).items():
            if count > 1 and name not in (None, "notes"):
                twice = " and ".join(f'"{column.heading}"' for column in table.columns if column.field == name)
                raise VentlabError(f"the columns {twice} mean the same. Keep one, and rename the other.")


def _row(log: Path, table: Table, line: int, texts: list[str], files: LoggedFiles, rigs: dict[str, Rig]) -> LogRow:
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
        reading=reading | lenient.reading(),
        video=lenient.video(files),
    )
    return replace(row, extra=row.extra | lenient.unused, warnings=tuple(lenient.warnings))


def _swallows_rows(cell: str, width: int) -> bool:
    return width > 2 and any(line.count(mark) == width - 1 for line in cell.split("\n")[1:] for mark in SEPARATORS)


def _rig(name: str, files: LoggedFiles, loaded: dict[str, Rig]) -> Rig:
    if name not in loaded:
        loaded[name] = load_rig(name if name.lower() in preset_names() else files.find(name))
    return loaded[name]
