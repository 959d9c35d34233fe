"""When the spark fired, and for how long its pickup spoils the other channels."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...traces.spark_edges import spark_attempts
from ..signals.sampling import Trace
from .sensor_health import ms

# Spark pickup outlasts the spark itself, and can be higher than the explosion.
PICKUP_BLANKING_S = 1.5e-3
_LONGEST_PICKUP_S = 10e-3


@dataclass(frozen=True)
class Ignition:
    time_s: float  # on the file's axis
    source: Literal["spark", "trigger", "file"]
    sigma_s: float = 0.0
    spark_lasts_s: float = 0.0
    warning: str | None = None


def find_ignition(sparks: Mapping[str, Trace], trigger_s: float | None, pressure: Trace | None) -> Ignition:
    """The edge of the first spark signal that has one; else the stored trigger; else the file's t = 0."""
    for name, spark in sparks.items():
        if attempts := spark_attempts(spark.values, spark.step_s):
            return _at_spark(name, spark, attempts, pressure)
    source, time_s = ("file", 0.0) if trigger_s is None else ("trigger", trigger_s)
    origin = "the file's t = 0" if trigger_s is None else "the stored trigger"
    warning = f"{' and '.join(sparks)} show{'s' * (len(sparks) == 1)} no spark, so times count from {origin}"
    return Ignition(time_s, source, warning=warning if sparks else None)


def _at_spark(name: str, spark: Trace, attempts: list[tuple[int, int]], pressure: Trace | None) -> Ignition:
    warning = None
    if len(attempts) > 1 and pressure is None:
        warning, attempts = f"{name} shows {len(attempts)} sparks; times count from the last", attempts[-1:]
    elif len(attempts) > 1 and pressure:
        coarse = pressure.averaged(int(min(_LONGEST_PICKUP_S / pressure.step_s, len(pressure) / 8)))
        peak_s = coarse.time_at(int(coarse.values.argmax()))
        warning = f"{name} shows {len(attempts)} sparks; times count from the last before the highest pressure"
        attempts = [pulse for pulse in attempts if spark.time_at(pulse[0]) < peak_s][-1:] or attempts
    first, stop = attempts[0]
    # The edge lies somewhere in the step before the first high sample.
    return Ignition(spark.time_at(first), "spark", spark.step_s / 3**0.5, (stop - first) * spark.step_s, warning)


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
