"""The doubts that a reader should know of about the highest pressure."""

import numpy as np

from ..conditioning.record import Prepared
from ..conditioning.sensor_health import Health, gaps_s
from ..conditioning.transducers import Transducer
from ..result.pressure import Smoothing
from ..signals.extrema import highest
from ..signals.sampling import Trace


def gap_may_hide_more(inside: Transducer, smoothed: Trace) -> bool:
    """Whether the pressure could have got above its maximum and back, at the pace that it shows elsewhere."""
    gaps = gaps_s(inside.raw) if inside.health is Health.DOUBTFUL else []
    if not gaps:
        return False
    peak_bar, pace_bar_s = highest(smoothed)[1], float(np.abs(smoothed.slope().values).max())
    return any(
        max(smoothed.at(from_s), smoothed.at(to_s)) + pace_bar_s * (to_s - from_s) / 4 > 1.03 * peak_bar
        for from_s, to_s in gaps
    )


def doubts_about_maximum(
    inside: Transducer, smoothed: Trace, smoothing: Smoothing, noise_bar: float
) -> tuple[bool, list[str]]:
    """Whether the maximum is only a lower bound, and what else may have moved it."""
    peak_s, peak_bar = highest(smoothed)
    doubts = []
    after = smoothed.between(peak_s, np.inf).values
    cut_short = len(after) < 2 or peak_bar - after.min() < max(3 * noise_bar, 0.002 * peak_bar)
    if cut_short:
        doubts.append("the record ends before the pressure falls, so the true maximum may be higher")
    hidden = gap_may_hide_more(inside, smoothed)
    if inside.clipped or hidden:
        doubts.append(
            f"the maximum is a lower bound, because {inside.name} {'is clipped' if inside.clipped else 'has a gap'}"
        )
    if noise_bar > 0.03 * peak_bar:
        doubts.append(
            f"noise is {noise_bar / peak_bar:.0%} of the maximum even after smoothing, so peaks are uncertain"
        )
    lighter_bar = smoothing.p_max_at_half_bar if smoothing.window_ms else smoothing.p_max_at_twice_bar
    if not smoothing.automatic and lighter_bar and lighter_bar > 1.05 * peak_bar:
        doubts.append(f"with half as much smoothing the maximum is {lighter_bar / peak_bar - 1:.0%} higher")
    return bool(cut_short or hidden or inside.clipped), doubts


def crest_warnings(inside: Transducer, p_max_bar: float) -> list[str]:
    """Ripple is no part of a peak, but a vessel feels it: say so where it goes well beyond the maximum."""
    crest_bar = float(inside.clean.values.max())
    if crest_bar < 1.2 * p_max_bar + 5 * inside.clean.noise:
        return []
    return [
        f"before smoothing, {inside.name} reaches {crest_bar:.3g} bar, {crest_bar / p_max_bar:.1f} times the maximum"
    ]


def outside_warnings(record: Prepared, outcome: str) -> list[str]:
    outside = record.outside
    if outcome != "vented" or outside is None or outside.shape:
        return []
    return [f"{outside.name} shows nothing of the explosion: it is dead, or too far from the vent"]
