"""A closed vessel's repeats, summed up by the rules of EN 15967:2022 for evaluating and reporting.

The standard's rules for the apparatus are not checked, so nothing here claims conformance.
"""

import math
from typing import NamedTuple

from .repeats import Repeats, Spread

# A mixture is tested five times. Three are enough if they scatter by no more than these shares.
TESTS_NEEDED, TESTS_NEEDED_IF_ALIKE = 5, 3
MOST_PRESSURE_SCATTER, MOST_RATE_SCATTER = 0.07, 0.20
# Up to each rate, the step that it is rounded up to. The standard gives them in MPa/s, which is 10 bar/s.
_RATE_STEPS_BAR_S = ((10.0, 0.1), (100.0, 1.0), (1000.0, 10.0), (math.inf, 100.0))


class ClosedSummary(NamedTuple):
    """The result of a mixture is its highest value, not its mean."""

    p_max_bar: float
    dpdt_bar_s: float | None  # rounded up
    kg_bar_m_s: float | None  # from the rounded rate
    is_lower_bound: bool  # some shot was clipped or cut short, and may have been the highest
    pressure_scatter: float | None  # the highest less the lowest, over the mean
    rate_scatter: float | None
    tests_missing: int  # the fewest further tests that could be enough


def rounded_up(dpdt_bar_s: float) -> float:
    """A rate of rise as it is reported.

    >>> [rounded_up(rate) for rate in (9.91, 10, 62.01, 140, 140.2, 1001)]
    [10.0, 10.0, 63.0, 140.0, 150.0, 1100.0]
    """
    step = next(step for limit, step in _RATE_STEPS_BAR_S if dpdt_bar_s <= limit)
    return round(math.ceil(round(dpdt_bar_s / step, 9)) * step, 1)


def closed_summary(group: Repeats) -> ClosedSummary | None:
    """None for a vented group, and for one with no pressure."""
    maxima = [shot.p_max_bar for shot in group.with_lower_bounds if shot.p_max_bar]
    if not (group.case.closed and maxima):
        return None
    rates = [shot.dpdt_bar_s for shot in group.with_lower_bounds if shot.dpdt_bar_s]
    dpdt_bar_s = rounded_up(max(rates)) if rates else None
    volume_m3 = group.typical.thumbnail.setup.volume_m3
    pressure_scatter, rate_scatter = _scatter(group.p_max_bar), _scatter(group.mean_of("dpdt_bar_s"))
    alike = (pressure_scatter or 0) <= MOST_PRESSURE_SCATTER and (rate_scatter or 0) <= MOST_RATE_SCATTER
    return ClosedSummary(
        p_max_bar=max(maxima),
        dpdt_bar_s=dpdt_bar_s,
        kg_bar_m_s=dpdt_bar_s and volume_m3 and dpdt_bar_s * volume_m3 ** (1 / 3),
        is_lower_bound=bool(group.lower_bounds),
        pressure_scatter=pressure_scatter,
        rate_scatter=rate_scatter,
        tests_missing=max((TESTS_NEEDED_IF_ALIKE if alike else TESTS_NEEDED) - group.n, 0),
    )


def _scatter(values: Spread | None) -> float | None:
    """The whole range, which is the strictest way to read the word."""
    return round((values.high - values.low) / values.mean, 9) if values and values.n > 1 and values.mean > 0 else None
