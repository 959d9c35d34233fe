"""A closed vessel's smoothing for dP/dt: on the plateau of the steepest slope against the cut-off (EN 15967)."""

import math
from dataclasses import dataclass

import numpy as np

from ..signals.extrema import first_time, highest
from ..signals.filters import Spectrum
from ..signals.sampling import Trace, runs

_STEPS_PER_OCTAVE = 4
# In cycles over the middle half of the rise: far too smooth, so that the plot starts below the plateau;
# and just enough to tell a long vessel's two stages apart.
_LOWEST_CYCLES, _FIRST_CYCLES = 0.5, 1.4
# In cycles over the width of the slope's own peak. Fewer blunt that peak; more follow the ringing on it.
_LEAST_CYCLES, _MOST_CYCLES = 1.0, 3.0
# Of its height: where that width is measured, above the dip between a long vessel's two rates.
_WIDTH_LEVEL = 0.7
# A true feature adds slope in one place. Ringing, noise and a digitiser's errors add some all along the rise.
_STANDS_ALONE = 4.0


@dataclass(frozen=True)
class Plateau:
    cutoff_hz: float
    dpdt_by_cutoff: list[tuple[float, float]]


def find_plateau(spectrum: Spectrum, smoothed: Trace, highest_hz: float) -> Plateau:
    """The flattest point among the cut-offs that suit the rise, unless a sharp feature makes a higher plateau."""
    peak_s, peak_bar = highest(smoothed)
    onset_s, low_s, high_s = (
        first_time(smoothed, smoothed.values > share * peak_bar) or peak_s for share in (0.05, 0.25, 0.75)
    )
    rise_s = max(high_s - low_s, 2 * spectrum.trace.step_s)
    lowest_hz = min(max(_LOWEST_CYCLES / rise_s, highest_hz / 50), highest_hz / 2)
    count = math.ceil(_STEPS_PER_OCTAVE * math.log2(2 * highest_hz / lowest_hz)) + 1
    cutoffs_hz = [lowest_hz * 2 ** (step / _STEPS_PER_OCTAVE) for step in range(count)]
    slopes = [spectrum.lowpass(cutoff_hz).slope() for cutoff_hz in cutoffs_hz]
    steepest = [highest(slope, to_s=peak_s + 2 * slope.step_s)[1] for slope in slopes]
    # How much the slope changes over the octave about each cut-off. A turning point alone is no plateau.
    half = _STEPS_PER_OCTAVE // 2
    growth = np.array(
        [np.ptp(steepest[at - half : at + half + 1]) if half <= at < count - half else np.inf for at in range(count)]
    )

    def flattest(width_s: float) -> int:
        cycles = np.array(cutoffs_hz) * width_s
        suited = np.flatnonzero((cycles >= _LEAST_CYCLES) & (cycles <= _MOST_CYCLES))
        return int(suited[growth[suited].argmin()]) if len(suited) else 0 if cycles[0] > _MOST_CYCLES else count - 1

    # Smoothing widens the peak, so its width is taken again for as long as it narrows.
    width_s = _width_s(slopes[min(int(np.searchsorted(cutoffs_hz, _FIRST_CYCLES / rise_s)), count - 1)])
    while (narrower_s := _width_s(slopes[chosen := flattest(width_s)])) < width_s / 1.5:
        width_s = narrower_s
    for at in range(chosen + 1, count - 1):
        higher_plateau = growth[at] <= min(growth[at - 1], growth[at + 1]) and steepest[at] > 1.01 * steepest[chosen]
        if higher_plateau and _stands_alone(
            slopes[at].between(onset_s, peak_s), slopes[chosen], 1 / cutoffs_hz[chosen]
        ):
            chosen = at
    return Plateau(cutoffs_hz[chosen], list(zip(cutoffs_hz, steepest, strict=True)))


def _width_s(slope: Trace) -> float:
    top = int(slope.values.argmax())
    high = runs(slope.values >= _WIDTH_LEVEL * slope.values[top])
    return next((stop - first for first, stop in high if first <= top < stop), 1) * slope.step_s


def _stands_alone(finer: Trace, coarser: Trace, period_s: float) -> bool:
    if not len(finer):
        return False
    added = finer.values - np.interp(finer.time_s, coarser.time_s, coarser.values)
    top = int(finer.values.argmax())
    # Only what is added counts: beside a sharp feature, the coarser slope is too high.
    elsewhere = added[np.abs(finer.time_s - finer.time_at(top)) > period_s / 3]
    return bool(len(elsewhere) and added[top] > _STANDS_ALONE * elsewhere.max())
