"""Mains hum of any shape on a probe.

A probe's hum is often larger than its signal, and far from a sine: lamps flicker at twice the mains' frequency, and
amplifiers flatten the crests. So a series of harmonics is fitted where the probe is quiet, and carried on from there.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..signals.hum import MAINS_HZ, least_squares, polynomial_columns
from ..signals.sampling import Trace

# Two cycles at 50 Hz. In less, a flame's rise could pass for part of a cycle.
SHORTEST_SPAN_S = 0.04
# The mains' frequency wanders, so a longer span predicts the next cycles no better.
_LONGEST_SPAN_S = 0.3
_FIT_STEP_S = 2e-4
# A few harmonics tell hum from a flame. Many follow the corners of a clipped wave.
_FEW_HARMONICS, _MANY_HARMONICS = 3, 16
# A few harmonics leave a tenth of a clipped sine unexplained, and four tenths of a step.
_MOST_UNEXPLAINED = 0.3
# Grids hold their frequency to within this share, and a logger's clock is better still.
_FREQUENCY_TOLERANCE = 0.02
_CYCLE_POINTS = 2048


@dataclass(frozen=True, eq=False)
class MainsHum:
    frequency_hz: float
    harmonics: NDArray[np.complex128]
    unexplained: float  # the standard deviation of what the fit left

    @property
    def rms(self) -> float:
        return float(np.linalg.norm(self.harmonics)) / math.sqrt(2)

    def taken_from(self, trace: Trace) -> Trace:
        cycle = np.fft.irfft(np.concatenate([[0], self.harmonics]), _CYCLE_POINTS) * (_CYCLE_POINTS / 2)
        place = trace.time_s * (self.frequency_hz * _CYCLE_POINTS)
        below = np.floor(place)
        index = below.astype(np.int64) % _CYCLE_POINTS
        return trace.with_values(trace.values - cycle[index] - (place - below) * (np.roll(cycle, -1) - cycle)[index])


def find_mains_hum(trace: Trace, quiet_until_s: float, blanked_s: list[tuple[float, float]]) -> MainsHum | None:
    """The hum before the flame, or, in a record that starts too late to show that, the hum at its end."""
    if trace.step_s > 0.25 / max(MAINS_HZ) or trace.end_s - trace.start_s < SHORTEST_SPAN_S:
        return None
    trace = trace.averaged(int(_FIT_STEP_S / trace.step_s + 1e-6))
    usable = np.ones(len(trace), bool) if trace.lost is None else ~trace.lost
    for from_s, to_s in blanked_s:
        usable[trace.index(from_s - trace.step_s) : trace.index(to_s + trace.step_s)] = False
    trace = Trace(trace.start_s, trace.step_s, trace.values, ~usable)
    until_s = min(max(quiet_until_s, trace.start_s + SHORTEST_SPAN_S), trace.end_s)
    hum = _recognise(trace.between(until_s - _LONGEST_SPAN_S, until_s))
    if hum is None:
        return _recognise(trace.between(trace.end_s - 1.5 * SHORTEST_SPAN_S, np.inf))
    # The nearer to the flame the fit ends, the less an error in the frequency matters.
    for _ in range(3):
        later_s = _still_quiet_until_s(hum, trace, until_s)
        if later_s < until_s + 0.5 / hum.frequency_hz:
            break
        until_s = later_s
        span = trace.between(until_s - _LONGEST_SPAN_S, until_s)
        hum = _tuned(span, hum.frequency_hz, len(hum.harmonics))
    return hum


def _still_quiet_until_s(hum: MainsHum, trace: Trace, from_s: float) -> float:
    period_s = 1 / hum.frequency_hz
    rest = hum.taken_from(trace.between(from_s - period_s, np.inf))
    level = rest.values[: rest.index(from_s)].mean()
    leaves = np.abs(rest.values - level) > max(6 * hum.unexplained, 0.1 * hum.rms)
    if rest.lost is not None:
        leaves &= ~rest.lost
    # A gradual front begins some time before it shows.
    return rest.time_at(int(leaves.argmax())) - period_s / 4 if leaves.any() else rest.end_s


def _recognise(span: Trace) -> MainsHum | None:
    if span.lost is not None and span.lost.mean() > 0.3:
        return None
    below_nyquist = max(1, int(0.45 / (max(MAINS_HZ) * span.step_s)))
    few = min(_FEW_HARMONICS, below_nyquist)
    hum = min((_fit(span, hz, few)[0] for hz in MAINS_HZ), key=lambda each: each.unexplained)
    only_noise_is_left = hum.unexplained < 1.5 * span.noise
    if only_noise_is_left:
        return _tuned(span, hum.frequency_hz, few) if hum.rms > span.noise / 2 else None
    if hum.unexplained > _MOST_UNEXPLAINED * hum.rms:
        return None
    return _tuned(span, hum.frequency_hz, min(_MANY_HARMONICS, below_nyquist))


def _tuned(span: Trace, frequency_hz: float, count: int) -> MainsHum:
    """The fit with its frequency set free, by Gauss-Newton steps that are taken only where they are significant."""
    hum, step_hz = _fit(span, frequency_hz, count, tune=True)
    for _ in range(3):
        if not 0 < abs(step_hz) < _FREQUENCY_TOLERANCE * frequency_hz:
            break
        hum, step_hz = _fit(span, hum.frequency_hz + step_hz, count, tune=True)
    return hum


def _fit(span: Trace, frequency_hz: float, count: int, *, tune: bool = False) -> tuple[MainsHum, float]:
    """Harmonics on a straight background, and the change of frequency that would fit better."""
    kept = slice(None) if span.lost is None else ~span.lost
    time_s, values = span.time_s[kept], span.values[kept]
    waves = np.cumprod(np.broadcast_to(np.exp(2j * np.pi * frequency_hz * time_s), (count, len(time_s))), axis=0)
    columns = np.vstack([waves.real, -waves.imag, polynomial_columns(len(span), 1)[:, kept]], dtype=float)
    coefficients, residuals, _ = least_squares(columns, values)
    harmonics = coefficients[:count] + 1j * coefficients[count : 2 * count]
    hum = MainsHum(frequency_hz, harmonics, math.sqrt(residuals @ residuals / max(len(values) - len(columns), 1)))
    if not tune:
        return hum, 0.0
    per_hz = (2j * np.pi * np.arange(1, count + 1) * harmonics @ waves).real * (time_s - time_s.mean())
    coefficients, _, covariance = least_squares(np.vstack([columns, per_hz]), values)
    significant = abs(coefficients[-1]) > 2 * hum.unexplained * math.sqrt(max(covariance[-1, -1], 0))
    return hum, float(coefficients[-1]) if significant else 0.0
