"""What is marked on the pressure: the peaks and rates of rise above the trace, and the flame's arrivals below it."""

import numpy as np
from matplotlib.axes import Axes

from ...result.finding import Basis
from ...result.peaks import Peak
from ...result.result import Result
from ..confidence import BY_HAND, asked, doubt, is_named_by_hand, is_sure, name_confidence, percent
from ..figure_files import keep_data
from ..style import INK, fitted, plain
from ..wording import hertz, in_unit, ordinal, peak_label, pressure_number, pressure_unit
from .callouts import Callout, most_callouts, size_pt
from .peak_table import peak_height
from .record_view import places, sensors

MOST_ARRIVALS = 34  # more labels than this are no longer read; the probes' own figure has them all
MOST_LINES_TO_TRACE = 12  # lines from more probes than this would hide the trace
_TANGENT_REACH = 0.14  # of the maximum, above and below the point of the fastest rise
_MARKS: dict[Basis, tuple[str, str]] = {"measured": ("o", INK), "inferred": ("o", "white"), "manual": ("s", "white")}


def mark_peaks(axes: Axes, result: Result, unit: str) -> list[Callout]:
    # Pmfa and Prev may be one peak, which then gets one label.
    names_by_peak: dict[tuple[object, ...], tuple[Peak, list[str]]] = {}
    for name, peak in result.peaks.items():
        if peak:
            key = (peak.time_s, peak.pressure_bar, peak.form, peak.basis)
            names_by_peak.setdefault(key, (peak, []))[1].append(name)
            keep_data(axes, asked(name, name_confidence(result, name)), time_s=peak.time_s, pressure_bar=key[1])
    callouts = []
    for peak, names in names_by_peak.values():
        title = " and ".join(plain(asked(name, name_confidence(result, name))) for name in names)
        lines = [title, f"{peak_height(result, peak.pressure_bar)} {unit}"]
        lines += [hertz(peak.frequency_hz)] if peak.frequency_hz else []
        lines += ["shoulder"] * (peak.form == "shoulder")
        lines += [BY_HAND] if is_named_by_hand(peak) else []
        lines += ["inferred"] * (peak.basis == "inferred")
        at = 1e3 * peak.time_s, in_unit(peak.pressure_bar, unit)
        callouts.append(Callout("\n".join(lines), *at, bold=result.cause in names, brief=title))
        _mark(axes, callouts[-1], *_MARKS[peak.basis])
    if result.cause is None and result.p_max_bar is not None and result.t_max_s is not None:
        text = f"Maximum\n{peak_height(result, result.p_max_bar)} {unit}"
        at = 1e3 * result.t_max_s, in_unit(result.p_max_bar, unit)
        callouts.append(Callout(text, *at, bold=True, brief="Maximum"))
        _mark(axes, callouts[-1], *_MARKS["measured"])
        keep_data(axes, "Maximum", time_s=result.t_max_s, pressure_bar=result.p_max_bar)
    _mark_unnamed(axes, result, unit)
    return callouts


def _mark_unnamed(axes: Axes, result: Result, unit: str) -> None:
    unnamed = [peak for peak in result.unnamed_peaks if peak.time_s != result.t_max_s]
    for rings, marker, label in ((True, "+", "Ringing"), (False, "x", "Peak with no name")):
        if points := [(p.time_s, p.pressure_bar) for p in unnamed if (p.explanation == "ringing") == rings]:
            time_s, pressure_bar = np.transpose(points)
            axes.plot(1e3 * time_s, in_unit(pressure_bar, unit), marker, color=INK, ms=5, mew=1, zorder=3, label=label)
            keep_data(axes, label, time_s=time_s, pressure_bar=pressure_bar)


def questions(result: Result) -> list[str]:
    """A note on each name that is not sure, since a figure travels without its page."""
    notes = []
    for name, peak in sorted(((n, p) for n, p in result.peaks.items() if p), key=lambda item: item[1].time_s):
        confidence = name_confidence(result, name)
        if confidence is not None and not is_sure(confidence):
            notes.append(f"{peak_label(name)}? The confidence is {percent(confidence)}. {doubt(peak)}".rstrip())
    return notes


