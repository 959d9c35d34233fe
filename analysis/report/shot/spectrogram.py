"""How strongly the inside pressure oscillates, by time and frequency."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from ....traces.channel import Floats
from ...result.presentation import current_presentation
from ...result.result import Result
from ..confidence import asked, name_confidence
from ..figure_files import keep_data
from ..layout import scaled_height_in
from ..style import FAINT, INK, SMALLEST_PT, box_in, figure_of, is_narrow, legend_above, new_axes, plain
from ..wording import hertz, in_unit, number
from .record_view import event_span, recorded_times, time_label, within

FRAMES, MOST_ROWS = 200, 160  # the picture's size, which is as fine as print shows
WINDOWS_IN_EVENT = 14  # short enough to place a burst in time, and long enough to tell the vessel's modes apart
FEWEST_SAMPLES = 12 * WINDOWS_IN_EVENT  # a window of fewer than 12 holds no spectrum worth drawing
BURNT_SOUND_M_S = 1000.0
DECADES = 3  # of amplitude, from white to black
# Ever darker, so that it reads in grey.
_SHADES = LinearSegmentedColormap.from_list(
    "strength", ("white", "#fde3a7", "#f8905f", "#c83e73", "#6a1c81", "#0b0724")
)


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
    padded += -padded % 2 ** max(padded.bit_length() - 4, 0)  # a length with no large prime factor is much quicker
    frequency_hz = np.fft.rfftfreq(padded, step_s).astype(np.float64)
    shown = frequency_hz <= top_hz
    amplitude = 2 * np.abs(np.fft.rfft(frames * window, padded)[:, shown]) / window.sum()
    centres_s = (time_s[starts] + (length - 1) * step_s / 2).reshape(FRAMES, -1).mean(axis=1)
    return Spectrogram(centres_s, frequency_hz[shown], amplitude.reshape(FRAMES, -1, shown.sum()).max(axis=1).T)


def spectrogram_figure(result: Result) -> Figure:
    span_s, acoustic = event_span(result), result.peaks.get("Pac")
    half_window_s = (span_s[1] - span_s[0]) / WINDOWS_IN_EVENT / 2
    raw, smoothed = result.curves.raw, result.curves.smoothed
    time_s, values = within(raw, (span_s[0] - half_window_s, span_s[1] + half_window_s))
    if pickup_s := result.curves.pickup_s:
        pickup = (time_s >= pickup_s[0]) & (time_s <= pickup_s[1])
        values = values.copy()
        values[pickup] = np.interp(time_s[pickup], smoothed.time_s, smoothed.values)
    found = spectrogram(time_s, values, _top_hz(result, time_s))

    unit = current_presentation().pressure_unit or "mbar"
    axes = new_axes(scaled_height_in(2.5, 2.0), left_in=0.72 if is_narrow() else 0.8, right_in=0.85, top_in=0.1)
    levels = np.log10(np.maximum(in_unit(found.amplitude_bar, unit), 1e-15))
    bottom, top = _colour_range(levels, in_unit(max(result.p_max_bar or 0.0, 1e-6), unit))
    times_s, frequencies_hz = (grid.ravel() for grid in np.meshgrid(found.time_s, found.frequency_hz))
    keep_data(axes, "Inside", time_s=times_s, frequency_hz=frequencies_hz, amplitude_bar=found.amplitude_bar.ravel())
    axes.imshow(
        levels,
        cmap=_SHADES,
        vmin=bottom,
        vmax=top,
        origin="lower",
        aspect="auto",
        interpolation="none",
        extent=(*_edges(1e3 * found.time_s), *_edges(found.frequency_hz)),
    )
    axes.set(xlabel=time_label(result), ylabel="Frequency (Hz)")
    # The empty top of the picture is cut off, so that the bands there are have room.
    strong_hz = found.frequency_hz[(levels > bottom + 0.5).any(axis=1)].max(initial=0.0)
    axes.set_ylim(0, np.clip(2 * strong_hz, found.frequency_hz[-1] / 4, found.frequency_hz[-1]))
    if acoustic and acoustic.frequency_hz:
        name = plain(asked("Pac", name_confidence(result, "Pac")))
        at = [1e3 * acoustic.time_s], [acoustic.frequency_hz]
        axes.plot(*at, "o", ms=6, mfc="white", mec=INK, label=f"{name}, {hertz(acoustic.frequency_hz)}")
    if np.isnan(found.amplitude_bar).any():
        # Behind the picture, which is clear only where samples were lost.
        axes.axvspan(*axes.get_xlim(), fc="none", ec=FAINT, hatch="////", lw=0, zorder=-1, label="Samples lost")
    legend_above(axes)
    _draw_scale(axes, bottom, top, unit)
    return figure_of(axes)


def _draw_scale(axes: Axes, bottom: float, top: float, unit: str) -> None:
    """The colours' key, to the right. Matplotlib's own colour bar would cost as much as the rest of the figure."""
    per_in, beside = 1 / box_in(axes)[2], {"transform": axes.transAxes, "clip_on": False}
    shades = np.linspace(0, 1, 49)
    left, right = 1 + 0.08 * per_in, 1 + 0.19 * per_in
    strips = [[(left, low), (right, low), (right, 1), (left, 1)] for low in shades[:-1]]
    axes.add_collection(PolyCollection(strips, facecolors=_SHADES(shades[1:]), lw=0, **beside), autolim=False)
    for value in (step * 10.0**power for power in range(math.floor(bottom), math.ceil(top)) for step in (1, 3)):
        if 0 <= (share := (math.log10(value) - bottom) / (top - bottom)) <= 1:
            axes.text(right + 0.03 * per_in, share, number(value, 1), va="center", size=SMALLEST_PT + 0.5, **beside)
    axes.text(1 + 0.82 * per_in, 0.5, f"Amplitude ({unit})", ha="right", va="center", rotation=90, **beside)


def _colour_range(levels: Floats, p_max: float) -> tuple[float, float]:
    """In decades of the unit. The top follows the explosion, so a faint ripple stays faint; noise is left blank."""
    top = float(np.log10(p_max / 3))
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
