"""Evenly sampled working copies of a shot's signals. The raw samples are never touched."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ...rigs import VentlabError
from ...traces.channel import Floats
from ...traces.signals import Signal
from .noise import white_noise

MIN_SAMPLES = 8
# No deflagration, vessel note or thermocouple needs more than 40 kHz, and quicker records are costly to work on.
FINEST_STEP_S = 25e-6
# Resampling may not blow a record up by more than this; where a few steps would, the time column is at fault.
_MOST_GROWTH = 50
_STRAY_ROWS = 10
# Loggers write 1e38 and the like for "over range".
_OVER_RANGE = 1e15


@dataclass(frozen=True, eq=False)
class Trace:
    start_s: float
    step_s: float
    values: Floats  # always finite: lost samples are bridged by straight lines
    lost: NDArray[np.bool_] | None = None
    uneven: bool = False  # resampled from uneven times, as a digitised curve has

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def time_s(self) -> Floats:
        time_s = np.arange(len(self), dtype=np.float64)
        time_s *= self.step_s
        time_s += self.start_s
        return time_s

    @cached_property
    def noise(self) -> float:
        return white_noise(self.values)

    @property
    def end_s(self) -> float:
        return self.time_at(len(self) - 1)

    def time_at(self, index: float) -> float:
        return float(self.start_s + index * self.step_s)

    def index(self, time_s: float) -> int:
        """The first sample at or after this time, between 0 and the length."""
        position, count = (time_s - self.start_s) / self.step_s - 1e-4, len(self.values)
        return 0 if position <= 0 else count if position >= count else math.ceil(position)

    def at(self, time_s: float) -> float:
        position = min(max((time_s - self.start_s) / self.step_s, 0), len(self) - 1)
        below = min(int(position), len(self) - 2)
        return float(self.values[below] + (position - below) * (self.values[below + 1] - self.values[below]))

    def between(self, from_s: float, to_s: float) -> "Trace":
        first, stop = self.index(from_s), self.index(to_s)
        lost = None if self.lost is None else self.lost[first:stop]
        return Trace(self.time_at(first), self.step_s, self.values[first:stop], lost, self.uneven)

    def shifted(self, by_s: float) -> "Trace":
        return Trace(self.start_s + by_s, self.step_s, self.values, self.lost, self.uneven) if by_s else self

    def lowered(self, level: float) -> "Trace":
        lowered = self.with_values(self.values - level)
        if "noise" in vars(self):
            vars(lowered)["noise"] = self.noise
        return lowered

    def with_values(self, values: NDArray[np.floating]) -> "Trace":
        return Trace(self.start_s, self.step_s, np.asarray(values, np.float64), self.lost, self.uneven)

    def averaged(self, count: int) -> "Trace":
        """Means of `count` samples at a time, each placed at its middle."""
        if count <= 1:
            return self
        whole = len(self) // count * count
        means = self.values[:whole].reshape(-1, count) @ _equal_weights(count)
        lost = None if self.lost is None else np.asarray(self.lost[:whole].reshape(-1, count).any(axis=1))
        return Trace(self.time_at((count - 1) / 2), self.step_s * count, means, lost, self.uneven)

    def no_finer_than(self, step_s: float) -> "Trace":
        return self.averaged(min(int(step_s / self.step_s + 1e-6), len(self) // 512))

    def slope(self) -> "Trace":
        return self.with_values(np.gradient(self.values, self.step_s))

    def bridged(self, from_s: float, to_s: float) -> "Trace":
        """With this span replaced by a straight line between the levels on either side."""
        first, stop = self.index(from_s), self.index(to_s)
        reach = max(1, (stop - first) // 3)
        sides = [
            side for side in (self.values[max(0, first - reach) : first], self.values[stop : stop + reach]) if len(side)
        ]
        if first == stop or not sides:
            return self
        values = self.values.copy()
        before, after = (side.sum() / len(side) for side in (sides[0], sides[-1]))
        values[first:stop] = before + np.arange(stop - first) * ((after - before) / max(stop - first - 1, 1))
        return self.with_values(values)


@lru_cache(maxsize=256)
def _equal_weights(count: int) -> Floats:
    """A product with these is several times quicker than `mean` along short rows."""
    return np.full(count, 1 / count)


def evenly(signal: Signal) -> Trace | None:
    """The signal on an even grid, or None if it holds too few numbers to be a trace."""
    channel, values = signal.channel, signal.values
    with np.errstate(invalid="ignore"):
        whole = len(values) > 0 and (_is_bounded(signal) or max(-values.min(), values.max()) < _OVER_RANGE)
        known = None if whole else np.abs(values) < _OVER_RANGE
    if known is None and channel.interval_s is not None:
        return Trace(channel.start_s, channel.interval_s, values) if len(values) >= MIN_SAMPLES else None
    time_s = channel.start_s + np.arange(len(values)) * channel.interval_s if channel.interval_s else channel.time_s
    known = np.isfinite(time_s) if known is None else known & np.isfinite(time_s)
    # Sorting would misplace a digitised point that steps back in time, so it is left out, unless it is a summit.
    summit = (values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])
    known[1:-1] &= ~((time_s[1:-1] < time_s[:-2]) & (time_s[2:] >= time_s[:-2]) & ~summit)
    # Rows that share an instant are averaged; others out of order are put in order.
    instants_s, which, counts = np.unique(time_s[known], return_inverse=True, return_counts=True)
    if len(instants_s) < MIN_SAMPLES:
        return None
    means = np.bincount(which, values[known]) / counts
    return _resampled(signal.name, np.asarray(instants_s, np.float64), means, channel.interval_s is not None)


def _is_bounded(signal: Signal) -> bool:
    """Whether its samples are a card's codes, which need not be searched for values that are no readings."""
    channel = signal.channel
    codes = channel.samples.dtype.kind in "iu" and channel.samples.itemsize <= 2 and not channel.gaps
    return (
        codes
        and len(channel.scale) == 2
        and all(abs(each) < 1e4 for each in (*channel.scale, signal.factor, signal.offset))
    )


