"""Pressure against time: the event with its peaks and arrivals (Fakandu, figure 4.12), the record, the phases."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...peaks.phases import find_phases
from ...result.curves import Curve
from ...result.finding import Basis
from ...result.peaks import Peak
from ...result.result import Result
from ..style import BLUE, INK, MUTED, SHADE, VERMILION, figure_of, fitted, legend_above, new_axes, plain
from ..thinning import thin
from ..wording import hertz, number, ordinal
from .callouts import Callout, add_callouts
from .record_view import Span, at_least, event_span, extent, places, record_span, recorded_times, sensors, within

RAW = "#a8a8a8"
FEW_SAMPLES = 200  # up to here each is drawn, so that a digitised curve does not pass for a dense record
MOST_ARRIVALS = 34  # as many upright labels as fit across the axes
_MARKS: dict[Basis, tuple[str, str]] = {"measured": ("o", INK), "inferred": ("o", "white"), "manual": ("s", "white")}


def pressure_figure(result: Result) -> Figure:
    axes = _pressure_axes(4.3, event_span(result))
    _draw_traces(axes, result, event_span(result))
    above = [] if result.outcome == "no_ignition" else _mark_peaks(axes, result) + _mark_rates(axes, result)
    add_callouts(axes, above, _arrivals(result))
    legend_above(axes)
    return figure_of(axes)


def record_figure(result: Result) -> Figure:
    """Every sample, the spark's pickup included, to show what the zoom leaves out."""
    axes, raw = _pressure_axes(2.0, record_span(result), top_in=0.3), result.curves.raw
    time_s, values = thin(raw.time_s, raw.values)
    axes.plot(1e3 * time_s, values, color=MUTED, lw=0.6, label=f"{_titled('Inside', raw)}, raw")
    if result.outcome != "no_ignition":
        axes.axvspan(*np.multiply(1e3, event_span(result)), color=SHADE, zorder=0, label="The event")
    legend_above(axes)
    return figure_of(axes)


def phases_figure(result: Result) -> Figure:
    phases, (start_s, stop_s) = find_phases(result), event_span(result)
    span_s = (min(start_s, 0.0), max(stop_s, phases[-1].end_s))
    axes = _pressure_axes(2.6, span_s, top_in=0.1)
    time_s, values = thin(*within(result.curves.smoothed, span_s))
    axes.plot(1e3 * time_s, values, color=BLUE)
    for index, phase in enumerate(phases):
        axes.axvspan(1e3 * phase.start_s, 1e3 * phase.end_s, color=("#f5f5f5", "#e0e0e0")[index % 2], zorder=0)
    add_callouts(axes, [Callout(phase.name, 500 * (phase.start_s + phase.end_s), None, bold=True) for phase in phases])
    return figure_of(axes)


def _pressure_axes(height_in: float, span_s: Span, top_in: float = 0.5) -> Axes:
    axes = new_axes(height_in, left_in=0.8, top_in=top_in)
    axes.set(xlabel="Time from ignition (ms)", ylabel="Overpressure (bar)", xlim=np.multiply(1e3, span_s))
    axes.axhline(0, color=RAW, lw=0.5, zorder=1)
    return axes


def _titled(side: str, curve: Curve) -> str:
    return side if curve.name.casefold() == side.casefold() else f"{side} ({plain(curve.name, 14)})"


def _draw_traces(axes: Axes, result: Result, span_s: Span) -> None:
    curves = result.curves
    inside = _titled("Inside", curves.raw)

    def draw(curve: Curve, label: str, **style: Any) -> Span:
        time_s, values = thin(*within(curve, span_s, curves.pickup_s))
        axes.plot(1e3 * time_s, values, label=label, **style)
        return extent(values)

    raw = draw(curves.raw, f"{inside}, raw", color=RAW, lw=0.6)
    raw_line = axes.lines[-1]
    if len(recorded_s := recorded_times(result, span_s)) <= FEW_SAMPLES:
        recorded = np.interp(recorded_s, *within(curves.raw, span_s, curves.pickup_s))
        raw_line.set(data=(1e3 * recorded_s, recorded), ls="none", marker=".", ms=4, color=MUTED, zorder=2.6)
        raw_line.set_label(f"{inside}, recorded points")
    shown = [*draw(curves.smoothed, "Inside, smoothed", color=BLUE, lw=1.5, zorder=2.5)]
    if outside := curves.outside:
        label = f"{_titled('Outside', outside)}, smoothed"
        shown += draw(outside, label, color=VERMILION, lw=1.0, ls=(0, (4, 1.2)), zorder=2.4)
    shown += [0.0, *(peak.pressure_bar for peak in result.peaks.values() if peak)]

    # One wild sample must not flatten the explosion. A misfire has nothing to flatten.
    reach = np.inf if result.outcome == "no_ignition" else max(shown) - min(shown)
    low, high = max(min(*shown, raw[0]), min(shown) - reach), min(max(*shown, raw[1]), max(shown) + reach)
    if raw[0] < low or raw[1] > high:
        raw_line.set_label(f"{raw_line.get_label()}, partly off the scale")
        raw_line.set_clip_path(Rectangle((0, low), 1, high - low, transform=axes.get_yaxis_transform()))
    margin = 0.04 * (high - low) or 1e-3
    axes.set_ylim(low - margin, high + margin)
    _shade_what_is_left_out(axes, result, span_s)


