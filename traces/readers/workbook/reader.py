"""Traces in Excel workbooks. A sheet is laid out as freely as text is, so it is read as text."""

import re
from datetime import timedelta
from typing import Any

from ....rigs import VentlabError
from ...hints import Hints
from ..common.contents import Contents
from ..text.reader import read_text
from .cells import Rows, read_sheets

_ROWS_OF_A_TRACE = 30  # beside a longer sheet, one with fewer rows holds settings or a summary


def read_workbook(data: bytes, hints: Hints) -> Contents:
    sheets = hints.chosen(read_sheets(data))
    lengths = {title: sum(any(cell != "" for cell in row) for row in rows) for title, rows in sheets.items()}
    enough = min(_ROWS_OF_A_TRACE, max(lengths.values(), default=0))
    parts, problems = {}, []
    for title in (title for title in sheets if lengths[title] >= enough):
        try:
            parts[title] = read_text(_as_text(sheets[title]), hints)
        except VentlabError as error:
            problems.append(f'sheet "{title}": {error}')
    if not parts:
        raise VentlabError(problems[0] if problems else "the workbook has no sheet. Check the path.")
    contents = Contents("xlsx")
    contents.add_parts({title: part for title, part in parts.items() if not part.untimed} or parts)
    contents.warn(*(f"left out {problem}" for problem in problems))
    return contents


def _as_text(rows: Rows) -> bytes:
    return "".join("\t".join(map(_written, row)) + "\n" for row in rows).encode()


def _written(cell: Any) -> str:
    if isinstance(cell, float | int):
        return repr(float(cell)).removesuffix(".0")
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds()!r} s"
    return re.sub(r'[\0-\x1f"]', " ", str(cell))
