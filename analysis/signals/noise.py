"""Sample-to-sample noise: how large it is, and whether a stretch has any."""

import math

import numpy as np

from ...traces.channel import Floats

SHORTEST_HISS = 30  # samples
# The bends of white noise change sign 73 % of the time, and those of a smooth curve hardly ever.
_LEAST_ALTERNATION = 0.3
# Rounding alone makes a noise of 0.29 codes. Under this, a live signal also stays on one code for long.
_LEAST_NOISE_CODES = 0.7


def white_noise(values: Floats) -> float:
    """The standard deviation of sample-to-sample noise, unmoved by a smooth signal or a few spikes."""
    if len(values) < 3:
        return 0.0
    stride = max(1, len(values) // 1500)
    bends = values[2::stride] - 2 * values[1:-1:stride]
    bends += values[:-2:stride]
    np.abs(bends, out=bends)
    # A median would be 0 for a signal that mostly stays on one code. The lowest 90 % of |N(0, 1)| average 0.657.
    kept = max(1, int(0.9 * len(bends)))
    bends.partition(kept - 1)
    return float(bends[:kept].sum()) / kept / 0.657 / math.sqrt(6)


def hisses(values: Floats) -> bool:
    """Whether these samples carry a live sensor's noise, as a computed, filtered or coarsely rounded curve does not."""
    if len(values) < SHORTEST_HISS:
        return False
    bends = np.diff(values[-2000:], 2)
    sizes = np.abs(bends)
    real = sizes > max(1e-3 * sizes.max(), 1e-12 * abs(values[-1]))  # the rest is the rounding of floats
    if not real.any() or np.mean(bends[1:] * bends[:-1] < 0) < _LEAST_ALTERNATION:
        return False
    return white_noise(values) > _LEAST_NOISE_CODES * float(sizes[real].min())
