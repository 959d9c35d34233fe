"""Filters that shift nothing in time."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...traces.channel import Floats
from .extrema import closing_period
from .sampling import Trace

# Enough that a peak's height and time can be read from the filtered samples.
_SAMPLES_PER_PERIOD = 32
# Times the cut-off. Beyond it, the low-pass lets through less than one part in 10⁸.
_NOTHING_PASSES = 10
# A band's outer edges, as multiples of its centre. Its sides slope, so that it does not ring.
BAND_FROM, BAND_TO = 0.55, 1.7


@lru_cache(maxsize=4096)
def _quick_length(least: int) -> int:
    return min(odd << max(0, math.ceil(math.log2(least / odd))) for odd in (1, 3, 5, 9, 15))


def _smoothstep(ramp: NDArray[np.floating]) -> Floats:
    """0 below 0 and 1 above 1, with no kink at either."""
    share = np.minimum(np.maximum(ramp, 0), 1)
    return share * share * (3 - 2 * share)


@lru_cache(maxsize=8)
def _fade(count: int) -> Floats:
    """From 0 to 1 over the middle half."""
    return _smoothstep(np.arange(count) * (2 / (count - 1)) - 0.5)


def _end_level(values: Floats, noise: float) -> float:
    """Where the line through the first few samples begins. One noisy sample would be a poor pivot."""

    def through(half: int) -> float:
        near, far = values[:half].sum() / half, values[half : 2 * half].sum() / half
        return float(near - (far - near) * (half - 1) / (2 * half))

    half = min(max(1, len(values) // 600), 128)
    # Fewer, where the trace is already bending.
    while half >= 4 and abs(through(half) - through(half // 4)) > 5 * noise / math.sqrt(half // 4):
        half //= 4
    return through(half)


class Spectrum:
    """One transform of a trace, from which any band is cheap, because a low band needs few samples.

    SciPy's filters would go over every sample for each cut-off, and take longer to import than a shot takes to analyse.
    """

    def __init__(self, trace: Trace) -> None:
        values, count = trace.values, len(trace)
        self.trace = trace
        self._length = _quick_length(count + max(6, count // 4))
        # Each end is continued by its point reflection, and one fades into the other, so the wrap has no step or kink.
        pad = self._length - count
        reach = slice(1, pad + 1) if pad < count else np.minimum(np.arange(1, pad + 1), count - 1)
        onward = 2 * _end_level(values[::-1], trace.noise) - values[::-1][reach]
        if period := closing_period(trace):  # reflected about a crest, it would end on a false peak
            onward = np.interp(np.arange(pad) % period - period + count, np.arange(count), values)
        backward = 2 * _end_level(values, trace.noise) - values[reach]
        fade = _fade(pad)
        self._bins = np.fft.rfft(np.concatenate([values, onward + fade * (backward[::-1] - onward)]))
        self._bin_hz = 1 / (self._length * trace.step_s)
        self._lowpassed: dict[float, Trace] = {}

    def _on_grid(self, periodic: Floats) -> Trace:
        step_s = self.trace.step_s * self._length / len(periodic)
        count = int((len(self.trace) - 1) * self.trace.step_s / step_s + 1e-6) + 1
        return Trace(self.trace.start_s, step_s, periodic[:count], uneven=self.trace.uneven)

    def _grid_length(self, rate_hz: float) -> int:
        return min(self._length, _quick_length(max(256, math.ceil(min(rate_hz / self._bin_hz, self._length)))))

    def lowpass(self, cutoff_hz: float) -> Trace:
        """A fourth-order Butterworth filter run forwards and backwards: half amplitude at the cut-off."""
        if cutoff_hz not in self._lowpassed:
            length = self._grid_length(_SAMPLES_PER_PERIOD * cutoff_hz)
            bins = self._bins[: min(length // 2, int(min(_NOTHING_PASSES * cutoff_hz / self._bin_hz, length))) + 1]
            ratio = np.arange(len(bins)) * min(self._bin_hz / cutoff_hz, 1e6)
            gain = (length / self._length) / (1 + np.square(np.square(np.square(ratio))))
            self._lowpassed[cutoff_hz] = self._on_grid(np.fft.irfft(bins * gain, length))
        return self._lowpassed[cutoff_hz]

    def could_hold(self, centre_hz: float, amplitude: float, lasting_s: float) -> bool:
        """Whether the octave about `centre_hz` has the energy of such a tone, which is far cheaper to ask than when."""
        bins = self._bins[int(BAND_FROM * centre_hz / self._bin_hz) : int(BAND_TO * centre_hz / self._bin_hz) + 1]
        return bool(4 * np.vdot(bins, bins).real * self.trace.step_s / self._length >= amplitude**2 * lasting_s)

    def band(self, centre_hz: float, samples_per_period: float = 2) -> tuple[Trace, NDArray[np.complex128]]:
        """The envelope of the octave about `centre_hz`, and its analytic signal on the same grid."""
        first, stop = int(BAND_FROM * centre_hz / self._bin_hz) + 1, int(BAND_TO * centre_hz / self._bin_hz) + 1
        stop = min(stop, len(self._bins))
        length = max(self._grid_length(samples_per_period * centre_hz), stop)
        ratio = np.arange(first, max(first, stop)) * (self._bin_hz / centre_hz)
        edge = _smoothstep(np.minimum((ratio - BAND_FROM) / 0.27, (BAND_TO - ratio) / 0.45))
        bins = np.zeros(length, np.complex128)
        bins[first:stop] = self._bins[first:stop] * (edge * (2 / self._length))
        analytic = np.fft.ifft(bins, norm="forward")
        envelope = self._on_grid(np.abs(analytic))
        return envelope, analytic[: len(envelope)]


def lowpass_noise(noise: float, step_s: float, cutoff_hz: float) -> float:
    """What a low-pass leaves of white noise."""
    return noise * math.sqrt(min(1.0, 1.8 * cutoff_hz * step_s))


def moving_average(trace: Trace, window_s: float) -> Trace:
    """The mean over a centred window of any width, whole samples or not. At the ends, over the part that exists."""
    count, half = len(trace), max(window_s / trace.step_s, 1.0) / 2
    # Each sample fills one step. The window holds `whole` of them on either side, and a part of the next.
    whole, part = divmod(min(half - 0.5, count), 1)
    reach = int(whole) + 1
    padded = np.concatenate([np.zeros(reach), trace.values, np.zeros(reach)])
    total = np.cumsum(padded)
    sums = total[2 * reach - 1 : -1] - total[:count] + part * (padded[:count] + padded[2 * reach :])
    before = np.minimum(np.arange(0.5, count), half)
    means = sums / (before + before[::-1])
    return Trace(trace.start_s, trace.step_s, means, uneven=trace.uneven)


def sliding(values: NDArray[Any], reach: int, pick: np.ufunc) -> NDArray[Any]:
    """The least (np.minimum) or greatest (np.maximum) value within `reach` samples of each."""
    result = np.empty(len(values) + 2 * reach, values.dtype)
    result[:reach], result[reach : reach + len(values)], result[reach + len(values) :] = values[0], values, values[-1]
    covered = 1
    while covered < 2 * reach + 1:
        shift = min(covered, 2 * reach + 1 - covered)
        result, covered = pick(result[:-shift], result[shift:]), covered + shift
    return result
