"""Smoothing that follows the trace, or that the user sets."""

from dataclasses import dataclass, replace

import numpy as np

from ...rigs import VentlabError
from ..result.pressure import Smoothing
from ..result.settings import Settings
from ..signals.extrema import highest
from ..signals.filters import Spectrum, lowpass_noise, moving_average
from ..signals.oscillation import ripple_below
from ..signals.sampling import FINEST_STEP_S, Trace

# The external explosion lasts about a tenth of the flame's time to the vent, at any scale. This many cycles in that
# time keep its height, and stay under the vessel's acoustic note unless the flame is very quick.
CYCLES_PER_FLAME_TIME = 26
# A low-pass at this many times an earlier one's cut-off takes nothing more from a peak.
_CLEAR_OF_PREFILTER = 2.0
# Of the maximum. Noise, ripple or blunting under this is a third of the tolerance, and is let be.
NEGLIGIBLE_SHARE = 0.015
# However noisy the record, a cut-off that is lowered by more than this loses the external explosion.
_MOST_LOWERED_FOR_NOISE = 1.7
# A moving average over this many periods takes as much from a peak as the low-pass does.
_PERIODS_PER_WINDOW = 0.6
_BOECK_HZ, _BOECK_DPDT_HZ = 200.0, 80.0


@dataclass(frozen=True, eq=False)
class Smoother:
    """One setting, applied alike to the inside and outside traces."""

    cutoff_hz: float  # for a moving average, the low-pass that it resembles
    window_s: float | None = None
    automatic: bool = False

    def apply(self, spectrum: Spectrum) -> Trace:
        return moving_average(spectrum.trace, self.window_s) if self.window_s else spectrum.lowpass(self.cutoff_hz)

    def scaled(self, factor: float) -> "Smoother":
        """With `factor` times the cut-off, and so that much less smoothing."""
        return replace(self, cutoff_hz=factor * self.cutoff_hz, window_s=self.window_s and self.window_s / factor)

    def noise_bar(self, raw: Trace, smoothed: Trace, began_s: float) -> float:
        """What is left of the noise: as measured before ignition, and no less than white noise would leave."""
        white_bar = lowpass_noise(raw.noise, raw.step_s, self.cutoff_hz)
        before = smoothed.between(began_s - 60 / self.cutoff_hz, began_s - 2 / self.cutoff_hz)
        measured = len(before) * before.step_s * self.cutoff_hz > 4
        return max(white_bar, float(before.values.std()) if measured else 0.0)


def working_step_s(settings: Settings, flame_time_s: float) -> float:
    """The longest step that neither the explosion nor the user's smoothing would notice."""
    periods_s = [1 / hz for hz in (settings.lowpass_hz, settings.dpdt_lowpass_hz) if hz]
    periods_s += [settings.window_ms / 1e3] if settings.window_ms else []
    return min(FINEST_STEP_S, flame_time_s / 1500, *(period_s / 40 for period_s in periods_s))


def choose_smoother(
    spectrum: Spectrum, settings: Settings, flame_time_s: float, height_bar: float, prefiltered_hz: float | None
) -> Smoother:
    raw = spectrum.trace
    chosen_hz = _BOECK_HZ if settings.preset else settings.lowpass_hz
    for cutoff_hz in (chosen_hz, settings.dpdt_lowpass_hz, settings.window_ms and 1e3 / settings.window_ms):
        if cutoff_hz and cutoff_hz * (raw.end_s - raw.start_s) < 2:
            raise VentlabError(
                f"the smoothing spans half of a record that lasts {raw.end_s - raw.start_s:.3g} s. "
                "Give a shorter window in ms or a higher cut-off in Hz, or leave it automatic."
            )
    if settings.window_ms:
        return Smoother(1e3 * _PERIODS_PER_WINDOW / settings.window_ms, settings.window_ms / 1e3)
    if chosen_hz:
        return Smoother(chosen_hz)
    cutoff_hz = CYCLES_PER_FLAME_TIME / flame_time_s
    noise_bar = raw.noise
    if (excess := lowpass_noise(noise_bar, raw.step_s, cutoff_hz) / (NEGLIGIBLE_SHARE * height_bar)) > 1:
        cutoff_hz /= min(excess**2, _MOST_LOWERED_FOR_NOISE)
    if prefiltered_hz and prefiltered_hz < cutoff_hz:
        cutoff_hz = max(cutoff_hz, _CLEAR_OF_PREFILTER * prefiltered_hz)
    return keeping_the_peak(spectrum, cutoff_hz)


