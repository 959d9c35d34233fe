"""When the spark fired, and for how long its pickup spoils the other channels."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from ..signals.sampling import Trace, median, runs
from .sensor_health import ms

# Spark pickup outlasts the spark itself, and can be higher than the explosion.
PICKUP_BLANKING_S = 1.5e-3
_LONGEST_PICKUP_S = 10e-3
# Edges closer than this belong to one attempt: a train of sparks, or a contact bouncing.
_BETWEEN_ATTEMPTS_S = 0.25


@dataclass(frozen=True)
class Ignition:
    time_s: float  # on the file's axis
    source: Literal["spark", "trigger", "file"]
    sigma_s: float = 0.0
    spark_lasts_s: float = 0.0
    warning: str | None = None


def find_ignition(spark: Trace | None, name: str | None, trigger_s: float | None, pressure: Trace) -> Ignition:
    """The spark's edge, of either polarity; else the stored trigger; else the file's t = 0."""
    pulses = (_pulses(_without_lone_samples(spark), spark.noise) or _pulses(spark, spark.noise)) if spark else []
    if spark is None or not pulses:
        source, time_s = ("file", 0.0) if trigger_s is None else ("trigger", trigger_s)
        origin = "the file's t = 0" if trigger_s is None else "the stored trigger"
        return Ignition(time_s, source, warning=name and f"{name} shows no spark, so times count from {origin}")
    attempts = [pulses[0]] + [
        pulse for last, pulse in pairwise(pulses) if (pulse[0] - last[1]) * spark.step_s > _BETWEEN_ATTEMPTS_S
    ]
    warning = None
    if len(attempts) > 1:
        coarse = pressure.averaged(int(min(_LONGEST_PICKUP_S / pressure.step_s, len(pressure) / 8)))
        peak_s = coarse.time_at(int(coarse.values.argmax()))
        warning = f"{name} shows {len(attempts)} sparks; times count from the last before the highest pressure"
        attempts = [pulse for pulse in attempts if spark.time_at(pulse[0]) < peak_s][-1:] or attempts
    first, stop = attempts[0]
    # The edge lies somewhere in the step before the first high sample.
    return Ignition(spark.time_at(first), "spark", spark.step_s / 3**0.5, (stop - first) * spark.step_s, warning)


def _without_lone_samples(spark: Trace) -> Trace:
    """The median of each three, which keeps an edge where it is."""
    values = spark.values.copy()
    before, after = spark.values[:-2], spark.values[2:]
    np.clip(values[1:-1], np.minimum(before, after), np.maximum(before, after), out=values[1:-1])
    return spark.with_values(values)


def _pulses(spark: Trace, noise: float) -> list[tuple[int, int]]:
    values = spark.values
    rest, usual = median(values[:3]), median(values[:: max(1, len(values) // 999)])
    # A record that the spark triggered begins with the pulse already high, and is soon back at zero for good.
    if abs(rest) > 4 * abs(usual) and np.mean(np.abs(values - rest) < abs(rest - usual) / 2) < 0.05:
        rest = usual
    low, high = float(values.min()), float(values.max())
    height = max(high - rest, rest - low)
    active = np.abs(values - rest) > height / 2
    pulses = runs(active)
    if not pulses:
        return []
    # Noise and hum fill their own range; a pulse leaves a quiet line at a stroke.
    idle = values[: pulses[0][0]] if pulses[0][0] >= 16 else values[~active]
    idle = idle[:: max(1, len(idle) // 999)]
    spread = 1.5 * median(np.abs(idle - median(idle))) if len(idle) else 0.0
    flickers = len(pulses) > 10 and len(np.unique(values)) <= 5
    return pulses if height > 12 * max(spread, noise) and not flickers else []


def pickup_span_s(pressure: Trace, ignition: Ignition) -> tuple[float, float]:
    """What to leave out of every channel, in time from ignition. `pressure` is on that time axis too."""
    noise, end_s = pressure.noise, PICKUP_BLANKING_S
    if PICKUP_BLANKING_S / 2 < ignition.spark_lasts_s < _LONGEST_PICKUP_S:
        edge = pressure.between(ignition.spark_lasts_s - 2 * pressure.step_s, ignition.spark_lasts_s + 5e-4).values
        if len(edge) > 1 and np.abs(np.diff(edge)).max() > 8 * noise:  # the spark's end is picked up too
            end_s = ignition.spark_lasts_s + PICKUP_BLANKING_S
    from_s, step_s = -min(1.5 * pressure.step_s, PICKUP_BLANKING_S), pressure.step_s
    before = pressure.between(-max(_LONGEST_PICKUP_S, 30 * step_s), -2 * step_s).values
    if len(before) < 4:
        return from_s, end_s
    early = before[: max(4, len(before) // 2)]
    level, quiet = early.mean(), max(early.std(), noise)
    block_s = max(5e-4, 2 * step_s)

    def disturbance(start_s: float) -> float:
        block = pressure.between(start_s, start_s + block_s).values
        return float(np.sqrt(np.mean((block - level) ** 2))) if len(block) else 0.0

    # Pickup dies away, where an explosion grows.
    longest_s = max(_LONGEST_PICKUP_S, 8 * step_s)
    while end_s < longest_s and 2.5 * quiet < disturbance(end_s) < disturbance(end_s - block_s):
        end_s += block_s
    # A filter with no phase shift smears it to before the spark.
    while from_s > -longest_s / 3 and 3 * quiet < disturbance(from_s - block_s) < disturbance(from_s):
        from_s -= block_s
    return from_s, end_s


def stray_pickup(pressure: Trace) -> tuple[tuple[float, float], str] | None:
    """Pickup away from t = 0, in a record with no spark channel: the first thing to happen, sudden and soon gone."""
    values, noise = pressure.values, pressure.noise
    if pressure.uneven or pressure.step_s > 5e-4:
        return None
    jumps = np.abs(np.diff(values)) > 10 * noise
    if not jumps.any():
        return None
    at_s = pressure.time_at(int(jumps.argmax()) + 1)
    before = pressure.between(-np.inf, at_s - 2 * pressure.step_s).values
    during = pressure.between(at_s, at_s + PICKUP_BLANKING_S).values
    after = pressure.between(at_s + PICKUP_BLANKING_S, at_s + 2 * PICKUP_BLANKING_S).values
    if len(before) < 4 or len(after) < 2:
        return None
    level = before.mean()
    height = np.abs(during - level).max()
    lately = pressure.between(at_s - PICKUP_BLANKING_S, at_s - 2 * pressure.step_s).values
    # A quick flame's sharp peak is sudden too, but it stands on a rise.
    on_a_rise = abs(lately.mean() - level) > max(2 * before[: max(4, len(before) // 2)].std(), height / 50)
    first = height > max(6 * before.std(), 2 * np.abs(before - level).max())
    if on_a_rise or not first or np.abs(after - level).mean() > height / 5:
        return None
    warning = (
        f"a spike at {ms(at_s)} looks like spark pickup and was left out. If that was the spark, "
        "times here are late by as much: they count from the file's t = 0"
    )
    return (at_s - 2 * pressure.step_s, at_s + PICKUP_BLANKING_S), warning
