"""The maxima of a smoothed trace that stand clear of its noise."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...traces.channel import Floats
from .sampling import Trace

# From crest to trough, as a share of the trace's range.
_STRONG_SWING = 0.15
# Fewer are quicker to walk through than to thin out.
_MANY_TURNS = 256


@dataclass(frozen=True)
class Top:
    time_s: float
    value: float
    rise: float  # from the trough before it
    fall: float  # to the trough after it
    trough_before_s: float
    trough_after_s: float

    @property
    def prominence(self) -> float:
        return min(self.rise, self.fall)


def summit(trace: Trace, index: int) -> tuple[float, float]:
    """Time and value of the maximum at this sample, from the parabola through it and its neighbours."""
    if 0 < index < len(trace) - 1:
        before, here, after = trace.values[index - 1 : index + 2].tolist()
        bend = before - 2 * here + after
        if bend < 0 and here >= max(before, after):
            shift = (before - after) / (2 * bend)
            return trace.time_at(index + shift), here - (before - after) * shift / 4
    return trace.time_at(index), float(trace.values[index])


def highest(trace: Trace, from_s: float = -np.inf, to_s: float = np.inf) -> tuple[float, float]:
    """Time and value of the greatest value in a span; a span with no sample gives the next one."""
    first = min(trace.index(from_s), len(trace) - 1)
    return summit(trace, first + int(trace.values[first : max(trace.index(to_s), first + 1)].argmax()))


def find_tops(trace: Trace, swing: float) -> list[Top]:
    """Every maximum with a rise before it and a fall after it of more than `swing`."""
    rising = np.diff(trace.values) > 0
    inner = _without_small_turns(trace.values, np.flatnonzero(rising[1:] != rising[:-1]) + 1, swing)
    turns = [0, *inner.tolist(), len(trace) - 1]
    # Troughs and tops in turn, starting with a trough. The last entry is still open to being bettered.
    path = [(0, float(trace.values[0]))]
    for index, value in zip(turns, trace.values[turns].tolist(), strict=True):
        change = (value - path[-1][1]) * (1 if len(path) % 2 else -1)
        if change < 0:
            path[-1] = (index, value)
        elif change > swing:
            path.append((index, value))
    tops = []
    for (before, low), (index, _), (after, next_low) in zip(path[::2], path[1::2], path[2::2], strict=False):
        time_s, value = summit(trace, index)
        tops.append(Top(time_s, value, value - low, value - next_low, trace.time_at(before), trace.time_at(after)))
    return tops


def _without_small_turns(values: Floats, turns: NDArray[np.intp], swing: float) -> NDArray[np.intp]:
    """Noise turns at nearly every sample. In a stretch that spans `swing` or less, only the extremes matter."""
    for size in (32, 8):
        if (whole := len(turns) // size * size) < _MANY_TURNS:
            break
        rows = values[turns[:whole]].reshape(-1, size)
        each, lowest, greatest = np.arange(len(rows)), rows.argmin(axis=1), rows.argmax(axis=1)
        kept = np.repeat(rows[each, greatest] - rows[each, lowest] > swing, size).reshape(-1, size)
        kept[each, lowest] = kept[each, greatest] = True
        turns = np.concatenate([turns[:whole][kept.reshape(-1)], turns[whole:]])
    return turns


def first_time(trace: Trace, condition: np.ndarray, from_s: float = -np.inf) -> float | None:
    """When the condition, one flag a sample, first holds from `from_s` on."""
    first = trace.index(from_s)
    later = condition[first:]
    return trace.time_at(first + int(later.argmax())) if later.any() else None


def closing_period(trace: Trace) -> float | None:
    """The period in samples of a strong, steady oscillation that the end of the trace cuts off."""
    tail = trace.between(trace.time_at(len(trace) * 3 // 4), np.inf)
    least_swing = max(_STRONG_SWING * float(np.ptp(trace.values)), 10 * trace.noise)
    if len(tail) < 24 or np.ptp(tail.values[len(tail) * 2 // 3 :]) <= least_swing:
        return None
    crests_s = [top.time_s for top in find_tops(tail, least_swing)[-4:]]
    if len(crests_s) < 3:
        return None
    periods_s = np.diff(crests_s)
    steady = np.ptp(periods_s) < 0.25 * periods_s[-1] and trace.end_s - crests_s[-1] < 1.5 * periods_s[-1]
    return float(periods_s[-1]) / trace.step_s if steady else None
