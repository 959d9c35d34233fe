"""Which of a rig's transducers to believe."""

import math

from ...rigs import Setup
from ...rigs.sensors import Sensor
from .explosion_outline import Outline
from .sensor_health import Health
from .transducers import Transducer

# Of the tallest inside reading. No place in one vessel sees so much less than another.
_BLOCKED_SHARE = 0.1


def choose_inside(transducers: list[Transducer], closed: bool) -> tuple[Transducer | None, list[str]]:
    """The healthiest that saw the explosion, the default if there is a tie; and the warnings of all."""
    candidates = [each for each in transducers if each.sensor.role == "inside"]
    if not candidates:
        return None, []
    warnings = [fault.warning for each in candidates for fault in each.faults]
    live = [each for each in candidates if each.shape and each.usable]
    if live:
        # A faulty channel can read high, so the soundest ones set the standard.
        best = min(each.health for each in live)
        least_bar = _BLOCKED_SHARE * max(each.height_bar for each in live if each.health is best)
        blocked = [each for each in candidates if each.usable and (not each.shape or each.height_bar < least_bar)]
        warnings += [f"{each.name} is dead or blocked: it shows little or nothing of the explosion" for each in blocked]
        live = [each for each in live if each not in blocked]
    chosen = min(live or candidates, key=lambda each: each.health)
    for other in [other for other in live if other is not chosen and other.health < Health.DOUBTFUL]:
        if chosen.shape and (doubt := _disagreement(chosen, other, chosen.shape)):
            calmer, wilder = sorted((chosen, other), key=lambda each: _unrest_bar(each, closed))
            if _unrest_bar(wilder, closed) > 2 * _unrest_bar(calmer, closed):
                chosen, doubt = calmer, f"{wilder.name} is drifting or open: it strays from its zero, and {doubt}"
            else:
                doubt += ". Check their calibrations and positions"
            warnings.append(doubt)
    if chosen is not candidates[0]:
        warnings.append(f"{chosen.name} was analysed in place of {candidates[0].name}")
    return chosen, warnings


def choose_outside(
    transducers: list[Transducer], setup: Setup, off_the_clock: list[str]
) -> tuple[Transducer | None, list[str]]:
    """The healthiest that saw the explosion; of equals the default, else the nearest to the vent."""
    candidates = [each for each in transducers if each.sensor.role == "outside" and not setup.conditions.closed]

    def rank(each: Transducer) -> tuple[bool, Health, bool, float]:
        distance_m = distance_from_vent_m(each.sensor, setup)
        return not each.shape, each.health, not each.sensor.default, math.inf if distance_m is None else distance_m

    chosen = min(
        (each for each in candidates if each.usable and each.name not in off_the_clock), key=rank, default=None
    )
    return chosen, [fault.warning for each in candidates for fault in each.faults]


def distance_from_vent_m(sensor: Sensor, setup: Setup) -> float | None:
    """From the middle of the vent, or of its duct's mouth, to a transducer outside."""
    if sensor.role == "inside" or sensor.x_m is None or setup.vessel is None:
        return None
    return math.hypot(sensor.x_m - setup.vessel.axis_m - setup.duct_length_m, sensor.r_m or 0.0)


def _unrest_bar(transducer: Transducer, closed: bool) -> float:
    """How far it is from zero when it should be there: before the spark and, if vented, at the end."""
    return 3 * transducer.baseline.noise_bar + (0.0 if closed else abs(transducer.end_bar))


def _disagreement(first: Transducer, second: Transducer, shape: Outline) -> str | None:
    """By means, which the vessel's acoustic modes leave alike at every point."""
    rise_s = shape.peak_s - shape.onset_s
    end_s = min(first.clean.end_s, second.clean.end_s)
    spans = {
        "over the rise": (shape.onset_s, shape.peak_s, 0.15, 0.01),
        "at the peak": (shape.peak_s - rise_s / 10, shape.peak_s + rise_s / 10, 0.2, 0.02),
        "at the end": (end_s - (end_s - shape.peak_s) / 5, end_s, 0.0, 0.1),
    }
    noise_bar = min(first.baseline.noise_bar, second.baseline.noise_bar)
    for where, (from_s, to_s, share, share_of_height) in spans.items():
        one, other = (each.mean_bar(from_s, to_s) for each in (first, second))
        if abs(one - other) > share * max(abs(one), abs(other)) + share_of_height * shape.height_bar + noise_bar:
            return f"{first.name} and {second.name} disagree: {where} they read {one:.3g} and {other:.3g} bar"
    return None
