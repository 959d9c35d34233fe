"""What every kind of probe needs first: its level at rest, its noise and its sign, with hum and pickup taken off."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...rigs.sensors import ProbeKind
from ...traces.signals import Signal
from ..conditioning.sensor_health import gap_warning, gaps_s, without_spikes
from ..result.flame import Arrival
from ..signals.sampling import Trace, median
from .mains import SHORTEST_SPAN_S, MainsHum, find_mains_hum

Span = tuple[float, float]

# The flame is looked for at 10 kHz, and then timed on the few samples around it.
SEARCH_STEP_S = 1e-4
# Averaging more samples than this would wash out the short pulse of an ion probe or a switch.
_MOST_AVERAGED_FOR_PULSES = 20
# Hum below this share of the signal moves no arrival, and is not worth a fit.
_NEGLIGIBLE_HUM = 0.01
# A flame stands this many standard deviations above the noise, which chance never does.
CLEAR_OF_NOISE = 8.0
# Pickup on a probe is followed in blocks of this length, for as long as each is clearly lower than the last.
_PICKUP_BLOCK_S = 5e-4
_PICKUP_DECAY = 0.95


@dataclass(frozen=True, eq=False)
class Probe:
    """A probe as the later stages see it."""

    signal: Signal
    trace: Trace  # as recorded, in time from ignition
    level: float
    sign: float  # -1 for a probe that the flame drives downwards
    arrival: Arrival | None = None
    warnings: tuple[str, ...] = ()
    sound: bool = True  # False where a fault, not the flame's path, is why there is no arrival

    @property
    def kind(self) -> ProbeKind:
        return kind_of(self.signal)

    def warming(self, stretch: Trace) -> Trace:
        """A stretch of its trace, the right way up and from zero."""
        values = stretch.values
        return stretch.with_values(values - self.level if self.sign > 0 else self.level - values)

    def warned(self, *warnings: str) -> "Probe":
        return replace(self, warnings=(*self.warnings, *warnings))

    def faulty(self, warning: str) -> "Probe":
        return replace(self, sound=False, arrival=None, warnings=(*self.warnings, warning))

    def reached_at(self, time_s: float, sigma_s: float) -> "Probe":
        return replace(self, arrival=Arrival(time_s=time_s, sigma_s=sigma_s))


@dataclass(frozen=True, eq=False)
class Reading:
    """A probe made ready for the search."""

    probe: Probe
    coarse: Trace  # the right way up and from zero, without hum or pickup
    quiet: Trace  # the start of `coarse`, before any flame
    rise: float
    noise: float
    hum: MainsHum | None
    blanked_s: list[Span]
    earliest_s: float  # no flame can come before this

    @property
    def name(self) -> str:
        return self.probe.signal.name

    def warned(self, warning: str) -> "Reading":
        return replace(self, probe=self.probe.warned(warning))

    def faulty(self, warning: str) -> "Reading":
        return replace(self, probe=self.probe.faulty(warning))

    def since_spark_s(self, time_s: float) -> float:
        """From the record's start, if the spark's time is not known."""
        return time_s - (self.earliest_s if math.isfinite(self.earliest_s) else self.coarse.start_s)

    def near(self, from_s: float, to_s: float, step_s: float = 0.0) -> Trace:
        """A stretch at the full rate, or at `step_s`, treated as `coarse` was. Blanked samples count as lost."""
        near = self.probe.trace.between(from_s, to_s).no_finer_than(step_s)
        near = self.probe.warming(self.hum.taken_from(near) if self.hum else near)
        for span in self.blanked_s:
            if near.index(span[0]) < near.index(span[1]):
                lost = np.zeros(len(near), bool) if near.lost is None else near.lost.copy()
                lost[near.index(span[0]) : near.index(span[1])] = True
                near = replace(near.bridged(*span), lost=lost)
        return near

    def is_in_a_gap(self, time_s: float) -> bool:
        """Whether the logger lost the samples around this time. A sample or two can be done without."""
        longest_s = max(1e-3, 3 * self.probe.trace.step_s)
        return any(first < time_s < last and last - first > longest_s for first, last in gaps_s(self.probe.trace))

    def is_in_the_pickup(self, time_s: float) -> bool:
        return any(first <= time_s <= last for first, last in self.blanked_s)


def kind_of(signal: Signal) -> ProbeKind:
    return signal.sensor.probe_kind if signal.sensor else "thermocouple"


def take_reading(
    signal: Signal, trace: Trace, blanked_s: list[Span], earliest_s: float, quiet_until_s: float
) -> Reading:
    """`quiet_until_s` is a time before which the probe is surely at rest."""
    kind = kind_of(signal)
    pulsed = kind in ("ion", "switch")
    coarse = trace.no_finer_than(
        min(SEARCH_STEP_S, _MOST_AVERAGED_FOR_PULSES * trace.step_s) if pulsed else SEARCH_STEP_S
    )
    quiet_count = max(coarse.index(quiet_until_s), 3)
    # A block that holds even one sample of pickup is spoilt.
    spoilt_s = (coarse.step_s - trace.step_s) / 2
    bridged = _bridged(coarse, blanked_s, spoilt_s)
    hum = find_mains_hum(coarse, quiet_until_s, blanked_s) if _may_hum(bridged, quiet_count) else None
    if hum:
        coarse = hum.taken_from(coarse)
    if (longer_s := _with_own_pickup(coarse, blanked_s)) != blanked_s or hum:
        blanked_s, bridged = longer_s, _bridged(coarse, longer_s, spoilt_s)
    if not pulsed:
        bridged, _ = without_spikes(bridged)
    at_rest = bridged.values[:quiet_count]
    level, noise = median(at_rest[-1000:]), max(float(at_rest.std()), bridged.noise)
    up, down = float(bridged.values.max()) - level, level - float(bridged.values.min())
    probe = Probe(signal, trace, level, -1.0 if down > up else 1.0)
    if gaps := gaps_s(trace):
        probe = probe.warned(gap_warning(signal.name, gaps))
    upright = probe.warming(bridged)
    quiet = Trace(upright.start_s, upright.step_s, upright.values[:quiet_count])
    return Reading(probe, upright, quiet, max(up, down), noise, hum, blanked_s, earliest_s)


def _bridged(trace: Trace, spans_s: list[Span], margin_s: float) -> Trace:
    for from_s, to_s in spans_s:
        trace = trace.bridged(from_s - margin_s, to_s + margin_s)
    return trace


def _may_hum(coarse: Trace, quiet_count: int) -> bool:
    start = coarse.values[: max(quiet_count, coarse.index(coarse.start_s + SHORTEST_SPAN_S / 4))]
    return bool(start.std() > _NEGLIGIBLE_HUM * np.ptp(coarse.values))


def _with_own_pickup(coarse: Trace, blanked_s: list[Span]) -> list[Span]:
    """A probe near the plug can ring for longer than the pressure does. Pickup dies away, but a flame grows."""
    block_s = max(_PICKUP_BLOCK_S, 2 * coarse.step_s)
    spans_s = []
    for from_s, to_s in blanked_s:
        before = coarse.between(from_s - 20 * block_s, from_s).values
        if len(before) >= 3:
            level, least = median(before), CLEAR_OF_NOISE / 2 * float(before.std())
            last = _swing(coarse, to_s - block_s, to_s, level)
            while least < (swing := _swing(coarse, to_s, to_s + block_s, level)) < _PICKUP_DECAY * last:
                last, to_s = swing, to_s + block_s
        spans_s.append((from_s, to_s))
    return spans_s


def _swing(trace: Trace, from_s: float, to_s: float, level: float) -> float:
    return float(np.abs(trace.values[trace.index(from_s) : trace.index(to_s)] - level).max(initial=0.0))


def upward_crossing_s(trace: Trace, level: float, before: int) -> float:
    """When the trace last rose through a level, up to the sample `before`, which is above it."""
    below = np.flatnonzero(trace.values[:before] < level)
    if not len(below):
        return trace.start_s
    last = int(below[-1])
    low, high = trace.values[last : last + 2]
    return trace.time_at(last + (level - low) / (high - low))


def edge_sigma_s(trace: Trace, rise_s: float) -> float:
    """The uncertainty of an edge that takes `rise_s` from a tenth to nine tenths, and may lie anywhere in a step."""
    # Those two levels lie 2.56 standard deviations apart on a Gaussian front.
    return math.hypot(rise_s / 2.56, trace.step_s / math.sqrt(12))