def _resampled(name: str, time_s: Floats, values: Floats, by_a_clock: bool) -> Trace:
    steps_s = np.diff(time_s)
    usual_s, span_s = float(np.median(steps_s)), float(time_s[-1] - time_s[0])
    if span_s > _MOST_GROWTH * usual_s * len(time_s) and np.sort(steps_s)[-_STRAY_ROWS:].sum() > 0.8 * span_s:
        jump = int(steps_s.argmax())
        raise VentlabError(
            f"the times of {name} jump from {time_s[jump]:g} to {time_s[jump + 1]:g} s, where the usual step is "
            f"{usual_s:g} s. Mend or remove the stray rows, or keep one shot in each file."
        )
    long = steps_s > 1.6 * usual_s
    # Lost rows leave lone long steps. A solver that has lengthened its step takes many, one after another.
    adapts = not by_a_clock and np.count_nonzero(long[2:] & long[1:-1] & long[:-2]) > np.count_nonzero(long) / 2
    clocked = np.mean(np.abs(steps_s - usual_s) < 0.02 * usual_s) > 0.8 and not adapts
    step_s = usual_s if clocked else max(float(np.quantile(steps_s, 0.25)), usual_s / 4)
    grid_s = np.linspace(time_s[0], time_s[-1], min(round(span_s / step_s), _MOST_GROWTH * len(time_s)) + 1)
    # A digitised curve has long steps where it is straight; only a long hole in it is a gap.
    holes = long if clocked else steps_s > max(20 * usual_s, 0.05 * span_s)
    lost = None
    if holes.any():
        after = np.clip(np.searchsorted(time_s, grid_s), 1, len(time_s) - 1)
        lost = holes[after - 1] & (np.minimum(time_s[after] - grid_s, grid_s - time_s[after - 1]) > step_s / 2)
    step_s, on_grid = span_s / (len(grid_s) - 1), np.interp(grid_s, time_s, values)
    if not clocked:  # a point was put on the summit, and the grid would step over it
        on_grid[round((time_s[values.argmax()] - time_s[0]) / step_s)] = values.max()
    return Trace(float(time_s[0]), step_s, np.asarray(on_grid, np.float64), lost, not clocked)


def median(values: NDArray[np.floating]) -> float:
    """The upper median; several times quicker than numpy's on short arrays."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The [first, stop) of each stretch of True."""
    edges = run_edges(flags).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def run_edges(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The same in one array: first, stop, first, stop."""
    closed = np.zeros(len(flags) + 2, bool)
    closed[1:-1] = flags
    return (closed[1:] != closed[:-1]).nonzero()[0]
