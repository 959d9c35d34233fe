"""The frames that figures of several shots are drawn in, at any width."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..layout import scaled_height_in, tick_room_in
from ..style import (
    BOTTOM_IN,
    INK,
    SHADE,
    SMALL_PT,
    add_axes,
    box_in,
    figure_of,
    figure_width_in,
    grow,
    is_narrow,
    new_axes,
    new_figure,
    plain,
)
from ..text_size import text_height_pt, text_width_pt, wrapped
from ..wording import pressure_unit

_PANEL_IN, _LEAST_PANEL_IN, _RIGHT_IN, _GAP_IN = 1.7, 1.45, 0.14, 0.12
_TITLE_PT, _KEY_PT = 8.0, 7.0
_KEY_SPACING: dict[str, Any] = {"handlelength": 2.4, "handletextpad": 0.4, "columnspacing": 1.0}  # in sizes of the type
_LONGEST_TITLE = 160  # characters
_SAFE_SHARE = 0.96  # of the room for a text, since a browser sets it a little wider


def panels(titles: Sequence[str], x_label: str, y_label: str, keys: Sequence[Line2D] = ()) -> tuple[Figure, list[Axes]]:
    """Two to a row where there is room, under one legend. Margins are fixed, which is far quicker to draw."""
    columns = 1 if is_narrow() else min(len(titles), 2)
    cell_in, left_in = figure_width_in() / columns, tick_room_in(pressure_unit()) - 0.1
    panel_in = scaled_height_in(
        _PANEL_IN if columns > 1 else 1.5 * _PANEL_IN, max(_LEAST_PANEL_IN, min(cell_in / 2, 2))
    )
    width_in = cell_in - left_in - _RIGHT_IN
    texts = [lines_that_fit(title, width_in, _TITLE_PT) for title in titles]
    row_in = max(text_height_pt(text, _TITLE_PT) for text in texts) / 72 + _GAP_IN + panel_in + BOTTOM_IN
    rows = math.ceil(len(titles) / columns)
    figure, made = new_figure(rows * row_in), []
    for at, text in enumerate(texts):
        row, column = divmod(at, columns)
        box = (column * cell_in + left_in, (rows - row - 1) * row_in + BOTTOM_IN, width_in, panel_in)
        axes = add_axes(figure, box, label_left_in=column * cell_in + 0.2)
        axes.set_title(text, size=_TITLE_PT, pad=4)
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.xaxis.set_major_locator(MaxNLocator(5 if width_in > 2 else 4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        made.append(axes)
    legend_on_top(figure, keys)
    return figure, made


def rows_axes(names: Sequence[str], row_in: float) -> Axes:
    """A named row for each thing, the first at the top. Where names do not fit beside their rows, they stand above."""
    room_in = 0.42 * figure_width_in()
    texts = [lines_that_fit(name, room_in, SMALL_PT) for name in names]
    beside = not (is_narrow() and any("\n" in text for text in texts))
    if beside:
        left_in = max(text_width_pt(text, SMALL_PT) for text in texts) / 72 / _SAFE_SHARE + 0.15
    else:
        left_in = 0.2
        texts = [lines_that_fit(name, figure_width_in() - 2 * left_in, SMALL_PT) for name in names]
    text_in = max(text_height_pt(text, SMALL_PT) for text in texts) / 72
    pitch_in = max(row_in, text_in + 0.04) if beside else row_in + text_in
    axes = new_axes(0.08 + BOTTOM_IN + pitch_in * len(names), left_in=left_in, right_in=0.2, top_in=0.08)
    raised = 0.0 if beside else text_in / pitch_in / 2
    axes.set_ylim(len(names) - 0.5 - raised, -0.5 - raised)
    axes.set_yticks(range(len(names)), texts if beside else [""] * len(names))
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    axes.grid(axis="y", color=SHADE)
    axes.spines["left"].set_visible(beside)
    for row, text in enumerate(() if beside else texts):
        axes.text(0, row - 0.45 - raised, text, transform=axes.get_yaxis_transform(), va="top", size=SMALL_PT)
    return axes


def key(label: str, **style: Any) -> Line2D:
    # Matplotlib hides a label that starts with an underscore.
    return Line2D([], [], label=f" {label}" if label.startswith("_") else label, **style)


def legend_on_top(figure: Figure, keys: Sequence[Line2D]) -> None:
    """In as few rows as fit. The figure grows by them."""
    if not keys:
        return
    room_pt, handle_pt = _SAFE_SHARE * 72 * figure.get_figwidth(), _KEY_PT * sum(_KEY_SPACING.values())
    for line in keys:
        line.set_label("\n".join(wrapped(str(line.get_label()), room_pt - handle_pt, _KEY_PT)))
    labels = [str(line.get_label()) for line in keys]
    widths_pt = [text_width_pt(label, _KEY_PT) + handle_pt for label in labels]
    choices = (math.ceil(len(keys) / rows) for rows in range(1, len(keys) + 1))
    columns = next((n for n in choices if sum(map(max, np.array_split(widths_pt, n))) <= room_pt), 1)
    heights_pt = [text_height_pt(label, _KEY_PT) + 0.25 * _KEY_PT for label in labels]
    grow(figure, top_in=max(map(sum, np.array_split(heights_pt, columns))) / 72 + 0.08)
    place: dict[str, Any] = {"loc": "upper center", "borderaxespad": 0, "labelspacing": 0.25}
    figure.legend(handles=keys, ncols=columns, fontsize=_KEY_PT, **place, **_KEY_SPACING)


def panel_legend(axes: Axes, keys: Sequence[Line2D]) -> None:
    """Beside the panel, which narrows for it, so that it hides no curve. A narrow figure has one panel: on top."""
    figure = figure_of(axes)
    if is_narrow() or not keys:
        legend_on_top(figure, keys)
        return
    label_pt = max(text_width_pt(str(line.get_label()), _KEY_PT) for line in keys)
    legend_in = (label_pt + _KEY_PT * sum(_KEY_SPACING.values())) / 72 - _RIGHT_IN / 2
    box, width_in = axes.get_position(), box_in(axes)[2]
    label_x, label_y = axes.yaxis.label.get_position()
    axes.set_position((box.x0, box.y0, box.width * (1 - legend_in / width_in), box.height))
    axes.yaxis.set_label_coords(label_x * width_in / (width_in - legend_in), label_y)
    if width_in - legend_in < 2:
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "borderaxespad": 0, "labelspacing": 0.25}
    axes.legend(handles=keys, fontsize=_KEY_PT, **place, **_KEY_SPACING)


def lines_that_fit(text: str, width_in: float, size_pt: float) -> str:
    """Broken at commas where that serves, so that a number stays with its name."""
    room_pt, lines = _SAFE_SHARE * 72 * width_in, list[str]()
    for part in plain(text, _LONGEST_TITLE).replace(", ", ",\n").split("\n"):
        if lines and text_width_pt(f"{lines[-1]} {part}", size_pt) <= room_pt:
            lines[-1] += f" {part}"
        else:
            lines += wrapped(part, room_pt, size_pt)
    return "\n".join(lines)


def marks(axes: Axes, points: Sequence[tuple[Any, Any]], **style: Any) -> None:
    if points:
        axes.plot(*zip(*points, strict=True), **style)


def overpressure_label(what: str = "Overpressure") -> str:
    return f"{what} ({pressure_unit()})"
