"""A person's corrections, laid over the weighed names. They always win, and they change nothing else."""

from collections.abc import Mapping

from ...rigs import VentlabError
from ..result.peaks import Peak
from ..result.settings import PeakName
from .naming import Examined

# A typed time snaps to a maximum this near it, as a share of the flame time. An acoustic burst is broader.
_SNAPS_TO_MAXIMUM, _SNAPS_TO_BURST = 0.03, 0.1
_BY_HAND = {"basis": "manual", "evidence": "named by a correction", "confidence": 1.0}


def corrected(
    peaks: Mapping[PeakName, Peak | None], record: Examined, manual_s: Mapping[PeakName, float | None]
) -> dict[PeakName, Peak | None]:
    manual: dict[PeakName, Peak | None] = {
        name: None if time_s is None else _manual_peak(record, name, time_s) for name, time_s in manual_s.items()
    }

    def is_renamed(name: PeakName, peak: Peak) -> bool:
        """Only Pmfa and Prev can share a peak."""
        return any(own and own.time_s == peak.time_s and {name, new} != {"Pmfa", "Prev"} for new, own in manual.items())

    kept: dict[PeakName, Peak | None] = {
        name: None if peak and is_renamed(name, peak) else peak for name, peak in peaks.items()
    }
    return kept | manual


def _manual_peak(record: Examined, name: PeakName, time_s: float) -> Peak:
    seen, trace = record.seen, record.seen.inside.trace
    if not trace.start_s <= time_s <= trace.end_s:
        raise VentlabError(
            f"the correction puts {name} at {time_s:g} s, outside the record, which ends at "
            f"{trace.end_s:.4g} s. Give seconds from ignition."
        )
    burst = min(seen.bursts, key=lambda each: abs(each.time_s - time_s), default=None)
    if name == "Pac" and burst and abs(burst.time_s - time_s) <= _SNAPS_TO_BURST * seen.flame_time_s:
        place = {"pressure_bar": burst.pressure_bar, "time_s": burst.time_s, "frequency_hz": burst.frequency_hz}
        return Peak(**place, form="peak", **_BY_HAND)
    maximum = min(record.maxima, key=lambda each: abs(each.time_s - time_s), default=None)
    if maximum and abs(maximum.time_s - time_s) <= max(_SNAPS_TO_MAXIMUM * seen.flame_time_s, 1.5 * trace.step_s):
        return Peak(pressure_bar=maximum.pressure_bar, time_s=maximum.time_s, form="peak", **_BY_HAND)
    return Peak(pressure_bar=trace.at(time_s), time_s=time_s, form="shoulder", **_BY_HAND)
