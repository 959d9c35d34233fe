"""The flame's arrival at each probe: the checks that all kinds share, and then each kind's own method."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...rigs.sensors import ProbeKind
from ...traces.signals import Signal
from ..conditioning.time_zero import PICKUP_BLANKING_S
from ..signals.extrema import first_time
from ..signals.sampling import Trace
from .health import checked_at_rest, checked_in_the_flame, responds, unless_hidden
from .ion import time_ion_probe
from .kinds import with_kind_checked
from .photodiode import time_photodiode
from .probe import SEARCH_STEP_S, Probe, Reading, Span, take_reading
from .spark_pickup import pickup_taken_for_flame_s, shows_spark_at_zero, with_trigger_noted
from .switch import time_switch
from .thermocouple import time_thermocouples

_METHODS: dict[ProbeKind, Callable[[Reading], Probe]] = {
    "ion": time_ion_probe,
    "photodiode": time_photodiode,
    "switch": time_switch,
}
# A coil may spark several times, and each spark is picked up.
_MOST_REPEATED_SPARKS = 8
# Where little or nothing was recorded before the spark, this share of the record is taken to be before the flame.
_QUIET_SHARE_OF_RECORD = 0.02
# No flame reaches a probe within this share of the time that the pressure takes to make half of its rise.
_QUIET_SHARE_OF_PRESSURE_RISE = 1 / 6
# Other probes may fire before the one that triggered a scope, but seldom in this first share of what it kept.
_QUIET_SHARE_OF_PRETRIGGER = 1 / 3


def read_probes(
    recorded: Sequence[tuple[Signal, Trace]],
    blanked_s: Sequence[Span],
    overpressure: Trace | None,
    *,
    spark_s: float | None = 0.0,
    spark_lasts_s: float = 0.0,
) -> list[Probe]:
    """Each probe with its arrival and its faults. `spark_s` is None if nothing but the probes could show the spark."""
    if not recorded:
        return []
    if spark_s is None and shows_spark_at_zero([trace for _, trace in recorded]):
        spark_s = 0.0
    earliest_s, blanked_s = (-np.inf, []) if spark_s is None else (spark_s, list(blanked_s))
    overpressure = None if overpressure is None else overpressure.no_finer_than(SEARCH_STEP_S)
    unlit_s = _surely_unlit_s(overpressure, earliest_s)
    for _ in range(_MOST_REPEATED_SPARKS):
        readings = [
            take_reading(signal, trace, blanked_s, earliest_s, _quiet_until_s(trace, spark_s, unlit_s))
            for signal, trace in recorded
        ]
        probes = _timed(readings, overpressure)
        if (pickup_s := pickup_taken_for_flame_s(probes, spark_lasts_s)) is None:
            return [with_trigger_noted(probe) for probe in probes] if spark_s is None else probes
        margin_s = 2 * max(SEARCH_STEP_S, *(trace.step_s for _, trace in recorded))
        blanked_s = [*blanked_s, (pickup_s - margin_s, pickup_s + max(PICKUP_BLANKING_S, margin_s))]
    return [
        Probe(signal, trace, 0.0, 1.0).faulty(f"{signal.name} picks up interference again and again. Check its screen")
        for signal, trace in recorded
    ]


def _surely_unlit_s(overpressure: Trace | None, spark_s: float) -> float:
    if overpressure is None or spark_s == -np.inf:
        return np.inf
    half_s = first_time(overpressure, overpressure.values > overpressure.values.max() / 2, spark_s)
    return np.inf if half_s is None else spark_s + _QUIET_SHARE_OF_PRESSURE_RISE * (half_s - spark_s)


def _quiet_until_s(trace: Trace, spark_s: float | None, unlit_s: float) -> float:
    early_s = trace.time_at(int(_QUIET_SHARE_OF_RECORD * len(trace)))
    if spark_s is None:
        return max(early_s, trace.start_s * (1 - _QUIET_SHARE_OF_PRETRIGGER))
    return max(spark_s, min(early_s, unlit_s))


def _timed(readings: list[Reading], overpressure: Trace | None) -> list[Probe]:
    readings = [checked_at_rest(reading, readings) for reading in readings]
    probes = [replace(reading.probe, sign=1.0) for reading in readings]
    beads: dict[int, Reading] = {}
    for place, reading in enumerate(readings):
        if not (reading.probe.sound and responds(reading, readings)):
            continue
        reading = with_kind_checked(checked_in_the_flame(reading))
        if not reading.probe.sound:
            probes[place] = reading.probe
        elif reading.probe.kind == "thermocouple":
            beads[place] = reading
        else:
            probes[place] = unless_hidden(_METHODS[reading.probe.kind](reading), reading)
    for place, probe in zip(beads, time_thermocouples(list(beads.values()), overpressure), strict=True):
        probes[place] = probe
    return probes
