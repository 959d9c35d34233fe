"""What the sequence must know of a record at once: did it ignite, and how high did the pressure go?"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...rigs.sensors import PROBE_ROLES
from ...traces import Shot
from ...traces.channel import Floats
from ...traces.signals import Signal, find_signals

# Spark pickup outlasts the spark itself, and can be higher than the explosion.
_PICKUP_S = (-0.2e-3, 1.5e-3)
_PEAK_WINDOW_S = 0.1e-3  # barely smoothed, so that it errs high against the limit
_RISE_WINDOW_S = 4e-3  # a median this long passes over pickup, even where no spark signal says when that was
_NOISE_MULTIPLE = 7  # noise alone stays below this many standard deviations, even in a long record
_FLAME_MV = 2.0  # about 50 K on type K
_FLAME_LIGHT = 0.05  # of a photodiode's input range; the spark's own flash is too short to count
_CLIPPED = 0.995  # of the top of a transducer's range
_LEAST_SAMPLES = 8
_ABSURD = 1e12  # bar or mV: only a damaged scale gives it, so it counts as unknown


@dataclass(frozen=True)
class QuickLook:
    sparked: bool = False
    ignited: bool = False
    peak_bar: float | None = None  # above the level before the spark; None if nothing ignited
    clipped: bool = False  # so the true peak was higher


def quick_look(shot: Shot) -> QuickLook:
    """Over every transducer inside the vessel, so that one dead channel hides nothing.

    A lean flame behind a large vent raises next to no pressure, so a thermocouple or a photodiode shows ignition too.
    Ion probes and switches do not: spark pickup can set them off, and unburnt fuel must never pass for burnt.
    """
    assert shot.rig
    rises = [rise for signal in find_signals(shot) if (rise := _Rise.of(signal, shot))]
    inside = [rise for rise in rises if rise.signal.role == "inside"]
    pressed = any(rise.exceeds(shot.rig.procedure.ignition_rise_bar) for rise in inside)
    ignited = pressed or any(rise.saw_flame for rise in rises)
    sparked = shot.trigger_s is not None
    if not (ignited and inside):
        return QuickLook(sparked, ignited)
    peak_bar = max(rise.highest - rise.level for rise in inside)
    return QuickLook(sparked, True, peak_bar, any(rise.highest >= _CLIPPED * _top_bar(rise.signal) for rise in inside))


@dataclass(frozen=True, eq=False)
class _Rise:
    """A signal's known values before the spark, and after its pickup."""

    signal: Signal
    before: Floats
    after: Floats
    interval_s: float

    @classmethod
    def of(cls, signal: Signal, shot: Shot) -> Self | None:
        assert shot.rig and signal.channel.interval_s
        if signal.role not in ("inside", *PROBE_ROLES):
            return None
        quiet_s, blanked_s = _PICKUP_S if shot.trigger_s is not None else (shot.rig.procedure.pre_trigger_s,) * 2
        with np.errstate(all="ignore"):
            time_s, known = signal.time_s, np.abs(signal.values) < _ABSURD
        before, after = signal.values[known & (time_s < quiet_s)], signal.values[known & (time_s > blanked_s)]
        enough = min(len(before), len(after)) >= _LEAST_SAMPLES
        return cls(signal, before, after, signal.channel.interval_s) if enough else None

    @cached_property
    def level(self) -> float:
        return float(np.median(self.before))

    @cached_property
    def highest(self) -> float:
        return float(_averaged(self.after, round(_PEAK_WINDOW_S / self.interval_s)).max())

    @property
    def saw_flame(self) -> bool:
        sensor = self.signal.sensor
        if sensor and sensor.kind == "photodiode":
            return self.exceeds(_FLAME_LIGHT * max(map(abs, sensor.range_v)))
        return self.signal.unit == "mV" and self.exceeds(_FLAME_MV)

    def exceeds(self, least: float) -> bool:
        window = round(_RISE_WINDOW_S / self.interval_s)
        noise = float(_medians(self.before, window).std())
        return bool(_medians(self.after, window).max() - self.level >= max(least, _NOISE_MULTIPLE * noise))


def _top_bar(signal: Signal) -> float:
    assert signal.sensor
    card_bar = max(signal.offset + signal.factor * volts for volts in signal.sensor.range_v)
    return min(card_bar, signal.sensor.range_bar[1]) if signal.sensor.range_bar else card_bar


def _medians(values: Floats, window: int) -> Floats:
    window = max(1, min(window, len(values) // 4))
    return np.median(sliding_window_view(values, window)[:: max(1, window // 2)], axis=1)


def _averaged(values: Floats, window: int) -> Floats:
    window = max(1, min(window, len(values) // 4))
    sums = np.concatenate(([0.0], np.cumsum(values)))
    return (sums[window:] - sums[:-window]) / window
