"""Bounded least squares from several starts, with uncertainties that allow for residuals that move together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ..models.two_zones import Floats
from .trace import Trace

Values = dict[str, float]

_STARTS = 3
_ROUGH, _FINE = 1e-2, 1e-4  # relative tolerances of the search on the blurred trace, and on the sharp one
_LOOSE = 0.1  # a constant whose σ is over this share of its size is not determined
_AT_LIMIT = 0.01  # as a share of its size: the search slows down near a bound, and may not quite reach it
_BLUR = 1 / 40  # of the trace's length: about a peak's own width
_RIVAL_VARIANCES = 4  # another minimum within 2 σ of the best fits as well


class Unknown(NamedTuple):
    name: str
    low: float
    high: float
    scale: float | None = None  # what its uncertainty is judged against; None for its own value


@dataclass(frozen=True)
class Solved:
    unknown: Unknown
    value: float
    sigma: float | None

    @property
    def at_limit(self) -> bool:
        margin = _AT_LIMIT * (self.unknown.scale or abs(self.value))
        return not self.unknown.low + margin < self.value < self.unknown.high - margin

    @property
    def loose(self) -> bool:
        return self.sigma is None or self.sigma > _LOOSE * (self.unknown.scale or abs(self.value))


class _Minimum(NamedTuple):
    values: Floats
    residuals: Floats
    jacobian: Floats

    @property
    def squares(self) -> float:
        return max(float(self.residuals @ self.residuals), 1e-300)


def solve(
    predicted_bar: Callable[[Values], Floats], unknowns: Sequence[Unknown], guesses: Sequence[Values], trace: Trace
) -> dict[str, Solved]:
    """Search from the best few guesses, and keep the best end."""
    from scipy.ndimage import gaussian_filter1d

    names = [unknown.name for unknown in unknowns]

    @cache
    def residuals(*values: float) -> Floats:
        return (predicted_bar(dict(zip(names, values, strict=True))) - trace.pressure_bar) / trace.peak_bar

    def sharp(values: Floats) -> Floats:
        return residuals(*values.tolist()).copy()

    def blurred(values: Floats) -> Floats:
        # Narrow peaks that do not overlap give a search no slope to follow; blurred ones do.
        return gaussian_filter1d(sharp(values), _BLUR * len(trace.time_s))

    distinct = dict.fromkeys(tuple(guess[name] for name in names) for guess in guesses)
    starts = sorted(map(np.array, distinct), key=lambda start: float(np.sum(blurred(start) ** 2)))[:_STARTS]
    valleys: list[Floats] = []
    for start in starts:
        found = _descend(blurred, start, unknowns, _ROUGH).values
        if all(np.any(np.abs(found - valley) > 2 * _ROUGH * _sizes(unknowns, found)) for valley in valleys):
            valleys.append(found)
    ends = [_descend(sharp, valley, unknowns, _FINE) for valley in valleys]
    best = min(ends, key=lambda end: end.squares)
    variance = _variance(best)
    # However quiet the trace, the search itself stops at a tolerance.
    sigmas = np.hypot(_spreads(best.jacobian) * np.sqrt(variance), _FINE * _sizes(unknowns, best.values))
    for rival in ends:
        if rival.squares < best.squares + _RIVAL_VARIANCES * variance:
            sigmas = np.maximum(sigmas, np.abs(rival.values - best.values) / 2)
    return {
        unknown.name: Solved(unknown, float(value), float(sigma) if np.isfinite(sigma) else None)
        for unknown, value, sigma in zip(unknowns, best.values, sigmas, strict=True)
    }


def _sizes(unknowns: Sequence[Unknown], values: Floats) -> Floats:
    return np.array([unknown.scale or abs(value) for unknown, value in zip(unknowns, values, strict=True)])


def _descend(
    residuals: Callable[[Floats], Floats], start: Floats, unknowns: Sequence[Unknown], tolerance: float
) -> _Minimum:
    from scipy.optimize import least_squares

    low, high = np.array([(unknown.low, unknown.high) for unknown in unknowns]).T
    start = np.clip(start, low, high)
    # Scaled, and moved to 1, so that one relative step suits every unknown.
    scale = _sizes(unknowns, start)
    found = least_squares(
        lambda scaled: residuals(start + (scaled - 1) * scale),
        np.ones(len(start)),
        bounds=(1 + (low - start) / scale, 1 + (high - start) / scale),
        diff_step=5e-4,
        ftol=tolerance,
        xtol=tolerance,
        max_nfev=25,
    )
    return _Minimum(start + (found.x - 1) * scale, found.fun, found.jac / scale)


def _variance(minimum: _Minimum) -> float:
    """A model that is wrong in shape leaves long runs of one sign, and each run is worth one sample, not many."""
    residuals, (count, unknowns) = minimum.residuals, minimum.jacobian.shape
    together = float(np.clip(residuals[1:] @ residuals[:-1] / minimum.squares, 0, 1))
    independent = max(2.0, count * (1 - together) / (1 + together))
    return minimum.squares / max(1, count - unknowns) * count / independent


def _spreads(jacobian: Floats) -> Floats:
    """Each unknown's standard deviation for residuals of unit variance; infinite if the trace has no hold on it."""
    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    spreads = np.sqrt(np.sum((directions.T / np.maximum(strengths, 1e-14)) ** 2, axis=1))
    return np.where(spreads < 1e7, spreads, np.inf)
