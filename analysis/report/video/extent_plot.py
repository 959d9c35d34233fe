"""The external flame's length and width against time (Boeck, Bauwens and Dorofeev's figure 5)."""

import numpy as np
from matplotlib.figure import Figure

from ...result.flame import FlameVideo
from ..figure_files import keep_data
from ..layout import scaled_height_in
from ..style import INK, MUTED, figure_of, legend_above, line_style, new_axes, styled
from ..wording import TIME_LABEL

_MOST_MARKERS = 25


def extent_figure(video: FlameVideo) -> Figure:
    """A triangle marks a value that is only a lower bound."""
    time_s = np.array([row.time_s for row in video.frames])
    with styled():
        axes = new_axes(scaled_height_in(3.0, 2.2), top_in=0.1)
        bounds = []
        for index, name in enumerate(("length", "width")):
            size_m = np.array([getattr(row, f"{name}_m") for row in video.frames])
            is_cut = np.array([getattr(row, f"{name}_is_lower_bound") for row in video.frames], bool)
            axes.plot(1e3 * time_s, size_m, label=name.capitalize(), **line_style(index))
            keep_data(axes, name, time_s=time_s, size_m=size_m, is_lower_bound=is_cut)
            cut = np.flatnonzero(is_cut)
            bounds += [(1e3 * time_s[each], size_m[each]) for each in cut[:: 1 + len(cut) // _MOST_MARKERS]]
        if bounds:
            axes.plot(*np.transpose(bounds), "^", ms=4, color=INK, mfc="white", mew=0.7, label="Lower bound")
        if video.flame_at_vent_s is not None:
            axes.axvline(1e3 * video.flame_at_vent_s, color=MUTED, lw=0.8, ls=":", label="Flame at the vent")
        axes.margins(x=0)
        axes.set(xlabel=TIME_LABEL, ylabel="External flame (m)")
        axes.set_ylim(0, 1.08 * max(video.length_max_m or 0.0, video.width_max_m or 0.0) or 1.0)
        legend_above(axes)
        return figure_of(axes)
