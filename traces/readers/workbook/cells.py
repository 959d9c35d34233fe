"""The cells of a workbook: Excel's, OpenDocument's, or tables in HTML or XML."""

import io
import re
import zipfile
from typing import Any

from ....rigs import VentlabError
from ...limits import check_unpacked
from .markup import is_markup_table, read_markup
from .open_document import check_repeats
from .size import check_expansion

Rows = list[list[Any]]

ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FIRST_PARTS = re.compile(
    rb"\[Content_Types\]\.xml|_rels/|xl/|docProps/|mimetype|META-INF/|content\.xml|Configurations2/"
)


def is_workbook(data: bytes) -> bool:
    """From a file's start. A zip file is a workbook if its first member is a part of one."""
    if data.startswith(ZIP):
        return bool(_FIRST_PARTS.match(data, 30)) or has_member(data, "xl/workbook.xml", "content.xml")
    return data.startswith(_OLE) or is_markup_table(data)


def has_member(data: bytes, *names: str) -> bool:
    """Whether one of these is in a zip file. Only its end lists them all, so a file's start may not tell."""
    end = data[-65_536:]
    return any(re.search(rb"PK\x01\x02.{42}" + re.escape(name.encode()), end, re.DOTALL) for name in names)


def format_of(data: bytes) -> str:
    if data.startswith(ZIP) and has_member(data, "content.xml"):
        return "ods"
    return "xlsx" if data.startswith((ZIP, _OLE)) else "markup"


def read_sheets(data: bytes, *, fill_merged: bool = False, only: str | None = None) -> dict[str, Rows]:
    """Each sheet's rows. A cell is text, a number or a date; an empty one is "".

    With `fill_merged`, a cell that is merged down several rows stands in each of them. With `only`, sheets of other
    names may be left empty.
    """
    if not data.startswith((ZIP, _OLE)):
        return read_markup(data)
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        if data.startswith(ZIP):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        wanted = [name for name in names if only is None or name.casefold() == only.casefold()]
        return {name: _rows(book.get_sheet_by_name(name), fill_merged) if name in wanted else [] for name in names}
    except (VentlabError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise VentlabError(
            f"not a workbook that can be read ({error}). If it has a password, save it without; "
            "else restore it from a backup."
        ) from error


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.bin" in archive.namelist():  # its size cannot be told before it is opened
            raise VentlabError("binary Excel workbooks (.xlsb) are not read. Save it as .xlsx, or as CSV.")
        check_unpacked(sum(member.file_size for member in archive.infolist()))
        if "content.xml" in archive.namelist():
            check_repeats(archive)
        check_expansion(archive)


def _rows(sheet: Any, fill_merged: bool) -> Rows:
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in (fill_merged and sheet.merged_cell_ranges) or ():
        for row in rows[top + 1 : bottom + 1]:
            row[left : left + 1] = rows[top][left : left + 1]
    return rows


def cell_text(cell: Any) -> str:
    """As it would be typed: a whole number has no ".0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
