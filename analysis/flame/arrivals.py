"""Flame arrival at each probe, and the probes' health."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...rigs.units import STANDARD_PRESSURE_BAR, volts_per
from ...traces.signals import Signal
from ..conditioning.sensor_health import clipped_from_s, gap_warning, gaps_s, is_stuck, ms, without_spikes
from ..result.flame import Arrival
from ..signals.extrema import first_time
from ..signals.sampling import FINEST_STEP_S, Trace, median
from .thermocouple import Corner, find_corner, place_foot

# A flame warms even a sluggish bead by more than this; compression in a vented vessel does not.
_LEAST_RISE_K = 25.0
_USUAL_RISE_K = 500.0  # gives a scale to a probe in volts
_AMBIENT_K = 293.0
_TYPE_K_V_PER_K = 41e-6
_LEAST_SHARE_OF_HOTTEST = 0.04
# No bead follows a flame this fast, but a broken wire does.
_SHORTEST_LAG_S = 4e-4
_SEARCH_STEP_S = 1e-4
_ADIABATIC_POWER = 0.286


@dataclass(frozen=True, eq=False)
class Probe:
    signal: Signal
    trace: Trace  # as recorded, in time from ignition
    level: float
    sign: float  # -1 for a probe that is wired the wrong way round
    arrival: Arrival | None = None
    warnings: tuple[str, ...] = ()
    sound: bool = True  # False where a fault, not the flame's path, is why there is no arrival

    def warming(self, stretch: Trace) -> Trace:
        """A stretch of its trace, the right way up and from zero."""
        values = stretch.values
        return stretch.with_values(values - self.level if self.sign > 0 else self.level - values)


@dataclass(frozen=True, eq=False)
class _Reading:
    probe: Probe
    coarse: Trace  # right way up, from zero, without the pickup
    rise: float
    noise: float


def read_probes(
    recorded: Sequence[tuple[Signal, Trace]], blanked_s: Sequence[tuple[float, float]], overpressure: Trace
) -> list[Probe]:
    coarse = overpressure.no_finer_than(_SEARCH_STEP_S)
    squeeze = coarse.with_values(np.maximum(1 + coarse.values / STANDARD_PRESSURE_BAR, 0) ** _ADIABATIC_POWER - 1)
    quiet_s = (first_time(coarse, coarse.values > coarse.values.max() / 2, 0.0) or np.inf) / 6
    readings = [_read(signal, trace, blanked_s, quiet_s) for signal, trace in recorded]
    probes = []
    for reading in readings:
        alike = [other.rise for other in readings if other.probe.signal.unit == reading.probe.signal.unit]
        # The middle one of the hotter half, so that one railed channel sets no standard.
        hot = sorted(alike)[len(alike) * 3 // 4 - (len(alike) > 1)]
        least = max(10 * reading.noise, _least_rise(reading.probe.signal), _LEAST_SHARE_OF_HOTTEST * hot)
        if _is_floating(reading, readings):
            warning = f"{reading.probe.signal.name} is open: it picks up far more noise or hum than a junction could"
            reading = replace(reading, probe=_faulty(reading.probe, warning))
        warmed = reading.probe.sound and reading.rise > least and not _swings(reading)
        probes.append(_with_arrival(reading, blanked_s, squeeze) if warmed else replace(reading.probe, sign=1.0))
    return probes


def _swings(reading: _Reading) -> bool:
    """Whether it goes from cold to hot again and again, as hum does and no flame."""
    values = reading.coarse.values
    hot = values > 0.7 * reading.rise
    clear = hot[hot | (values < 0.2 * reading.rise)]
    return int(np.count_nonzero(clear[1:] != clear[:-1])) > 5


def _is_floating(reading: _Reading, readings: Sequence[_Reading]) -> bool:
    """A whole thermocouple is nearly a short circuit, so it is quiet; a broken one is an aerial."""
    signal = reading.probe.signal
    others = [other.noise for other in readings if other is not reading and other.probe.signal.unit == signal.unit]
    loud = max(_least_rise(signal), 20 * median(np.array(others)) if others else 0.0)
    return reading.probe.sound and 0 < loud < reading.noise and reading.rise < 10 * reading.noise


def _least_rise(signal: Signal) -> float:
    """In the signal's unit; 0 for volts, which may have come through any amplifier."""
    volts = volts_per(signal.channel.unit)
    if volts and volts < 1:
        return _LEAST_RISE_K * _TYPE_K_V_PER_K / volts
    return _LEAST_RISE_K if signal.unit.lower().removeprefix("deg").strip("° ") in ("c", "k", "f") else 0.0


