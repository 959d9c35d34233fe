"""Filtering and sorting the archive's table."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from .....analysis.result.peaks import SURE
from .....rigs import VentlabError
from .....rigs.quantities import BAR, COUNT, PERCENT, Measure, quantity
from .findings_tables import MILLISECONDS
from .table_rows import Row

_BAR_A_SECOND = Measure("12 or 12 bar/s", lambda unit: 1.0 if unit == "bar/s" else None)
NUMBERS = {
    "percent": PERCENT,
    "kv": COUNT,
    "pstat": BAR,
    "pmax": BAR,
    "tmax": MILLISECONDS,
    "dpdt": _BAR_A_SECOND,
    "confidence": PERCENT,
}
CHOICES = ("rig", "fuel", "ignition", "cause")
SORTS = ("shot", "date", "outcome", "notes", *CHOICES, *NUMBERS)
SHOWS: dict[str, Callable[[Row], bool]] = {
    "vented": lambda row: row.outcome == "vented",
    "closed": lambda row: row.outcome == "closed",
    "no ignition": lambda row: row.outcome == "no ignition",
    "cause not sure": lambda row: row.confidence is not None and row.confidence < 100 * SURE,
    "with warnings": lambda row: bool(row.problems) and row.outcome != "failed",
    "corrected": lambda row: row.corrected,
    "failed": lambda row: row.outcome == "failed",
}

_COMPARISON = re.compile(r"([^\s<>=]+)\s*(<=|>=|<|>|=)\s*(\S*(?:\s+(?:bar/s|m?barg?|[km]?pa|psig?|m?s|%)(?!\S))?)")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}


@dataclass(frozen=True)
class Query:
    """Empty text leaves a filter off."""

    search: str = ""  # words that must all appear, and comparisons such as "pmax > 0.1"
    rig: str = ""
    fuel: str = ""
    ignition: str = ""
    cause: str = ""
    show: str = ""
    sort: str = "date"
    descending: bool = True

    @classmethod
    def from_text(cls, asked: Mapping[str, str]) -> Self:
        """From a page's address, which holds only the fields that are set."""
        texts = {name: asked[name] for name in ("search", *CHOICES, "show", "sort") if name in asked}
        return cls(**texts, descending="descending" in asked or "sort" not in asked)

    def apply(self, rows: Iterable[Row]) -> list[Row]:
        """Rows that lack the sorted value come last, whichever way the sort runs."""
        tests = [_comparison(*found) for found in _COMPARISON.findall(self.search.casefold())]
        tests += [SHOWS[self.show]] if self.show in SHOWS else []
        words = _COMPARISON.sub(" ", self.search.casefold()).split()
        chosen = {name: value for name in CHOICES if (value := getattr(self, name))}
        kept = [
            row
            for row in rows
            if all(getattr(row, name) == value for name, value in chosen.items())
            and all(word in row.text for word in words)
            and all(test(row) for test in tests)
        ]
        column = self.sort if self.sort in SORTS else "shot"
        known = [row for row in kept if getattr(row, column) is not None]
        known.sort(key=lambda row: (_in_order(getattr(row, column)), _in_order(row.shot)), reverse=self.descending)
        return known + [row for row in kept if getattr(row, column) is None]


def choices(rows: Iterable[Row], column: str) -> list[str]:
    return sorted({value for row in rows if (value := getattr(row, column))})


def _in_order(value: Any) -> Any:
    """Shot 9 comes before shot 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), value.casefold()) if isinstance(value, str) else value


def _comparison(name: str, sign: str, written: str) -> Callable[[Row], bool]:
    if name not in NUMBERS:
        raise VentlabError(f'"{name}" cannot be compared. Use {", ".join(NUMBERS)}, as in pmax > 0.1.')
    limit = quantity(written, NUMBERS[name], name, decimal=",")

    def test(row: Row) -> bool:
        if (value := getattr(row, name)) is None:
            return False
        # Equal is as the table shows it: a Kv worked out from a blockage is never exactly 5.4.
        return _ORDERS[sign](value, limit) or ("=" in sign and float(f"{value:.3g}") == limit)

    return test
