"""Sustained oscillation: the ripple to take out of a trace, and the burst that is Pac."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...traces.channel import Floats
from .extrema import find_tops, highest
from .filters import BAND_TO, Spectrum, moving_average, sliding
from .sampling import Trace

# A sharp peak rings in a band for a cycle or two; an acoustic mode lasts.
_SUSTAINED_CYCLES = 5
# In cycles per flame time. The vent's Helmholtz swing, about 4, stays below the bands.
_LOWEST_BAND, _HIGHEST_BAND = 11, 500
_BAND_RATIO = 1.5
NEAR_HALF_THE_RATE = 0.4  # cycles a sample; above it, a tone beats with its own alias
# How well a tone repeats itself, from 0 to 1. A string of peaks does less well.
_PURE = 0.9
_SHARP_PEAKS_OVER = 1.5  # in flame times


@dataclass(frozen=True)
class Burst:
    time_s: float
    amplitude_bar: float
    pressure_bar: float  # the smoothed pressure plus the amplitude
    frequency_hz: float


def _centres_hz(spectrum: Spectrum, flame_time_s: float, highest_hz: float, least_bar: float) -> Iterator[float]:
    """The bands in which a tone of this amplitude might be sustained."""
    centre_hz = _LOWEST_BAND / flame_time_s
    while centre_hz < min(highest_hz, _HIGHEST_BAND / flame_time_s, 0.6 / spectrum.trace.step_s):
        if spectrum.could_hold(centre_hz, least_bar, 0.7 * _SUSTAINED_CYCLES / centre_hz):
            yield centre_hz
        centre_hz *= _BAND_RATIO


def _sustained(envelope: Trace, frequency_hz: float) -> Trace:
    reach = max(1, round(_SUSTAINED_CYCLES / 2 / frequency_hz / envelope.step_s))
    return envelope.with_values(sliding(sliding(envelope.values, reach, np.minimum), reach, np.maximum))


def _frequency_hz(spectrum: Spectrum, centre_hz: float, time_s: float) -> float:
    envelope, analytic = spectrum.band(centre_hz, 4)
    near = analytic[envelope.index(time_s - 3 / centre_hz) : envelope.index(time_s + 3 / centre_hz)]
    turn = np.angle(np.vdot(near[:-1], near[1:])) % (2 * np.pi)
    return float(turn / (2 * np.pi * envelope.step_s)) or centre_hz


def ripple_below(
    spectrum: Spectrum, cutoff_hz: float, spark_s: float, flame_time_s: float, least_bar: float
) -> Trace | None:
    """Ringing that this low-pass would let through. In a quick flame, the peaks are as short as the vessel's note."""
    found = [
        (*highest(_sustained(spectrum.band(centre_hz)[0], centre_hz / 1.6), min(spark_s, 0.0)), centre_hz)
        for centre_hz in _centres_hz(spectrum, flame_time_s, BAND_TO * cutoff_hz, least_bar)
    ]
    for time_s, amplitude_bar, centre_hz in sorted(found, key=lambda each: -each[1]):
        if amplitude_bar <= least_bar:
            break
        frequency_hz = _frequency_hz(spectrum, centre_hz, time_s + 4 / centre_hz)
        if 0.8 * _LOWEST_BAND / flame_time_s < frequency_hz < BAND_TO * cutoff_hz:
            envelope, analytic = spectrum.band(frequency_hz, 24)
            lasting = _sustained(envelope, frequency_hz).values
            # Once the sharp peaks are over, whatever rings on is ripple, pure or not.
            over = np.clip(((envelope.time_s - spark_s) / flame_time_s - _SHARP_PEAKS_OVER) / 0.2, 0, 1)
            share = np.minimum(1, 1.5 * lasting / (envelope.values + 1e-30))
            # Purity counts only until then, and looks fewer than 24 cycles ahead.
            early = envelope.between(-np.inf, spark_s + (_SHARP_PEAKS_OVER + 0.2) * flame_time_s + 24 / frequency_hz)
            if len(early):
                purity = _purity(early, analytic[: len(early)], frequency_hz)
                over[: len(early)] = np.maximum(over[: len(early)], purity)
            share *= over
            if (share * envelope.values).max() > least_bar:
                return envelope.with_values(analytic.real * share)
    return None


