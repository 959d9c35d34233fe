"""Rates of pressure rise, and impulse."""

import numpy as np

from ..result.pressure import RateOfRise
from ..signals.extrema import find_tops, first_time, highest
from ..signals.sampling import Trace

# Of the steepest slope: a second rate is at least this high, and has a dip this deep beside it.
_LEAST_SECOND_RATE, _LEAST_DIP = 0.2, 0.08
# Of the maximum. A trace with no noise may creep towards zero and never reach it.
_BACK_AT_ZERO = 0.002


def rates_of_rise(slope: Trace, peak_s: float) -> list[RateOfRise]:
    """A closed vessel's two rates: until the flame first touches a wall, and as it picks up again (Fakandu, 4.2.3).

    A sphere lit at its centre has only the one.
    """
    rise = slope.between(-np.inf, peak_s + 2 * slope.step_s)
    steepest_s, steepest = highest(rise)
    others = [
        top
        for top in find_tops(rise, _LEAST_DIP * steepest)
        if top.value > _LEAST_SECOND_RATE * steepest and abs(top.time_s - steepest_s) > rise.step_s
    ]
    rates = [RateOfRise(dpdt_bar_s=steepest, time_s=steepest_s)]
    if second := max(others, key=lambda top: top.prominence, default=None):
        rates.append(RateOfRise(dpdt_bar_s=second.value, time_s=second.time_s))
    return sorted(rates, key=lambda rate: rate.time_s)


def impulse_bar_s(smoothed: Trace, last_peak_s: float, noise_bar: float) -> tuple[float, bool]:
    """The area above zero, up to the first return to zero after `last_peak_s`; and whether the record gets that far."""
    floor_bar = max(noise_bar, _BACK_AT_ZERO * float(smoothed.values.max()))
    end_s = first_time(smoothed, smoothed.values <= floor_bar, last_peak_s)
    phase = smoothed.between(-np.inf, np.inf if end_s is None else end_s + smoothed.step_s)
    # Noise before the rise must cancel, so only a clear dip is left out.
    start_s = min(0.0, first_time(phase, phase.values > 0.1 * phase.values.max()) or 0.0)
    values = phase.between(start_s if start_s == 0 else -np.inf, np.inf).values
    return float(np.trapezoid(np.where(values < -3 * noise_bar, 0.0, values), dx=smoothed.step_s)), end_s is not None
