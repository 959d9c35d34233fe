"""Pressure against time: the event with its peaks and arrivals (Fakandu, figure 4.12), the record, the phases."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...peaks.phases import find_phases
from ...result.curves import Curve
from ...result.result import Result
from ..figure_files import keep_data
from ..layout import axes_below, notes_below, scaled_height_in, tick_room_in
from ..style import (
    BLUE,
    DASHES,
    GREEN,
    MUTED,
    SHADE,
    SMALL_PT,
    VERMILION,
    figure_of,
    legend_above,
    new_axes,
    plain,
)
from ..thinning import thin
from ..wording import in_unit, pressure_unit
from .callouts import Callout, add_callouts
from .pressure_marks import arrival_callouts, mark_peaks, mark_rates, questions
from .record_view import Span, event_span, extent, record_span, recorded_times, time_label, within

RAW = "#a8a8a8"
FEW_SAMPLES = 200  # up to here each is drawn, so that a digitised curve does not pass for a dense record
_WIDEST_HIDDEN_PICKUP = 0.005  # of the time shown: a narrower band would not be seen, and needs no key


def pressure_figure(result: Result) -> Figure:
    span_s, unit = event_span(result), _unit(result)
    axes = _pressure_axes(result, scaled_height_in(4.1, 2.9), span_s, unit)
    _draw_traces(axes, result, span_s, unit)
    above = [] if result.outcome == "no_ignition" else mark_peaks(axes, result, unit) + mark_rates(axes, result, unit)
    add_callouts(axes, above, arrival_callouts(axes, result, unit))
    legend_above(axes)
    if result.curves.burning_rate:
        _draw_burning_rate(axes, result, result.curves.burning_rate, span_s)
    notes_below(figure_of(axes), questions(result))
    return figure_of(axes)


def record_figure(result: Result) -> Figure:
    """Every sample, the spark's pickup included, to show what the zoom leaves out."""
    raw, unit = result.curves.raw, _unit(result)
    axes = _pressure_axes(result, scaled_height_in(2.0, 1.8), record_span(result), unit)
    _draw(axes, *thin(raw.time_s, raw.values), unit, f"{_titled('Inside', raw)}, raw", color=MUTED, lw=0.6)
    if result.outcome != "no_ignition":
        axes.axvspan(*np.multiply(1e3, event_span(result)), color=SHADE, zorder=0, label="The event")
    legend_above(axes)
    return figure_of(axes)


def phases_figure(result: Result) -> Figure:
    phases, (start_s, stop_s), unit = find_phases(result), event_span(result), _unit(result)
    span_s = (min(start_s, 0.0), max(stop_s, phases[-1].end_s))
    axes = _pressure_axes(result, scaled_height_in(2.6, 2.2), span_s, unit)
    _draw(axes, *thin(*within(result.curves.smoothed, span_s)), unit, "Inside, smoothed", color=BLUE)
    for index, phase in enumerate(phases):
        axes.axvspan(1e3 * phase.start_s, 1e3 * phase.end_s, color=("#f5f5f5", "#e0e0e0")[index % 2], zorder=0)
        keep_data(axes, f"Phase {phase.name}", time_s=[phase.start_s, phase.end_s])
    middles_ms = [1e3 * (phase.start_s + phase.end_s) / 2 for phase in phases]
    add_callouts(axes, [Callout(phase.name, at, None, bold=True) for phase, at in zip(phases, middles_ms, strict=True)])
    return figure_of(axes)


def _unit(result: Result) -> str:
    """One for all of a shot's traces, which suits the highest of them."""
    return pressure_unit(result.p_max_bar or max(map(abs, extent(result.curves.smoothed.values))))


def _pressure_axes(result: Result, height_in: float, span_s: Span, unit: str) -> Axes:
    axes = new_axes(height_in, left_in=tick_room_in(unit), top_in=0.1)
    axes.set(xlabel=time_label(result), ylabel=f"Overpressure ({unit})", xlim=np.multiply(1e3, span_s))
    axes.axhline(0, color=RAW, lw=0.5, zorder=1)
    return axes


def _titled(side: str, curve: Curve) -> str:
    return side if curve.name.casefold() == side.casefold() else f"{side} ({plain(curve.name, 14)})"


def _draw(axes: Axes, time_s: Any, pressure_bar: Any, unit: str, label: str, **style: Any) -> Span:
    """Gives the lowest and highest pressure drawn, in bar."""
    axes.plot(1e3 * time_s, in_unit(pressure_bar, unit), label=label, **style)
    keep_data(axes, label, time_s=time_s, pressure_bar=pressure_bar)
    return extent(pressure_bar)


