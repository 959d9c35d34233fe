"""Joins the analysis's smoothing to the export, which lies in a layer below it."""

import numpy as np

from ...analysis import Settings, analyse
from ...analysis.signals.filters import Spectrum, moving_average
from ...analysis.signals.sampling import evenly
from ...rigs import VentlabError
from ...rigs.sensors import PRESSURE_ROLES
from ...traces import Shot
from ...traces.channel import Floats
from ...traces.export import Values
from ...traces.signals import Signal


def smoothed_pressures(shot: Shot, settings: Settings) -> Values:
    """Pressures under the window or cut-off that the analysis uses, at their own times. Other signals stay raw."""
    window_ms, lowpass_hz = settings.window_ms, settings.lowpass_hz
    if not (window_ms or lowpass_hz) and (chosen := analyse(shot, settings).smoothing):
        lowpass_hz = chosen.lowpass_hz
    if not (window_ms or lowpass_hz):
        raise VentlabError(f"{shot.name}: there is no explosion for the smoothing to follow. Add --lowpass HZ.")

    def values(signal: Signal) -> Floats:
        if signal.role not in PRESSURE_ROLES or (trace := evenly(signal)) is None:
            return signal.values
        smooth = moving_average(trace, window_ms / 1e3) if window_ms else Spectrum(trace).lowpass(lowpass_hz or 0.0)
        return np.where(np.isnan(signal.values), np.nan, np.interp(signal.time_s, smooth.time_s, smooth.values))

    return values
