"""What the sensors saw of one vented explosion, gathered for naming its peaks."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...rigs import Setup
from ...rigs.sensors import Sensor
from ...traces.channel import Floats
from ..conditioning.record import Prepared
from ..conditioning.sensor_health import Health
from ..conditioning.smoothing import Smoothed
from ..conditioning.transducer_choice import distance_from_vent_m
from ..flame.milestones import Event, flame_at_vent, flame_outside, greatest_flame_area
from ..flame.timing import Flame
from ..pressure.measurement import Pressure
from ..signals.filters import moving_average
from ..signals.oscillation import Burst
from ..signals.sampling import Trace
from .bursts import find_bursts

SOUND_M_S, UNBURNT_KG_M3, PA_PER_BAR = 343.0, 1.15, 1e5
# The external explosion rises in a twentieth of the flame time or more, so this keeps six samples on its rise.
_SAMPLES_PER_FLAME_TIME = 120
# Slopes are averaged over this share of the flame time, which quells noise and keeps the external explosion's rise.
_SLOPE_WINDOW = 0.04
# A lower maximum than this share of the record's height is worth no name.
LEAST_PEAK = 0.03
# The gas has burnt within this many times the flame time, or the time to the highest pressure if that is longer.
_BURNT_OUT = 4
# The expelled cloud's radius, in units of V^(1/3). Beyond it, the cloud's pressure falls as 1 / distance.
_CLOUD_RADIUS = 0.8
# Up to this many flame times, an oscillation below this share of the pressure beneath it is ripple on that peak.
_RIPPLE_UNTIL, _RIPPLE_LOUDNESS = 1.4, 0.5
# What lies beneath a burst is within this share of the flame's age of it.
_BENEATH = 0.12


@dataclass(frozen=True, eq=False)
class Observations:
    setup: Setup
    inside: Smoothed
    outside: Smoothed | None  # as it was at the vent, where the transducer's place is known
    spark_s: float
    flame_time_s: float  # about how long the flame takes to reach the vent
    at_vent: Event | None
    at_wall: Event | None
    beyond_vent: list[Event]
    bursts: list[Burst]
    only_oscillates: bool  # the whole explosion is one acoustic burst, as when it is lit at an open end
    is_filtered: bool  # the acoustics were taken out before the record was saved

    @cached_property
    def coarse(self) -> Trace:
        """The inside pressure while the explosion lasts, with no more samples than its peaks need."""
        trace, values = self.inside.trace, self.inside.trace.values
        main_s = max([trace.time_at(int(values.argmax())), *(burst.time_s for burst in self.bursts)])
        last_s = trace.time_at(len(values) - int((values[::-1] > LEAST_PEAK * self.height_bar).argmax()))
        last_s = min(last_s, self.spark_s + _BURNT_OUT * max(self.age_s(main_s), self.flame_time_s))
        first_s = min(self.spark_s, last_s - 8 * trace.step_s)
        burning = trace.between(first_s, last_s + self.age_s(last_s) / 2)
        count = int(self.flame_time_s / _SAMPLES_PER_FLAME_TIME / trace.step_s)
        return burning.averaged(min(count, len(burning) // _SAMPLES_PER_FLAME_TIME))

    @cached_property
    def slope(self) -> Trace:
        return moving_average(self.coarse, _SLOPE_WINDOW * self.flame_time_s).slope()

    @cached_property
    def height_bar(self) -> float:
        """The scale of the record: its highest pressure, acoustic bursts included."""
        return max([float(self.inside.trace.values.max()), *(burst.pressure_bar for burst in self.bursts)])

    def age_s(self, time_s: float) -> float:
        """How long the flame has burnt. Times are judged as shares of this, so that no vessel's size matters."""
        return max(time_s - self.spark_s, 0.1 * self.flame_time_s)


def observe(record: Prepared, flame: Flame, pressure: Pressure, setup: Setup) -> Observations:
    gauge, outside = record.outside, None
    # A clipped transducer still tells when the blast came.
    if gauge and pressure.outside and gauge.shape and (gauge.health < Health.DOUBTFUL or gauge.clipped):
        outside = _at_the_vent(pressure.outside, gauge.sensor, setup)
    at_vent = flame_at_vent(setup, flame.sightings)
    seen = Observations(
        setup=setup,
        inside=pressure.inside,
        outside=outside,
        spark_s=pressure.spark_s,
        flame_time_s=pressure.flame_time_s,
        at_vent=at_vent,
        at_wall=greatest_flame_area(setup, flame.sightings),
        beyond_vent=flame_outside(setup, flame.sightings),
        bursts=find_bursts(pressure, flame_was_timed=at_vent is not None),
        only_oscillates=pressure.only_burst is not None,
        is_filtered=record.is_filtered,
    )
    if any(_is_ripple(seen, each) for each in seen.bursts):
        return replace(seen, bursts=[each for each in seen.bursts if not _is_ripple(seen, each)])
    return seen


def _is_ripple(seen: Observations, burst: Burst) -> bool:
    """The flame's exit sets the vessel ringing, and a sharp peak rings in any filter. Neither is acoustic coupling."""
    is_early = seen.age_s(burst.time_s) < _RIPPLE_UNTIL * seen.flame_time_s
    return is_early and not seen.only_oscillates and loudness(seen, burst) < _RIPPLE_LOUDNESS


def loudness(seen: Observations, burst: Burst) -> float:
    """A burst's amplitude over the highest smoothed pressure beneath it, up to 10."""
    reach_s = _BENEATH * seen.age_s(burst.time_s)
    beneath_bar = span(seen.coarse, burst.time_s - reach_s, burst.time_s + reach_s).max()
    return burst.amplitude_bar / max(float(beneath_bar), burst.amplitude_bar / 10)


def _at_the_vent(outside: Smoothed, sensor: Sensor | None, setup: Setup) -> Smoothed:
    """The outside pressure with sound's travel time, and its spreading on the way, undone."""
    distance_m = distance_from_vent_m(sensor, setup) if sensor else None
    if distance_m is None or setup.vessel is None:
        return outside
    cloud_m = _CLOUD_RADIUS * setup.vessel.volume_m3 ** (1 / 3)
    gain, trace = max(distance_m / cloud_m, 1.0), outside.trace
    travel_s = max(distance_m - cloud_m, 0.0) / SOUND_M_S
    at_vent = replace(trace, start_s=trace.start_s - travel_s, values=gain * trace.values)
    return Smoothed(outside.name, at_vent, gain * outside.noise_bar)


def span(trace: Trace, from_s: float, to_s: float) -> Floats:
    """The samples between two times, and always at least one."""
    first = min(trace.index(from_s), len(trace) - 1)
    return trace.values[first : max(trace.index(to_s), first) + 1]
