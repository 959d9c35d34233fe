"""How a closed vessel's fastest rise depends on the smoothing, which EN 15967 asks to be shown."""

import numpy as np
from matplotlib.figure import Figure

from ...result.result import Result
from ..figure_files import keep_data
from ..layout import logarithmic, scaled_height_in, tick_room_in
from ..style import BLUE, INK, VERMILION, figure_of, legend_above, new_axes
from ..wording import in_unit, pressure_unit

_MARGIN = 1.2  # on each side of the cut-offs, as a factor


def rate_of_rise_figure(result: Result) -> Figure:
    smoothing, unit = result.smoothing, pressure_unit()
    assert smoothing is not None
    cutoff_hz, dpdt_bar_s = np.transpose(smoothing.dpdt_by_cutoff)
    axes = new_axes(scaled_height_in(2.2, 2.0), left_in=tick_room_in(unit), top_in=0.1)
    axes.plot(cutoff_hz, in_unit(dpdt_bar_s), ".-", color=BLUE, lw=1.0, label="At each cut-off")
    keep_data(axes, "At each cut-off", cutoff_hz=cutoff_hz, dpdt_bar_s=dpdt_bar_s)
    top_bar_s, chosen_hz = dpdt_bar_s.max(), smoothing.dpdt_lowpass_hz
    if chosen_hz and (chosen_bar_s := result.dpdt_max_bar_s):
        sigma_bar_s = result.dpdt_max_sigma_bar_s or 0.0
        axes.plot([chosen_hz] * 2, in_unit(chosen_bar_s + sigma_bar_s * np.array([-1, 1])), "_-", color=INK, lw=0.8)
        axes.plot(chosen_hz, in_unit(chosen_bar_s), "D", ms=5, mfc=VERMILION, mec=INK, mew=0.7, label="Reported")
        keep_data(axes, "Reported", cutoff_hz=chosen_hz, dpdt_bar_s=chosen_bar_s, dpdt_sigma_bar_s=sigma_bar_s)
        # Noise that is hardly smoothed can rise many times as fast as the explosion.
        top_bar_s = max(min(top_bar_s, 2 * chosen_bar_s), chosen_bar_s + sigma_bar_s)
        cutoff_hz = np.append(cutoff_hz, chosen_hz)
    logarithmic(axes, "x", cutoff_hz.min() / _MARGIN, cutoff_hz.max() * _MARGIN)
    axes.set(xlabel="Cut-off of the low-pass (Hz)", ylabel=f"dP/dt ({unit}/s)", ylim=(0, in_unit(1.1 * top_bar_s)))
    legend_above(axes)
    return figure_of(axes)
