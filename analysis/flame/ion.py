"""An ionisation probe: the arrival is the leading edge of the first pulse, of either sign.

The flame's reaction zone conducts, so a pulse of current flows while it crosses the gap. Burnt gas that is stirred
past the probe may give later pulses, and larger ones.
"""

from dataclasses import replace

import numpy as np

from ..conditioning.sensor_health import ms
from ..signals.sampling import Trace, runs
from .probe import CLEAR_OF_NOISE, Probe, Reading, edge_sigma_s, upward_crossing_s

# Anything lower than this share of the probe's highest pulse is taken for crosstalk from another probe.
_LEAST_SHARE_OF_HIGHEST = 0.1
# An ion current is ragged. Its first crest is over only when it has fallen to this share.
_FALLEN_FROM_CREST = 0.7
# The flame's reaction zone takes longer than this to cross a gap, even in a detonation.
_SHORTEST_PULSE_S = 2e-6
# After this many spikes the search stops, because the channel is plainly too disturbed to trust.
_MOST_SPIKES = 50


def time_ion_probe(reading: Reading) -> Probe:
    coarse, probe = reading.coarse, reading.probe
    first = coarse.index(reading.earliest_s)
    size = np.abs(coarse.values[first:])
    threshold = max(CLEAR_OF_NOISE * reading.noise, _LEAST_SHARE_OF_HIGHEST * _highest_held(size))
    spike_s = None
    for start, stop in runs(size > threshold)[:_MOST_SPIKES]:
        sign = float(np.sign(coarse.values[first + start]))
        from_s, to_s = coarse.time_at(first + start), coarse.time_at(first + stop)
        near = reading.near(from_s - max(to_s - from_s, 4 * coarse.step_s), to_s + 2 * coarse.step_s)
        near = near.with_values(sign * near.values)
        noise = reading.noise * (coarse.step_s / near.step_s) ** 0.5
        crest = _first_crest(near, near.index(from_s - coarse.step_s / 2), threshold, noise)
        if _is_a_spike(near, crest, noise):
            spike_s = from_s if spike_s is None else spike_s
            continue
        height = float(near.values[crest])
        foot_s, edge_s, top_s = (upward_crossing_s(near, share * height, crest) for share in (0.1, 0.5, 0.9))
        return replace(probe, sign=sign * probe.sign).reached_at(edge_s, edge_sigma_s(near, top_s - foot_s))
    if spike_s is None:
        return probe
    return probe.faulty(
        f"{reading.name} shows only a spike at {ms(spike_s)}, too brief to tell from interference. "
        "If that was the flame, sample faster"
    )


def _highest_held(size: np.ndarray) -> float:
    """The greatest height that lasts for two samples, so that one wild sample sets no standard."""
    return float(np.minimum(size[1:], size[:-1]).max(initial=0.0))


def _first_crest(near: Trace, first: int, threshold: float, noise: float) -> int:
    values = near.values[first:]
    highest = np.maximum.accumulate(values)
    fallen = (highest > threshold) & (values < _FALLEN_FROM_CREST * highest - CLEAR_OF_NOISE / 2 * noise)
    return first + int(values[: int(fallen.argmax()) if fallen.any() else None].argmax())


def _is_a_spike(near: Trace, crest: int, noise: float) -> bool:
    """Whether the pulse is one sample long, or briefer than any flame."""
    reach = max(1, round(_SHORTEST_PULSE_S / near.step_s))
    beside = near.values[[max(crest - reach, 0), min(crest + reach, len(near) - 1)]]
    return bool(beside.max() < max(3 * noise, 0.02 * near.values[crest]))
