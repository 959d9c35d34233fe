"""Lost samples that a logger has filled in, with zeros or with the last value, as if they were readings."""

import math

import numpy as np

from ..signals.filters import sliding
from ..signals.noise import SHORTEST_HISS, hisses
from ..signals.sampling import Trace, runs
from .sensor_health import SLOWEST_STEP_FOR_JUMPS_S

_SHORTEST_RUN = 7  # samples
# Of the trace's range: a fall of this much in one sample is electrical.
_SUDDEN_DROP = 0.5
# In standard deviations of the noise: the least such drop, and the range of a line that shows only noise.
_CLEAR_OF_NOISE, _NOISE_RANGE = 20, 10


def without_held_runs(trace: Trace) -> Trace:
    """A noisy signal never stays on one value for long. A run at its very top is left alone: that is clipping."""
    if trace.uneven or len(trace) < 10 * SHORTEST_HISS:
        return trace
    same, lead = trace.samples[1:] == trace.samples[:-1], max(SHORTEST_HISS, min(len(trace) // 10, 2000))
    # A run is held if noise would make one so long in fewer than one in a million records.
    chance = min(np.count_nonzero(same[:lead]) / lead + 0.03, 0.9)
    reach = max(_SHORTEST_RUN, math.ceil(math.log(1e-6 / len(trace), chance))) // 2
    # Most records have none, and a search through bytes is the quickest way to learn that.
    if not (b"\1" * (2 * reach + 1) in same.tobytes() or same[-reach - 1 :].all()):
        return trace
    if not hisses((values := trace.values)[:lead]):
        return trace
    held = sliding(same, reach, np.minimum)
    spans = [(max(first - reach, 0), min(stop + reach + 1, len(trace))) for first, stop in runs(held)]
    top = values.max()
    spans = [(first, stop) for first, stop in spans if values[first] < top and hisses(values[:first][-SHORTEST_HISS:])]
    return _with_lost(trace, spans)


def until_it_dies(trace: Trace, after_s: float) -> Trace:
    """A transducer that loses its supply drops in one sample and then shows nothing more, as no gas does."""
    first = trace.index(after_s)
    values = trace.values[first:]
    if trace.uneven or trace.step_s > SLOWEST_STEP_FOR_JUMPS_S or len(values) < 2 * SHORTEST_HISS:
        return trace
    steps = np.diff(values)
    last = int(steps.argmin())
    drop, after = -float(steps[last]), values[last + 1 :]
    if drop < _CLEAR_OF_NOISE * trace.noise or len(after) < SHORTEST_HISS or drop < _SUDDEN_DROP * np.ptp(values):
        return trace
    # The end of a spike is a drop too, but from a height held for no time.
    sustained = values[max(0, last - 4) : last + 1].min() - after[0] > drop / 2
    silent = np.ptp(after) < 0.05 * drop + _NOISE_RANGE * trace.noise
    return _with_lost(trace, [(first + last + 1, len(trace))]) if sustained and silent else trace


def _with_lost(trace: Trace, spans: list[tuple[int, int]]) -> Trace:
    if not spans:
        return trace
    lost = np.zeros(len(trace), bool) if trace.lost is None else trace.lost.copy()
    for first, stop in spans:
        lost[first:stop] = True
    kept = np.flatnonzero(~lost)
    return Trace(trace.start_s, trace.step_s, np.interp(np.arange(len(trace)), kept, trace.values[kept]), lost)
