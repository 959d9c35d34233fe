"""Mains hum."""

import math
from dataclasses import dataclass

import numpy as np

from ...traces.channel import Floats
from .sampling import Trace

MAINS_HZ = (50.0, 60.0)
# With less than this, a slow bend in the trace could pass for hum.
SHORTEST_FIT_S = 0.029


@dataclass(frozen=True)
class Hum:
    frequency_hz: float
    sine: float
    cosine: float

    @property
    def amplitude(self) -> float:
        return float(np.hypot(self.sine, self.cosine))

    def taken_from(self, trace: Trace) -> Trace:
        turns = self.frequency_hz * trace.time_s + math.atan2(self.cosine, self.sine) / math.tau
        turns -= np.floor(turns)
        # Single precision is ample for hum, and its sine is many times quicker.
        return trace.with_values(trace.values - self.amplitude * np.sin(turns.astype(np.float32) * math.tau))


def least_squares(columns: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Coefficients, residuals and the covariance for unit noise. `columns` holds one regressor a row."""
    normal = columns @ columns.T
    # A touch of ridge, so that a regressor that is all zero gets a vast variance and no exception.
    normal.flat[:: len(normal) + 1] += 1e-13 * normal.diagonal() + 1e-100
    covariance = np.asarray(np.linalg.inv(normal), np.float64)
    coefficients = covariance @ (columns @ values)
    return coefficients, values - coefficients @ columns, covariance


def polynomial_columns(count: int, degree: int) -> Floats:
    columns = np.ones((degree + 1, count))
    ramp = np.arange(count) * (2 / max(count - 1, 1)) - 1
    for power in range(degree):
        np.multiply(columns[power], ramp, out=columns[power + 1])
    return columns


def mains_columns(trace: Trace, frequency_hz: float) -> Floats:
    phase = 2 * np.pi * frequency_hz * trace.time_s
    return np.array([np.sin(phase), np.cos(phase)])


def find_hum(quiet: Trace, degree: int) -> Hum | None:
    """The hum in a stretch that is otherwise a polynomial of this degree, if it stands clear of the noise."""
    quiet = quiet.averaged(int(2e-4 / quiet.step_s + 1e-6))
    if len(quiet) * quiet.step_s < SHORTEST_FIT_S or quiet.step_s > 2e-3:
        return None
    trend = polynomial_columns(len(quiet), degree)
    fits = [(*least_squares(np.vstack([mains_columns(quiet, hz), trend]), quiet.values), hz) for hz in MAINS_HZ]
    coefficients, residuals, covariance, frequency_hz = min(fits, key=lambda fit: fit[1] @ fit[1])
    hum = Hum(frequency_hz, float(coefficients[0]), float(coefficients[1]))
    sigma = np.sqrt(residuals @ residuals / len(quiet) * max(covariance[0, 0], covariance[1, 1]))
    return hum if hum.amplitude > 4 * sigma else None
