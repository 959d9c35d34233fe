"""The volts that a rig's sensors would give: at rest, through a misfire, and through a simulated explosion."""

import math
from dataclasses import dataclass

import numpy as np

from ...physics.twin import Explosion
from ...rigs import Rig
from ...rigs.sensors import PRESSURE_ROLES, Sensor
from ...rigs.units import STANDARD_PRESSURE_BAR
from .probes import QUICK_PROBE_V, Floats, bead_k, lagged, thermocouple_v

MAINS_HZ = 50.0
SPARK_V = 5.0
SPARK_S = 2e-3
PICKUP_HZ = 1700.0
PICKUP_DECAY_S = 1.5e-4

_OUTSIDE_SHARE = 0.8  # the outside transducer is on a wall, not in the fireball
_SETTLING = 20  # everything is back at rest this many times the explosion's length after it


@dataclass(frozen=True)
class _Interference:
    """Each in volts at the DAQ."""

    noise: float
    hum: float
    pickup: float
    offset: float


_ON_PRESSURE = _Interference(noise=6e-4, hum=3e-4, pickup=0.08, offset=1.5e-3)
_USUAL_GAIN = 100  # a thermocouple's interference is stated at this gain, and grows with it
_ON_THERMOCOUPLE = _Interference(noise=2e-3, hum=1.5e-3, pickup=0.3, offset=5e-3)
# Their inputs have a high impedance, so the spark's pickup is as high as the flame's signal.
_ON_QUICK_PROBE = _Interference(noise=5e-3, hum=0.02, pickup=1.5, offset=0.01)
_ON_SPARK = _Interference(noise=3e-3, hum=1e-3, pickup=0.0, offset=0.0)


class Signals:
    """Every sensor of a rig, on one clock. The samples do not depend on how a record is cut into blocks.

    >>> from ventlab.rigs import load_rig
    >>> signals = Signals(load_rig("fm-8m3"), np.random.default_rng(1))
    >>> signals.spark(0.5, None)
    >>> signals.volts(np.array([0.0, 0.501])).round(1) + 0
    array([[1., 1.],
           [0., 5.]])
    """

    def __init__(
        self, rig: Rig, rng: np.random.Generator, ambient_bar: float = STANDARD_PRESSURE_BAR, ambient_k: float = 298.15
    ) -> None:
        self.ambient_bar = ambient_bar
        self.vessel_bar = ambient_bar  # absolute, at rest; set it while the vessel is emptied and filled
        self._channels = [
            _Channel(sensor, rig, ambient_k, own)
            for sensor, own in zip(rig.sensors, rng.spawn(len(rig.sensors)), strict=True)
        ]
        self._sparks_s: list[float] = []

    def spark(self, time_s: float, explosion: Explosion | None) -> None:
        """A spark at this time, which lights `explosion`; None is a misfire. Call it before asking for later times."""
        self._sparks_s.append(time_s)
        if explosion:
            for channel in self._channels:
                channel.follow(time_s, explosion)

    def volts(self, time_s: Floats) -> Floats:
        """One row a sensor, in the rig's order, at these rising times. Each call draws new noise."""
        mains = 2 * math.pi * MAINS_HZ * time_s
        hum = np.array([np.sin(mains), np.cos(mains)])
        pulse, pickup = np.zeros_like(time_s), np.zeros_like(time_s)
        for spark_s in self._sparks_s:
            during = slice(*np.searchsorted(time_s, [spark_s, spark_s + SPARK_S]))
            since_s = time_s[during] - spark_s
            pulse[during] = SPARK_V
            pickup[during] = np.exp(-since_s / PICKUP_DECAY_S) * np.cos(2 * math.pi * PICKUP_HZ * since_s)
        rows = np.empty((len(self._channels), len(time_s)))
        for row, channel in zip(rows, self._channels, strict=True):
            row[:] = channel.interference_v(hum, pickup)
            if channel.sensor.role == "spark":
                row += pulse
            elif channel.sensor.role in PRESSURE_ROLES:
                # A charge amplifier is reset before a shot, so it shows nothing of the slow emptying and filling.
                feels_the_vessel = channel.sensor.role == "inside" and not channel.sensor.is_piezoelectric
                rest_bar = self.vessel_bar if feels_the_vessel else self.ambient_bar
                row += transducer_v(channel.sensor, rest_bar + channel.rise_bar(time_s), self.ambient_bar)
            else:
                row += channel.probe_v(time_s)
        return rows


def transducer_v(sensor: Sensor, absolute_bar: Floats, ambient_bar: float) -> Floats:
    """The output by the sensor's calibration line, or 1 V a bar without one. It saturates a little past its range."""
    bar = absolute_bar if sensor.absolute and not sensor.is_piezoelectric else absolute_bar - ambient_bar
    if sensor.range_bar:
        low_bar, high_bar = sensor.range_bar
        margin_bar = 0.1 * (high_bar - low_bar)
        bar = np.clip(bar, low_bar - margin_bar, high_bar + margin_bar)
    line = sensor.calibration
    return (bar - line.offset_bar) / line.bar_per_v if line else bar