def _draw_traces(axes: Axes, result: Result, span_s: Span, unit: str) -> None:
    raw, smoothed, pickup_s = result.curves.raw, result.curves.smoothed, result.curves.pickup_s
    inside = _titled("Inside", raw)

    def draw(curve: Curve, label: str, **style: Any) -> Span:
        return _draw(axes, *thin(*within(curve, span_s, pickup_s)), unit, label, **style)

    if len(recorded_s := recorded_times(result, span_s)) <= FEW_SAMPLES:
        recorded = np.interp(recorded_s, *within(raw, span_s, pickup_s))
        points = {"ls": "none", "marker": ".", "ms": 4, "color": MUTED, "zorder": 2.6}
        raw_bar = _draw(axes, recorded_s, recorded, unit, f"{inside}, recorded points", **points)
    else:
        raw_bar = draw(raw, f"{inside}, raw", color=RAW, lw=0.6)
    raw_line = axes.lines[-1]
    shown = [*draw(smoothed, "Inside, smoothed", color=BLUE, lw=1.5, zorder=2.5)]
    if outside := result.curves.outside:
        label = f"{_titled('Outside', outside)}, smoothed"
        shown += draw(outside, label, color=VERMILION, lw=1.0, ls=DASHES[1], zorder=2.4)
    shown += [0.0, *(peak.pressure_bar for peak in result.peaks.values() if peak)]

    # One wild sample must not flatten the explosion. A misfire has nothing to flatten.
    reach = np.inf if result.outcome == "no_ignition" else max(shown) - min(shown)
    low_bar = max(min(*shown, raw_bar[0]), min(shown) - reach)
    high_bar = min(max(*shown, raw_bar[1]), max(shown) + reach)
    low, high = in_unit(low_bar, unit), in_unit(high_bar, unit)
    if raw_bar[0] < low_bar or raw_bar[1] > high_bar:
        raw_line.set_label(f"{raw_line.get_label()}, partly off the scale")
        raw_line.set_clip_path(Rectangle((0, low), 1, high - low, transform=axes.get_yaxis_transform()))
    margin = 0.04 * (high - low) or in_unit(1e-3, unit)
    axes.set_ylim(low - margin, high + margin)
    _shade_what_is_left_out(axes, raw, pickup_s, span_s)


def _shade_what_is_left_out(axes: Axes, raw: Curve, pickup_s: Span | None, span_s: Span) -> None:
    if pickup_s and np.ptp(np.clip(pickup_s, *span_s)) > _WIDEST_HIDDEN_PICKUP * np.ptp(span_s):
        axes.axvspan(*np.multiply(1e3, pickup_s), color=SHADE, lw=0, zorder=0, label="Spark pickup, left out")
    time_s, values = thin(*within(raw, span_s))
    if (lost := np.isnan(values)).any():
        beside_a_gap = np.convolve(lost, [1, 1, 1], "same") > 0
        style = {"facecolor": "none", "edgecolor": RAW, "hatch": "////", "lw": 0, "label": "Samples lost, bridged"}
        axes.fill_between(1e3 * time_s, *axes.get_ylim(), where=beside_a_gap.tolist(), **style)


def _draw_burning_rate(above: Axes, result: Result, rate: Curve, span_s: Span) -> None:
    """Under the pressure, on the same time axis, with a line down from each named peak."""
    axes = axes_below(above, scaled_height_in(0.85, 0.65))
    time_s, values = thin(*within(rate, span_s), 1000)
    axes.plot(1e3 * time_s, values, color=GREEN, lw=1.1)
    keep_data(axes, "Inferred burning rate", time_s=time_s, burning_rate=values, burning_rate_unit=rate.unit)
    low, high = extent(values, np.zeros(1))
    high += 0.08 * (high - low) or 1.0
    peaks_ms = [1e3 * peak.time_s for peak in result.peaks.values() if peak]
    guides = [point for at in peaks_ms for point in ((at, low), (at, high), (np.nan, np.nan))]
    axes.plot(*np.transpose([*guides, (1e3 * span_s[0], 0), (1e3 * span_s[1], 0)]), color=RAW, lw=0.5, zorder=1)
    axes.set_ylim(low, high)
    axes.locator_params(axis="y", nbins=3)
    axes.set_title(f"Inferred burning rate ({rate.unit or 'relative'})", size=SMALL_PT, pad=3)
