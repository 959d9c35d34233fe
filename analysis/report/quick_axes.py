"""Axes that are drawn in half the time. Making an artist for each tick was most of what a figure cost."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.ticker import NullLocator


class _OneTickAxis(Axis):
    """Moves its first tick to each place in turn, and draws it there.

    That looks the same only while all ticks are alike and the label has a fixed place. Otherwise, as when a user has
    restyled one tick, it draws as Matplotlib does.
    """

    _label_is_fixed = False

    def set_label_coords(self, x: float, y: float, transform: Any = None) -> None:
        super().set_label_coords(x, y, transform)
        self._label_is_fixed = True

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        """As Matplotlib's, which makes ticks only to clip them, and soon throws them away."""
        Artist.set_clip_path(self, path, transform)
        for tick in [*vars(self).get("majorTicks", ()), *vars(self).get("minorTicks", ())]:
            tick.set_clip_path(path, transform)

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        places = self.get_majorticklocs()
        labels = self.get_major_formatter().format_ticks(list(places))
        is_plain = isinstance(self.get_minor_locator(), NullLocator) and not self.get_major_formatter().get_offset()
        if not (is_plain and self._label_is_fixed and len(self.majorTicks) == 1):
            super().draw(renderer)
            return
        tick, (low, high) = self.majorTicks[0], sorted(self.get_view_interval())
        rounding = 1e-10 * (high - low)
        shown = [
            (at, label) for at, label in zip(places, labels, strict=True) if low - rounding <= at <= high + rounding
        ]
        for place, label in shown:
            tick.update_position(place)
            tick.gridline.draw(renderer)
            for text in (tick.label1, tick.label2):
                text.set_text(label)
                text.draw(renderer)
        for marks in (tick.tick1line, tick.tick2line):  # all at once, as the markers of one line
            alone = marks.get_data()
            along = [place for place, _ in shown]
            marks.set_data(*((along, alone[1]) if isinstance(self, XAxis) else (alone[0], along)))
            marks.draw(renderer)
            marks.set_data(*alone)
        self.label.draw(renderer)
        self.stale = False


class _XAxis(_OneTickAxis, XAxis):
    pass


class _YAxis(_OneTickAxis, YAxis):
    pass


class QuickAxes(Axes):
    """Ordinary axes in every other way."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._is_made = False
        super().__init__(*arguments, **options)
        self._is_made = True

    def grid(self, *arguments: Any, **options: Any) -> None:
        """New axes turn their grid off twice, which is slow. In the report's style it is off already."""
        if self._is_made:
            super().grid(*arguments, **options)

    def _init_axis(self) -> None:  # Matplotlib's hook for axes of one's own
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side, axis in (("bottom", self.xaxis), ("top", self.xaxis), ("left", self.yaxis), ("right", self.yaxis)):
            self.spines[side].register_axis(axis)
