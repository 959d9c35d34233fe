"""A closed vessel's smoothing for dP/dt: on the plateau of the steepest slope against the cut-off (EN 15967)."""

import math
from dataclasses import dataclass

import numpy as np

from ..signals.extrema import first_time, highest
from ..signals.filters import Spectrum
from ..signals.sampling import Trace

_STEPS_PER_OCTAVE = 4
# In cycles over the middle half of the rise. The lowest is far too smooth; under the second, no plateau is true.
_LOWEST_CYCLES, _LEAST_CYCLES = 0.5, 0.9
# Growth of the slope over half an octave: so little is a plateau at once, and so much is none at all.
_LEVEL, _STILL_CLIMBING = 0.004, 0.05
# A true feature adds slope in one place. Ringing, noise and a digitiser's errors add some all along the rise.
_STANDS_ALONE = 4.0


@dataclass(frozen=True)
class Plateau:
    cutoff_hz: float
    dpdt_by_cutoff: list[tuple[float, float]]


def find_plateau(spectrum: Spectrum, smoothed: Trace, highest_hz: float) -> Plateau:
    """The first plateau, unless a sharp feature of the rise itself makes a higher one."""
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
    growth = [
        math.inf,
        *(abs(after - before) / (abs(after) or 1.0) for before, after in zip(steepest, steepest[2:], strict=False)),
        math.inf,
    ]
    allowed = [at for at in range(1, count - 1) if cutoffs_hz[at] * rise_s >= _LEAST_CYCLES] or [count - 2]
    flats = [at for at in allowed if growth[at] < _LEVEL or growth[at] <= min(growth[at + 1], _STILL_CLIMBING)]
    chosen, *later = flats or [min(allowed, key=growth.__getitem__)]
    for at in later:
        if steepest[at] > 1.01 * steepest[chosen] and _stands_alone(
            slopes[at].between(onset_s, peak_s), slopes[chosen], 1 / cutoffs_hz[chosen]
        ):
            chosen = at
    return Plateau(cutoffs_hz[chosen], list(zip(cutoffs_hz, steepest, strict=True)))


def _stands_alone(finer: Trace, coarser: Trace, period_s: float) -> bool:
    if not len(finer):
        return False
    added = finer.values - np.interp(finer.time_s, coarser.time_s, coarser.values)
    top = int(finer.values.argmax())
    # Only what is added counts: beside a sharp feature, the coarser slope is too high.
    elsewhere = added[np.abs(finer.time_s - finer.time_at(top)) > period_s / 3]
    return bool(len(elsewhere) and added[top] > _STANDS_ALONE * elsewhere.max())
