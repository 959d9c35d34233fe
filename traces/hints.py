"""What a user says about a trace file that the file does not say itself."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ..rigs import VentlabError
from ..rigs.quantities import HERTZ, Measure, quantity
from ..rigs.units import PRESSURE_UNITS, bar_per, seconds_per, volts_per

Part = TypeVar("Part")

_DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_SECONDS = Measure("0.005 or 5 ms", seconds_per)


@dataclass(frozen=True)
class Hints:
    rate_hz: float | None = None
    time_unit: str | None = None
    time_column: str | None = None
    sheet: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not (math.isfinite(self.rate_hz) and self.rate_hz > 1e-9):
            raise VentlabError(f"a rate of {self.rate_hz:g} Hz is impossible. Give samples per second, such as 50000.")
        if self.time_unit is not None and seconds_per(self.time_unit) is None:
            raise VentlabError(f'"{self.time_unit}" is no unit of time. Use s, ms or us.')
        if self.decimal is not None and self.decimal.lower() not in _DECIMAL_MARKS:
            raise VentlabError(f'"{self.decimal}" is no decimal mark. Use point or comma.')

    @classmethod
    def among(cls, reading: Mapping[str, Any]) -> "Hints":
        """From keywords of `load_shot`."""
        times = [column for name, column in (reading.get("mapping") or {}).items() if name.lower() == "time"]
        own = {name: reading.get(name) for name in ("rate_hz", "time_unit", "sheet", "decimal")}
        return cls(time_column=times[0] if times else None, **own)

    @property
    def decimal_mark(self) -> str | None:
        return _DECIMAL_MARKS[self.decimal.lower()] if self.decimal else None

    def chosen(self, parts: dict[str, Part]) -> dict[str, Part]:
        """The sheet or group that was asked for; all of them if none was."""
        if self.sheet is None:
            return parts
        if found := {title: part for title, part in parts.items() if title.casefold() == self.sheet.casefold()}:
            return found
        listed = ", ".join(f'"{title}"' for title in list(parts)[:20])
        raise VentlabError(f'there is no sheet or group "{self.sheet}". Give --sheet one of {listed}.')


def reading_keywords(
    unit: str | None = None,
    mapping: str | None = None,
    rate_hz: str | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    offsets: str | None = None,
    prefiltered_hz: str | None = None,
) -> dict[str, Any]:
    """The keywords for `load_shot` that flags, or the cells of a log, state.

    >>> reading_keywords(mapping="PT1=CH 1; T1=CH2", rate_hz="50 kHz")
    {'mapping': {'PT1': 'CH 1', 'T1': 'CH2'}, 'rate_hz': 50000.0}
    """
    if unit and not (bar_per(unit) or volts_per(unit)):
        raise VentlabError(f'"{unit}" is no known unit of pressure. Use {PRESSURE_UNITS}, or V with a calibration.')
    hints = Hints(quantity(rate_hz, HERTZ, "rate") if rate_hz else None, time_unit or None, decimal=decimal or None)
    stated = {
        "unit": unit,
        "mapping": _pairs(mapping or ""),
        "rate_hz": hints.rate_hz,
        "time_unit": time_unit,
        "sheet": sheet,
        "decimal": decimal,
        "offsets": _offsets(offsets or ""),
        "prefiltered_hz": checked_cutoff_hz(quantity(prefiltered_hz, HERTZ, "prefiltered")) if prefiltered_hz else None,
    }
    return {name: value for name, value in stated.items() if value}


def checked_cutoff_hz(prefiltered_hz: float) -> float:
    if not 0 < prefiltered_hz < math.inf:
        raise VentlabError(f"no filter has a cut-off of {prefiltered_hz:g} Hz. Give --prefiltered in Hz, such as 200.")
    return prefiltered_hz


def checked_offsets(offsets: Mapping[str, float]) -> dict[str, float]:
    for name, offset_s in offsets.items():
        if not math.isfinite(offset_s):
            raise VentlabError(f"the offset of {name} is {offset_s}. Give it in seconds, such as 0.005.")
    return {os.fspath(name): float(offset_s) for name, offset_s in offsets.items()}


def _offsets(text: str) -> dict[str, float]:
    offsets: dict[str, float] = {}
    for pair in filter(str.strip, re.split(r"[;\n]", text)):
        name, _, seconds = (part.strip() for part in pair.rpartition("="))
        if not (name and seconds):
            raise VentlabError(f'--offset "{pair.strip()}" is not FILE=SECONDS. Write it as probes.csv=-0.04.')
        offset_s = quantity(seconds, _SECONDS, f"the offset of {name}")
        if offsets.setdefault(name, offset_s) != offset_s:
            raise VentlabError(f"--offset gives {name} two offsets, {offsets[name]:g} and {offset_s:g} s. Keep one.")
    return checked_offsets(offsets)


def _pairs(text: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    # Column names hold spaces and commas too, so those part two pairs only where a "NAME=" follows.
    for pair in filter(str.strip, re.split(r"[;\n]|(?<![=\s,])[,\s]+(?=[^\s,;=]+\s*=)", text)):
        name, _, column = (part.strip() for part in pair.partition("="))
        if not (name and column):
            raise VentlabError(f'--map "{pair.strip()}" is not SENSOR=COLUMN. Write it as PT1=CH1.')
        if pairs.setdefault(name, column) != column:
            raise VentlabError(f'--map gives {name} two columns, "{pairs[name]}" and "{column}". Keep one.')
    return pairs