def mark_rates(axes: Axes, result: Result, unit: str) -> list[Callout]:
    """Each rate of rise as the tangent that it is the slope of."""
    callouts = []
    for index, rate in enumerate(rate for rate in result.rates_of_rise if rate.dpdt_bar_s > 0):
        pressure_bar = _smoothed_at(result, rate.time_s) or 0.0
        reach_bar = np.array([-_TANGENT_REACH, _TANGENT_REACH]) * (result.p_max_bar or 0.0)
        tangent = 1e3 * (rate.time_s + reach_bar / rate.dpdt_bar_s), in_unit(pressure_bar + reach_bar, unit)
        axes.plot(*tangent, color=INK, lw=0.9, zorder=2.8, label=None if index else "Tangent at a fastest rise")
        title = f"{ordinal(index) if len(result.rates_of_rise) > 1 else 'Fastest'} rise"
        is_fastest = rate.dpdt_bar_s == result.dpdt_max_bar_s and not result.p_max_is_lower_bound
        value = pressure_number(rate.dpdt_bar_s, result.dpdt_max_sigma_bar_s if is_fastest else None)
        text = f"{title}\n{'≥ ' * result.p_max_is_lower_bound}{value} {pressure_unit()}/s"
        callouts.append(Callout(text, 1e3 * rate.time_s, in_unit(pressure_bar, unit), brief=title))
        _mark(axes, callouts[-1], "D", INK)
        keep_data(axes, title, time_s=rate.time_s, pressure_bar=pressure_bar, dpdt_bar_s=rate.dpdt_bar_s)
    return callouts


def arrival_callouts(axes: Axes, result: Result, unit: str) -> list[Callout]:
    where = places(result)
    roles = {name: where[name] for name, sensor in sensors(result).items() if sensor.role in ("vent", "wall")}
    seen = sorted((arrival.time_s, name, arrival.basis) for name, arrival in result.arrivals.items() if arrival)
    width_pt = size_pt(axes)[0]
    if len(seen) > (most := min(MOST_ARRIVALS, most_callouts(width_pt))):
        vents = [entry for entry in seen if roles.get(entry[1]) == "vent"][:2]
        others = [entry for entry in seen if entry not in vents]
        seen = vents + others[:: -(-len(others) // (most - 2))]
    callouts = []
    for time_s, name, basis in seen:
        role = roles.get(name)
        notes = [role] if role and role not in name.casefold() else []
        notes += {"measured": [], "inferred": ["inferred"], "manual": ["by hand"]}[basis]
        shown = fitted(name, min(1.3, width_pt / 72 / 4)) if len(seen) <= 3 else plain(name, 10)
        text = shown + f" ({', '.join(notes)})" * bool(notes)
        reaches_trace = role == "vent" or len(seen) <= MOST_LINES_TO_TRACE
        pressure_bar = _smoothed_at(result, time_s) if reaches_trace else None
        height = None if pressure_bar is None else in_unit(pressure_bar, unit)
        brief = shown + " (by hand)" * (basis == "manual")
        callouts.append(Callout(text, 1e3 * time_s, height, bold=role == "vent", dashed=True, brief=brief))
        keep_data(axes, f"Flame at {name}", time_s=time_s)
    return callouts


def _mark(axes: Axes, callout: Callout, marker: str, fill: str) -> None:
    axes.plot([callout.x], [callout.y or 0.0], marker=marker, ms=4.5, mfc=fill, mec=INK, mew=0.9, zorder=3)


def _smoothed_at(result: Result, time_s: float) -> float | None:
    smoothed = result.curves.smoothed
    pressure_bar = float(np.interp(time_s, smoothed.time_s, smoothed.values))
    return pressure_bar if np.isfinite(pressure_bar) else None
