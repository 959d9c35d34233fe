"""The doubts that a reader should know of about the highest pressure."""

from collections.abc import Mapping

import numpy as np

from ..conditioning.record import Prepared
from ..conditioning.sensor_health import Health, gaps_s
from ..conditioning.transducers import Transducer
from ..result.pressure import Smoothing, TransducerReading
from ..signals.extrema import highest
from ..signals.sampling import Trace

# Half of what the automatic smoothing keeps. Below it, the external explosion loses over a tenth of its height.
_LEAST_CYCLES_PER_FLAME_TIME = 13
# Of the maximum: more noise than this, or more change with half the smoothing, uses up its tolerance.
_MUCH_NOISE, _MUCH_CHANGE = 0.03, 0.05
# Times the maximum. Ordinary ripple stays below this.
_HIGH_CREST = 1.2
# Times the maximum. A hidden peak below this is within the maximum's tolerance.
_HIGHER_THAT_MATTERS = 1.03


def gap_may_hide_more(inside: Transducer, smoothed: Trace) -> bool:
    """Whether the pressure could have got above its maximum and back, at the pace that it shows elsewhere."""
    gaps = gaps_s(inside.raw) if inside.health is Health.DOUBTFUL else []
    if not gaps:
        return False
    peak_bar, pace_bar_s = highest(smoothed)[1], float(np.abs(smoothed.slope().values).max())
    return any(
        max(smoothed.at(from_s), smoothed.at(to_s)) + pace_bar_s * (to_s - from_s) / 4 > _HIGHER_THAT_MATTERS * peak_bar
        for from_s, to_s in gaps
    )


def doubts_about_maximum(
    inside: Transducer, smoothed: Trace, smoothing: Smoothing, noise_bar: float, peak_bar: float
) -> tuple[bool, list[str]]:
    """Whether the maximum is only a lower bound, and what else may have moved it."""
    doubts = []
    hidden = gap_may_hide_more(inside, smoothed)
    if inside.clipped or hidden:
        doubts.append(
            f"the maximum is a lower bound, because {inside.name} {'is clipped' if inside.clipped else 'has a gap'}"
        )
    if noise_bar > _MUCH_NOISE * peak_bar:
        doubts.append(
            f"noise is {noise_bar / peak_bar:.0%} of the maximum even after smoothing, so peaks are uncertain"
        )
    lighter_bar = smoothing.p_max_at_half_bar if smoothing.window_ms else smoothing.p_max_at_twice_bar
    if not smoothing.automatic and lighter_bar and lighter_bar > (1 + _MUCH_CHANGE) * peak_bar:
        doubts.append(f"with half as much smoothing the maximum is {lighter_bar / peak_bar - 1:.0%} higher")
    return hidden or inside.clipped, doubts


def crest_warnings(inside: Transducer, p_max_bar: float) -> list[str]:
    """Ripple is no part of a peak, but a vessel feels it: say so where it goes well beyond the maximum."""
    crest_bar = float(inside.clean.values.max())
    if crest_bar < _HIGH_CREST * p_max_bar + 5 * inside.clean.noise:
        return []
    return [
        f"before smoothing, {inside.name} reaches {crest_bar:.3g} bar, {crest_bar / p_max_bar:.1f} times the maximum"
    ]


def prefilter_warnings(prefiltered_hz: float | None, flame_time_s: float) -> list[str]:
    needed_hz = _LEAST_CYCLES_PER_FLAME_TIME / flame_time_s
    if not prefiltered_hz or prefiltered_hz >= needed_hz:
        return []
    return [
        f"the record was low-passed at {prefiltered_hz:g} Hz, and an explosion this quick needs about "
        f"{needed_hz:.0f} Hz. Sharp peaks and dP/dt read low"
    ]


def outside_warnings(record: Prepared, readings: Mapping[str, TransducerReading]) -> list[str]:
    """For a vented explosion. One that has hardly begun shows nothing outside."""
    if record.inside and not record.inside.shape:
        return []
    return [
        f"{each.name} shows nothing of the explosion: it is dead, or too far from the vent"
        for each in record.transducers
        if each.sensor.role == "outside" and each.usable and readings[each.name].p_max_bar is None
    ]
