"""Columns of numbers as channels: which time each of them follows."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs.units import seconds_per
from ...hints import Hints
from .column import Column, Sampling
from .contents import Contents
from .labels import word_key
from .moments import later
from .split_time import with_times_joined
from .time_columns import is_counter, is_surely_time, time_columns, unnamed_time_columns
from .timebase import Timebase, from_rate, from_stamps, from_step, with_stated_step

SIMULATED_COLUMN = "simulated"

_SAME_STEP = 0.1  # a time column this close to the header's step is in the header's unit; other units are far off


def add_columns(
    contents: Contents,
    columns: list[Column],
    hints: Hints,
    sampling: Sampling | None = None,
    zero_at: datetime | None = None,
) -> None:
    """A table may hold several rates side by side. `zero_at` is the wall time of t = 0, where a header states it."""
    marks = [c for c in columns if c.name.casefold() == SIMULATED_COLUMN and (c.values[:1] == 1).all()]
    contents.simulated |= bool(marks)
    columns = [column for column in columns if column not in marks]
    if not hints.time_column:
        columns = with_times_joined(columns)
    times = time_columns(columns, hints) or unnamed_time_columns(columns, hints, sampling)
    others = [column for column in columns if column not in times]
    counters = [column for column in others if is_counter(column)]
    spare_times = [column for column in others if column not in counters and is_surely_time(column)]
    signals = [column for column in others if column not in counters + spare_times]
    contents.leave_out(*(f'"{column.label}", which counts the rows' for column in counters))
    contents.leave_out(*(f'"{column.label}", which gives the time again' for column in spare_times))
    if not times:
        first_row = float(counters[0].values[0]) if counters and word_key(counters[0].name) in ("x", "sequence") else 0
        for column in signals:
            _add_untimed(contents, column, hints, sampling, first_row, zero_at)
        return
    own_time = _time_of_each(signals, times, columns)
    for time in times:
        if followers := [column for column in signals if own_time[column] is time]:
            _add_timed(contents, time, followers, hints, sampling, _zero_at(time, spare_times) or zero_at)
        else:
            contents.leave_out(f'"{time.label}", a time that no signal follows')


def _time_of_each(signals: list[Column], times: list[Column], columns: list[Column]) -> dict[Column, Column]:
    """The nearest time on the signal's left that is as long as the signal; on its right, if the table ends in one."""
    if len(times) == 1:
        return dict.fromkeys(signals, times[0])
    if columns[-1] in times and columns[0] in signals:
        columns = columns[::-1]
    place = {column: at for at, column in enumerate(columns)}
    length = {column: np.count_nonzero(np.isfinite(column.values)) for column in (*signals, *times)}
    chosen = {}
    for signal in signals:
        ranked = sorted(times, key=lambda time: (place[time] > place[signal], abs(place[time] - place[signal])))
        ends_with_it = (time for time in ranked if length[time] == length[signal])
        chosen[signal] = next(ends_with_it, ranked[0]) if length[ranked[0]] < length[signal] else ranked[0]
    return chosen


def _zero_at(time: Column, spare_times: list[Column]) -> datetime | None:
    clock = next((column for column in (time, *spare_times) if column.began), None)
    return later(clock.began, 0.0) if clock and time.values[0] == 0 else None


def _add_untimed(
    contents: Contents,
    column: Column,
    hints: Hints,
    sampling: Sampling | None,
    first_row: float,
    zero_at: datetime | None,
) -> None:
    if column.sampling:  # its own step is from one of its values to the next, however many rows lie between
        column = replace(column, values=column.values[_filled_rows(column.values)])
    base = from_rate(hints)
    if own := column.sampling or sampling:
        start = own.start + first_row * own.step
        base = from_step(own.step, start, len(column.values), own.unit, hints, own.source)
    _add(contents, column, base, zero_at)


def _add_timed(
    contents: Contents,
    time: Column,
    signals: list[Column],
    hints: Hints,
    sampling: Sampling | None,
    zero_at: datetime | None,
) -> None:
    stamps = np.asarray(time.values, np.float64)
    if time.scale != (0.0, 1.0):
        stamps = time.scale[0] + time.scale[1] * stamps
    timed = np.isfinite(stamps)
    if not timed.all():
        if lost := max(np.count_nonzero(np.isfinite(column.values[~timed])) for column in signals):
            contents.warn(f'{lost:,} of the rows have no time in "{time.label}", and were left out')
        stamps, signals = stamps[timed], [replace(column, values=column.values[timed]) for column in signals]
    unit = time.unit
    if not unit and sampling and len(stamps) > 1:
        unit = sampling.unit if abs(np.ptp(stamps) / (len(stamps) - 1) / sampling.step - 1) < _SAME_STEP else ""
    base = from_stamps(stamps, unit, hints, f'the times in "{time.label}"')
    if sampling and (factor := seconds_per(sampling.unit)):
        base = with_stated_step(base, sampling.step * factor)
    for column in signals:
        _add(contents, column, base, zero_at)


def _filled_rows(values: NDArray[Any]) -> slice:
    """A channel may start late, end early, or fill only every so many rows."""
    filled = np.flatnonzero(~np.isnan(values))
    if len(filled) < 3:
        return slice(0, len(values), 1)
    strides = np.diff(filled)
    return slice(int(filled[0]), int(filled[-1]) + 1, int(strides[0]) if (strides == strides[0]).all() else 1)


def _add(contents: Contents, column: Column, base: Timebase, zero_at: datetime | None) -> None:
    values = column.values
    if values.dtype.kind == "f" and len(values) > 4 and any(map(math.isnan, (values[0], values[1], values[-1]))):
        rows = _filled_rows(values)
        values, base = values[rows], base.of_rows(rows)
    stated = {}
    if base.stamps_s is not None and base.interval_s and len(values) > 1:  # the mean step of rounded times
        stated["interval_s"] = float(np.ptp(base.stamps_s)) / (len(values) - 1)
    contents.add_signal(column.label, values, column.unit, base, column.scale, zero_at, column.unit_from, **stated)
