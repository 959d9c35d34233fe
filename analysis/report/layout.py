"""Laying a figure out at any width: its height, a second panel, notes, and logarithmic axes."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from .style import (
    BOTTOM_IN,
    MUTED,
    SMALLEST_PT,
    WIDTH_IN,
    add_axes,
    box_in,
    figure_of,
    figure_width_in,
    grow,
    is_narrow,
)
from .text_size import LINE_SPACING, wrapped
from .wording import number

_NOTE_PT, _NOTE_MARGIN_IN = 7.0, 0.08
_TITLE_IN = 0.26  # between two panels that share their x axis
_LOG_STEPS = ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))


def scaled_height_in(on_a_page_in: float, least_in: float) -> float:
    """A height in proportion to the figure's width, but with enough room for type that does not shrink."""
    return max(on_a_page_in * figure_width_in() / WIDTH_IN, least_in)


def tick_room_in(unit: str) -> float:
    """The left margin for an axis of pressure. Values in Pa and MPa have the most digits."""
    return 0.72 if is_narrow() and unit not in ("Pa", "MPa") else 0.8


def axes_below(above: Axes, height_in: float, *, share_x: bool = True) -> Axes:
    """Lengthen the figure by a panel as wide as `above`. A shared x axis is labelled under the new panel only."""
    figure = figure_of(above)
    grow(figure, bottom_in=height_in + (_TITLE_IN if share_x else BOTTOM_IN))
    left_in, _, width_in, _ = box_in(above)
    axes = add_axes(figure, (left_in, BOTTOM_IN, width_in, height_in), sharex=above if share_x else None)
    if share_x:
        axes.set_xlabel(above.get_xlabel())
        above.xaxis.label.set_visible(False)
        above.tick_params(axis="x", labelbottom=False)
    return axes


def notes_below(figure: Figure, notes: Sequence[str]) -> None:
    """Lengthen the figure by these lines of small text. Call it once, after all the panels are there."""
    width_pt = 72 * (figure.get_figwidth() - 2 * _NOTE_MARGIN_IN)
    if lines := [line for note in notes for line in wrapped(note, width_pt, _NOTE_PT)]:
        height_in = len(lines) * LINE_SPACING * _NOTE_PT / 72
        grow(figure, bottom_in=height_in + _NOTE_MARGIN_IN)
        at = _NOTE_MARGIN_IN / figure.get_figwidth(), (height_in + _NOTE_MARGIN_IN / 2) / figure.get_figheight()
        figure.text(*at, "\n".join(lines), va="top", size=_NOTE_PT, color=MUTED, parse_math=False)


def mark_simulated(figure: Figure) -> None:
    """A figure travels without its page, so it says for itself that no explosion was measured."""
    if figure.texts or is_narrow():  # the corner is taken by notes, or by the axis's label
        grow(figure, bottom_in=0.12)
    at = 0.995, 0.02 / figure.get_figheight()
    figure.text(*at, "SIMULATED", ha="right", va="bottom", size=SMALLEST_PT + 0.5, weight="bold", alpha=0.7)


def logarithmic(axes: Axes, which: str, low: float, high: float) -> None:
    """Make the "x" or the "y" axis logarithmic, with plain numbers at as many ticks as there is room for."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    room = box_in(axes)[2] / 0.55 if which == "x" else box_in(axes)[3] / 0.25
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    choices = [
        [tick for decade in decades for step in steps if low <= (tick := step * 10.0**decade) <= high]
        for steps in _LOG_STEPS
    ]
    coarsest = next((ticks for ticks in choices if len(ticks) >= 2), choices[-1])
    thinned = coarsest[:: max(math.ceil(len(coarsest) / max(room, 2)), 1)]
    axis: Axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(FixedLocator(max([thinned, *(t for t in choices if len(t) <= min(room, 9))], key=len)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 1 if f"{value:.1e}"[2] == "0" else 2)))
    axis.set_minor_locator(NullLocator())
