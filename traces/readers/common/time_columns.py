"""Which columns of a table are times, and which only count its rows."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.units import seconds_per
from ...hints import Hints
from .column import Column, Sampling
from .labels import is_time_name, mentions_time, word_key

_COUNTER_NAME = re.compile(
    r"|x|i|n|no|nr|id|idx|index|row|seq|sequence|unnamed0|number|番号|(sample|point|scan)s?(no|number|index)?"
)
_ALSO_OTHER_THINGS = ("x", "t")  # a position, a temperature
_VALUES_JUDGED = 2000
_MOST_BACKWARD_STEPS = 0.1  # as a share of all; digitised curves step back here and there
_STEADY_WITHIN = 0.05  # of the whole span, from a straight line
_LARGEST_TIME = 1e30  # beyond this a value is an instrument's mark for "none"


def time_columns(columns: list[Column], hints: Hints) -> list[Column]:
    """The columns that the user, their name or their unit marks as time. The surest kind among them wins."""
    if hints.time_column:
        wanted = word_key(hints.time_column)
        named = [c for c in columns if wanted in (word_key(c.label), word_key(c.label + c.unit))]
        if named := named or [c for c in columns if wanted == str(c.position)]:
            return named[:1]
        listed = ", ".join(f'"{column.label}"' for column in columns[:20])
        raise VentlabError(f'--map names a time column "{hints.time_column}", but there are {listed}.')
    found = [column for column in columns if _may_be_time(column)]
    for preferred in (is_surely_time, lambda c: not c.clock, lambda c: seconds_per(c.unit)):
        found = [column for column in found if preferred(column)] or found
    return found


def _may_be_time(column: Column) -> bool:
    if column.clock or (is_time_name(column.name) and seconds_per(column.unit)):
        return True
    if word_key(column.name) in _ALSO_OTHER_THINGS and column.unit:
        return False
    if word_key(column.name) == "x" and is_counter(column):
        return False
    if is_time_name(column.name) or seconds_per(column.unit):
        return advances(column.values)
    return not column.unit and mentions_time(column.name) and advances(column.values, steadily=True)


def is_surely_time(column: Column) -> bool:
    """A bare "T" that rises may be a temperature, unless it rises as evenly as a clock."""
    doubtful = word_key(column.name) in _ALSO_OTHER_THINGS and not column.unit
    return _may_be_time(column) and (not doubtful or advances(column.values, steadily=True))


def unnamed_time_columns(columns: list[Column], hints: Hints, sampling: Sampling | None) -> list[Column]:
    """The first column or the last, if it moves as time does, and its copies."""
    if len(columns) > 2 and is_counter(columns[0]) and advances(columns[1].values, steadily=True):
        columns = columns[1:]
    if len(columns) < 2:
        return []
    first, last = columns[0], columns[-1]
    first_may_be = not (first.unit or (is_counter(first) and (first.name or sampling)))
    last_is_even = not (last.unit or is_counter(last)) and _is_evenly_spaced(last.values)
    must_be_steady = bool(first.name or hints.rate_hz or sampling or last_is_even)
    if first_may_be and advances(first.values, steadily=must_be_steady) and not (is_counter(first) and last_is_even):
        return [first, *(c for c in columns[2:-1] if np.array_equal(c.values, first.values, equal_nan=True))]
    return [last] if last_is_even else []


def advances(values: NDArray[Any], *, steadily: bool = False) -> bool:
    """Whether values run one way, as a clock's do and a signal's do not."""
    some = values[:: max(1, len(values) // _VALUES_JUDGED)].astype(np.float64)
    some = some[np.abs(some) < _LARGEST_TIME]
    if len(some) < 2 or some[0] == some[-1]:
        return False
    steps = np.diff(some) * np.sign(some[-1] - some[0])
    if steadily:
        off_line = np.abs(some - np.linspace(some[0], some[-1], len(some))).max()
        return bool(steps.min() >= 0 and off_line < _STEADY_WITHIN * np.ptp(some))
    backward = np.mean(steps < 0)
    return bool(backward <= _MOST_BACKWARD_STEPS and np.mean(steps > 0) > 2 * backward)


def _is_evenly_spaced(values: NDArray[Any]) -> bool:
    """No measured signal rises at every sample, and stays within one step of a straight line."""
    if len(values) < 10 or not advances(values, steadily=True):
        return False
    line = np.linspace(float(values[0]), float(values[-1]), len(values))
    return bool((np.diff(values.astype(np.float64)) > 0).all() and np.abs(values - line).max() < line[1] - line[0])


def is_counter(column: Column) -> bool:
    values = column.values
    if not _COUNTER_NAME.fullmatch(word_key(column.name)) or len(values) < 2 or seconds_per(column.unit):
        return False
    return bool(float(values[0]).is_integer() and (np.diff(values.astype(np.float64)) == 1).all())
