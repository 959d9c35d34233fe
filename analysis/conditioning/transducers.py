"""From a transducer's signal to overpressure: its zero, its faults, and what can be mended."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...rigs import Conditions
from ...rigs.units import STANDARD_PRESSURE_BAR
from ...traces.signals import Signal
from ..result.pressure import Baseline
from ..signals.hum import SHORTEST_FIT_S, Hum, find_hum, least_squares, polynomial_columns
from ..signals.noise import hisses, white_noise
from ..signals.sampling import Trace, median
from .dropouts import until_it_dies
from .explosion_outline import Outline, has_explosion, outline
from .sensor_health import (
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

# Longer ago, the gate valve was still moving.
_BASELINE_S = 0.25
# Mains frequency wanders, so hum fitted before the spark is only in phase for so long.
_HUM_HOLDS_S = 0.3
_PLAINLY_ABSOLUTE_BAR = 0.5
# Of the explosion's height. Few transducers are so quiet unless they were filtered.
_SMOOTH_NOISE_SHARE = 0.002


@dataclass(frozen=True, eq=False)
class Transducer:
    name: str
    raw: Trace  # overpressure, with the pickup and strays still in it
    clean: Trace
    baseline: Baseline
    shape: Outline | None  # None where it shows no explosion
    faults: list[Fault] = field(default_factory=list)
    clipped_bar: float | None = None  # the overpressure at which it is clipped

    @property
    def clipped(self) -> bool:
        return self.clipped_bar is not None

    @property
    def is_smooth(self) -> bool:
        """Digitised, computed or filtered. A quiet record whose baseline still hisses is none of these."""
        raw, height_bar = self.raw, self.shape.height_bar if self.shape else 0.0
        before = raw.between(-50 * raw.step_s, -2 * raw.step_s)
        return raw.uneven or (raw.noise < _SMOOTH_NOISE_SHARE * height_bar and not hisses(before.values))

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

    harm = health


def condition(
    signal: Signal, trace: Trace, blanked_s: Sequence[tuple[float, float]], conditions: Conditions, sparked: bool
) -> Transducer:
    """`trace` is in time from ignition; `sparked` says that its zero is a recorded spark, not just the file's."""
    name = signal.name
    trace = clean = until_it_dies(trace, blanked_s[0][1])
    faults = [Fault(signal.note)] if signal.note else []
    for span_s in blanked_s:
        clean = clean if _starts_smoothly(clean, span_s) else clean.bridged(*span_s)
    clean, spikes = without_spikes(clean)
    if spikes:
        faults.append(Fault(f"{name} has {spikes} stray sample{'s' * (spikes > 1)}, left out"))
    if is_stuck(trace):
        faults.append(Fault(f"{name} is dead or open: it never moves from {trace.values[0]:.4g} bar", Health.UNUSABLE))
    live = not only_flickers(trace.between(blanked_s[0][1], np.inf)) and has_explosion(clean)
    baseline = _baseline(signal, clean, sparked, live, faults)
    trace, clean = (each.with_values(each.values - baseline.level_bar) for each in (trace, clean))
    if not live:
        if gaps := gaps_s(trace):
            faults.append(Fault(gap_warning(name, gaps), Health.MENDED))
        return Transducer(name, trace, clean, baseline, None, faults)

    hum = find_hum(clean.between(-_BASELINE_S, blanked_s[0][0]), 1)
    if (drift := _drift(clean, hum, bool(conditions.closed))) is not None:
        slope = (drift[-1] - drift[0]) / (clean.end_s - clean.start_s)
        faults.append(Fault(f"{name} is drifting by {slope:.2g} bar/s; the drift was taken off", Health.MENDED))
        trace, clean = (each.with_values(each.values - drift) for each in (trace, clean))
    if _is_reversed(clean):
        faults.append(Fault(f"{name} is reversed: it falls where pressure rises, so it was turned over", Health.MENDED))
        trace, clean = (each.with_values(-each.values) for each in (trace, clean))
        hum = hum and Hum(hum.frequency_hz, -hum.sine, -hum.cosine)
    shape = outline(clean, conditions.covered)
    burning, clipped_s = trace.between(blanked_s[0][1], np.inf), None
    if len(burning) and not trace.uneven:  # a digitised curve has level stretches of its own
        clipped_s = clipped_from_s(burning) or saturated_from_s(burning, trace.between(-_BASELINE_S, blanked_s[0][0]))
    if clipped_s is not None:
        faults.append(Fault(f"{name} is clipped from {ms(clipped_s)}: the true pressure was higher", Health.DOUBTFUL))
    faults += _span_faults(signal, trace, clean, shape, baseline, bool(conditions.closed))
    if hum and hum.amplitude > 0.01 * shape.height_bar:
        mended = shape.peak_s < _HUM_HOLDS_S
        clean = hum.taken_from(clean) if mended else clean
        fate = "was taken off" if mended else "is in the peaks too"
        if not mended or (signal.role == "inside" and hum.amplitude > 0.04 * shape.height_bar):
            faults.append(Fault(f"{name} has {hum.amplitude:.2g} bar of {hum.frequency_hz:g} Hz hum, which {fate}"))
    return Transducer(name, trace, clean, baseline, shape, faults, None if clipped_s is None else trace.at(clipped_s))


