"""How strongly the inside pressure oscillates, by time and frequency."""

from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from ....traces.channel import Floats
from ...result.result import Result
from ..style import FAINT, INK, figure_of, legend_above, new_axes
from ..wording import hertz, number
from .record_view import event_span, recorded_times, within

FRAMES, MOST_ROWS = 200, 160
WINDOWS_IN_EVENT = 14
FEWEST_SAMPLES = 12 * WINDOWS_IN_EVENT
BURNT_SOUND_M_S = 1000.0
DECADES = 3
_SHADES = ("white", "#fde3a7", "#f8905f", "#c83e73", "#6a1c81", "#0b0724")  # ever darker, so it reads in grey


@dataclass(frozen=True, eq=False)
class Spectrogram:
    time_s: Floats
    frequency_hz: Floats
    amplitude_bar: Floats  # a row a frequency; a steady sine reads as its amplitude; NaN where samples were lost


def can_show_frequencies(result: Result) -> bool:
    """Not for few or unevenly spaced points, as in a digitised curve: the spectrum would be the interpolation's."""
    time_s = recorded_times(result, event_span(result))
    if len(np.unique(time_s[:10_000])) < FEWEST_SAMPLES:
        return False
    short_s, long_s = np.percentile(np.diff(np.unique(time_s[:10_000])), [10, 90])
    # Among thousands of points, uneven steps are a logger's rounded times.
    return bool(long_s < 1.5 * short_s or len(time_s) > 5000)


def spectrogram(time_s: Floats, values: Floats, top_hz: float) -> Spectrogram:
    """Hann-windowed spectra up to `top_hz`. The work is set by the picture's size and not by the sample rate."""
    step_s = float(time_s[-1] - time_s[0]) / (len(time_s) - 1)
    merged = max(int(1 / (16 * top_hz * step_s)), 1)  # means of so few samples leave the band shown as it is
    whole = len(values) - len(values) % merged
    time_s, values = (array[:whole].reshape(-1, merged).mean(axis=1) for array in (time_s, values))
    step_s *= merged

    length = max(min(len(values) // WINDOWS_IN_EVENT, int(MOST_ROWS / (top_hz * step_s))), 4)
    # Frames overlap by half at least, so a short burst cannot fall between two; each column keeps its strongest.
    starts_wanted = FRAMES * -(-2 * len(values) // (FRAMES * length))
    starts = np.linspace(0, len(values) - length, starts_wanted).round().astype(int)
    frames = sliding_window_view(values, length)[starts]
    ramp = np.linspace(-1, 1, length)
    frames = frames - frames.mean(axis=1, keepdims=True) - np.outer(frames @ ramp / (ramp @ ramp), ramp)

    window, padded = np.hanning(length + 2)[1:-1], max(length, int(MOST_ROWS / (top_hz * step_s)))
    frequency_hz = np.fft.rfftfreq(padded, step_s).astype(np.float64)
    shown = frequency_hz <= top_hz
    amplitude = 2 * np.abs(np.fft.rfft(frames * window, padded)[:, shown]) / window.sum()
    centres_s = (time_s[starts] + (length - 1) * step_s / 2).reshape(FRAMES, -1).mean(axis=1)
    return Spectrogram(centres_s, frequency_hz[shown], amplitude.reshape(FRAMES, -1, shown.sum()).max(axis=1).T)


def spectrogram_figure(result: Result) -> Figure:
    span_s, acoustic = event_span(result), result.peaks.get("Pac")
    half_window_s = (span_s[1] - span_s[0]) / WINDOWS_IN_EVENT / 2
    time_s, values = within(result.curves.raw, (span_s[0] - half_window_s, span_s[1] + half_window_s))
    if pickup_s := result.curves.pickup_s:
        smoothed, pickup = result.curves.smoothed, (time_s >= pickup_s[0]) & (time_s <= pickup_s[1])
        values = values.copy()
        values[pickup] = np.interp(time_s[pickup], smoothed.time_s, smoothed.values)
    found = spectrogram(time_s, values, _top_hz(result, time_s))

    axes = new_axes(2.7, left_in=0.8, right_in=1.0)
    levels = np.log10(np.maximum(1e3 * found.amplitude_bar, 1e-12))
    bottom, top = _colour_range(levels, result.p_max_bar)
    image = axes.imshow(
        levels,
        cmap=LinearSegmentedColormap.from_list("strength", _SHADES),
        vmin=bottom,
        vmax=top,
        origin="lower",
        aspect="auto",
        interpolation="none",
        extent=(*_edges(1e3 * found.time_s), *_edges(found.frequency_hz)),
    )
    axes.set(xlabel="Time from ignition (ms)", ylabel="Frequency (Hz)")
    # The empty top of the picture is cut off, so that the bands there are have room.
    strong_hz = found.frequency_hz[(levels > bottom + 0.5).any(axis=1)].max(initial=0.0)
    axes.set_ylim(0, np.clip(2 * strong_hz, found.frequency_hz[-1] / 4, found.frequency_hz[-1]))
    box = axes.get_position()
    bar = axes.figure.colorbar(image, axes.figure.add_axes((box.x1 + 0.02, box.y0, 0.018, box.height)))
    ticks = [tick for power in range(-4, 6) for tick in (power, power + np.log10(3)) if bottom <= tick <= top]
    bar.set_ticks(ticks, labels=[number(10**tick, 1) for tick in ticks])
    bar.set_label("Amplitude (mbar)")
    if acoustic and acoustic.frequency_hz:
        at = [1e3 * acoustic.time_s], [acoustic.frequency_hz]
        axes.plot(*at, "o", ms=6, mfc="white", mec=INK, label=f"Pac, {hertz(acoustic.frequency_hz)}")
    if np.isnan(found.amplitude_bar).any():
        # Behind the picture, which is clear only where samples were lost.
        axes.axvspan(*axes.get_xlim(), fc="none", ec=FAINT, hatch="////", lw=0, zorder=-1, label="Samples lost")
    if axes.get_legend_handles_labels()[1]:
        legend_above(axes)
    return figure_of(axes)


def _colour_range(levels: Floats, p_max_bar: float | None) -> tuple[float, float]:
    """In decades of mbar. The top follows the explosion, so a faint ripple stays faint; noise is left blank."""
    top = float(np.log10(1e3 * max(p_max_bar or 0.0, 1e-6) / 3))
    noise = float(np.nanmedian(levels) + np.log10(2)) if np.isfinite(levels).any() else -np.inf
    return min(max(top - DECADES, noise), top - 1), top


def _top_hz(result: Result, time_s: Floats) -> float:
    """High enough for the vessel's first cross modes in burnt gas and for Pac, as far as the samples reach."""
    duration_s, vessel, acoustic = time_s[-1] - time_s[0], result.curves.shot.setup.vessel, result.peaks.get("Pac")
    wanted_hz = max(
        200 / duration_s,
        1.3 * BURNT_SOUND_M_S / vessel.width_m if vessel else 600 / duration_s,
        2 * (acoustic.frequency_hz or 0.0) if acoustic else 0.0,
    )
    return float(min(wanted_hz, len(recorded_times(result, (time_s[0], time_s[-1]))) / duration_s / 2))


def _edges(centres: Floats) -> tuple[float, float]:
    half = (centres[-1] - centres[0]) / (len(centres) - 1) / 2
    return float(centres[0] - half), float(centres[-1] + half)
