"""A measured trace made ready for fitting."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...rigs import VentlabError
from ..models.two_zones import Floats

_BLOCKS_IN_RISE = 150
_FEWEST_IN_RISE = 12
_LEAST_SIGNAL_TO_NOISE = 8  # below this, the highest block may be noise itself
_LEAST_SHARE_OF_PEAK = 0.05  # before this the flame is a kernel, which no model here describes
_FLAT_TOP_SIGMAS = 5  # the span of a few hundred blocks of noise
# Normal scatter is this many times its median absolute deviation.
_SIGMA_PER_MAD = 1.4826


@dataclass(frozen=True, eq=False)
class Trace:
    """Block averages, so that a fit costs the same at any sample rate and acoustic ripple has no say in it."""

    time_s: Floats
    pressure_bar: Floats
    block_s: float

    @property
    def peak_bar(self) -> float:
        return float(self.pressure_bar.max())

    @property
    def level_peak_bar(self) -> float:
        """The mean of what noise cannot tell from the highest value, which by itself would read high."""
        return float(self.pressure_bar[self.pressure_bar >= self.peak_bar - _FLAT_TOP_SIGMAS * self.noise_bar].mean())

    @property
    def peak_s(self) -> float:
        return float(self.time_s[np.argmax(self.pressure_bar)])

    @property
    def noise_bar(self) -> float:
        """From second differences, which a smooth curve hardly feeds."""
        return float(_SIGMA_PER_MAD * np.median(np.abs(np.diff(self.pressure_bar, 2))) / np.sqrt(6))

    def first_reaches_s(self, share: float) -> float:
        return float(self.time_s[np.argmax(self.pressure_bar >= share * self.peak_bar)])

    def rises_by(self, end_s: float) -> bool:
        """Whether there is enough to fit up to this time."""
        early = self.until(end_s)
        least_bar = max(_LEAST_SIGNAL_TO_NOISE * self.noise_bar, _LEAST_SHARE_OF_PEAK * self.peak_bar)
        return len(early.time_s) >= _FEWEST_IN_RISE and early.peak_bar >= least_bar

    def until(self, end_s: float) -> "Trace":
        kept = self.time_s <= end_s
        return Trace(self.time_s[kept], self.pressure_bar[kept], self.block_s)

    def sampled(self, time_s: Floats, pressure_bar: Floats) -> Floats:
        """A model's curve averaged as this trace was, so that a sudden fall in it is met by degrees."""
        offsets_s = np.linspace(-0.45, 0.45, 10)[:, None] * self.block_s
        return np.interp(self.time_s + offsets_s, time_s, pressure_bar).mean(axis=0)


def averaged(time_s: ArrayLike, pressure_bar: ArrayLike) -> Trace:
    """The part after ignition. Gaps are left out."""
    from scipy.ndimage import median_filter

    times, pressures = np.asarray(time_s, dtype=float), np.asarray(pressure_bar, dtype=float)
    if times.ndim != 1 or times.shape != pressures.shape:
        raise VentlabError("times and pressures must be two flat arrays of one length.")
    kept = np.flatnonzero(np.isfinite(times) & np.isfinite(pressures) & (times > 0))
    kept = kept[np.argsort(times[kept])]
    times, pressures = times[kept], pressures[kept]
    # The median keeps a stray spike from being taken for the peak.
    steady = median_filter(pressures, size=5, mode="mirror") if len(kept) else pressures
    rise = int(np.argmax(steady >= 0.8 * steady.max())) if len(kept) else 0
    if rise < _FEWEST_IN_RISE or steady.max() <= 0:
        raise VentlabError(
            f"the trace has no rise of {_FEWEST_IN_RISE} samples or more after ignition to fit. "
            "Check that its times count from the spark."
        )
    block_s = float(times[rise]) / _BLOCKS_IN_RISE
    _, block, counts = np.unique(np.floor(times / block_s), return_inverse=True, return_counts=True)
    trace = Trace(np.bincount(block, times) / counts, np.bincount(block, pressures) / counts, block_s)
    if trace.peak_bar < _LEAST_SIGNAL_TO_NOISE * trace.noise_bar:
        raise VentlabError("the trace's rise is lost in its noise, so there is nothing to fit.")
    return trace
