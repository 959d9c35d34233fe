"""The cause of the highest pressure."""

from collections.abc import Mapping

from ..conditioning.sensor_health import gaps_s
from ..conditioning.transducers import Transducer
from ..pressure.doubts import gap_may_hide_more
from ..result.peaks import Peak
from ..result.settings import PeakName
from ..signals.sampling import Trace

# A named peak stands for the highest pressure from this share of it up, within this share of the flame time.
_SAME_TOP, _SAME_TOP_WITHIN = 0.98, 0.055
# Transducers and smoothing differ by a few per cent, so a second peak above this share might have been the higher.
_CLOSE_CALL = 0.97
# Smoothing rounds a clipped top off to about this share of the limit.
_NEAR_CLIPPING = 0.9
# A gap longer than this share of the flame time could hold a whole peak.
_WIDE_GAP = 0.035


def find_cause(
    peaks: Mapping[PeakName, Peak | None], peak_s: float, peak_bar: float, flame_time_s: float
) -> tuple[PeakName | None, float, float, list[str]]:
    """The name, time and height of the highest pressure, and a warning where that is a close call."""
    named: dict[PeakName, Peak] = {name: peak for name, peak in peaks.items() if peak}
    if (acoustic := named.get("Pac")) and acoustic.pressure_bar > peak_bar:
        peak_s, peak_bar = acoustic.time_s, acoustic.pressure_bar
    # A shoulder can stand in for a top so flat that the two cannot be told apart.
    claims: list[PeakName] = [
        name
        for name, peak in named.items()
        if abs(peak.time_s - peak_s) < _SAME_TOP_WITHIN * flame_time_s and peak.pressure_bar > _SAME_TOP * peak_bar
    ]
    # Where Pmfa and Prev share the peak, the surer name is the cause. A person's is the surest.
    cause = max(claims, key=lambda name: (named[name].pressure_bar, named[name].confidence or 0.0), default=None)
    doubts = [
        f"{name} is within 3 % of {cause}, so either could be called the cause"
        for name, peak in named.items()
        if cause and name != cause and peak.pressure_bar > _CLOSE_CALL * peak_bar
    ]
    return cause, peak_s, peak_bar, doubts


def _is_clipped(inside: Transducer, peak: Peak) -> bool:
    return inside.clipped_bar is not None and peak.pressure_bar > _NEAR_CLIPPING * inside.clipped_bar


def as_far_as_recorded(
    peaks: Mapping[PeakName, Peak | None], inside: Transducer, flame_time_s: float
) -> dict[PeakName, Peak | None]:
    """Without the peaks that lie in a gap, where the trace is only a ruled line; and with clipped ones marked."""
    least_s = max(_WIDE_GAP * flame_time_s, 2 * inside.raw.step_s)
    wide_s = [(from_s, to_s) for from_s, to_s in gaps_s(inside.raw) if to_s - from_s > least_s]

    def checked(peak: Peak) -> Peak | None:
        if any(from_s - least_s / 4 < peak.time_s < to_s + least_s / 4 for from_s, to_s in wide_s):
            return peak if peak.confidence == 1 else None  # a person's own name stands
        if _is_clipped(inside, peak):
            return peak.model_copy(update={"evidence": f"{peak.evidence}; clipped, so the true pressure was higher"})
        return peak

    return {name: peak and checked(peak) for name, peak in peaks.items()}


def hides_the_maximum(inside: Transducer, smoothed: Trace, peaks: Mapping[PeakName, Peak | None]) -> bool:
    """Whether a gap, or clipping of more than one peak, leaves it open which was the highest."""
    clipped_s = {peak.time_s for peak in peaks.values() if peak and _is_clipped(inside, peak)}
    return len(clipped_s) > 1 or gap_may_hide_more(inside, smoothed)
