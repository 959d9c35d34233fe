"""What each prominent maximum is, if it has none of the six names."""

from collections.abc import Mapping

from ..conditioning.sensor_health import ms
from ..result.peaks import Peak, UnnamedPeak
from ..result.settings import PeakName
from .maxima import Maximum
from .naming import Examined
from .observations import span

# A maximum is listed from this height and this prominence up, as shares of the record's height.
_LISTED_HEIGHT, _LISTED_PROMINENCE = 0.2, 0.1
_MOST_LISTED = 20
# Two tops are one peak if the pressure stays above this share of the lower, and they are this near, in flame ages.
_ONE_PEAK_DIP, _ONE_PEAK_WITHIN = 0.6, 0.2


def unnamed_peaks(
    record: Examined, peaks: Mapping[PeakName, Peak | None], weighed: Mapping[PeakName, Peak | None]
) -> list[UnnamedPeak]:
    """`weighed` holds the names as they were before any correction."""
    height_bar = record.seen.height_bar
    named_s = {peak.time_s for peak in peaks.values() if peak}
    removed = {peak.time_s: name for name, peak in weighed.items() if peak and peak.time_s not in named_s}
    listed = [
        each
        for each in record.maxima
        if each.time_s not in named_s
        and each.pressure_bar > _LISTED_HEIGHT * height_bar
        and each.prominence_bar > _LISTED_PROMINENCE * height_bar
    ]
    found = []
    for each in listed[:_MOST_LISTED]:
        if removed.get(each.time_s) == "Pburst" and not record.seen.setup.conditions.covered:
            explanation, why = "perhaps a cover", "it falls as when a cover fails, but no Pstat is stated"
        elif each.time_s in removed:
            explanation, why = "name removed by a correction", f"it would otherwise be {removed[each.time_s]}"
        else:
            explanation, why = _explained(each, record, peaks)
        found.append(
            UnnamedPeak(pressure_bar=each.pressure_bar, time_s=each.time_s, explanation=explanation, evidence=why)
        )
    return found


def _explained(maximum: Maximum, record: Examined, peaks: Mapping[PeakName, Peak | None]) -> tuple[str, str]:
    seen, time_s = record.seen, maximum.time_s
    named = sorted(
        ((peak, name) for name, peak in peaks.items() if peak), key=lambda each: abs(each[0].time_s - time_s)
    )
    for peak, name in named:
        if abs(peak.time_s - time_s) > _ONE_PEAK_WITHIN * seen.age_s(time_s):
            break
        if peak.frequency_hz:
            return "part of Pac", "it is the smoothed pressure under the acoustic burst"
        dip_bar = span(seen.coarse, *sorted([peak.time_s, time_s])).min()
        if peak.form == "peak" and dip_bar > _ONE_PEAK_DIP * min(maximum.pressure_bar, peak.pressure_bar):
            return f"part of {name}", f"only a shallow dip parts it from {name}, {ms(abs(peak.time_s - time_s))} away"
    blows = [each for each in record.maxima if each.time_s < time_s and each.pressure_bar > maximum.pressure_bar]
    if blows and maximum.dip_bar < _ONE_PEAK_DIP * maximum.pressure_bar:
        blow_s = max(blows, key=lambda each: each.pressure_bar).time_s
        after = next((name for peak, name in named if peak.time_s == blow_s), f"the peak at {ms(blow_s)}")
        return (
            "ringing",
            f"it rebounds from a dip {ms(time_s - maximum.dip_s)} earlier, as the vessel swings after {after}",
        )
    if blows and record.balance and time_s - maximum.dip_s < record.balance.helmholtz_s / 2:
        return "ringing", "it rises within half a period of the vessel's Helmholtz swing"
    return (
        "unexplained",
        "no swing of the vessel accounts for it, and each name fits another peak better or none at all",
    )
