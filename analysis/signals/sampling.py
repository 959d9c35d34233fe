"""Evenly sampled working copies of a shot's signals. The raw samples are never touched."""

import numpy as np
from numpy.typing import NDArray

from ...rigs import VentlabError
from ...traces.channel import Channel, Floats
from ...traces.signals import Signal
from .trace import Trace, Unscaled

MIN_SAMPLES = 8
# No deflagration, vessel note or thermocouple needs more than 40 kHz, and quicker records are costly to work on.
FINEST_STEP_S = 25e-6
# Resampling may not blow a record up by more than this; where a few steps would, the time column is at fault.
_MOST_GROWTH = 50
_STRAY_ROWS = 10
# Loggers write 1e38 and the like for "over range".
_OVER_RANGE = 1e15


def evenly(signal: Signal) -> Trace | None:
    """The signal on an even grid, or None if it holds too few numbers to be a trace."""
    channel = signal.channel
    if len(channel) < MIN_SAMPLES:
        return None
    if channel.interval_s is not None and (line := signal.line) and _is_whole(channel, line):
        return Unscaled(channel.start_s, channel.interval_s, channel.samples, line)
    values = signal.values
    with np.errstate(invalid="ignore"):
        known = np.abs(values) < _OVER_RANGE
    if channel.interval_s is not None and known.all():
        return Trace(channel.start_s, channel.interval_s, values)
    time_s = channel.start_s + np.arange(len(values)) * channel.interval_s if channel.interval_s else channel.time_s
    known = known & np.isfinite(time_s)
    # Sorting would misplace a digitised point that steps back in time, so it is left out, unless it is a summit.
    summit = (values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])
    known[1:-1] &= ~((time_s[1:-1] < time_s[:-2]) & (time_s[2:] >= time_s[:-2]) & ~summit)
    # Rows that share an instant are averaged; others out of order are put in order.
    instants_s, which, counts = np.unique(time_s[known], return_inverse=True, return_counts=True)
    if len(instants_s) < MIN_SAMPLES:
        return None
    means = np.bincount(which, values[known]) / counts
    return _resampled(signal.name, np.asarray(instants_s, np.float64), means, channel.interval_s is not None)


def _is_whole(channel: Channel, line: tuple[float, float]) -> bool:
    """Whether every sample is a reading. A card's codes need not be searched to know that."""
    samples = channel.samples
    if channel.gaps or samples.dtype.kind not in "iuf" or samples.dtype == np.float16:
        return False
    largest = 2.0**16 if samples.itemsize <= 2 else max(-float(samples.min()), float(samples.max()))
    return abs(line[0]) + abs(line[1]) * largest < _OVER_RANGE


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
