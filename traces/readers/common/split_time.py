"""A time that is written in several columns: hours, minutes and seconds, or a stamp and its ms or µs."""

from dataclasses import replace

import numpy as np

from ....rigs.units import seconds_per
from .column import Column
from .labels import is_time_name, word_key
from .moments import later

DAY_S = 86_400
_JOINED = " + "  # between the names of the parts
_CLOCK_PARTS = (("h", "hh", "hr", "hour", "hours"), ("m", "mm", "min", "minute", "minutes"))
_SECONDS = ("s", "ss", "sec", "secs", "second", "seconds")


def with_times_joined(columns: list[Column]) -> list[Column]:
    joined: list[Column] = []
    for column in columns:
        if word_key(column.name) in _SECONDS and _are_hours_and_minutes(joined[-2:]):
            hours, minutes = joined[-2:]
            seconds = counted_from_first(3600.0 * hours.values + 60.0 * minutes.values + column.values)
            name = _JOINED.join((hours.label, minutes.label, column.label))
            joined[-2:] = [replace(hours, name=name, unit="s", values=seconds, clock=True)]
        elif joined and (both := _with_fraction(joined[-1], column) or _with_fraction(column, joined[-1])):
            joined[-1] = both
        else:
            joined.append(column)
    return joined


def _with_fraction(whole: Column, part: Column) -> Column | None:
    if not (factor := _fraction_factor(whole, part)):
        return None
    fraction = part.values * factor
    first = float(np.nan_to_num(fraction[0])) if whole.clock else 0.0
    name, seconds = whole.label + _JOINED + part.label, (whole.values + fraction - first).round(9)
    return replace(whole, name=name, unit="s", values=seconds, began=later(whole.began, first))


def counted_from_first(seconds_of_day: np.ndarray) -> np.ndarray:
    """Times of day as seconds since the first of them, running on past midnight."""
    seconds, known = np.full(len(seconds_of_day), np.nan), np.isfinite(seconds_of_day)
    unwrapped = np.unwrap(seconds_of_day[known], period=DAY_S)
    seconds[known] = (unwrapped - unwrapped[:1]).round(9)
    return seconds


def _are_hours_and_minutes(columns: list[Column]) -> bool:
    named = [word_key(column.name) in names for column, names in zip(columns, _CLOCK_PARTS, strict=False)]
    return named == [True, True] and all(_is_whole(column) for column in columns)


def _is_whole(column: Column, tick: float = 1.0) -> bool:
    return not np.any((np.nan_to_num(column.values) / tick).round(4) % 1)


def _fraction_factor(whole: Column, part: Column) -> float | None:
    """Seconds in one unit of `part`, if it holds the fractions of the seconds in `whole`."""
    factor = seconds_per(part.unit or part.name)
    if not factor or factor >= 1 or len(part.values) < 2 or len(part.values) != len(whole.values):
        return None
    in_seconds = seconds_per(whole.unit or whole.name) == 1 or (is_time_name(whole.name) and not whole.unit)
    tick_s = 1e-3 if _JOINED in whole.name and not _is_whole(whole) else 1.0  # µs may follow a stamp and its ms
    if not (in_seconds and _is_whole(whole, tick_s)) or np.any((part.values < 0) | (part.values * factor >= tick_s)):
        return None
    # A time since the start never falls back, as a fraction does each time that the clock ticks.
    never_falls = not np.any(np.diff(part.values.astype(np.float64)) < 0) and part.values[-1] > part.values[0]
    ticks = whole.values[-1] != whole.values[0]
    return None if never_falls and (ticks or is_time_name(part.name)) else factor
