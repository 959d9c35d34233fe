"""How much memory a zipped workbook would take, told before it is opened."""

import re
import zipfile
from collections.abc import Iterator

from ....rigs import VentlabError
from ...limits import MAX_WORKBOOK_CELLS, check_unpacked

_CELL_COLUMN = re.compile(rb"""r=["']([A-Za-z]+)\d""")
_CELL_ROW = re.compile(rb"""r=["'][A-Za-z]*0*(\d{1,12})""")
_UNPLACED_CELL = re.compile(rb"<c(?:>| (?![^<>]{0,200}?r=))")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^<>]{0,200}>\s*<v>(\d{1,9})<""")
_SHEET_COLUMNS = 16_384  # no spreadsheet program has more
_PIECE_BYTES = 1 << 22
_LONG_STRING_BYTES = 100


def check_expansion(archive: zipfile.ZipFile) -> None:
    """A sheet is held as a full rectangle, so one stray cell in a far corner can ask for all the memory there is."""
    names = [name for name in archive.namelist() if not re.search(r"^xl/media/|calcChain|^content\.xml", name)]
    size = sum(member.file_size for member in archive.infolist())
    long_strings, cells = _long_strings(archive), 0
    for name in names:
        rows = columns = row_tags = 0
        for piece in _pieces(archive, name):
            row_tags += piece.count(b"<row")
            rows = max([rows, row_tags, *map(int, set(_CELL_ROW.findall(piece)))])
            columns = max(columns, _last_column(piece))
            check_cells(cells + rows * columns)
            if long_strings:  # a shared string is copied into every cell that shows it
                size += sum(long_strings.get(int(index), 0) for index in _SHARED_STRING.findall(piece))
        cells += rows * columns
    check_unpacked(size)


def check_cells(cells: int, columns: int = 0) -> None:
    if cells > MAX_WORKBOOK_CELLS or columns > _SHEET_COLUMNS:
        raise VentlabError(
            f"the workbook's sheets span {cells:,} cells, and the limit of {MAX_WORKBOOK_CELLS:,} cells or "
            f"{_SHEET_COLUMNS:,} columns is passed. Delete stray cells far from the table, or save it as CSV."
        )


def _long_strings(archive: zipfile.ZipFile) -> dict[int, int]:
    """The length of each, by its index."""
    lengths, index = dict[int, int](), 0
    for name in (name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")):
        for piece in _pieces(archive, name):
            for at, part in enumerate(piece.split(b"</si>")):
                index += at > 0
                if len(part) > _LONG_STRING_BYTES:
                    lengths[index] = lengths.get(index, 0) + len(part)
    return lengths


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Each ends before a cell or a string, so that none is cut in two."""
    with archive.open(name) as member:
        rest = b""
        while more := member.read(_PIECE_BYTES):
            piece = rest + more
            end = max(piece.rfind(tag, -4096) for tag in (b"<c ", b"<si>"))
            piece, rest = (piece[:end], piece[end:]) if end > 0 else (piece, b"")
            yield piece
        yield rest


def _last_column(piece: bytes) -> int:
    placed = (letters[:8].upper()[::-1] for letters in set(_CELL_COLUMN.findall(piece)))
    columns = [sum((letter - 64) * 26**place for place, letter in enumerate(letters)) for letters in placed]
    if _UNPLACED_CELL.search(piece):  # these follow one another
        columns += [row.count(b"<c") for row in piece.split(b"<row")]
    return max(columns, default=0)
