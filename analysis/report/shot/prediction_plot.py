"""Each method's Pred against the measured one."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter, FixedLocator

from ...result.result import Result
from ..confidence import asked, name_confidence
from ..figure_files import keep_data
from ..layout import logarithmic, notes_below
from ..style import (
    BLUE,
    INK,
    MUTED,
    SHADE,
    SMALL_PT,
    SMALLEST_PT,
    VERMILION,
    figure_of,
    is_narrow,
    legend_above,
    new_axes,
    plain,
)
from ..text_size import text_width_pt
from ..wording import in_unit, pressure, pressure_unit
from .predictions import compare

_ROW_IN = 0.17
_MARGIN = 2  # on each side of the values, as a factor


def predictions_figure(result: Result) -> Figure:
    predictions = compare(result).predictions
    mark, size_pt = (" †", SMALLEST_PT) if is_narrow() else (" (unverified)", SMALL_PT)
    names = [prediction.method + mark * (not prediction.verified) for prediction in predictions]
    left_in = 0.12 + max(text_width_pt(name, size_pt) for name in names) / 72
    axes = new_axes(0.6 + _ROW_IN * len(predictions), left_in=left_in, top_in=0.1)
    values_bar = [*_draw_shot(axes, result), *(prediction.p_red_bar for prediction in predictions)]
    for in_range, edge, fill, label in ((True, BLUE, BLUE, "In range"), (False, MUTED, "white", "Out of range")):
        if rows := [row for row, prediction in enumerate(predictions) if prediction.in_range == in_range]:
            heights = [in_unit(predictions[row].p_red_bar) for row in rows]
            axes.plot(heights, rows, "o", ms=5.5, mec=edge, mfc=fill, label=label)
    for each in predictions:
        keep_data(axes, each.method, p_red_bar=each.p_red_bar, in_range=each.in_range, verified=each.verified)

    axes.yaxis.set_major_locator(FixedLocator(range(len(names))))
    axes.yaxis.set_major_formatter(FixedFormatter(names))
    axes.tick_params(axis="y", length=0, labelcolor=INK, labelsize=size_pt)
    axes.grid(axis="y", color=SHADE)
    axes.set(ylim=(len(names) - 0.4, -0.6), xlabel=f"Pred ({pressure_unit()}{', logarithmic' * (not is_narrow())})")
    logarithmic(axes, "x", in_unit(min(values_bar)) / _MARGIN, in_unit(max(values_bar)) * _MARGIN)
    legend_above(axes)
    if is_narrow() and not all(prediction.verified for prediction in predictions):
        notes_below(figure_of(axes), ["† Not checked against its source."])
    return figure_of(axes)


def _draw_shot(axes: Axes, result: Result) -> list[float]:
    """An upright line for the shot's own maximum. Gives the pressures that it drew."""
    drawn_bar, word = [result.p_max_bar or 0.0], "Simulated" if result.simulated else "Measured"
    at_least = "at least " * result.p_max_is_lower_bound
    axes.axvline(in_unit(drawn_bar[0]), color=VERMILION, label=f"{word}, {at_least}{pressure(drawn_bar[0])}")
    keep_data(axes, word, p_red_bar=drawn_bar[0])
    # Laminar flame venting theory is about the flow through the vent, whichever peak was the highest.
    if (flow := result.peaks.get("Pfv")) and result.cause != "Pfv" and flow.pressure_bar > 0:
        name = asked("Pfv", name_confidence(result, "Pfv"))
        label = f"{plain(name)} {pressure(flow.pressure_bar)}" + f" ({flow.basis})" * (flow.basis != "measured")
        axes.axvline(in_unit(flow.pressure_bar), color=VERMILION, lw=0.8, ls="--", label=f"Its {label}")
        keep_data(axes, name, p_red_bar=flow.pressure_bar)
        drawn_bar.append(flow.pressure_bar)
    return drawn_bar
