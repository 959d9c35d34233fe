"""The cells of an Excel workbook."""

import io
from typing import Any

from ....rigs import VentlabError
from .size import check_expansion

Rows = list[list[Any]]

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_sheets(data: bytes, *, fill_merged: bool = False) -> dict[str, Rows]:
    """Each sheet's rows. A cell is text, a number or a date; an empty one is "".

    With `fill_merged`, a cell that is merged down several rows stands in each of them.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        if data.startswith(_ZIP):
            check_expansion(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        return {name: _rows(book.get_sheet_by_name(name), fill_merged) for name in names}
    except (VentlabError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise VentlabError(
            f"not a workbook that can be read ({error}). If it is a zip archive, unpack it; if it has a password, "
            "save it without; else restore it from a backup."
        ) from error


def _rows(sheet: Any, fill_merged: bool) -> Rows:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in (fill_merged and sheet.merged_cell_ranges) or ():
        for row in rows[top + 1 : bottom + 1]:
            row[left : left + 1] = rows[top][left : left + 1]
    return rows


def cell_text(cell: Any) -> str:
    """As it would be typed: a whole number has no ".0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