def _read(signal: Signal, trace: Trace, blanked_s: Sequence[tuple[float, float]], quiet_s: float) -> _Reading:
    name = signal.name
    coarse = trace.no_finer_than(_SEARCH_STEP_S)
    for from_s, to_s in blanked_s:
        coarse = coarse.bridged(from_s - (coarse.step_s - trace.step_s), to_s)
    coarse, _ = without_spikes(coarse)
    # A short lead is eked out with what follows the spark, until a flame could have come.
    quiet = coarse.values[: max(coarse.index(0.0), min(len(coarse) // 50, coarse.index(quiet_s)), 3)]
    level, noise = median(quiet[-1000:]), max(float(quiet.std()), coarse.noise)
    moves = coarse.values - level
    sign = -1.0 if -moves.min() > moves.max() else 1.0
    probe = Probe(signal, trace, level, sign)
    if gaps := gaps_s(trace):
        probe = replace(probe, warnings=(gap_warning(name, gaps),))
    stuck = is_stuck(coarse)
    if stuck or _is_railed(signal, level):
        state = "is dead or open: it never moves from" if stuck else "is open: before the flame it reads"
        probe = _faulty(probe, f"{name} {state} {level:.4g} {signal.unit}".rstrip())
    rise = float((sign * moves).max())
    if len(quiet) >= 100:
        half = len(quiet) // 2
        tilt = quiet[half:].mean() - quiet[:half].mean()
        least = max(2.5 * float(quiet[:half].std()), 0.01 * rise, _least_rise(signal) / 4)
        if abs(tilt) > least and half * coarse.step_s > 0.008:
            probe = replace(probe, warnings=(*probe.warnings, f"{name} is drifting before ignition"))
            noise = max(float(quiet[:half].std()) / 2, coarse.noise)
    return _Reading(probe, coarse.with_values(sign * moves), rise, noise)


def _is_railed(signal: Signal, level: float) -> bool:
    """An open junction drives the amplifier to its limit, beyond the 54.9 mV at which type K ends."""
    return signal.unit == "mV" and abs(level) > 55


def _faulty(probe: Probe, warning: str) -> Probe:
    return replace(probe, sound=False, warnings=(*probe.warnings, warning))


def _first_corner(reading: _Reading, squeeze: Trace) -> Corner | None:
    """Reverse flow or the jet may heat a bead again, and harder. Warmth that compression cannot explain came first."""
    corner = find_corner(reading.coarse, reading.rise)
    if corner is None:
        return None
    before = reading.coarse.between(-np.inf, corner.time_s - corner.window_s)
    if len(before) < 16:
        return corner
    warmth = float(before.values[-4:].mean())
    per_kelvin = _least_rise(reading.probe.signal) / _LEAST_RISE_K or reading.rise / _USUAL_RISE_K
    squeezed = _AMBIENT_K * per_kelvin * float(squeeze.between(-np.inf, corner.time_s).values.max(initial=0.0))
    if warmth < max(10 * reading.noise, 0.02 * reading.rise, _LEAST_RISE_K * per_kelvin / 2) + squeezed:
        return corner
    earlier = find_corner(before, warmth)
    if earlier is None:
        return corner
    # The fit must stop short of the second rise.
    return replace(earlier, lag_s=min(max(earlier.lag_s, corner.lag_s), 2 * (before.end_s - earlier.time_s)))


def _with_arrival(reading: _Reading, blanked_s: Sequence[tuple[float, float]], squeeze: Trace) -> Probe:
    probe, name = reading.probe, reading.probe.signal.name
    corner = _first_corner(reading, squeeze)
    if corner is None:
        return replace(probe, sign=1.0)
    trace, notes = probe.trace, []
    near = trace.between(corner.time_s - 0.11, corner.time_s + max(corner.lag_s, 8 * trace.step_s))
    near = near.no_finer_than(min(FINEST_STEP_S, corner.lag_s / 500))
    near, _ = without_spikes(probe.warming(near))
    coarse = reading.coarse
    if coarse.step_s < _SHORTEST_LAG_S and (coarse.values[2:] - coarse.values[:-2]).max() > 0.6 * reading.rise:
        return _faulty(probe, f"{name} went open at {ms(corner.time_s)}: it jumps faster than a bead can warm")
    if probe.sign < 0:
        notes.append(f"{name} is reversed, and was turned over")
    if (clipped_s := _clipped_from_s(reading, corner.time_s)) is not None:
        notes.append(f"{name} is clipped from {ms(clipped_s)}; only the rise before that was used")
        near = near.between(-np.inf, clipped_s - reading.coarse.step_s)
    lost = np.zeros(len(near), bool) if near.lost is None else near.lost.copy()
    for from_s, to_s in blanked_s:
        near = near.bridged(from_s, to_s)
        lost[near.index(from_s) : near.index(to_s)] = True
    foot = place_foot(replace(near, lost=lost if lost.any() else None), corner, squeeze)
    probe = replace(probe, warnings=(*probe.warnings, *notes))
    hidden = foot and any(
        from_s < foot[0] < to_s and to_s - from_s > max(1e-3, 3 * trace.step_s) for from_s, to_s in gaps_s(trace)
    )
    if foot is None or hidden:
        return _faulty(probe, f"{name} warms near {ms(corner.time_s)}, but its foot is too unclear to time")
    return replace(probe, arrival=Arrival(time_s=foot[0], sigma_s=foot[1]))


def _clipped_from_s(reading: _Reading, foot_s: float) -> float | None:
    after = reading.coarse.between(foot_s, np.inf)
    if not len(after) or (clipped_s := clipped_from_s(after)) is None:
        return None
    # Coarse codes flatten a bead's own slow top too; a limit is met while it is still warming quickly.
    nearly_s = first_time(after, after.values > 0.9 * after.values.max()) or foot_s
    return clipped_s if clipped_s - nearly_s < 0.3 * (nearly_s - foot_s) + after.step_s else None
