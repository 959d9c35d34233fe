"""Telling the spark's pickup from a flame. Pickup reaches every probe at one instant, and a flame cannot."""

from collections.abc import Sequence

import numpy as np

from ..conditioning.time_zero import PICKUP_BLANKING_S
from ..signals.sampling import Trace
from .probe import CLEAR_OF_NOISE, Probe

# Faster than a detonation in any fuel and air, or hydrogen and oxygen: only electricity joins two probes so quickly.
_FASTEST_FLAME_M_S = 4000.0
# Where every probe of three or more fires within one sample, even this speed is enough to rule out a flame.
_FASTEST_DEFLAGRATION_M_S = 1000.0
# A spark signal that lasts longer is a relay or a gate, whose end draws no arc.
_LONGEST_SPARK_S = 10e-3


def pickup_taken_for_flame_s(probes: Sequence[Probe], spark_lasts_s: float) -> float | None:
    """The time of an edge that came with the spark's end, or that reached distant probes at the same instant."""
    edges = [(probe, probe.arrival.time_s) for probe in probes if probe.arrival and probe.kind != "thermocouple"]
    if not edges:
        return None
    first, first_s = min(edges, key=lambda edge: edge[1])
    step_s = first.trace.step_s
    if 0 < spark_lasts_s < _LONGEST_SPARK_S and abs(first_s - spark_lasts_s) <= 1.5 * step_s:
        return first_s
    together = [probe.signal.sensor for probe, time_s in edges if time_s - first_s <= step_s]
    places_m = [sensor.x_m for sensor in together if sensor and sensor.x_m is not None]
    fastest_m_s = _FASTEST_DEFLAGRATION_M_S if len(together) == len(edges) >= 3 else _FASTEST_FLAME_M_S
    return first_s if places_m and max(places_m) - min(places_m) > fastest_m_s * step_s else None


def shows_spark_at_zero(traces: Sequence[Trace]) -> bool:
    """Whether several probes jump at t = 0, or the only one does. If one of many does, it triggered the scope."""

    def jumps(trace: Trace) -> bool:
        around = trace.between(-2.5 * trace.step_s, 2.5 * trace.step_s).values
        return bool(np.abs(np.diff(around)).max(initial=0.0) > CLEAR_OF_NOISE * trace.noise)

    return sum(map(jumps, traces)) >= min(2, len(traces))


def with_trigger_noted(probe: Probe) -> Probe:
    """For a record that does not show its spark."""
    arrival = probe.arrival
    if arrival is None or abs(arrival.time_s) > min(3 * (arrival.sigma_s + probe.trace.step_s), PICKUP_BLANKING_S):
        return probe
    return probe.warned(
        f"{probe.signal.name} fires at t = 0, so it is taken to have triggered the record. "
        "If t = 0 is the spark, that arrival is only pickup"
    )
