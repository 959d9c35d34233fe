"""Axes that are drawn in half the time. Making an artist for each tick was most of what a figure cost."""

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

    def set_label_coords(self, x: float, y: float, transform: object = None) -> None:
        super().set_label_coords(x, y, transform)  # pyright: ignore[reportArgumentType]
        self._label_is_fixed = True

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
        for place, label in zip(places, labels, strict=True):
            if low - rounding <= place <= high + rounding:
                tick.update_position(place)
                tick.label1.set_text(label)
                tick.label2.set_text(label)
                tick.draw(renderer)
        self.label.draw(renderer)
        self.stale = False


class _XAxis(_OneTickAxis, XAxis):
    pass


class _YAxis(_OneTickAxis, YAxis):
    pass


class QuickAxes(Axes):
    """Ordinary axes in every other way."""

    def _init_axis(self) -> None:  # Matplotlib's hook for axes of one's own
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side, axis in (("bottom", self.xaxis), ("top", self.xaxis), ("left", self.yaxis), ("right", self.yaxis)):
            self.spines[side].register_axis(axis)