def _shade_what_is_left_out(axes: Axes, result: Result, span_s: Span) -> None:
    pickup_s = result.curves.pickup_s
    if pickup_s and np.ptp(np.clip(pickup_s, *span_s)) > 0.005 * np.ptp(span_s):
        axes.axvspan(*np.multiply(1e3, pickup_s), color=SHADE, lw=0, zorder=0, label="Spark pickup, left out")
    time_s, values = thin(*within(result.curves.raw, span_s))
    if (lost := np.isnan(values)).any():
        beside_a_gap = np.convolve(lost, [1, 1, 1], "same") > 0
        style = {"facecolor": "none", "edgecolor": RAW, "hatch": "////", "lw": 0, "label": "Samples lost, bridged"}
        axes.fill_between(1e3 * time_s, *axes.get_ylim(), where=beside_a_gap.tolist(), **style)


def _mark_peaks(axes: Axes, result: Result) -> list[Callout]:
    # Pmfa and Prev may be one peak, which then gets one label.
    names_by_peak: dict[tuple[object, ...], tuple[Peak, list[str]]] = {}
    for name, peak in result.peaks.items():
        if peak:
            key = (peak.time_s, peak.pressure_bar, peak.form, peak.basis)
            names_by_peak.setdefault(key, (peak, []))[1].append(name)
    callouts = []
    for peak, names in names_by_peak.values():
        lines = [" and ".join(names), f"{at_least(result, peak.pressure_bar)}{number(peak.pressure_bar)} bar"]
        lines += [hertz(peak.frequency_hz)] if peak.frequency_hz else []
        lines += [word for word in (peak.form, peak.basis) if word not in ("peak", "measured")]
        callouts.append(Callout("\n".join(lines), 1e3 * peak.time_s, peak.pressure_bar, bold=result.cause in names))
        _mark(axes, callouts[-1], *_MARKS[peak.basis])
    if result.cause is None and result.p_max_bar is not None and result.t_max_s is not None:
        text = f"Maximum\n{at_least(result, result.p_max_bar)}{number(result.p_max_bar)} bar"
        callouts.append(Callout(text, 1e3 * result.t_max_s, result.p_max_bar, bold=True))
        _mark(axes, callouts[-1], *_MARKS["measured"])
    if unnamed := [(1e3 * p.time_s, p.pressure_bar) for p in result.unnamed_peaks if p.time_s != result.t_max_s]:
        axes.plot(*np.transpose(unnamed), "x", color=INK, ms=5, mew=1, zorder=3, label="Peak with no name")
    return callouts


def _mark(axes: Axes, callout: Callout, marker: str, fill: str) -> None:
    axes.plot([callout.x], [callout.y or 0.0], marker=marker, ms=4.5, mfc=fill, mec=INK, mew=0.9, zorder=3)


def _mark_rates(axes: Axes, result: Result) -> list[Callout]:
    """Each rate of rise as the tangent that it is the slope of."""
    callouts = []
    for index, rate in enumerate(rate for rate in result.rates_of_rise if rate.dpdt_bar_s > 0):
        pressure_bar = _smoothed_at(result, rate.time_s) or 0.0
        reach_bar = np.array([-0.14, 0.14]) * (result.p_max_bar or 0.0)
        tangent = 1e3 * (rate.time_s + reach_bar / rate.dpdt_bar_s), pressure_bar + reach_bar
        axes.plot(*tangent, color=INK, lw=0.9, zorder=2.8, label=None if index else "Tangent at a fastest rise")
        which = ordinal(index) if len(result.rates_of_rise) > 1 else "Fastest"
        callouts.append(Callout(f"{which} rise\n{number(rate.dpdt_bar_s)} bar/s", 1e3 * rate.time_s, pressure_bar))
        _mark(axes, callouts[-1], "D", INK)
    return callouts


def _arrivals(result: Result) -> list[Callout]:
    where = places(result)
    roles = {name: where[name] for name, sensor in sensors(result).items() if sensor.role in ("vent", "wall")}
    seen = sorted((arrival.time_s, name, arrival.basis) for name, arrival in result.arrivals.items() if arrival)
    if len(seen) > MOST_ARRIVALS:  # the probes' own figure has them all
        vents = [entry for entry in seen if roles.get(entry[1]) == "vent"][:2]
        others = [entry for entry in seen if entry not in vents]
        seen = vents + others[:: -(-len(others) // (MOST_ARRIVALS - 2))]
    callouts = []
    for time_s, name, basis in seen:
        role = roles.get(name)
        notes = [note for note in (role, basis) if note not in (None, name, "measured")]
        text = (fitted(name, 1.3) if len(seen) <= 3 else plain(name, 10)) + (
            f" ({', '.join(map(str, notes))})" if notes else ""
        )
        # Lines from very many probes would hide the trace.
        reaches_trace = role == "vent" or len(seen) <= 12
        pressure_bar = _smoothed_at(result, time_s) if reaches_trace else None
        callouts.append(Callout(text, 1e3 * time_s, pressure_bar, bold=role == "vent", dashed=True))
    return callouts


def _smoothed_at(result: Result, time_s: float) -> float | None:
    smoothed = result.curves.smoothed
    pressure_bar = float(np.interp(time_s, smoothed.time_s, smoothed.values))
    return pressure_bar if np.isfinite(pressure_bar) else None
