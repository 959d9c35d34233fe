"""Pac: the later burst in which flame and acoustics couple."""

from dataclasses import replace
from itertools import pairwise

from ..flame.milestones import Event
from ..result.peaks import Peak
from ..signals.extrema import Top, find_tops, half_width_s, highest
from ..signals.oscillation import NEAR_HALF_THE_RATE, Burst, later_bursts
from ..signals.sampling import Trace
from .naming import Naming

LEAST_SHARE = 0.15


def acoustic_peak(naming: Naming, vent: Event | None) -> Peak | None:
    evidence, external = naming.evidence, naming.peaks["Pext"]
    after_s = external.time_s if external else vent.time_s if vent else evidence.spark_s + evidence.flame_time_s
    least_bar = LEAST_SHARE * naming.height_bar
    bursts = later_bursts(evidence.spectrum, after_s, evidence.flame_time_s, least_bar)
    burst = max((b for b in bursts if not _rides(naming, b, after_s)), key=lambda b: b.pressure_bar, default=None)
    if burst is None:
        return _filtered_hump(naming, external) if external else None
    if burst.frequency_hz * evidence.spectrum.trace.step_s > NEAR_HALF_THE_RATE:
        naming.warnings.append(
            f"Pac sounds at {burst.frequency_hz:.0f} Hz, near half the sample rate, so its height may be too low and "
            "its frequency an alias"
        )
    return Peak(
        pressure_bar=burst.pressure_bar,
        time_s=burst.time_s,
        form="peak",
        basis="measured",
        evidence=f"a later burst at {burst.frequency_hz:.0f} Hz, of amplitude {burst.amplitude_bar:.2g} bar",
        frequency_hz=burst.frequency_hz,
    )


def _rides(naming: Naming, burst: Burst, after_s: float) -> bool:
    """Whether it is only ripple on a peak that has another cause."""
    others = [(peak.time_s, peak.pressure_bar, 3) for name, peak in naming.peaks.items() if peak and name != "Pac"]
    if naming.peaks["Pext"] is None:  # the external explosion, which sets the vessel ringing, is near the top
        others.append((*highest(naming.trace), 12))
    return burst.time_s < after_s + 4 * naming.moment_s or any(
        abs(time_s - burst.time_s) < moments * naming.moment_s and burst.amplitude_bar < pressure_bar / 2
        for time_s, pressure_bar, moments in others
    )


def _is_filtered(raw: Trace, height_bar: float) -> bool:
    """Digitised, or smooth. A quiet record whose baseline still hisses from sample to sample is not filtered."""
    before = raw.between(-50 * raw.step_s, -2 * raw.step_s)
    hisses = len(before) > 40 and before.values.std() < 2 * before.noise
    return raw.uneven or (raw.noise < 0.002 * height_bar and not hisses)


def _filtered_hump(naming: Naming, external: Peak) -> Peak | None:
    """In a record whose acoustics were filtered out, the quicker burning still leaves a late, broad hump."""
    raw, spark_s, trace = naming.evidence.spectrum.trace, naming.evidence.spark_s, naming.trace
    if not _is_filtered(raw, naming.height_bar):
        return None
    sharp = naming.nearest(external.time_s, 1, 1)
    humps = [
        top
        for last, top in pairwise(find_tops(trace, 0.1 * naming.height_bar))
        if top.time_s - spark_s > 1.35 * (external.time_s - spark_s)
        and min(top.value, top.rise) > LEAST_SHARE * naming.height_bar
        # The vent's own swings only ever shrink.
        and (top.value > last.value or last.time_s < external.time_s + naming.moment_s)
        and (sharp is None or half_width_s(trace, top) > 1.2 * _width_s(trace, sharp))
        and naming.owner(top.time_s) in (None, "Prev")
    ]
    top = max(humps, key=lambda top: top.value, default=None)
    if top is None or "Pac" in naming.manual_s:
        return None
    if naming.owner(top.time_s) == "Prev":
        naming.give("Prev", None)
    return naming.peak(top, "inferred", "a late, broad hump in a record that is filtered below the acoustic note")


def _width_s(trace: Trace, top: Top) -> float:
    """Twice the fall to half height: the rise may stand on a plateau."""
    return 2 * half_width_s(trace, replace(top, trough_before_s=top.time_s))
