"""When the spark fired."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ...traces.spark_edges import spark_attempts
from ..signals.sampling import Trace

# Spark pickup outlasts the spark itself, and can be higher than the explosion.
PICKUP_BLANKING_S = 1.5e-3
LONGEST_PICKUP_S = 10e-3


@dataclass(frozen=True)
class Ignition:
    time_s: float  # on the file's axis
    source: Literal["spark", "trigger", "file"]
    sigma_s: float = 0.0
    spark_lasts_s: float = 0.0
    warnings: tuple[str, ...] = ()
    began_s: float = 0.0  # when the flame began: before 0 where the pressure triggered the recorder


def find_ignition(sparks: Mapping[str, Trace], trigger_s: float | None, pressure: Trace | None) -> Ignition:
    """The edge of the first spark signal that has one; else the stored trigger; else the file's t = 0."""
    for name, spark in sparks.items():
        if attempts := spark_attempts(spark.values, spark.step_s):
            return _at_spark(name, spark, attempts, pressure)
    source, time_s = ("file", 0.0) if trigger_s is None else ("trigger", trigger_s)
    origin = "the file's t = 0" if trigger_s is None else "the stored trigger"
    warning = f"{' and '.join(sparks)} show{'s' * (len(sparks) == 1)} no spark, so times count from {origin}"
    return Ignition(time_s, source, warnings=(warning,) if sparks else ())


def _at_spark(name: str, spark: Trace, attempts: list[tuple[int, int]], pressure: Trace | None) -> Ignition:
    warnings: tuple[str, ...] = ()
    if len(attempts) > 1 and pressure is None:
        warnings, attempts = (f"{name} shows {len(attempts)} sparks; times count from the last",), attempts[-1:]
    elif len(attempts) > 1 and pressure:
        coarse = pressure.averaged(int(min(LONGEST_PICKUP_S / pressure.step_s, len(pressure) / 8)))
        peak_s = coarse.time_at(int(coarse.values.argmax()))
        warnings = (f"{name} shows {len(attempts)} sparks; times count from the last before the highest pressure",)
        attempts = [pulse for pulse in attempts if spark.time_at(pulse[0]) < peak_s][-1:] or attempts
    first, stop = attempts[0]
    # The edge lies somewhere in the step before the first high sample.
    return Ignition(spark.time_at(first), "spark", spark.step_s / 3**0.5, (stop - first) * spark.step_s, warnings)