def keeping_the_peak(spectrum: Spectrum, cutoff_hz: float) -> Smoother:
    """This low-pass, or the next above it that does not blunt the highest peak."""
    while cutoff_hz * spectrum.trace.step_s < 0.5 and _blunts_the_peak(spectrum, cutoff_hz, spectrum.trace.noise):
        cutoff_hz *= 1.25
    return Smoother(cutoff_hz, automatic=True)


def _blunts_the_peak(spectrum: Spectrum, cutoff_hz: float, noise_bar: float) -> bool:
    """Whether the next octave up holds more of the highest peak, as against ripple, which goes on either side of it."""
    smoothed, finer = spectrum.lowpass(cutoff_hz), spectrum.lowpass(2 * cutoff_hz)
    peak_s, peak_bar = highest(smoothed)
    near = finer.between(peak_s - 5 / cutoff_hz, peak_s + 5 / cutoff_hz)
    octave = near.values - np.interp(near.time_s, smoothed.time_s, smoothed.values)
    periods = np.abs(near.time_s - peak_s) * cutoff_hz
    around_bar = np.abs(octave[periods > 2]).max(initial=0.0)
    least_bar = max(
        NEGLIGIBLE_SHARE * peak_bar, 2.5 * around_bar, 4 * lowpass_noise(noise_bar, spectrum.trace.step_s, cutoff_hz)
    )
    return bool(octave[periods < 0.7].max(initial=0.0) > least_bar)


def without_ripple(
    spectrum: Spectrum, smoother: Smoother, spark_s: float, flame_time_s: float, height_bar: float
) -> Spectrum:
    """The trace less any ringing that the automatic low-pass would keep. A user's setting is applied as it is."""
    if not smoother.automatic:
        return spectrum
    raw = spectrum.trace
    least_bar = max(NEGLIGIBLE_SHARE * height_bar, 4 * lowpass_noise(raw.noise, raw.step_s, smoother.cutoff_hz))
    # The note climbs as the vessel fills with hot gas, through more than one band.
    for _ in range(3):
        if (ripple := ripple_below(spectrum, smoother.cutoff_hz, spark_s, flame_time_s, least_bar)) is None:
            break
        left = spectrum.trace.values - np.interp(raw.time_s, ripple.time_s, ripple.values)
        spectrum = Spectrum(raw.with_values(left))
    return spectrum


def dpdt_cutoff_hz(settings: Settings) -> float | None:
    return settings.dpdt_lowpass_hz or (_BOECK_DPDT_HZ if settings.preset else None)


def describe(
    smoother: Smoother,
    spectrum: Spectrum,
    smoothed: Trace,
    dpdt_hz: float | None,
    dpdt_by_cutoff: list[tuple[float, float]],
) -> Smoothing:
    """The setting, and how far the smoothed maximum moves at half and at twice it."""
    half, twice = (smoother.scaled(factor) for factor in ((2.0, 0.5) if smoother.window_s else (0.5, 2.0)))
    return Smoothing(
        method="moving average" if smoother.window_s else "low-pass",
        automatic=smoother.automatic,
        lowpass_hz=None if smoother.window_s else smoother.cutoff_hz,
        window_ms=smoother.window_s and smoother.window_s * 1e3,
        dpdt_lowpass_hz=dpdt_hz,
        dpdt_by_cutoff=dpdt_by_cutoff,
        p_max_at_half_bar=highest(half.apply(spectrum))[1],
        p_max_smoothed_bar=highest(smoothed)[1],
        p_max_at_twice_bar=highest(twice.apply(spectrum))[1],
    )


@dataclass(frozen=True, eq=False)
class Smoothed:
    name: str
    trace: Trace
    noise_bar: float


def smooth(name: str, spectrum: Spectrum, smoother: Smoother, began_s: float) -> Smoothed:
    trace = smoother.apply(spectrum)
    return Smoothed(name, trace, smoother.noise_bar(spectrum.trace, trace, began_s))
