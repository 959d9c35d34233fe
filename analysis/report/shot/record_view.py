"""What the figures and tables need to know about the record behind a result."""

import numpy as np

from ....rigs.sensors import Sensor
from ....traces.channel import Floats
from ....traces.signals import find_signals
from ...result.curves import Curve
from ...result.result import Result

Span = tuple[float, float]

_AT_THE_TOP = 0.97  # of the maximum: smoothing rounds a clipped top by about this much
_BACK_AT_ZERO = 0.01  # of the maximum: what is left of the impulse below this is lost in the baseline's drift
_MARGIN = 0.02  # of the span shown, so that a mark does not touch the frame


def has_pressure(result: Result) -> bool:
    """Whether an inside pressure was analysed. A record may hold only probes."""
    return result.inside_channel is not None


def time_zero(result: Result) -> str:
    """What times count from. A digitised curve, or a record that the pressure triggered, shows no spark."""
    return "ignition" if result.spark_is_known else "the record's zero"


def time_label(result: Result) -> str:
    return f"Time from {time_zero(result)} (ms)"


def record_span(result: Result) -> Span:
    time_s = result.curves.raw.time_s
    return float(time_s[0]), float(time_s[-1])


def event_span(result: Result) -> Span:
    """The span to zoom to, widened to hold everything that is marked."""
    start_s, stop_s = result.curves.event_s or record_span(result)
    findings = [*result.peaks.values(), *result.arrivals.values(), *result.unnamed_peaks, *result.rates_of_rise]
    marked_s = [finding.time_s for finding in findings if finding]
    if result.outcome != "no_ignition" and result.t_max_s is not None:
        marked_s.append(result.t_max_s)
    margin_s = _MARGIN * (stop_s - start_s)
    return min([start_s, *(t - margin_s for t in marked_s)]), max([stop_s, *(t + margin_s for t in marked_s)])


def within(curve: Curve, span_s: Span, without_s: Span | None = None) -> tuple[Floats, Floats]:
    """The samples of a span and one beyond each end, with NaN in place of those in `without_s`."""
    first, stop = np.searchsorted(curve.time_s, span_s)
    part = slice(max(first - 1, 0), stop + 1)
    time_s, values = curve.time_s[part], curve.values[part]
    if without_s:
        values = np.where((time_s >= without_s[0]) & (time_s <= without_s[1]), np.nan, values)
    return time_s, values


def extent(*arrays: Floats) -> Span:
    """The lowest and highest finite values; zeros if there are none."""
    values = np.concatenate(arrays)
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)


def sensors(result: Result) -> dict[str, Sensor]:
    """By name. The rig's are all there, since an arrival can be set by hand for a probe that was not recorded."""
    shot = result.curves.shot
    if shot.rig:
        return {sensor.name: sensor for sensor in shot.rig.sensors}
    return {signal.name: signal.sensor for signal in find_signals(shot) if signal.sensor}


def places(result: Result) -> dict[str, str]:
    """Where each sensor sits, in a word or two."""
    words = {"vent": "far end"} if result.outcome == "closed" else {}
    return {
        name: f"{sensor.x_m:.4g} m" if sensor.role == "axis" else words.get(sensor.role, sensor.role)
        for name, sensor in sensors(result).items()
    }


def at_least(result: Result, pressure_bar: float | None) -> str:
    """The sign for a pressure that is only a lower bound. A clipped trace cuts off every peak that reaches its top."""
    cut_off = result.p_max_is_lower_bound and (pressure_bar or 0.0) >= _AT_THE_TOP * (result.p_max_bar or 0.0)
    return "≥ " if cut_off else ""


def ends_under_pressure(result: Result) -> bool:
    """Whether the record stops before the pressure is back near zero, so that the impulse is not all there."""
    _, after_bar = within(result.curves.smoothed, (result.t_max_s or 0.0, np.inf))
    return extent(after_bar)[0] > _BACK_AT_ZERO * (result.p_max_bar or 0.0)


def recorded_times(result: Result, span_s: Span) -> Floats:
    """When the inside pressure was really sampled. The curves are evenly spaced, whatever the file held."""
    inside = [signal for signal in find_signals(result.curves.shot) if signal.name == result.inside_channel]
    time_s = inside[0].time_s - result.ignition_s if inside else result.curves.raw.time_s
    return time_s[(time_s >= span_s[0]) & (time_s <= span_s[1])]