def noise_bar(sensor: Sensor) -> float:
    """One standard deviation of a pressure transducer's samples."""
    return _ON_PRESSURE.noise * _range_share(sensor) * abs(sensor.calibration.bar_per_v if sensor.calibration else 1.0)


def _range_share(sensor: Sensor) -> float:
    """A narrower input range is a quieter one."""
    return min((sensor.range_v[1] - sensor.range_v[0]) / 20, 1.0)


class _Channel:
    """One sensor's own noise and habits, and what it feels of the last explosion."""

    def __init__(self, sensor: Sensor, rig: Rig, ambient_k: float, rng: np.random.Generator) -> None:
        self.sensor, self._rng, self._ambient_k, self._axis_m = sensor, rng, ambient_k, rig.vessel.axis_m
        if sensor.role in PRESSURE_ROLES:
            typical, scale = _ON_PRESSURE, _range_share(sensor)
        elif sensor.role == "spark":
            typical, scale = _ON_SPARK, 1.0
        elif sensor.probe_kind == "thermocouple":
            typical, scale = _ON_THERMOCOUPLE, (sensor.gain or 1.0) / _USUAL_GAIN
        else:
            typical, scale = _ON_QUICK_PROBE, 1.0
        self._noise_v = scale * typical.noise
        self._hum_v = scale * typical.hum * rng.uniform(-1, 1, 2)
        self._pickup_v = scale * typical.pickup * rng.uniform(0.4, 1.6)
        self._offset_v = scale * typical.offset * rng.uniform(-1, 1)
        self._time_s = np.zeros(1)
        self._rise_bar = self._acoustic_bar = self._acoustic_cycles = np.zeros(1)
        self._bead_v = thermocouple_v(sensor, np.array([ambient_k]))
        self._arrival_s: float | None = None  # on the record's clock

    def interference_v(self, hum: Floats, pickup: Floats) -> Floats:
        noise_v = self._noise_v * self._rng.standard_normal(len(pickup))
        return noise_v + self._hum_v[0] * hum[0] + self._hum_v[1] * hum[1] + self._pickup_v * pickup + self._offset_v

    def rise_bar(self, time_s: Floats) -> Floats:
        rise_bar = np.interp(time_s, self._time_s, self._rise_bar)
        if self.sensor.role == "inside":
            cycles = np.interp(time_s, self._time_s, self._acoustic_cycles)
            rise_bar += np.interp(time_s, self._time_s, self._acoustic_bar) * np.sin(2 * math.pi * cycles)
        return rise_bar

    def probe_v(self, time_s: Floats) -> Floats:
        if self.sensor.probe_kind == "thermocouple":
            return np.interp(time_s, self._time_s, self._bead_v)
        if self._arrival_s is None:
            return np.zeros_like(time_s)
        # Each kind is back at rest once everything else is, so that a latched switch is ready for the next shot.
        return QUICK_PROBE_V[self.sensor.probe_kind](time_s - self._arrival_s) * (time_s < self._time_s[-1])

    def follow(self, spark_s: float, explosion: Explosion) -> None:
        """Tabulate what this sensor feels, with a point at the flame's arrival so that the foot stays sharp."""
        arrival_s, end_s = explosion.arrivals_s.get(self.sensor.name), explosion.duration_s
        after_s = end_s * np.geomspace(1.001, _SETTLING, 300)
        time_s = np.union1d(np.concatenate([explosion.time_s, after_s]), [arrival_s or 0.0])
        fading = np.exp(np.minimum(1 - time_s / end_s, 0))

        def settled(values: Floats, rest: float = 0.0) -> Floats:
            return rest + (np.interp(time_s, explosion.time_s, values) - rest) * fading

        self._time_s = spark_s + time_s
        self._arrival_s = None if arrival_s is None else spark_s + arrival_s
        if self.sensor.role == "inside":
            self._rise_bar, self._acoustic_bar = settled(explosion.inside_bar), settled(explosion.acoustic_bar)
            self._acoustic_cycles = np.interp(time_s, explosion.time_s, explosion.acoustic_cycles)
        elif self.sensor.role in PRESSURE_ROLES:
            share = _OUTSIDE_SHARE if self.sensor.role == "outside" else 0.0
            self._rise_bar = settled(explosion.dump_bar + share * (explosion.outside_bar - explosion.dump_bar))
        elif self.sensor.role != "spark" and self.sensor.probe_kind == "thermocouple":
            unburnt_k = self._ambient_k + settled(explosion.unburnt_k - explosion.unburnt_k[0])
            burnt_k = settled(explosion.burnt_k, self._ambient_k)
            warmed_k = bead_k(self.sensor, self._axis_m, time_s, arrival_s, unburnt_k, burnt_k)
            self._bead_v = thermocouple_v(self.sensor, warmed_k)
        if leak_s := self.sensor.time_constant_s:
            # The acoustic oscillation is far too quick to leak.
            mean_bar = (self._rise_bar[1:] + self._rise_bar[:-1]) / 2
            self._rise_bar = self._rise_bar - lagged(time_s, mean_bar, 0.0, leak_s)