def _purity(envelope: Trace, analytic: NDArray[np.complex128], frequency_hz: float) -> Floats:
    """1 around every stretch where the band holds one tone, and 0 where it only holds a string of peaks.

    A tone repeats itself four cycles on, even as it climbs with the temperature of the gas.
    """
    lag = max(1, round(1 / frequency_hz / envelope.step_s))
    power = envelope.values**2
    echo = np.roll(analytic, -2 * lag) * np.roll(analytic, 2 * lag).conj()
    real, imaginary, most = (
        moving_average(envelope.with_values(part), 8 / frequency_hz).values
        for part in (echo.real, echo.imag, (np.roll(power, -2 * lag) + np.roll(power, 2 * lag)) / 2)
    )
    steady = (np.hypot(real, imaginary) > _PURE * most).astype(np.float64)
    steady[: 4 * lag] = steady[-4 * lag :] = 0  # the average narrows at the ends, where anything looks steady
    return moving_average(envelope.with_values(sliding(steady, 8 * lag, np.maximum)), 2 / frequency_hz).values


def later_bursts(spectrum: Spectrum, after_s: float, flame_time_s: float, least_bar: float) -> list[Burst]:
    """Bursts that swell after `after_s` to at least this amplitude, strongest first. Ripple that only fades is none."""
    found = []
    for centre_hz in _centres_hz(spectrum, flame_time_s, np.inf, least_bar / 2):
        envelope = spectrum.band(centre_hz)[0]
        if envelope.end_s <= after_s or highest(envelope, after_s)[1] < 0.7 * least_bar:
            continue
        lasting = _sustained(envelope, centre_hz).between(after_s, np.inf)
        # Closed with a zero, so that a burst which the record's end cuts off still counts.
        closed = Trace(lasting.start_s, lasting.step_s, np.append(lasting.values, 0.0))
        swells = [top for top in find_tops(closed, 0.3 * least_bar) if top.rise > 0.5 * top.value > 0.25 * least_bar]
        found += [(top, centre_hz) for top in swells]
    bursts: list[Burst] = []
    for top, centre_hz in sorted(found, key=lambda each: -each[0].value)[:6]:
        if any(top.trough_before_s < burst.time_s < top.trough_after_s for burst in bursts):
            continue
        frequency_hz = _frequency_hz(spectrum, centre_hz, top.time_s + 2 / centre_hz)
        envelope = moving_average(spectrum.band(frequency_hz)[0], 2 / frequency_hz)
        own = envelope.between(top.trough_before_s, top.trough_after_s + envelope.step_s)
        if len(own) < 2 or own.values.max() < least_bar or frequency_hz < 0.8 * _LOWEST_BAND / flame_time_s:
            continue
        # Smoothed below the burst's own note, whatever the setting, so that no part of it is counted twice.
        smoothed = spectrum.lowpass(frequency_hz / 2.2)
        crests = own.values + np.interp(own.time_s, smoothed.time_s, smoothed.values)
        time_s, _ = highest(own.with_values(np.where(own.values > own.values.max() / 2, crests, crests.min())))
        all_modes_bar = _all_modes_bar(spectrum.trace, smoothed, time_s, frequency_hz)
        amplitude_bar = min(max(own.at(time_s), all_modes_bar), 1.5 * own.at(time_s))
        if frequency_hz * spectrum.trace.step_s > NEAR_HALF_THE_RATE:
            # The tone beats with its own alias, which swells the envelope; but then some sample meets a crest.
            near = spectrum.trace.between(time_s - 20 / frequency_hz, time_s + 20 / frequency_hz)
            amplitude_bar = min(amplitude_bar, float(near.values.max()) - smoothed.at(time_s))
        bursts.append(Burst(time_s, amplitude_bar, smoothed.at(time_s) + amplitude_bar, frequency_hz))
    return bursts


def _all_modes_bar(raw: Trace, smoothed: Trace, time_s: float, frequency_hz: float) -> float:
    """The amplitude of one tone with the power of all that the smoothing removed here: several modes may sound."""
    near = raw.between(time_s - 2 / frequency_hz, time_s + 2 / frequency_hz)
    removed = near.values - np.interp(near.time_s, smoothed.time_s, smoothed.values)
    return float(np.sqrt(2 * np.mean(removed**2))) if len(near) else 0.0
