"""The part of a record that a figure of several shots shows."""

from .result import Result

_EMPTIED_SHARE = 0.05  # of the maximum: below this, the vessel has emptied
_NEAR_ZERO_SHARE = 0.1  # of the event's length


def counts_from_ignition(result: Result) -> bool:
    """A CFD run or a digitised curve shows no spark, but it starts at t = 0, and so does its explosion."""
    if result.spark_is_known or (event_s := result.curves.event_s) is None:
        return result.spark_is_known
    near_zero_s = _NEAR_ZERO_SHARE * (event_s[1] - event_s[0])
    return bool(result.curves.smoothed.time_s[0] >= -near_zero_s / 10 and event_s[0] <= near_zero_s)


def event_span_s(result: Result) -> tuple[float, float]:
    """From ignition to the event's end; or, where a small vent is still emptying the vessel, up to twice as long."""
    smoothed = result.curves.smoothed
    time_s = smoothed.time_s
    start_s, end_s = map(float, result.curves.event_s or (time_s[0], time_s[-1]))
    if counts_from_ignition(result):
        start_s = max(start_s, 0.0)
    if result.outcome == "vented" and result.p_max_bar:
        emptied_s = time_s[(time_s >= end_s) & (smoothed.values < _EMPTIED_SHARE * result.p_max_bar)]
        end_s = min(2 * end_s - start_s, float(emptied_s[0] if emptied_s.size else time_s[-1]))
    return start_s, max(end_s, start_s)
