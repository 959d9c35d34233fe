"""Mains hum."""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...traces.channel import Floats
from .sampling import Trace

MAINS_HZ = (50.0, 60.0)
# With less than this, a slow bend in the trace could pass for hum.
SHORTEST_FIT_S = 0.029
_LONGEST_KEPT = 1024  # samples
_CLEAR_OF_NOISE = 4  # standard deviations of the amplitude


@dataclass(frozen=True)
class Hum:
    frequency_hz: float
    sine: float
    cosine: float

    @property
    def amplitude(self) -> float:
        return float(np.hypot(self.sine, self.cosine))

    def averaged(self, count: int, step_s: float) -> "Hum":
        """What is left of it in the means of `count` samples."""
        half_step = math.pi * self.frequency_hz * step_s
        share = math.sin(count * half_step) / (count * math.sin(half_step))
        return Hum(self.frequency_hz, share * self.sine, share * self.cosine)

    def taken_from(self, trace: Trace) -> Trace:
        # sin(a + b) from a row's start a and a place b in the row, since a sine for every sample would be slow.
        turn = math.tau * self.frequency_hz
        width = math.isqrt(len(trace)) + 1
        within = np.arange(width) * (turn * trace.step_s)
        starts = within * width + (turn * trace.start_s + math.atan2(self.cosine, self.sine))
        rows = self.amplitude * np.array([np.sin(starts), np.cos(starts)]).T
        hum = (rows @ np.array([np.cos(within), np.sin(within)])).reshape(-1)[: len(trace)]
        return trace.with_values(np.subtract(trace.values, hum, out=hum))


def least_squares(columns: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Coefficients, residuals and the covariance for unit noise. `columns` holds one regressor a row."""
    normal = columns @ columns.T
    # A touch of ridge, so that a regressor that is all zero gets a vast variance and no exception.
    diagonal = normal.reshape(-1)[:: len(normal) + 1]
    diagonal += 1e-13 * diagonal + 1e-100
    covariance = np.asarray(np.linalg.inv(normal), np.float64)
    coefficients = covariance @ (columns @ values)
    return coefficients, values - coefficients @ columns, covariance


def without_line(values: Floats) -> Floats:
    """What is left by the straight line that fits best."""
    count = len(values)
    ramp = np.arange(count) - (count - 1) / 2
    return values - values.sum() / count - ramp * (ramp @ values / (count * (count**2 - 1) / 12 or 1.0))


def polynomial_columns(count: int, degree: int) -> Floats:
    """Read-only, since the short ones are asked for again and again, and are kept."""
    return (_kept_columns if count <= _LONGEST_KEPT else _columns)(count, degree)


def _columns(count: int, degree: int) -> Floats:
    columns = np.ones((degree + 1, count))
    ramp = np.arange(count) * (2 / max(count - 1, 1)) - 1
    for power in range(degree):
        np.multiply(columns[power], ramp, out=columns[power + 1])
    columns.flags.writeable = False
    return columns


_kept_columns = lru_cache(maxsize=256)(_columns)


def mains_columns(trace: Trace, frequency_hz: float) -> Floats:
    phase = 2 * np.pi * frequency_hz * trace.time_s
    return np.array([np.sin(phase), np.cos(phase)])


def find_hum(quiet: Trace, degree: int) -> Hum | None:
    """The hum in a stretch that is otherwise a polynomial of this degree, if it stands clear of the noise."""
    quiet = quiet.averaged(int(2e-4 / quiet.step_s + 1e-6))
    if len(quiet) * quiet.step_s < SHORTEST_FIT_S or quiet.step_s > 2e-3:
        return None
    fits = []
    for frequency_hz in MAINS_HZ:
        columns, covariance = _model(len(quiet), quiet.step_s, frequency_hz, degree)
        coefficients = covariance @ (columns @ quiet.values)
        residuals = quiet.values - coefficients @ columns
        fits.append((residuals @ residuals / len(quiet), complex(*coefficients[:2]), covariance, frequency_hz))
    variance, phasor, covariance, frequency_hz = min(fits, key=lambda fit: fit[0])
    phasor *= cmath.exp(-1j * math.tau * frequency_hz * quiet.start_s)
    sigma = math.sqrt(variance * max(covariance[0, 0], covariance[1, 1]))
    return Hum(frequency_hz, phasor.real, phasor.imag) if abs(phasor) > _CLEAR_OF_NOISE * sigma else None


@lru_cache(maxsize=32)
def _model(count: int, step_s: float, frequency_hz: float, degree: int) -> tuple[Floats, Floats]:
    """The regressors and their covariance, in time from the first sample. A campaign's baselines are all alike."""
    silence = Trace(0.0, step_s, np.zeros(count))
    columns = np.vstack([mains_columns(silence, frequency_hz), polynomial_columns(count, degree)])
    return columns, least_squares(columns, silence.values)[2]
