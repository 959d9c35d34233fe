"""Which kind of probe a signal looks like, judged by the shape of its first rise."""

from dataclasses import dataclass

import numpy as np

from ...rigs.sensors import ProbeKind
from ...traces.signals import Signal
from ..conditioning.sensor_health import ms
from ..signals.sampling import evenly, median
from .probe import CLEAR_OF_NOISE, Reading, take_reading, upward_crossing_s
from .switch import has_two_levels
from .thermocouple_health import units_per_kelvin

_KIND_IN_WORDS: dict[ProbeKind, str] = {"ion": "an ion probe", "photodiode": "a photodiode", "switch": "a switch"}

# The finest bead climbs from a tenth to nine tenths in about this time. Anything quicker is no thermocouple.
_QUICKEST_BEAD_S = 1e-3
# Nor does a bead cool to half of its height this soon after the flame.
_SHORTEST_BEAD_PULSE_S = 8e-3
# The beads that are sturdy enough for explosion tests take longer than this to rise.
_USUAL_BEAD_S = 15e-3
# Light has faded by the record's end, but a bead may keep this share of its rise.
_STILL_HOT = 0.85
_SLOWEST_SWITCH_S = 2e-4  # a comparator behind an anti-alias filter
# An ion current lasts while the reaction zone passes, and the light for as long as the burnt gas glows.
_LONGEST_SURE_ION_PULSE_S = 5e-3
_ION_LENGTH_OVER_RISE = 10.0
# A flame comes no sooner than this after a spark at t = 0, and its pickup has gone by then.
_PICKUP_S = 2e-3


@dataclass(frozen=True)
class Likeness:
    kind: ProbeKind
    time_s: float  # of the rise that it was judged by
    rules_out_a_bead: bool
    falls_back: bool


def likeness(reading: Reading) -> Likeness | None:
    """None where there is no rise to judge by."""
    coarse = reading.coarse.between(reading.earliest_s, np.inf)
    values = coarse.values
    if len(values) < 3 or (height := float(values.max())) <= 0:
        return None
    top = int((values >= 0.9 * height).argmax())
    foot_s, half_s, top_s = (upward_crossing_s(coarse, share * height, top) for share in (0.1, 0.5, 0.9))
    rise_s = top_s - foot_s
    fallen = values[top:] < height / 2
    falls_back = bool(fallen.any())
    length_s = coarse.time_at(top + int(fallen.argmax())) - half_s if falls_back else np.inf
    # At a slow sampling rate even a bead jumps from one sample to the next.
    jumps = rise_s < _QUICKEST_BEAD_S or (rise_s < 2 * coarse.step_s < _USUAL_BEAD_S / 2)
    plain = jumps or length_s < _SHORTEST_BEAD_PULSE_S
    if not plain and (rise_s > _USUAL_BEAD_S or values[-1] > _STILL_HOT * height):
        return Likeness("thermocouple", half_s, rules_out_a_bead=False, falls_back=falls_back)
    high = values[values > height / 2]
    if rise_s < max(_SLOWEST_SWITCH_S, 2 * coarse.step_s) and len(high) > 2 and has_two_levels(values, median(high)):
        return Likeness("switch", half_s, plain, falls_back)
    # Light grows as the flame draws near, where a current starts at a stroke.
    starts_gently = half_s - foot_s > 0.8 * (top_s - half_s) and rise_s > 3.5 * coarse.step_s
    brief = length_s < max(_LONGEST_SURE_ION_PULSE_S, 0.0 if starts_gently else _ION_LENGTH_OVER_RISE * rise_s)
    return Likeness("ion" if brief else "photodiode", half_s, plain, falls_back)


def with_kind_checked(reading: Reading) -> Reading:
    """Says so if a signal that is taken for a thermocouple's does not look like one."""
    signal = reading.probe.signal
    looks = likeness(reading) if reading.probe.sound and reading.probe.kind == "thermocouple" else None
    stated = signal.sensor is not None and bool(signal.sensor.kind or signal.sensor.gain)
    if looks is None or looks.kind == "thermocouple" or (stated and not looks.rules_out_a_bead):
        return reading
    name, kind = signal.name, _KIND_IN_WORDS[looks.kind]
    if looks.kind == "switch" and not looks.falls_back and (stated or units_per_kelvin(signal)):
        return reading.faulty(f"{name} went open at {ms(looks.time_s)}: it jumps faster than a bead can warm")
    way_out = f'If it is one, give it kind = "{looks.kind}" in the rig file'
    if looks.rules_out_a_bead:
        return reading.faulty(f"{name} looks like {kind}, not a thermocouple. {way_out}")
    return reading.warned(f"{name} was timed as a thermocouple, but may be {kind}. {way_out}")


def guess_probe_kind(signal: Signal) -> ProbeKind | None:
    """The kind of probe that a signal looks like, or None if it shows no flame. A person should check the guess."""
    trace = evenly(signal)
    if trace is None:
        return None
    quiet_until_s = trace.time_at(len(trace) / 20)
    reading = take_reading(signal, trace, [(-trace.step_s, _PICKUP_S)], -np.inf, quiet_until_s)
    looks = likeness(reading) if reading.rise > CLEAR_OF_NOISE * reading.noise else None
    return looks.kind if looks else None
