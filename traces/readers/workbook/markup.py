"""The cells of tables in HTML and in Excel 2003 XML, which many programs save under the name .xls.

One pattern finds the tags of both. The standard library's parsers are several times slower, and its XML parser
refuses the slightly broken files that such programs write.
"""

import html
import re
from dataclasses import dataclass, field

from ....rigs import VentlabError
from ....rigs.text import decode
from ...limits import MAX_MARKUP_BYTES
from .size import check_cells

_TAG = re.compile(r"<(/?)(?:\w{1,9}:)?(worksheet|table|tr|row|td|th|cell|comment)(\s[^<>]*|/)?>", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""(?<=[\s:])(\w{1,20})\s?=\s?(?:"([^"]*)"|'([^']*)'|(\w+))""")
_OTHER_TAG = re.compile(r"<[^<>]*>")


def is_markup_table(data: bytes) -> bool:
    if b"<" not in data[:256]:
        return False
    head = decode(data[:65_536]).lstrip().lower()
    return head.startswith("<") and any(sign in head for sign in ("<table", "office:spreadsheet", "office:excel"))


@dataclass
class _Sheet:
    rows: list[list[str]] = field(default_factory=list)
    covered_to: dict[int, int] = field(default_factory=dict)  # by column, the last row of a cell that spans rows
    width: int = 1


def read_markup(data: bytes) -> dict[str, list[list[str]]]:
    """Each sheet's rows. In HTML, all the tables are one sheet, since a heading is often a table of its own."""
    if len(data) > MAX_MARKUP_BYTES:
        raise VentlabError(f"as HTML or XML, the limit is {MAX_MARKUP_BYTES / 1e6:g} MB. Save the trace as CSV.")
    text, sheets, sheet = decode(data) + "</table>", {}, _Sheet()
    earlier_cells, opened = 0, None  # the open cell's column, and where its text starts
    for tag in _TAG.finditer(text):
        if opened:
            column, start = opened
            sheet.rows[-1][column] = html.unescape(_OTHER_TAG.sub(" ", text[start : tag.start()])).strip()
            opened = None
        name = tag[2].lower()
        if tag[1] or name in ("table", "comment"):
            continue
        stated = {key.lower(): "".join(value) for key, *value in _ATTRIBUTE.findall(tag[3])} if tag[3] else {}
        if name == "worksheet":
            earlier_cells, sheet = earlier_cells + len(sheet.rows) * sheet.width, _Sheet()
            title = html.unescape(stated.get("name", ""))
            sheets[title if title and title not in sheets else f"Sheet{len(sheets) + 1}"] = sheet.rows
        elif name in ("tr", "row"):
            check_cells(earlier_cells + (len(sheet.rows) + 1) * sheet.width)
            sheet.rows.append([])
        elif sheet.rows:
            column = _place_cell(sheet, stated, earlier_cells)
            # Excel's HTML shows a number rounded, and keeps the whole of it in x:num.
            sheet.rows[-1][column] = stated.get("num", "")
            opened = None if stated.get("num") else (column, tag.end())
    return sheets or {"table": sheet.rows}


def _place_cell(sheet: _Sheet, stated: dict[str, str], earlier_cells: int) -> int:
    """Make room for the next cell in the last row, and return its column."""
    row = sheet.rows[-1]
    column = max(len(row), _count(stated, "index") - 1)
    while sheet.covered_to.get(column, 0) >= len(sheet.rows):
        column += 1
    end = column + max(_count(stated, "colspan"), _count(stated, "mergeacross") + 1)
    if end > sheet.width:
        sheet.width = end
        check_cells(earlier_cells + len(sheet.rows) * end, end)
    if (rows_below := max(_count(stated, "rowspan") - 1, _count(stated, "mergedown"))) > 0:
        sheet.covered_to |= dict.fromkeys(range(column, end), len(sheet.rows) + rows_below)
    row += [""] * (end - len(row))
    return column


def _count(stated: dict[str, str], key: str) -> int:
    return int(stated[key][:12]) if key in stated and stated[key].isdecimal() else 0