def _starts_smoothly(trace: Trace, span_s: tuple[float, float]) -> bool:
    """Whether the record begins in this span and only rises through it. Then its first samples are its zero."""
    span = trace.between(-np.inf, span_s[1] + 2 * trace.step_s).values
    if trace.start_s < span_s[0] or len(span) < 3:
        return False
    return bool((np.maximum.accumulate(span) - span).max() < 0.005 * np.ptp(trace.values))


def _baseline(signal: Signal, trace: Trace, sparked: bool, live: bool, faults: list[Fault]) -> Baseline:
    values, count = trace.values, trace.index(0.0)
    span_bar, noise_bar = float(np.ptp(values)), white_noise(values)
    if count >= 3:
        before = values[min(trace.index(-_BASELINE_S), count - 3) : count]
        early, late = values[: max(3, count // 3)], values[count - max(1, count // 30) : count]
        if live and not sparked and late.mean() - early.mean() > max(0.03 * span_bar, 5 * early.std()):
            warning = f"{signal.name} is already rising at t = 0, which cannot be the spark; times count from it anyway"
            faults.append(Fault(warning))
            before = early
        spread_bar = float(before.std()) if len(before) >= 16 else noise_bar
        return Baseline(method="before ignition", level_bar=float(before.mean()), noise_bar=spread_bar)
    # Only the very start is safe from the rise, but a long flat start averages the noise better.
    # Shares are of the explosion's own length, since the record may go on for far longer.
    length = min(len(values), 4 * int(np.abs(values - values[0]).argmax())) if live else len(values)
    start_bar = median(values[: max(3, length // 200)])
    flat = int((np.abs(values - start_bar) > 5 * noise_bar).argmax()) // 3
    start_bar = median(values[:flat]) if flat > length // 200 + 3 else start_bar
    lead = values[: max(3, length // 20)]
    climb = (float(np.ptp(lead)) - 8 * noise_bar) / (span_bar or 1.0)
    # A gauge record that is cut in mid-rise starts high too, but it is already climbing.
    plainly = start_bar > _PLAINLY_ABSOLUTE_BAR and (climb < 0.025 or (start_bar > span_bar and climb < 0.3))
    likely = abs(start_bar - STANDARD_PRESSURE_BAR) < 0.06 and climb < 0.1
    if signal.absolute or (signal.absolute is None and (plainly or likely)):
        if not plainly:
            warning = (
                f"{signal.name} starts at {start_bar:.3g} bar, with no steady samples before ignition. That is taken "
                "as the initial pressure: if it had already risen, every pressure is low by as much"
            )
            faults.append(Fault(warning))
        return Baseline(method="absolute", level_bar=start_bar, noise_bar=noise_bar)
    if abs(start_bar) > max(0.05 * span_bar, 4 * noise_bar):
        warning = (
            f"{signal.name} starts at {start_bar:.3g} bar, with no samples before ignition. It is taken as "
            "overpressure as it stands: if that is an offset, every pressure is out by as much"
        )
        faults.append(Fault(warning))
    return Baseline(method="as it stands", level_bar=0.0, noise_bar=noise_bar)


def _drift(trace: Trace, hum: Hum | None, closed: bool) -> np.ndarray | None:
    """The line through the samples before ignition, if it is steep enough to matter and the end bears it out."""
    before = trace.between(-np.inf, 0.0)
    before = (hum.taken_from(before) if hum and before.start_s > -_HUM_HOLDS_S else before).averaged(len(before) // 256)
    if len(before) < 16:
        return None
    (level, tilt), residuals, covariance = least_squares(polynomial_columns(len(before), 1), before.values)
    if abs(tilt) < 5 * residuals.std() * np.sqrt(covariance[1, 1]):
        return None
    line = level + tilt * (2 * (trace.time_s - before.start_s) / (before.end_s - before.start_s) - 1)
    tail = slice(-max(1, len(trace) // 10), None)
    foreseen, left = line[tail].mean(), trace.values - line
    # Part of a cycle of hum tilts a short baseline too, but does not last.
    # A closed vessel's end can bear nothing out, so there a baseline long enough to fit the hum must do.
    long_enough = before.end_s - before.start_s > (SHORTEST_FIT_S if closed else 0.1)
    borne_out = abs(left[tail].mean()) < abs(foreseen) / 2 or long_enough
    return line if borne_out and abs(foreseen) > 0.03 * np.ptp(left) else None


def _is_reversed(trace: Trace) -> bool:
    """An explosion's first large move is upwards, however deep the suction after it."""
    coarse = trace.averaged(min(int(5e-4 / trace.step_s), len(trace) // 128))
    moves = coarse.values - median(coarse.values[: max(coarse.index(0.0), 3)])
    first = int((np.abs(moves) > 0.3 * np.abs(moves).max()).argmax())
    # Suction follows a peak, which a gap may have hidden.
    move_s = coarse.time_at(first)
    hidden = any(0 < from_s < move_s and to_s - from_s > move_s / 30 for from_s, to_s in gaps_s(trace))
    return bool(not hidden and moves[first] < 0 and -moves.min() > 1.2 * moves.max())


def _span_faults(
    signal: Signal, trace: Trace, clean: Trace, shape: Outline, baseline: Baseline, closed: bool
) -> list[Fault]:
    faults = []
    if gaps := gaps_s(trace):
        rise_s = shape.risen_s - shape.onset_s
        over_s = shape.peak_s + (0 if closed else rise_s)  # a closed vessel only cools after its peak
        harmful = any(to_s > shape.onset_s and from_s < over_s and to_s - from_s > rise_s / 50 for from_s, to_s in gaps)
        faults.append(
            Fault(
                gap_warning(signal.name, gaps) + ("; a peak may be lost" if harmful else ""),
                Health.DOUBTFUL if harmful else Health.MENDED,
            )
        )
    moving = np.flatnonzero(trace.values[-len(trace) // 20 :] != trace.values[-1])
    parked = not len(moving) and abs(trace.values[-1]) > 0.5 * shape.height_bar and baseline.noise_bar > 0
    if parked and np.abs(np.diff(clean.values)).max() > 0.4 * abs(trace.values[-1]):
        faults.append(
            Fault(f"{signal.name} went open during the shot: it jumps to one value and stays", Health.UNUSABLE)
        )
    limits_bar = signal.sensor.range_bar if signal.sensor else None
    if limits_bar and shape.height_bar + baseline.level_bar > limits_bar[1]:
        faults.append(
            Fault(
                f"{signal.name} went past its range of {limits_bar[1]:g} bar, where it is uncalibrated", Health.MENDED
            )
        )
    return faults
