"""A thermocouple: the arrival is the steepest rise of the gas temperature. For a thin front, that is the foot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...rigs.units import STANDARD_PRESSURE_BAR
from ..conditioning.sensor_health import ms, without_spikes
from ..signals.sampling import FINEST_STEP_S, Trace
from .probe import Probe, Reading, Span
from .thermocouple_foot import place_foot
from .thermocouple_front import Front, find_front
from .thermocouple_health import least_rise, rise_clipped_from_s, units_per_kelvin

_USUAL_RISE_K = 500.0  # gives a scale to a probe in volts
_AMBIENT_K = 293.0
_ADIABATIC_POWER = 0.286  # (γ − 1) / γ for air, which gives the warming by compression
# The uncertainty of a gradual front's middle, as a share of the time that its steepest half takes.
_SIGMA_SHARE_OF_THICKNESS = 0.4
# Burnt gas that mixes slowly past a probe is no flame. It is told by being both much cooler than the flame at the
# other probes, and slow beside the time since the spark.
_WARM_GAS_SHARE_OF_FLAME = 0.4
_WARM_GAS_SHARE_OF_TIME = 0.1
_DOUBTFUL_SHARE_OF_FLAME = 0.6
# A step ahead of the flame that is below this share of it is a puff of warm gas.
_EARLIER_SHARE_OF_FLAME = 0.08
# A steady drift takes half of the record to make half of its rise.
_DRIFT_SHARE_OF_RECORD = 0.4
_SAMPLES_IN_RISE = 500  # more would not place the foot any better


@dataclass(frozen=True, eq=False)
class _Heating:
    """What explains a probe's warming if no flame does."""

    compression: Trace | None  # the unburnt gas's warming, as a share of its absolute temperature
    flame_rise: float  # the gas's rise in a flame, as the probes with the same unit show it


def time_thermocouples(readings: Sequence[Reading], overpressure: Trace | None) -> list[Probe]:
    """They are timed together, because the hottest show what a flame looks like on this rig."""
    fronts, compression = _fronts(readings), _compression(overpressure) if readings else None
    probes = []
    for reading, front in zip(readings, fronts, strict=True):
        unit = reading.probe.signal.unit
        rises = [
            each.gas_rise
            for other, each in zip(readings, fronts, strict=True)
            if each and other.probe.signal.unit == unit
        ]
        heating = _Heating(compression, float(np.median(rises)) if front else 0.0)
        front = front and _first_flame(reading, front, heating)
        probes.append(_timed(reading, front, heating) if front else replace(reading.probe, sign=1.0))
    return probes


def _compression(overpressure: Trace | None) -> Trace | None:
    if overpressure is None:
        return None
    ratio = np.maximum(1 + overpressure.values / STANDARD_PRESSURE_BAR, 0)
    return overpressure.with_values(ratio**_ADIABATIC_POWER - 1)


def _fronts(readings: Sequence[Reading]) -> list[Front | None]:
    """A bead whose own record does not show its lag is taken to be no slower than the rig's other beads."""
    fronts = [_front(reading, reading.coarse, reading.rise) for reading in readings]
    shown_s = [front.lag_s for front in fronts if front and front.shows_the_lag]
    usual_s = float(np.median(shown_s)) if shown_s else min((front.lag_s for front in fronts if front), default=0.0)
    for place, (reading, front) in enumerate(zip(readings, fronts, strict=True)):
        if front is None or front.shows_the_lag:
            continue
        if shown_s and _is_cut_short(reading, front):  # the bead never settles, so its own lag means nothing
            fronts[place] = _front(reading, reading.coarse, reading.rise, (usual_s, usual_s))
        elif front.lag_s > usual_s:
            fronts[place] = _front(reading, reading.coarse, reading.rise, (0.0, usual_s))
    return fronts


def _front(reading: Reading, bead: Trace, rise: float, lag_within_s: Span = (0.0, np.inf)) -> Front | None:
    return find_front(bead, rise, reading.noise, reading.earliest_s, lag_within_s)


def _is_cut_short(reading: Reading, front: Front) -> bool:
    """Whether the record ends while the front is still passing."""
    return not front.is_thin and reading.coarse.end_s - front.time_s < 2 * front.thickness_s + front.smoothing_s


def _by_compression(reading: Reading, heating: _Heating, until_s: float) -> float:
    """The most that compression has warmed the gas by this time, in the signal's unit."""
    if heating.compression is None:
        return 0.0
    per_kelvin = units_per_kelvin(reading.probe.signal) or reading.rise / _USUAL_RISE_K
    return _AMBIENT_K * per_kelvin * float(heating.compression.between(-np.inf, until_s).values.max(initial=0.0))


