"""How much later one pressure trace is than another."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...traces.channel import Floats
from ..result.event_span import counts_from_ignition, event_span_s
from ..result.result import Result

_KEPT_POINTS, _COMPARED_POINTS = 3000, 1000
_TRIED_DELAYS = (301, 41, 41)  # over the whole range, then twice more around the best


@dataclass(frozen=True, eq=False)
class EventTrace:
    """The smoothed inside pressure from the event's start, and for as long again after its end."""

    time_s: Floats
    pressure_bar: Floats
    end_s: float  # of the event
    from_ignition: bool = True  # otherwise t = 0 is a recorder's own

    @classmethod
    def of(cls, result: Result) -> Self:
        smoothed, (start_s, end_s) = result.curves.smoothed, event_span_s(result)
        known = np.isfinite(smoothed.values)
        time_s = np.linspace(start_s, min(2 * end_s - start_s, smoothed.time_s[-1]), _KEPT_POINTS)
        pressure_bar = np.interp(time_s, smoothed.time_s[known], smoothed.values[known])
        return cls(time_s, pressure_bar, end_s, counts_from_ignition(result))

    @property
    def peak_s(self) -> float:
        return float(self.time_s[self.pressure_bar.argmax()])


def delay_s(measured: EventTrace, other: EventTrace) -> float:
    """The shift that makes the two most alike, by least squares, when each is divided by its own maximum.

    The times of the two maxima would not do: they jump apart when a different peak is the highest.

    >>> time_s = np.linspace(0, 0.2, 2001)
    >>> early, late = (EventTrace(time_s, np.exp(-(((time_s - at) / 0.01) ** 2)), 0.1) for at in (0.05, 0.0623))
    >>> round(delay_s(early, late), 5)
    0.0123
    """
    shapes = [trace.pressure_bar / trace.pressure_bar.max() for trace in (measured, other)]

    def mismatch(delay_s: float) -> float:
        # Before an event there is no overpressure. After a record's end nothing is known, so the comparison stops.
        first_s = min(measured.time_s[0], other.time_s[0] - delay_s)
        last_s = min(max(measured.end_s, other.end_s - delay_s), measured.time_s[-1], other.time_s[-1] - delay_s)
        time_s = np.linspace(first_s, last_s, _COMPARED_POINTS)
        one = np.interp(time_s, measured.time_s, shapes[0], left=0.0)
        two = np.interp(time_s + delay_s, other.time_s, shapes[1], left=0.0)
        size = one @ one + two @ two
        return float((one - two) @ (one - two) / size) if size else math.inf

    best_s = other.peak_s - measured.peak_s
    reach_s = max(trace.end_s - float(trace.time_s[0]) for trace in (measured, other))
    for count in _TRIED_DELAYS:
        best_s = min((best_s + reach_s * np.linspace(-1, 1, count)).tolist(), key=mismatch)
        reach_s *= 2 / (count - 1)
    return best_s
