"""The pulses on a channel that records the spark."""

from itertools import pairwise

import numpy as np

from .channel import Floats

# Edges closer than this belong to one attempt: a train of sparks, or a contact bouncing.
_BETWEEN_ATTEMPTS_S = 0.25
# Noise and hum fill their own range; a pulse leaves a quiet line at a stroke, by this many standard deviations.
_CLEAR_OF_NOISE = 12
# Enough samples to judge a level or its noise by.
_JUDGED_SAMPLES = 999


def spark_attempts(values: Floats, step_s: float) -> list[tuple[int, int]]:
    """The [first, stop) samples of the pulse that opens each attempt to ignite, of either polarity."""
    if len(values) < 3:
        return []
    bends = np.diff(values[: _JUDGED_SAMPLES + 2], 2)
    # The largest tenth may be the pulse's own edges. The rest of a normal noise's bends average 1.6 of its sigma.
    noise = float(np.sort(np.abs(bends))[: max(1, len(bends) * 9 // 10)].mean()) / 1.6
    pulses = _pulses(_without_lone_samples(values), noise) or _pulses(values, noise)
    return pulses[:1] + [
        pulse for last, pulse in pairwise(pulses) if (pulse[0] - last[1]) * step_s > _BETWEEN_ATTEMPTS_S
    ]


def _without_lone_samples(values: Floats) -> Floats:
    """The median of each three, which keeps an edge where it is."""
    kept, before, after = values.copy(), values[:-2], values[2:]
    middle, bound = kept[1:-1], np.minimum(before, after)
    np.maximum(middle, bound, out=middle)
    np.minimum(middle, np.maximum(before, after, out=bound), out=middle)
    return kept


def _level(values: Floats) -> float:
    thinned = np.sort(values[:: max(1, len(values) // _JUDGED_SAMPLES)])
    return float(thinned[len(thinned) // 2])


def _pulses(values: Floats, noise: float) -> list[tuple[int, int]]:
    rest, usual = _level(values[:3]), _level(values)
    # A record that the spark triggered begins with the pulse already high, and is soon back at zero for good.
    if abs(rest) > 4 * abs(usual) and np.mean(np.abs(values - rest) < abs(rest - usual) / 2) < 0.05:
        rest = usual
    height = max(float(values.max()) - rest, rest - float(values.min()))
    active = (values > rest + height / 2) | (values < rest - height / 2)
    edges = np.flatnonzero(np.diff(active, prepend=False, append=False)).tolist()
    if not edges:
        return []
    idle = values[: edges[0]] if edges[0] >= 16 else values[~active]
    idle = idle[:: max(1, len(idle) // _JUDGED_SAMPLES)]
    spread = 1.5 * _level(np.abs(idle - _level(idle))) if len(idle) else 0.0
    flickers_between_codes = len(edges) > 20 and len(np.unique(values)) <= 5
    if flickers_between_codes or height <= _CLEAR_OF_NOISE * max(spread, noise):
        return []
    return list(zip(edges[::2], edges[1::2], strict=True))
