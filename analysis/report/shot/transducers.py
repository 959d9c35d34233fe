"""What each transducer read, as the rows of a table and as the points of the blast's decay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...result.pressure import TransducerReading
from ...result.result import Result
from ..wording import NOTHING, milliseconds, number, pressure_unit
from .headline import bounded

# Gauges closer together than this ratio of distances show their own scatter, and not the decay.
LEAST_DISTANCE_RATIO = 1.2
FEWEST_POINTS_TO_FIT = 3  # a line passes through any two


class TransducerRow(NamedTuple):
    name: str
    place: str
    p_max: str  # with its unit, since the blast far away may be a thousandth of the pressure inside
    t_max_ms: str
    impulse: str
    is_analysed: bool


class BlastPoint(NamedTuple):
    name: str
    distance_m: float
    p_max_bar: float
    is_lower_bound: bool


def transducer_rows(result: Result) -> list[TransducerRow]:
    """No rows for a misfire, nor for a lone transducer, whose numbers are the shot's own."""
    if set(result.transducers) <= {result.inside_channel} or result.outcome == "no_ignition":
        return []
    return [_row(name, reading, name == result.inside_channel) for name, reading in result.transducers.items()]


def _row(name: str, reading: TransducerReading, is_analysed: bool) -> TransducerRow:
    place = reading.role + (f", {number(reading.distance_m)} m from the vent" if reading.distance_m else "")
    if reading.p_max_bar is None:
        return TransducerRow(name, place, "no reading", NOTHING, NOTHING, is_analysed)
    unit, is_bound = pressure_unit(reading.p_max_bar), reading.p_max_is_lower_bound
    p_max, impulse = f"{bounded(reading.p_max_bar, None, is_bound, unit)} {unit}", NOTHING
    if reading.impulse_bar_s is not None:
        impulse = f"{bounded(1e3 * reading.impulse_bar_s, None, is_bound, unit)} {unit}·ms"
    return TransducerRow(name, place, p_max, milliseconds(reading.t_max_s), impulse, is_analysed)


def blast_points(result: Result) -> list[BlastPoint]:
    """The outside transducers, nearest first. There are none unless they stand at different distances."""
    points = [
        BlastPoint(name, each.distance_m, each.p_max_bar, each.p_max_is_lower_bound)
        for name, each in result.transducers.items()
        if each.role == "outside" and each.distance_m and each.p_max_bar and each.p_max_bar > 0
    ]
    points.sort(key=lambda point: point.distance_m)
    is_spread = points and points[-1].distance_m >= LEAST_DISTANCE_RATIO * points[0].distance_m
    return points if is_spread and result.outcome != "no_ignition" else []


def decay_exponent(points: Sequence[BlastPoint]) -> float | None:
    """The n for which the maximum falls as distance to the power of -n. It is 1 for a sound wave."""
    if len(points) < FEWEST_POINTS_TO_FIT or any(point.is_lower_bound for point in points):
        return None
    log_distance, log_p_max = np.log([(point.distance_m, point.p_max_bar) for point in points]).T
    return -float(np.polyfit(log_distance, log_p_max, 1)[0])
