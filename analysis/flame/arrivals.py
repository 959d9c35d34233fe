"""The flame's arrival at each probe: the checks that all kinds share, and then each kind's own method."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...rigs.sensors import ProbeKind
from ...rigs.units import STANDARD_PRESSURE_BAR
from ...traces.signals import Signal
from ..conditioning.sensor_health import is_stuck, ms
from ..conditioning.time_zero import PICKUP_BLANKING_S
from ..signals.extrema import first_time
from ..signals.sampling import Trace, median
from . import thermocouple
from .ion import time_ion_probe
from .kinds import Likeness, likeness
from .photodiode import time_photodiode
from .probe import CLEAR_OF_NOISE, SEARCH_STEP_S, Probe, Reading, Span, take_reading
from .switch import time_switch

_METHODS: dict[ProbeKind, Callable[[Reading], Probe]] = {
    "ion": time_ion_probe,
    "photodiode": time_photodiode,
    "switch": time_switch,
}
_KIND_IN_WORDS: dict[ProbeKind, str] = {"ion": "an ion probe", "photodiode": "a photodiode", "switch": "a switch"}

# (γ − 1) / γ for air, which gives the warming by compression.
_ADIABATIC_POWER = 0.286
# A signal below this share of what probes of its kind give is crosstalk, or radiation from afar.
_LEAST_SHARE_OF_OTHERS = 0.04
# No flame makes a probe swing from rest to its full height and back more often than this.
_MOST_SWINGS = {"thermocouple": 5, "photodiode": 40, "ion": 200, "switch": 200}
# Faster than a detonation in any fuel and air, or hydrogen and oxygen: only electricity joins two probes so quickly.
_FASTEST_FLAME_M_S = 4000.0
# Where every probe of three or more fires within one sample, even this speed is enough to rule out a flame.
_FASTEST_DEFLAGRATION_M_S = 1000.0
# A coil may spark several times, and each spark is picked up.
_MOST_REPEATED_SPARKS = 8
# A spark signal that lasts longer is a relay or a gate, whose end draws no arc.
_LONGEST_SPARK_S = 10e-3


def read_probes(
    recorded: Sequence[tuple[Signal, Trace]],
    blanked_s: Sequence[Span],
    overpressure: Trace | None,
    *,
    spark_is_known: bool = True,
    spark_lasts_s: float = 0.0,
) -> list[Probe]:
    """Each probe with its arrival and its faults. If the spark's time is unknown, a flame may come before t = 0."""
    if not recorded:
        return []
    coarse = None if overpressure is None else overpressure.no_finer_than(SEARCH_STEP_S)
    earliest_s = 0.0 if spark_is_known else -np.inf
    blanked_s = list(blanked_s)
    for _ in range(_MOST_REPEATED_SPARKS):
        readings = [
            take_reading(signal, trace, blanked_s, earliest_s, _quiet_until_s(trace, coarse, spark_is_known))
            for signal, trace in recorded
        ]
        probes = _timed(readings, coarse)
        if (pickup_s := _pickup_taken_for_flame_s(probes, spark_lasts_s)) is None:
            break
        margin_s = 2 * max(SEARCH_STEP_S, *(trace.step_s for _, trace in recorded))
        blanked_s.append((pickup_s - margin_s, pickup_s + max(PICKUP_BLANKING_S, margin_s)))
    else:
        return [probe.faulty(f"{probe.signal.name} picks up interference again and again") for probe in probes]
    return probes