def _is_slow(reading: Reading, front: Front) -> bool:
    return not front.is_thin and front.thickness_s > _WARM_GAS_SHARE_OF_TIME * reading.since_spark_s(front.time_s)


def _is_flame(reading: Reading, front: Front, heating: _Heating) -> bool:
    if not _is_slow(reading, front):
        return True
    if front.thickness_s > _DRIFT_SHARE_OF_RECORD * reading.since_spark_s(reading.coarse.end_s):
        return False
    unexplained = front.gas_rise - _by_compression(reading, heating, np.inf)
    return unexplained > max(_WARM_GAS_SHARE_OF_FLAME * heating.flame_rise, front.gas_rise / 2)


def _first_flame(reading: Reading, front: Front, heating: _Heating) -> Front | None:
    """Reverse flow or the jet may heat a bead again, and harder. Warmth that compression cannot explain came first."""
    before = reading.coarse.between(-np.inf, front.time_s - max(front.smoothing_s, 2 * front.thickness_s))
    if len(before) >= 16:
        warmth = float(before.values[-4:].mean())
        least = max(10 * reading.noise, 0.02 * reading.rise, least_rise(reading.probe.signal) / 2)
        if warmth > least + _by_compression(reading, heating, front.time_s):
            earlier = _front(reading, before, warmth, (0.0, max(front.lag_s, front.rise_s)))
            if (
                earlier
                and earlier.gas_rise > _EARLIER_SHARE_OF_FLAME * max(front.gas_rise, heating.flame_rise)
                and _is_flame(reading, earlier, heating)
                and earlier.time_s + 2 * earlier.thickness_s < before.end_s
            ):
                # The fit must stop short of the second rise.
                longest_s = 2 * (before.end_s - earlier.time_s)
                return replace(earlier, rise_s=min(max(earlier.rise_s, front.rise_s), longest_s))
    return front if _is_flame(reading, front, heating) else None


def _timed(reading: Reading, front: Front, heating: _Heating) -> Probe:
    probe, name = reading.probe, reading.name
    if probe.sign < 0:
        probe = probe.warned(f"{name} is reversed, and was turned over")
    clipped_s = rise_clipped_from_s(reading, front.time_s)
    if clipped_s is not None:
        probe = probe.warned(f"{name} is clipped from {ms(clipped_s)}; only the rise before that was used")
    if reading.is_in_a_gap(front.time_s):
        return probe.faulty(f"{name} warms near {ms(front.time_s)}, but its foot is too unclear to time")
    if _is_cut_short(reading, front):
        if front.gas_rise < _WARM_GAS_SHARE_OF_FLAME * heating.flame_rise:
            return probe.faulty(f"{name} has only begun to warm when the record ends. Record for longer")
        probe = probe.warned(f"the record ends while the flame is still passing {name}, so its arrival may be early")
    if front.is_thin and (foot := _foot(reading, front, heating.compression, clipped_s)):
        # Where the noise needs hardly any smoothing, it is the sampling that hides how thick the front is.
        hidden_s = front.thickness_s / 2 if front.smoothing_s < 5 * probe.trace.step_s else 0.0
        return probe.reached_at(foot[0], math.hypot(foot[1], hidden_s))
    if _is_slow(reading, front) and front.gas_rise < _DOUBTFUL_SHARE_OF_FLAME * heating.flame_rise:
        probe = probe.warned(
            f"{name} warms slowly, and less than the other probes. That may be burnt gas, not the flame"
        )
    # A lopsided front has no one middle: its steepest point and its halfway point differ.
    sigma_s = math.hypot(
        _SIGMA_SHARE_OF_THICKNESS * front.thickness_s,
        front.halfway_s - front.time_s,
        reading.coarse.step_s / math.sqrt(12),
    )
    return probe.reached_at(front.time_s, sigma_s)


def _foot(
    reading: Reading, front: Front, compression: Trace | None, clipped_s: float | None
) -> tuple[float, float] | None:
    to_s = front.time_s + max(front.rise_s, 8 * reading.probe.trace.step_s)
    if clipped_s is not None:
        to_s = min(to_s, clipped_s - reading.coarse.step_s)
    from_s = front.time_s - max(front.rise_s, 8 * reading.probe.trace.step_s)
    near, _ = without_spikes(reading.near(from_s, to_s, min(FINEST_STEP_S, front.rise_s / _SAMPLES_IN_RISE)))
    return place_foot(near, reading.coarse, front, compression)
