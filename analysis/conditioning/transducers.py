"""From a transducer's signal to overpressure: its zero, its faults, and what can be mended."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...rigs import Conditions
from ...rigs.sensors import Sensor
from ...traces.signals import Signal
from ..result.pressure import Baseline
from ..signals.hum import Hum, find_hum
from ..signals.noise import hisses
from ..signals.sampling import Trace, median
from .baseline import BASELINE_S, HUM_HOLDS_S, find_baseline, find_drift
from .dropouts import until_it_dies
from .explosion_outline import Outline, has_explosion, outline
from .pickup import Span
from .piezoelectric import leaked
from .sensor_health import (
    WILD_STEP,
    Fault,
    Health,
    clipped_from_s,
    gap_warning,
    gaps_s,
    is_stuck,
    ms,
    only_flickers,
    saturated_from_s,
    without_spikes,
)

# Of the explosion's height. Few transducers are so quiet unless they were filtered.
_SMOOTH_NOISE_SHARE = 0.002
# Of the explosion's height: hum is taken off above the first, and is worth a warning above the second.
_HUM_THAT_MATTERS, _STRONG_HUM = 0.01, 0.04


@dataclass(frozen=True, eq=False)
class Transducer:
    sensor: Sensor
    raw: Trace  # overpressure, with the pickup and strays still in it
    clean: Trace
    baseline: Baseline
    shape: Outline | None  # None where it shows no explosion
    faults: list[Fault] = field(default_factory=list)
    clipped_bar: float | None = None  # the overpressure at which it is clipped
    leaked: Trace | None = None  # what was added to undo a piezoelectric transducer's leak

    @property
    def name(self) -> str:
        return self.sensor.name

    @property
    def height_bar(self) -> float:
        return self.shape.height_bar if self.shape else 0.0

    @property
    def usable(self) -> bool:
        return self.health is not Health.UNUSABLE

    @property
    def clipped(self) -> bool:
        return self.clipped_bar is not None

    @property
    def is_smooth(self) -> bool:
        """Digitised, computed or filtered. A quiet record whose baseline still hisses is none of these."""
        raw = self.raw
        before = raw.between(-50 * raw.step_s, -2 * raw.step_s)
        return raw.uneven or (raw.noise < _SMOOTH_NOISE_SHARE * self.height_bar and not hisses(before.values))

    def mean_bar(self, from_s: float, to_s: float) -> float:
        span = self.clean.between(from_s, to_s).values
        return float(span.mean()) if len(span) else 0.0

    @property
    def end_bar(self) -> float:
        """The level over the last fifth of what follows the peak."""
        end_s = self.clean.end_s
        return self.mean_bar(end_s - (end_s - (self.shape.peak_s if self.shape else 0.0)) / 5, end_s)

    @property
    def health(self) -> Health:
        return max((fault.health for fault in self.faults), default=Health.SOUND)


def condition(
    signal: Signal, trace: Trace, blanked_s: Sequence[Span], conditions: Conditions, began_s: float
) -> Transducer:
    """`trace` is in time from ignition, and the flame began at `began_s`."""
    sensor, name, closed = signal.sensor, signal.name, bool(conditions.closed)
    assert sensor is not None
    raw, clean, faults = _without_strays(signal, trace, blanked_s)
    exploded = not only_flickers(raw.between(blanked_s[0][1], np.inf)) and has_explosion(clean, began_s)
    baseline, assumption = find_baseline(signal, clean, began_s, exploded)
    faults += [Fault(assumption)] if assumption else []
    raw, clean = (each.lowered(baseline.level_bar) for each in (raw, clean))
    hum = find_hum(clean.between(began_s - BASELINE_S, blanked_s[0][0]), 1) if exploded else None
    if exploded and (drift := find_drift(clean, began_s, hum, closed)) is not None:
        slope = (drift[-1] - drift[0]) / (clean.end_s - clean.start_s)
        faults.append(Fault(f"{name} is drifting by {slope:.2g} bar/s; the drift was taken off", Health.MENDED))
        raw, clean = (each.with_values(each.values - drift) for each in (raw, clean))
    # A leak deepens the suction, which could then pass for a reversed transducer.
    lost = leaked(clean, sensor.time_constant_s, began_s) if sensor.time_constant_s else None
    reading = raw
    if lost:
        raw, clean = (each.with_values(each.values + lost.values) for each in (raw, clean))
    if not exploded:
        faults += [Fault(gap_warning(name, gaps), Health.MENDED)] if (gaps := gaps_s(raw)) else []
        return Transducer(sensor, raw, clean, baseline, None, faults, leaked=lost)

    if _is_reversed(clean, began_s):
        warning = f"{name} is reversed: it falls where pressure rises, so it was turned over"
        faults.append(Fault(warning, Health.MENDED))
        raw, clean, reading = (each.with_values(-each.values) for each in (raw, clean, reading))
        hum, lost = hum and Hum(hum.frequency_hz, -hum.sine, -hum.cosine), lost and lost.with_values(-lost.values)
    shape = outline(clean, conditions.covered, began_s)
    if (clipped_s := _clipped_s(reading, blanked_s[0])) is not None:
        faults.append(Fault(f"{name} is clipped from {ms(clipped_s)}: the true pressure was higher", Health.DOUBTFUL))
    faults += _gap_faults(name, raw, shape, closed) + _limit_faults(sensor, reading, shape, baseline)
    if hum and hum.amplitude > _HUM_THAT_MATTERS * shape.height_bar:
        mended = shape.peak_s < began_s + HUM_HOLDS_S
        clean = hum.taken_from(clean) if mended else clean
        fate = "was taken off" if mended else "is in the peaks too"
        if not mended or (sensor.role == "inside" and hum.amplitude > _STRONG_HUM * shape.height_bar):
            faults.append(Fault(f"{name} has {hum.amplitude:.2g} bar of {hum.frequency_hz:g} Hz hum, which {fate}"))
    clipped_bar = None if clipped_s is None else raw.at(clipped_s)
    return Transducer(sensor, raw, clean, baseline, shape, faults, clipped_bar, lost)


def _without_strays(signal: Signal, raw: Trace, blanked_s: Sequence[Span]) -> tuple[Trace, Trace, list[Fault]]:
    """The trace for as long as the transducer lived, the same without pickup and spikes, and what was found."""
    name, clean = signal.name, _without_pickup(raw, blanked_s)
    faults = [Fault(signal.note)] if signal.note else []
    if clean.steepest_fall > WILD_STEP * clean.noise and (alive := until_it_dies(raw, blanked_s[0][1])) is not raw:
        raw, clean = alive, _without_pickup(alive, blanked_s)
    clean, spikes = without_spikes(clean)
    if spikes:
        faults.append(Fault(f"{name} has {spikes} stray sample{'s' * (spikes > 1)}, left out"))
    if is_stuck(raw):
        faults.append(Fault(f"{name} is dead or open: it never moves from {raw.values[0]:.4g} bar", Health.UNUSABLE))
    return raw, clean, faults


def _without_pickup(trace: Trace, blanked_s: Sequence[Span]) -> Trace:
    for span_s in blanked_s:
        trace = trace if _starts_smoothly(trace, span_s) else trace.bridged(*span_s)
    return trace


def _clipped_s(reading: Trace, pickup_s: Span) -> float | None:
    burning = reading.between(pickup_s[1], np.inf)
    if not len(burning) or reading.uneven:  # a digitised curve has level stretches of its own
        return None
    return clipped_from_s(burning) or saturated_from_s(burning, reading.between(pickup_s[0] - BASELINE_S, pickup_s[0]))


def _starts_smoothly(trace: Trace, span_s: Span) -> bool:
    """Whether the record begins in this span and only rises through it. Then its first samples are its zero."""
    if trace.start_s < span_s[0] or len(span := trace.between(-np.inf, span_s[1] + 2 * trace.step_s).values) < 3:
        return False
    return bool((np.maximum.accumulate(span) - span).max() < 0.005 * np.ptp(trace.values))


def _is_reversed(trace: Trace, began_s: float) -> bool:
    """An explosion's first large move is upwards, however deep the suction after it."""
    coarse = trace.averaged(min(int(5e-4 / trace.step_s), len(trace) // 128))
    moves = coarse.values - median(coarse.values[: max(coarse.index(began_s), 3)])
    first = int((np.abs(moves) > 0.3 * np.abs(moves).max()).argmax())
    # Suction follows a peak, which a gap may have hidden.
    move_s = coarse.time_at(first)
    hidden = any(
        began_s < from_s < move_s and to_s - from_s > (move_s - began_s) / 30 for from_s, to_s in gaps_s(trace)
    )
    return bool(not hidden and moves[first] < 0 and -moves.min() > 1.2 * moves.max())


def _gap_faults(name: str, trace: Trace, shape: Outline, closed: bool) -> list[Fault]:
    if not (gaps := gaps_s(trace)):
        return []
    rise_s = shape.risen_s - shape.onset_s
    over_s = shape.peak_s + (0 if closed else rise_s)  # a closed vessel only cools after its peak
    if any(to_s > shape.onset_s and from_s < over_s and to_s - from_s > rise_s / 50 for from_s, to_s in gaps):
        return [Fault(f"{gap_warning(name, gaps)}; a peak may be lost", Health.DOUBTFUL)]
    return [Fault(gap_warning(name, gaps), Health.MENDED)]


def _limit_faults(sensor: Sensor, reading: Trace, shape: Outline, baseline: Baseline) -> list[Fault]:
    faults, name, last_bar = [], sensor.name, abs(reading.values[-1])
    parked = is_stuck(reading.between(reading.time_at(len(reading) * 19 // 20), np.inf)) and baseline.noise_bar > 0
    if parked and last_bar > 0.5 * shape.height_bar:
        steps = np.diff(reading.between(shape.onset_s - 2 * (shape.risen_s - shape.onset_s), np.inf).values)
        if np.abs(steps).max(initial=0.0) > 0.4 * last_bar:
            faults.append(Fault(f"{name} went open during the shot: it jumps to one value and stays", Health.UNUSABLE))
    if sensor.range_bar and shape.height_bar + baseline.level_bar > sensor.range_bar[1]:
        warning = f"{name} went past its range of {sensor.range_bar[1]:g} bar, where it is uncalibrated"
        faults.append(Fault(warning, Health.MENDED))
    if sensor.is_piezoelectric and not sensor.time_constant_s:
        faults.append(Fault(f"{name} has no time_constant_s in the rig file, so its leak was not undone"))
    return faults
