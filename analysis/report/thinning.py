"""Fewer points to draw, with no peak lost."""

import numpy as np

from ...traces.channel import Floats


def thin(time_s: Floats, values: Floats, points: int = 2000) -> tuple[Floats, Floats]:
    """At most `points` of the samples (8 or more), in order: both ends, and the lowest and highest of each stretch.

    A stretch that holds NaN keeps one, so a gap stays a gap in the line.

    >>> time_s, values = np.arange(1e6), np.zeros(1_000_000)
    >>> values[123_457] = 5
    >>> float(thin(time_s, values, 100)[1].max())
    5.0
    """
    count = len(values)
    if count <= points:
        return time_s, values
    gappy = bool(np.isnan(values).any())
    width = -(-count // max((points - 2) // (3 if gappy else 2), 1))
    whole = count - count % width
    kept = [np.array([0, count - 1])]
    for first, stretches in ((0, values[:whole].reshape(-1, width)), (whole, values[whole:].reshape(1, -1))):
        if not stretches.size:
            continue
        picks = [stretches.argmin(axis=1), stretches.argmax(axis=1)]  # both give the first NaN, where there is one
        if gappy:
            lost = np.isnan(stretches)
            picks += [
                np.where(lost, np.inf, stretches).argmin(axis=1),
                np.where(lost, -np.inf, stretches).argmax(axis=1),
            ]
        kept += [first + width * np.arange(len(stretches)) + pick for pick in picks]
    indices = np.unique(np.concatenate(kept))
    return time_s[indices], values[indices]
