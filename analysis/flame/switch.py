"""A switch, such as a comparator's output or a wire that burns through: the arrival is the first edge that holds."""

import math

import numpy as np

from ..conditioning.sensor_health import ms
from ..signals.sampling import median, runs
from .probe import Probe, Reading, edge_sigma_s, upward_crossing_s

# Glitches and a contact's bounces are over sooner than this.
_SURELY_HELD_S = 5e-4
_SURELY_HELD_SAMPLES = 4
# Where every pulse is shorter than that, one holds if it lasts for this share of the longest.
_SHARE_OF_LONGEST = 0.5
# A switch spends no time between its two levels. An analogue signal spends most of its pulse there.
_MOST_BETWEEN_LEVELS = 0.3


def time_switch(reading: Reading) -> Probe:
    probe, coarse = reading.probe, reading.coarse
    first = coarse.index(reading.earliest_s)
    moved = np.flatnonzero(coarse.values[first:] > reading.rise / 4)
    if not len(moved):
        return probe
    from_s, to_s = coarse.time_at(first + moved[0] - 3), coarse.time_at(first + moved[-1] + 3)
    near = reading.near(from_s, to_s)
    # The median is the closed level, even if a glitch or an overshoot goes higher.
    height = median(near.values[near.values > _highest_held(near.values, reading.rise) / 2])
    pulses = runs(near.values > height / 2)
    longest = max(stop - start for start, stop in pulses)
    if longest < 2:
        return probe.faulty(
            f"{reading.name} switches for only one sample at {ms(near.time_at(pulses[0][0]))}, which could be "
            "interference. If that was the flame, sample faster or lengthen the pulse"
        )
    held = max(2, min(max(_SURELY_HELD_S / near.step_s, _SURELY_HELD_SAMPLES), _SHARE_OF_LONGEST * longest))
    start, stop = next((start, stop) for start, stop in pulses if stop - start >= held)
    edge_s = upward_crossing_s(near, height / 2, start)
    top = start + int((near.values[start:stop] > 0.9 * height).argmax())
    rise_s = near.time_at(top) - upward_crossing_s(near, 0.1 * height, start)
    # If the contact bounced before it held, the flame may have come at the first bounce.
    bounced_from = start
    for earlier_start, earlier_stop in reversed([pulse for pulse in pulses if pulse[0] < start]):
        if bounced_from - earlier_stop < held:
            bounced_from = earlier_start
    sigma_s = math.hypot(edge_sigma_s(near, rise_s), (start - bounced_from) * near.step_s / 2)
    if not has_two_levels(near.values[start:], height):
        probe = probe.warned(f"{reading.name} is stated to be a switch, but it does not keep to two levels")
    return probe.reached_at(edge_s, sigma_s)


def _highest_held(values: np.ndarray, rise: float) -> float:
    """The greatest height that lasts for two samples, unless only noise lasts so long."""
    held = float(np.minimum(values[1:], values[:-1]).max(initial=0.0))
    return held if held > rise / 10 else float(values.max())


def has_two_levels(values: np.ndarray, height: float) -> bool:
    moved = values[values > 0.2 * height]
    return int(np.count_nonzero(np.abs(moved - height) > 0.15 * height)) <= _MOST_BETWEEN_LEVELS * len(moved)
