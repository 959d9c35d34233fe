"""Traces in workbooks. A sheet is laid out as freely as text is, so it is read as text."""

import re
from dataclasses import replace
from datetime import timedelta
from typing import Any

from ....rigs import VentlabError
from ...hints import Hints
from ..common.contents import Contents, NoTraceError
from ..common.timebase import TAKEN_AS_SECONDS
from ..text.reader import read_text
from .cells import Rows, format_of, read_sheets

_ROWS_OF_A_TRACE = 30  # beside a longer sheet, one with fewer rows and no times holds settings or a summary


def read_workbook(data: bytes, hints: Hints) -> Contents:
    sheets = hints.chosen(read_sheets(data, only=hints.sheet))
    contents = Contents(format_of(data))
    parts = _read_each(sheets, hints, contents)
    if any(part.untimed for part in parts.values()) and not hints.time_unit:
        siblings = parts if hints.sheet is None else _read_each(read_sheets(data), hints, Contents(""))
        if model := next((title for title, part in siblings.items() if TAKEN_AS_SECONDS in part.warnings), None):
            untimed = [title for title, part in parts.items() if part.untimed]
            parts |= {title: _in_seconds(sheets[title], hints, model) for title in untimed}
    contents.add_parts(parts, separate_shots=True)
    return contents


def _read_each(sheets: dict[str, Rows], hints: Hints, contents: Contents) -> dict[str, Contents]:
    """The sheets that hold a trace. Each of the others is named in `contents`, with the reason."""
    lengths = {title: sum(any(cell != "" for cell in row) for row in rows) for title, rows in sheets.items()}
    enough = min(_ROWS_OF_A_TRACE, max(lengths.values(), default=0))
    parts, problems = {}, []
    for title, rows in sheets.items():
        is_long = lengths[title] >= enough
        try:
            part = read_text(_as_text(rows), hints) if lengths[title] else None
        except VentlabError as error:
            part = None
            problems += [(title, error)] * is_long
        if part and part.channels and (is_long or not (part.untimed or TAKEN_AS_SECONDS in part.warnings)):
            parts[title] = part
        elif title not in dict(problems):
            contents.leave_out(f'sheet "{title}", which {"holds no trace" if lengths[title] else "is empty"}')
    if not parts and problems:
        title, error = problems[0]
        raise type(error)(f'sheet "{title}": {error}')
    if not parts:
        raise NoTraceError("no sheet of the workbook holds a table of numbers. Check that this is the trace.")
    contents.warn(*(f'left out sheet "{title}": {error}' for title, error in problems))
    return parts


def _in_seconds(rows: Rows, hints: Hints, model: str) -> Contents:
    """One person, or one program, wrote all the sheets, so times with no unit are in the same unit on each."""
    part = read_text(_as_text(rows), replace(hints, time_unit="s"))
    for name in part.channels.keys() - part.untimed.keys():
        part.stated[name]["time_from"] = f'the times on its sheet, taken as seconds like those on sheet "{model}"'
        part.warn(TAKEN_AS_SECONDS)
    return part


def _as_text(rows: Rows) -> bytes:
    return "".join("\t".join(map(_written, row)) + "\n" for row in rows).encode()


def _written(cell: Any) -> str:
    if isinstance(cell, float | int):
        return repr(float(cell)).removesuffix(".0")
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds()!r} s"
    return re.sub(r'[\0-\x1f"]', " ", str(cell))
