"""Which repeat stands apart, where there may be only three.

Three values cannot give their own scatter. Grubbs's test then fires whenever two happen to agree closely, and
misses a doubled value when they do not. So a repeat must be far from the others by every measure there is: their
own scatter, the usual scatter of the campaign's repeats, and a fixed ratio. Scatter is in natural logarithms.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

LEAST_RATIO = 1.25  # less than this would change no conclusion
SIGMAS = 3.5  # Iglewicz and Hoaglin's limit for a scatter that comes from medians
_LEAST_GROUPS = 5  # fewer do not show what scatter is usual
_MAD_TO_SIGMA = 1.4826
_MEDIAN_DIFFERENCE_TO_SIGMA = _MAD_TO_SIGMA / math.sqrt(2)


def usual_scatter(groups: Iterable[Sequence[float]]) -> float:
    """From the differences between one repeat and the next, whose median an outlier hardly moves. 0 if too few."""
    differences = [np.abs(np.diff(np.log(values))) for values in groups if len(values) > 1]
    if len(differences) < _LEAST_GROUPS:
        return 0.0
    return _MEDIAN_DIFFERENCE_TO_SIGMA * float(np.median(np.concatenate(differences)))


def outlier_ratios(values: Sequence[float], usual: float = 0.0) -> dict[int, float]:
    """Each outlier's position, and its ratio to the median of the others. Of two values, neither can be blamed.

    >>> outlier_ratios([0.050, 0.100, 0.050]), outlier_ratios([0.0500, 0.0501, 0.055])
    ({1: 2.0}, {})
    """
    if len(values) < 3:
        return {}
    logs = np.log(values)
    ratios = {}
    for at, value in enumerate(logs):
        others = np.delete(logs, at)
        centre = np.median(others)
        scatter = max(usual, _MAD_TO_SIGMA * float(np.median(np.abs(others - centre))))
        # The others' centre is itself uncertain.
        limit = SIGMAS * scatter * math.sqrt(1 + 1 / len(others))
        if abs(value - centre) > max(limit, math.log(LEAST_RATIO)):
            ratios[at] = round(math.exp(value - centre), 6)
    return ratios if 2 * len(ratios) < len(values) else {}
