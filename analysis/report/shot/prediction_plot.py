"""Each method's Pred against the measured one."""

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...result.result import Result
from ..style import BLUE, INK, MUTED, SHADE, VERMILION, figure_of, legend_above, new_axes
from ..wording import number
from .predictions import compare


def predictions_figure(result: Result) -> Figure:
    predictions = compare(result).predictions
    measured_bar = result.p_max_bar or 0.0
    axes = new_axes(0.8 + 0.17 * len(predictions), left_in=1.8)
    axes.set_xscale("log")
    word = "Simulated" if result.simulated else "Measured"
    at_least = "at least " if result.p_max_is_lower_bound else ""
    axes.axvline(measured_bar, color=VERMILION, label=f"{word}, {at_least}{number(measured_bar)} bar")
    values = [measured_bar, *(prediction.p_red_bar for prediction in predictions)]
    # Laminar flame venting theory is about the flow through the vent, whichever peak was the highest.
    if (flow := result.peaks.get("Pfv")) and result.cause != "Pfv" and flow.pressure_bar > 0:
        label = f"Its Pfv, {number(flow.pressure_bar)} bar" + ("" if flow.basis == "measured" else f" ({flow.basis})")
        axes.axvline(flow.pressure_bar, color=VERMILION, lw=0.8, ls="--", label=label)
        values.append(flow.pressure_bar)
    for in_range, edge, fill, label in ((True, BLUE, BLUE, "In range"), (False, MUTED, "white", "Out of range")):
        if rows := [row for row, prediction in enumerate(predictions) if prediction.in_range == in_range]:
            axes.plot([predictions[row].p_red_bar for row in rows], rows, "o", ms=5.5, mec=edge, mfc=fill, label=label)

    names = [p.method + ("" if p.verified else " (unverified)") for p in predictions]
    axes.set_yticks(range(len(predictions)), names)
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    axes.grid(axis="y", color=SHADE)
    low, high = min(values) / 2, max(values) * 2
    axes.set(xlim=(low, high), ylim=(len(predictions) - 0.4, -0.6), xlabel="Pred (bar, logarithmic)")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 2e3 * low else (1,)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 1)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    legend_above(axes)
    return figure_of(axes)
