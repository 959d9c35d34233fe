"""Rates of pressure rise, and impulse."""

import math

import numpy as np

from ..result.pressure import RateOfRise
from ..signals.extrema import find_tops, first_time, highest
from ..signals.filters import Spectrum, lowpass_noise
from ..signals.sampling import Trace

# Cycles in the time that the steepest slope would need for the whole rise: the least that follows a smooth one.
_CYCLES_PER_RISE = 2.5
_SCATTERS = 2.0


def closed_cutoff_hz(spectrum: Spectrum, smoothed: Trace, highest_hz: float) -> float:
    """The lowest cut-off at which the steepest slope has stopped growing.

    A slope needs more smoothing than a pressure: its noise grows with the cut-off, and a maximum picks the worst.
    """

    raw, (peak_s, peak_bar) = spectrum.trace, highest(smoothed)
    onset_s = first_time(smoothed, smoothed.values > 0.05 * peak_bar) or raw.start_s
    # From the middle of the rise, which a few stray points cannot steepen.
    low_s, high_s = (first_time(smoothed, smoothed.values > share * peak_bar) or peak_s for share in (0.25, 0.75))
    cutoff_hz = min(highest_hz, max(highest_hz / 20, _CYCLES_PER_RISE / (2 * max(high_s - low_s, raw.step_s))))
    # The errors of a digitised curve, or of coarse codes, are not white, so they have to be measured on the rise.
    steps = np.diff(raw.between(onset_s, peak_s + 2 * raw.step_s).values)
    stepped = raw.uneven or np.count_nonzero(steps == 0) > 0.2 * len(steps)
    slope = spectrum.lowpass(cutoff_hz).slope()
    while (next_hz := 1.4 * cutoff_hz) < 2 * highest_hz:
        finer = spectrum.lowpass(next_hz).slope()
        steepest_s, steepest = highest(finer)
        # They add as much slope elsewhere; a true feature adds it in one place.
        rise = finer.between(onset_s, peak_s)
        elsewhere = np.abs(rise.time_s - steepest_s) > 1 / next_hz
        added = (rise.values - np.interp(rise.time_s, slope.time_s, slope.values))[elsewhere]
        scatter = float(np.sqrt(np.mean(added**2))) if len(added) and stepped else 0.0
        least = max(0.005 * steepest, _SCATTERS * scatter, _slope_noise(raw.noise, raw.step_s, next_hz))
        if steepest - highest(slope)[1] < least:
            break
        cutoff_hz, slope = next_hz, finer
    return cutoff_hz


def _slope_noise(noise_bar: float, step_s: float, cutoff_hz: float) -> float:
    return lowpass_noise(noise_bar, step_s, cutoff_hz) * 2 * math.pi * cutoff_hz / math.sqrt(3)


def rates_of_rise(slope: Trace, peak_s: float) -> list[RateOfRise]:
    """A closed vessel's two rates: until the flame first touches a wall, and as it picks up again (section 4.2.3).

    A sphere lit at its centre has only the one.
    """
    rise = slope.between(-np.inf, peak_s + 2 * slope.step_s)
    steepest_s, steepest = highest(rise)
    others = [
        top
        for top in find_tops(rise, 0.08 * steepest)
        if top.value > 0.2 * steepest and abs(top.time_s - steepest_s) > rise.step_s
    ]
    rates = [RateOfRise(dpdt_bar_s=steepest, time_s=steepest_s)]
    if second := max(others, key=lambda top: top.prominence, default=None):
        rates.append(RateOfRise(dpdt_bar_s=second.value, time_s=second.time_s))
    return sorted(rates, key=lambda rate: rate.time_s)


def impulse_bar_s(smoothed: Trace, last_peak_s: float, noise_bar: float) -> tuple[float, bool]:
    """The area above zero, up to the first return to zero after `last_peak_s`; and whether the record gets that far."""
    floor_bar = max(noise_bar, 0.002 * float(smoothed.values.max()))
    end_s = first_time(smoothed, smoothed.values <= floor_bar, last_peak_s)
    phase = smoothed.between(-np.inf, np.inf if end_s is None else end_s + smoothed.step_s)
    # Noise before the rise must cancel, so only a clear dip is left out.
    start_s = min(0.0, first_time(phase, phase.values > 0.1 * phase.values.max()) or 0.0)
    values = phase.between(start_s if start_s == 0 else -np.inf, np.inf).values
    return float(np.trapezoid(np.where(values < -3 * noise_bar, 0.0, values), dx=smoothed.step_s)), end_s is not None
