"""One cell of a text table: a number, a time of day, a gap, or text."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from ....rigs.text import plain
from ..common.labels import unit_ratio

MISSING = {"", "-", "--", "---", "?", "*", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "\\n"}

_DIGITS = r"(?:\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)(?:[eEdD][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"([-+(]?) ?({_DIGITS})([-)]?) ?([A-Za-zµμ°%][A-Za-zµμ°/²]{{0,7}})?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark} '’]\d{{2,3}})*[{mark} '’]\d{{3}}") for mark in ".,"}
_CLOCK = re.compile(
    r"(?:\d{1,4}[-./ ]\w{1,9}[-./ ]\d{1,4}[ T,]+)?"
    r"(?:(\d{1,3}):)?(\d\d?):(\d\d(?:[.,]\d+)?) ?([AP]M)?(?:Z|[-+]\d\d:?\d\d)?",
    re.ASCII | re.IGNORECASE,
)
_OVER_RANGE = {"∞", "-∞", "+∞", "inf", "-inf", "+inf", "infinity", "-infinity", "1.#inf", "-1.#inf"}
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0, "k": 1e3}
_HEXADECIMAL = re.compile(r"(?:0x|&h|\$)?[\da-f]{1,16}h?", re.ASCII | re.IGNORECASE)
_MAX_CELL = 64
_PLAIN_NUMBER = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?", re.ASCII)
_PLAIN_COLUMN = re.compile(r"(?: *+[-+]?\d++(?:\.\d++)?+(?:[eE][-+]?\d{1,3})? *+\n)++", re.ASCII)


@dataclass(frozen=True)
class CellFormat:
    """How one column writes its values."""

    decimal: str = "."
    unit: str = ""  # the commonest of those written after the numbers; the others are converted to it
    clock: bool = False
    prefixed: bool = False  # as in 200u and 1.5m
    holds_units: bool = False  # each cell is the unit of its neighbour, and reads as the factor to `unit`

    @property
    def is_plain(self) -> bool:
        return not (self.unit or self.clock or self.prefixed)

    def read(self, cell: str) -> float | None:
        """NaN for a gap, and None for what is not a value of this column."""
        if self.holds_units:
            return unit_ratio(_tidy(cell), self.unit)
        if self.decimal == "." and not self.clock and "_" not in cell:
            try:
                return float(cell)
            except ValueError:
                pass
        text = _tidy(cell)
        if text.lower() in MISSING or text.lower() in _OVER_RANGE:
            return math.nan if text.lower() in MISSING else math.inf
        return _seconds_of_day(text) if self.clock else self._number(text)

    def _number(self, text: str) -> float | None:
        found = _NUMBER.fullmatch(text)
        if not found or (found[1] == "(") != (found[3] == ")"):
            return None
        factor = _PREFIXES.get(found[4] or "") if self.prefixed else unit_ratio(found[4] or self.unit, self.unit)
        if factor is None:
            return None
        whole, mark, rest = found[2].partition(self.decimal)
        if _GROUPED["," if self.decimal == "." else "."].fullmatch(whole):
            whole = re.sub(r"\D", "", whole)
        elif self.decimal == "," and "." in whole:
            return None
        try:
            value = float(f"{whole}{mark and '.'}{rest}".lower().replace("d", "e")) * factor
        except ValueError:
            return None
        return -value if found[1] in ("-", "(") or found[3] == "-" else value


def _tidy(cell: str) -> str:
    text = cell.strip()[: _MAX_CELL + 1]
    return (text if text.isascii() and text.isprintable() else unicodedata.normalize("NFKC", plain(text))).lstrip("'")


def _seconds_of_day(text: str) -> float | None:
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds = int(found[1] or 0), int(found[2]), float(found[3].replace(",", "."))
    # After a date, or before AM, 9:55 is hours and minutes: a spreadsheet drops the seconds when it saves a stamp.
    if found[1] is None and found[3].isdigit() and (found.start(2) > 0 or found[4]):
        hours, minutes, seconds = minutes, int(seconds), 0.0
    if found[4]:
        hours = hours % 12 + (12 if found[4].upper() == "PM" else 0)
    return 3600 * hours + 60 * minutes + seconds


def is_gap(cell: str) -> bool:
    return _tidy(cell).lower() in MISSING


def is_value(cell: str) -> bool:
    """Whether this is a number or a time of day, with either decimal mark."""
    if _PLAIN_NUMBER.fullmatch(cell):
        return True
    text = _tidy(cell)
    if text.lower() in _OVER_RANGE or _CLOCK.fullmatch(text):
        return True
    found = _NUMBER.fullmatch(text)
    return bool(found) and any(CellFormat(mark, found[4] or "").read(text) is not None for mark in ".,")


def is_hexadecimal(cell: str) -> bool:
    return bool(_HEXADECIMAL.fullmatch(cell.strip()))


def decimal_marks(cells: Iterable[str]) -> tuple[set[str], set[str]]:
    """The marks that are surely decimal in these cells, and those that, as in 1,234, might part thousands."""
    sure, doubtful = set[str](), set[str]()
    for cell in cells:
        if (found := _NUMBER.fullmatch(_tidy(cell))) and (marks := re.findall("[.,]", found[2])):
            if len(marks) > 1 and len(set(marks)) == 1:
                sure.add("," if marks[0] == "." else ".")
            else:
                (doubtful if _GROUPED[marks[-1]].fullmatch(found[2]) and found[2][:-4].isdigit() else sure).add(
                    marks[-1]
                )
    return sure, doubtful


def column_format(cells: list[str], decimal: str) -> CellFormat | None:
    """From some of a column's cells and the table's decimal mark; None for a column of text."""
    if decimal == "." and _PLAIN_COLUMN.fullmatch("\n".join(cells) + "\n"):  # nearly every column, told at once
        return CellFormat()
    filled = [text for text in map(_tidy, cells) if text.lower() not in MISSING]
    values = [text for text in filled if is_value(text)]
    if 2 * len(values) < len(filled) or _are_status_words(filled):
        return None
    if 2 * sum(bool(_CLOCK.fullmatch(text)) for text in values) > len(values):
        return CellFormat(clock=True)
    own = decimal_marks(values)[0]
    units = Counter(found[4] or "" for text in values if (found := _NUMBER.fullmatch(text)))
    decimal = own.pop() if len(own) == 1 else decimal
    if len(units) > 1 and units.keys() <= _PREFIXES.keys():
        return CellFormat(decimal, prefixed=True)
    return CellFormat(decimal, units.most_common(1)[0][0] if units else "")


def _are_status_words(cells: list[str]) -> bool:
    """Hexadecimal, as several different letters show. One letter throughout is a unit, as in 3A and 25C."""
    letters = {re.sub(r"\d", "", cell) for cell in cells} - {""}
    return len(letters) > 1 and all(map(is_hexadecimal, cells))
