"""Columns of numbers as channels: which of them is time, and which time each of the others follows."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.units import seconds_per
from ...hints import Hints
from .contents import Contents
from .labels import is_time_name, word_key
from .timebase import Timebase, from_rate, from_stamps, from_step

SIMULATED_COLUMN = "simulated"

_COUNTER_NAME = re.compile(
    r"|x|i|n|no|nr|id|idx|index|row|seq|sequence|unnamed0|(sample|point|scan)s?(no|number|index)?"
)


@dataclass(frozen=True, eq=False)
class Column:
    name: str  # empty if the file gives none
    unit: str
    values: NDArray[Any]
    position: int = 0  # from 1
    clock: bool = False  # times of day, as seconds since the first

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"


@dataclass(frozen=True)
class Sampling:
    """A header's word on when the rows were taken."""

    step: float
    start: float = 0.0
    unit: str = "s"


def add_columns(contents: Contents, columns: list[Column], hints: Hints, sampling: Sampling | None = None) -> None:
    """Each column follows the nearest time column on its left, so a table may hold several rates side by side."""
    marks = [c for c in columns if c.name.casefold() == SIMULATED_COLUMN and (c.values[:1] == 1).all()]
    contents.simulated |= bool(marks)
    columns = [column for column in columns if column not in marks]
    times = time_columns(columns, hints) or _unnamed_time_columns(columns, hints, sampling)
    counters = [column for column in columns if column not in times and _is_counter(column)]
    signals = [column for column in columns if column not in times + counters and not column.clock]
    if not times:
        first = float(counters[0].values[0]) if counters and word_key(counters[0].name) in ("x", "sequence") else 0.0
        for column in signals:
            base = from_rate(hints)
            if sampling:
                start = sampling.start + first * sampling.step
                base = from_step(sampling.step, start, len(column.values), sampling.unit, hints)
            _add(contents, column, base)
    for time in times:
        followers = [column for column in signals if _time_of(column, times, columns) is time]
        if followers:
            _add_timed(contents, time, followers, hints, sampling)


def time_columns(columns: list[Column], hints: Hints) -> list[Column]:
    """The columns that the user, their name or their unit marks as time."""
    if hints.time_column:
        wanted = word_key(hints.time_column)
        named = [c for c in columns if wanted in (word_key(c.label), word_key(c.label + c.unit))]
        if named := named or [c for c in columns if wanted == str(c.position)]:
            return named[:1]
        listed = ", ".join(f'"{column.label}"' for column in columns[:20])
        raise VentlabError(f'--map names a time column "{hints.time_column}", but there are {listed}.')
    found = [column for column in columns if _is_time(column)]
    for preferred in (lambda c: not c.clock, lambda c: seconds_per(c.unit)):
        found = [column for column in found if preferred(column)] or found
    return found


def _is_time(column: Column) -> bool:
    if column.clock or (is_time_name(column.name) and seconds_per(column.unit)):
        return True
    if word_key(column.name) in ("x", "t") and column.unit and not seconds_per(column.unit):
        return False  # a position or a temperature
    if word_key(column.name) == "x" and _is_counter(column):
        return False
    return bool(is_time_name(column.name) or seconds_per(column.unit)) and _advances(column.values)


def _unnamed_time_columns(columns: list[Column], hints: Hints, sampling: Sampling | None) -> list[Column]:
    """The first column, if it moves as time does, and its copies further along."""
    if len(columns) > 2 and _is_counter(columns[0]) and _advances(columns[1].values, steadily=True):
        columns = columns[1:]
    if len(columns) < 2 or columns[0].unit:
        return []
    first = columns[0]
    if _is_counter(first) and (first.name or sampling):
        return []
    if not _advances(first.values, steadily=bool(first.name or hints.rate_hz or sampling)):
        return []
    return [first, *(column for column in columns[2:-1] if np.array_equal(column.values, first.values, equal_nan=True))]


def _advances(values: NDArray[Any], *, steadily: bool = False) -> bool:
    """Whether values run one way, as a clock's do and a signal's do not. Digitised curves step back here and there."""
    some = values[:: max(1, len(values) // 2000)].astype(np.float64)
    some = some[np.abs(some) < 1e30]
    if len(some) < 2 or some[0] == some[-1]:
        return False
    steps = np.diff(some) * np.sign(some[-1] - some[0])
    if steadily:
        return bool(
            steps.min() >= 0 and np.abs(some - np.linspace(some[0], some[-1], len(some))).max() < np.ptp(some) / 20
        )
    return bool(np.mean(steps < 0) <= 0.1 and np.mean(steps > 0) > 2 * np.mean(steps < 0))


def _is_counter(column: Column) -> bool:
    values = column.values
    if not _COUNTER_NAME.fullmatch(word_key(column.name)) or len(values) < 2 or seconds_per(column.unit):
        return False
    return bool(float(values[0]).is_integer() and (np.diff(values.astype(np.float64)) == 1).all())


def _time_of(column: Column, times: list[Column], columns: list[Column]) -> Column:
    before = [time for time in times if columns.index(time) < columns.index(column)]
    return before[-1] if before else times[0]


def _add_timed(
    contents: Contents, time: Column, signals: list[Column], hints: Hints, sampling: Sampling | None
) -> None:
    stamps = np.asarray(time.values, np.float64)
    timed = np.isfinite(stamps)
    if not timed.all():
        if lost := max(np.count_nonzero(np.isfinite(column.values[~timed])) for column in signals):
            contents.warn(f'{lost:,} of the rows have no time in "{time.label}", and were left out')
        stamps, signals = stamps[timed], [replace(column, values=column.values[timed]) for column in signals]
    unit = time.unit
    if not unit and sampling and len(stamps) > 1 and 0.9 < np.ptp(stamps) / (len(stamps) - 1) / sampling.step < 1.1:
        unit = sampling.unit
    base = from_stamps(stamps, unit, hints)
    for column in signals:
        _add(contents, column, base)


def _filled_rows(values: NDArray[Any]) -> slice:
    """A channel may start late, end early, or fill only every so many rows."""
    filled = np.flatnonzero(~np.isnan(values))
    if len(filled) < 3:
        return slice(0, len(values), 1)
    strides = np.diff(filled)
    return slice(int(filled[0]), int(filled[-1]) + 1, int(strides[0]) if (strides == strides[0]).all() else 1)


def _add(contents: Contents, column: Column, base: Timebase) -> None:
    values = column.values
    if values.dtype.kind == "f" and len(values) > 4 and np.isnan(values[[0, 1, -1]]).any():
        rows = _filled_rows(values)
        values, base = values[rows], base.of_rows(rows)
    stated = {}
    if base.stamps_s is not None and len(values) > 1:  # the mean step of the times as they are written
        stated["interval_s"] = float(np.ptp(base.stamps_s)) / (len(values) - 1)
    contents.add(base.channel(column.label, values, column.unit), base.problem, **stated)
    contents.warn(*base.warnings)
