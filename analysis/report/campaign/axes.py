"""The frames that a campaign's figures are drawn in."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from ..style import INK, SHADE, SMALL_PT, WIDTH_IN, new_axes, new_figure, plain

_PANEL_IN, _TITLE_IN, _BELOW_IN, _LEFT_IN, _RIGHT_IN = 1.7, 0.4, 0.5, 0.62, 0.12
_LEGEND_ROW_IN, _LEGEND_COLUMNS = 0.17, 4


def panels(titles: Sequence[str], x_label: str, y_label: str, keys: Sequence[Line2D] = ()) -> tuple[Figure, list[Axes]]:
    """Two to a row, or one across the page, under one legend. Margins are fixed, which is far quicker to draw."""
    columns = min(len(titles), 2)
    panel_in = _PANEL_IN if columns > 1 else 1.5 * _PANEL_IN
    cell_in, row_in = WIDTH_IN / columns, _TITLE_IN + panel_in + _BELOW_IN
    legend_in = _LEGEND_ROW_IN * math.ceil(len(keys) / _LEGEND_COLUMNS)
    height_in = legend_in + row_in * math.ceil(len(titles) / columns)
    figure, made = new_figure(height_in), []
    for at, title in enumerate(titles):
        row, column = divmod(at, columns)
        left_in, bottom_in = column * cell_in + _LEFT_IN, height_in - legend_in - (row + 1) * row_in + _BELOW_IN
        width_in = cell_in - _LEFT_IN - _RIGHT_IN
        axes = figure.add_axes((left_in / WIDTH_IN, bottom_in / height_in, width_in / WIDTH_IN, panel_in / height_in))
        axes.set_title(wrapped(title, int(15.5 * width_in)), y=1.0, size=8)
        axes.set(xlabel=x_label, ylabel=y_label)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        made.append(axes)
    if keys:
        figure.legend(handles=keys, loc="upper center", ncols=min(len(keys), _LEGEND_COLUMNS), borderaxespad=0)
    return figure, made


def rows_axes(names: Sequence[str], row_in: float, left_in: float, top_in: float = 0.3) -> Axes:
    """A named row for each thing, the first at the top."""
    axes = new_axes(top_in + 0.55 + row_in * len(names), left_in=left_in, top_in=top_in)
    axes.set_yticks(range(len(names)), [wrapped(name, int(16 * left_in)) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    axes.grid(axis="y", color=SHADE)
    return axes


def logarithmic(axes: Axes, which: str, low: float, high: float) -> None:
    """With plain numbers at the ticks, and about as many of them whatever the span."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks: list[float] = []
    for steps in ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)):
        ticks = [tick for decade in decades for step in steps if low <= (tick := step * 10.0**decade) <= high]
        if len(ticks) >= 4:
            break
    axis: Axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_locator(NullLocator())


def key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **style)


def panel_legend(axes: Axes, keys: Sequence[Line2D]) -> None:
    """Beside the panel, which narrows for it, so that it hides no curve."""
    box = axes.get_position()
    longest = max(len(str(line.get_label())) for line in keys)
    axes.set_position((box.x0, box.y0, box.width - (0.25 + 0.058 * longest) / WIDTH_IN, box.height))
    options = {"fontsize": SMALL_PT - 0.5, "handlelength": 1.2, "handletextpad": 0.4, "labelspacing": 0.25}
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), borderaxespad=0, **options)


def wrapped(text: str, width: int) -> str:
    """On two lines at most, broken at a comma if one serves."""
    text = plain(text, 2 * width - 8)
    if len(text) > width and (at := text.rfind(", ", 0, width)) >= max(len(text) - width - 2, 0):
        return f"{text[: at + 1]}\n{text[at + 2 :]}"
    return "\n".join(textwrap.wrap(text, width))
