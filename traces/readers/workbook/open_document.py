"""How much memory an OpenDocument workbook would take. One cell in it may stand for millions of equal ones."""

import zipfile
from dataclasses import dataclass
from xml.parsers import expat

from ...limits import check_unpacked
from .size import check_cells

_CELLS = ("table:table-cell", "table:covered-table-cell")


def check_repeats(archive: zipfile.ZipFile) -> None:
    extent, parser = _Extent(), expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = extent.start, extent.add_text
    with archive.open("content.xml") as member:
        parser.ParseFile(member)


@dataclass
class _Extent:
    """Empty cells and rows after the last value take no memory, and every sheet ends in a million of them."""

    earlier_cells: int = 0
    text_bytes: int = 0
    rows: int = 0
    columns: int = 0
    height: int = 0
    width: int = 0
    row_repeats: int = 1
    cell_repeats: int = 1

    def start(self, name: str, stated: dict[str, str]) -> None:
        if name in _CELLS:
            self.cell_repeats = max(1, int(stated.get("table:number-columns-repeated", 1)))
            self.columns += self.cell_repeats
            if any(key.startswith("office:") or key == "table:formula" for key in stated):
                self.height, self.width = self.rows, max(self.width, self.columns)
                check_cells(self.earlier_cells + self.height * self.width, self.width)
                self.add_text(stated.get("office:string-value", "") + stated.get("table:formula", ""))
        elif name == "table:table-row":
            self.row_repeats = max(1, int(stated.get("table:number-rows-repeated", 1)))
            self.rows, self.columns = self.rows + self.row_repeats, 0
        elif name == "table:table":
            self.earlier_cells += self.height * self.width
            self.rows = self.height = self.width = 0
        elif name == "text:s":  # so many spaces
            self._add_bytes(max(1, int(stated.get("text:c", 1))))

    def add_text(self, text: str) -> None:
        self._add_bytes(len(text.strip("\n")))

    def _add_bytes(self, count: int) -> None:
        self.text_bytes += count * self.cell_repeats * self.row_repeats
        check_unpacked(self.text_bytes)
