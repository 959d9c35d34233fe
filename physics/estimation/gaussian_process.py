"""Gaussian process regression with a Matérn 5/2 kernel (Rasmussen and Williams, 2006, chapters 2 and 5).

It is our own because scikit-learn's takes no priors on its settings, which a handful of tests cannot do without.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.special import ndtri, stdtrit

from .track_record import SHARE

Floats = NDArray[np.float64]
Point = Sequence[Sequence[float]]  # coordinates, in groups

_NORMAL_QUANTILE = float(ndtri((1 + SHARE) / 2))
# Each setting has a log-normal prior: its median, the sigma of its logarithm, and its lowest and highest value.
_AMPLITUDE = (1.0, 0.5, 1.0, 6.0)  # never below 1, so that far from the tests the interval is as wide as before
_SCATTER = (0.08, 0.8, 0.02, 2.0)  # between repeats
_ROUGHNESS = (0.15, 0.6, 0.02, 2.0)  # what differs between neighbouring conditions, as one peak overtakes another
_LENGTH = (1.0, 0.6, 0.2, 3.0)
_ROUGH_LENGTH = 0.1
# Part of an error belongs to the rig as a whole. That part changes this many times more slowly, except along the first
# group of coordinates, which tells one rig from another.
_RIG_SHARE, _RIG_STRETCH = 0.5, 4.0
# The priors are worth about this many tests, and leave each setting about half free.
_PRIOR_TESTS, _FREEDOM = 4, 0.5


@dataclass(frozen=True)
class Correction:
    mean: float
    half_width: float
    explained: float  # the share of the prior's variance that the tests removed


def likeness(points: Sequence[Point], point: Point) -> Floats:
    """The correlation of each of `points` with `point`, before anything is learnt."""
    return _matern(_squared_distances(points, [point]).sum(axis=0))[:, 0]


class GaussianProcess:
    """Of errors whose prior mean is 0, and whose prior interval has the given half-width at each point."""

    def __init__(self, points: Sequence[Point], errors: Sequence[float], half_widths: Sequence[float]) -> None:
        self._points, self._errors = points, np.array(errors)
        self._sigmas = np.array(half_widths) / _NORMAL_QUANTILE
        self._squares = _squared_distances(points, points)
        self._rough = _matern(self._squares.sum(axis=0) / _ROUGH_LENGTH**2)
        priors = np.array([_AMPLITUDE, _SCATTER, _ROUGHNESS, *[_LENGTH] * len(self._squares)])
        self._log_medians, self._log_sigmas = np.log(priors[:, 0]), priors[:, 1]
        best = minimize(self._cost, self._log_medians, jac=True, method="L-BFGS-B", bounds=np.log(priors[:, 2:]))
        self._settings = np.exp(best.x)
        self._inverse, _ = _inverted(sum(self._covariances(self._settings)))

    def at(self, point: Point, half_width: float) -> Correction:
        """For a new test there, so the scatter between repeats is included."""
        amplitude, scatter, roughness = self._settings[:3]
        squares, sigma = _squared_distances(self._points, [point])[:, :, 0], amplitude * half_width / _NORMAL_QUANTILE
        shared = amplitude * self._sigmas * sigma * _smooth(squares, self._settings[3:])
        shared += roughness**2 * _matern(squares.sum(axis=0) / _ROUGH_LENGTH**2)
        before = sigma**2 + roughness**2
        explained = min(float(shared @ self._inverse @ shared / before), 1.0)
        sigma_after = math.sqrt(before * (1 - explained) + scatter**2)
        # The settings' own doubt matters only as far as the tests are leant on.
        quantile = _NORMAL_QUANTILE + explained * (self._quantile() - _NORMAL_QUANTILE)
        return Correction(float(shared @ self._inverse @ self._errors), quantile * sigma_after, explained)

    def _quantile(self) -> float:
        """Student's, since the scatter is found from few tests, and wider if each test left out says so (eq. 5.12).

        Each setting that was fitted flatters the fit, which is allowed for as in Akaike's final prediction error.
        """
        left_out = self._inverse @ self._errors / np.sqrt(np.diag(self._inverse))
        student = float(stdtrit(_PRIOR_TESTS + len(left_out) / 2, (1 + SHARE) / 2))
        fitted = len(self._settings) - np.sum(self._squares.max(axis=(1, 2)) < _ROUGH_LENGTH**2)
        flattery = 1 + _FREEDOM * fitted / (_PRIOR_TESTS + len(left_out))
        return student * math.sqrt(flattery * max(1.0, float(np.mean(left_out**2))))

    def _covariances(self, settings: Floats) -> tuple[Floats, Floats, Floats]:
        amplitude, scatter, roughness = settings[:3]
        smooth = amplitude**2 * np.outer(self._sigmas, self._sigmas) * _smooth(self._squares, settings[3:])
        return smooth, scatter**2 * np.eye(len(smooth)), roughness**2 * self._rough

    def _cost(self, log_settings: Floats) -> tuple[float, Floats]:
        """Minus the logarithm of the settings' posterior, and its gradient (eqs. 5.8 and 5.9)."""
        settings = np.exp(log_settings)
        parts = self._covariances(settings)
        inverse, log_determinant = _inverted(sum(parts))
        weights = inverse @ self._errors
        slope = inverse - np.outer(weights, weights)
        scaled_slope, by_length = slope * settings[0] ** 2 * np.outer(self._sigmas, self._sigmas), 0.0
        for share, inverse_squares in _two_scales(settings[3:]):
            distance = np.sqrt(5 * np.tensordot(inverse_squares, self._squares, 1))
            stretch = 5 / 6 * share * (1 + distance) * np.exp(-distance)
            by_length += inverse_squares * np.tensordot(self._squares, scaled_slope * stretch, 2)
        gradient = np.concatenate([[np.sum(slope * part) for part in parts], by_length])
        surprise = (log_settings - self._log_medians) / self._log_sigmas
        cost = (self._errors @ weights + log_determinant + surprise @ surprise) / 2
        return float(cost), gradient + surprise / self._log_sigmas


def _squared_distances(first: Sequence[Point], second: Sequence[Point]) -> Floats:
    """By group, then by the first point and by the second."""
    groups = zip(zip(*first, strict=True), zip(*second, strict=True), strict=True)
    return np.array([np.square(np.array(one)[:, None] - np.array(other)).sum(axis=2) for one, other in groups])


def _two_scales(lengths: Floats) -> list[tuple[float, Floats]]:
    """The local part of an error and the rig's part: each one's share, and the inverse squares of its lengths."""
    rig_lengths = np.concatenate([lengths[:1], _RIG_STRETCH * lengths[1:]])
    return [(1 - _RIG_SHARE, lengths**-2), (_RIG_SHARE, rig_lengths**-2)]


def _smooth(squares: Floats, lengths: Floats) -> Floats:
    return np.sum([share * _matern(np.tensordot(scale, squares, 1)) for share, scale in _two_scales(lengths)], axis=0)


def _matern(squared_distance: Floats) -> Floats:
    distance = np.sqrt(5 * squared_distance)
    return (1 + distance + distance**2 / 3) * np.exp(-distance)


def _inverted(covariance: Floats | int) -> tuple[Floats, float]:
    """The inverse, and the logarithm of the determinant."""
    factor = cho_factor(covariance)
    return cho_solve(factor, np.eye(len(factor[0]))), 2 * float(np.log(np.diag(factor[0])).sum())