def _quiet_until_s(trace: Trace, overpressure: Trace | None, spark_is_known: bool) -> float:
    if not spark_is_known:
        return max(trace.start_s * 2 / 3, trace.time_at(len(trace) / 50))
    # A short lead is eked out with what follows the spark, until a flame could have come.
    half_s = overpressure and first_time(overpressure, overpressure.values > overpressure.values.max() / 2, 0.0)
    return max(0.0, min(trace.time_at(len(trace) // 50), (half_s or np.inf) / 6))


def _timed(readings: list[Reading], overpressure: Trace | None) -> list[Probe]:
    readings = [_checked_at_rest(reading, readings) for reading in readings]
    probes = {reading: replace(reading.probe, sign=1.0) for reading in readings}
    beads = []
    for reading in readings:
        if not (reading.probe.sound and _responds(reading, readings)):
            continue
        probe = _with_hum_noted(reading)
        if _swings(reading) > _MOST_SWINGS[probe.kind]:
            probes[reading] = probe.faulty(f"{reading.name} swings up and down too often for a flame. Check its wiring")
        elif probe.kind != "thermocouple":
            probes[reading] = _unless_hidden(_METHODS[probe.kind](replace(reading, probe=probe)), reading)
        elif (probe := _with_kind_checked(probe, likeness(reading))).sound:
            beads.append((reading, replace(reading, probe=probe)))
        else:
            probes[reading] = probe
    timed = thermocouple.time_thermocouples([checked for _, checked in beads], _compression(overpressure))
    return list((probes | {reading: probe for (reading, _), probe in zip(beads, timed, strict=True)}).values())


def _compression(overpressure: Trace | None) -> Trace | None:
    if overpressure is None:
        return None
    ratio = np.maximum(1 + overpressure.values / STANDARD_PRESSURE_BAR, 0)
    return overpressure.with_values(ratio**_ADIABATIC_POWER - 1)


def _alike(reading: Reading, readings: Sequence[Reading]) -> list[Reading]:
    probe = reading.probe
    return [
        other for other in readings if (other.probe.kind, other.probe.signal.unit) == (probe.kind, probe.signal.unit)
    ]


def _checked_at_rest(reading: Reading, readings: Sequence[Reading]) -> Reading:
    probe, signal = reading.probe, reading.probe.signal
    # A digital input has no noise, so a switch that never moves may be sound.
    if probe.kind != "switch" and is_stuck(reading.coarse):
        warning = f"{signal.name} is dead or open: it never moves from {probe.level:.4g} {signal.unit}"
        return replace(reading, probe=probe.faulty(warning.rstrip()))
    if _is_floating(reading, readings):
        cause = "is open: it picks up far more noise or hum than a junction could"
        if probe.kind != "thermocouple":
            cause = "picks up far more noise or hum than the other probes. Check its cable"
        return replace(reading, probe=probe.faulty(f"{signal.name} {cause}"))
    return thermocouple.checked_at_rest(reading) if probe.kind == "thermocouple" else reading


def _is_floating(reading: Reading, readings: Sequence[Reading]) -> bool:
    """A probe whose wire has broken is an aerial: it is much louder than the others, and shows no flame."""

    def loudness(each: Reading) -> float:
        return max(each.noise, each.hum.rms if each.hum else 0.0)

    if reading.rise >= 10 * reading.noise:
        return False
    others = [loudness(other) for other in _alike(reading, readings) if other is not reading]
    loud = max(_least_rise(reading), 20 * median(np.array(others)) if others else 0.0)
    return 0 < loud < loudness(reading)


def _least_rise(reading: Reading) -> float:
    return thermocouple.least_rise(reading.probe.signal) if reading.probe.kind == "thermocouple" else 0.0


def _responds(reading: Reading, readings: Sequence[Reading]) -> bool:
    rises = sorted(other.rise for other in _alike(reading, readings))
    # The middle one of the higher half, so that one railed channel sets no standard.
    usual = rises[len(rises) * 3 // 4 - (len(rises) > 1)]
    return reading.rise > max(CLEAR_OF_NOISE * reading.noise, _least_rise(reading), _LEAST_SHARE_OF_OTHERS * usual)


def _swings(reading: Reading) -> int:
    values = reading.coarse.values
    high = values > 0.7 * reading.rise
    clear = high[high | (values < 0.2 * reading.rise)]
    return int(np.count_nonzero(clear[1:] != clear[:-1]))


def _with_hum_noted(reading: Reading) -> Probe:
    hum = reading.hum
    if hum is None or hum.rms < reading.rise / 5:
        return reading.probe
    return reading.probe.warned(
        f"{reading.name} has strong {round(hum.frequency_hz, -1):g} Hz hum, which was taken off"
    )


def _with_kind_checked(probe: Probe, looks: Likeness | None) -> Probe:
    """A signal that is taken for a thermocouple's, but does not look like one."""
    signal = probe.signal
    stated = signal.sensor is not None and bool(signal.sensor.kind or signal.sensor.gain)
    if looks is None or looks.kind == "thermocouple" or (stated and not looks.rules_out_a_bead):
        return probe
    if looks.kind == "switch" and not looks.falls_back and (stated or thermocouple.units_per_kelvin(signal)):
        return probe.faulty(f"{signal.name} went open at {ms(looks.time_s)}: it jumps faster than a bead can warm")
    way_out = f'If it is one, give it kind = "{looks.kind}" in the rig file'
    if looks.rules_out_a_bead:
        return probe.faulty(f"{signal.name} looks like {_KIND_IN_WORDS[looks.kind]}, not a thermocouple. {way_out}")
    return probe.warned(
        f"{signal.name} was timed as a thermocouple, but may be {_KIND_IN_WORDS[looks.kind]}. {way_out}"
    )


def _unless_hidden(probe: Probe, reading: Reading) -> Probe:
    """An edge that falls where the samples were lost or left out cannot be timed."""
    if probe.arrival is None:
        return probe
    time_s = probe.arrival.time_s
    if reading.is_in_a_gap(time_s):
        return probe.faulty(f"{reading.name} fires near {ms(time_s)}, but the gap hides its edge")
    if reading.is_in_the_pickup(time_s):
        return probe.faulty(
            f"{reading.name} fires at {ms(time_s)}, during the spark's pickup, so the spark may have set it off"
        )
    return probe


def _pickup_taken_for_flame_s(probes: Sequence[Probe], spark_lasts_s: float) -> float | None:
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
