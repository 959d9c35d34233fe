"""The maximum, its time and the impulse at each of the rig's transducers."""

from dataclasses import dataclass, field

from ...rigs import Setup
from ...rigs.sensors import PRESSURE_ROLES, Sensor
from ..conditioning.explosion_outline import flame_time_s
from ..conditioning.record import Prepared
from ..conditioning.smoothing import (
    CYCLES_PER_FLAME_TIME,
    NEGLIGIBLE_SHARE,
    Smoothed,
    Smoother,
    keeping_the_peak,
    smooth,
    without_ripple,
)
from ..conditioning.transducer_choice import distance_from_vent_m
from ..conditioning.transducers import Transducer
from ..result.pressure import TransducerReading
from ..signals.extrema import highest
from ..signals.filters import Spectrum
from ..signals.oscillation import later_bursts
from .doubts import gap_may_hide_more
from .measurement import Pressure
from .rates_of_rise import impulse_bar_s
from .record_end import ends_at_its_top, zero_warning

# Samples a period of the cut-off. A blast outside, and a burst, lie above the inside's cut-off.
_SAMPLES_PER_PERIOD, _SAMPLES_PER_PERIOD_IF_SHARP = 16, 33
# Smoothed noise reaches four of its standard deviations somewhere in a long record.
_CLEAR_OF_NOISE = 6


@dataclass(frozen=True, eq=False)
class Readings:
    by_name: dict[str, TransducerReading] = field(default_factory=dict)
    smoothed: dict[str, Smoothed] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_transducers(record: Prepared, pressure: Pressure | None, setup: Setup) -> Readings:
    """In the rig's order. One that is dead, or shows nothing but noise, has no numbers."""
    readings = Readings()
    found = {
        signal.name: _reading(signal.sensor, setup)
        for signal in record.empty
        if signal.sensor and signal.role in PRESSURE_ROLES
    }
    for transducer in record.transducers:
        found[transducer.name] = _read(transducer, record, pressure, setup, readings)
    order = [sensor.name for sensor in setup.rig.sensors] if setup.rig else list(found)
    readings.by_name.update({name: found[name] for name in order if name in found})
    return readings


def _reading(sensor: Sensor, setup: Setup, **figures: float | bool | None) -> TransducerReading:
    stated = {name: getattr(sensor, name) for name in ("role", "x_m", "r_m", "time_constant_s")}
    return TransducerReading.model_validate(stated | figures | {"distance_m": distance_from_vent_m(sensor, setup)})


def _read(
    transducer: Transducer, record: Prepared, pressure: Pressure | None, setup: Setup, readings: Readings
) -> TransducerReading:
    sensor, began_s = transducer.sensor, record.ignition.began_s
    vented = pressure.figures.outcome == "vented" if pressure else not setup.conditions.closed
    if pressure and transducer is pressure.transducer:
        smoothed, scale_s, own = pressure.inside, pressure.flame_time_s, pressure.figures
        t_max_s, p_max_bar, impulse, lower_bound = (
            own.t_max_s,
            own.p_max_bar,
            own.impulse_bar_s,
            own.p_max_is_lower_bound,
        )
    else:
        if pressure and transducer.usable:
            scale_s, smoother = pressure.flame_time_s, pressure.smoother
        elif transducer.shape and transducer.usable and record.inside is None:
            # The blast outside comes about when the flame reaches the vent.
            scale_s = max(
                flame_time_s(transducer.shape, None, False, began_s),
                transducer.shape.risen_s if record.spark_is_known else 0.0,
            )
            smoother = Smoother(CYCLES_PER_FLAME_TIME / scale_s, automatic=True)
        else:
            return _reading(sensor, setup)
        smoothed, spectrum = _smoothed(transducer, smoother, pressure, began_s)
        t_max_s, p_max_bar = highest(smoothed.trace, began_s)
        if not transducer.shape and (sensor.role == "inside" or p_max_bar <= _CLEAR_OF_NOISE * smoothed.noise_bar):
            return _reading(sensor, setup)
        last_peak_s = max(t_max_s, _last_main_peak_s(pressure) if sensor.role == "inside" else t_max_s)
        impulse = impulse_bar_s(smoothed.trace, last_peak_s, smoothed.noise_bar)[0] if vented else None
        lower_bound = transducer.clipped or ends_at_its_top(smoothed) or gap_may_hide_more(transducer, smoothed.trace)
        if _is_acoustic(pressure):
            bursts = later_bursts(spectrum, began_s, scale_s, p_max_bar / 4)
            p_max_bar, t_max_s = max([(p_max_bar, t_max_s), *((each.pressure_bar, each.time_s) for each in bursts)])
    readings.smoothed[sensor.name] = smoothed
    if vented and transducer.shape and (warning := zero_warning(transducer, smoothed, p_max_bar, scale_s)):
        readings.warnings.append(warning)
    figures = {
        "p_max_bar": p_max_bar,
        "t_max_s": t_max_s,
        "impulse_bar_s": impulse,
        "p_max_is_lower_bound": lower_bound,
    }
    return _reading(sensor, setup, **figures)


def _smoothed(
    transducer: Transducer, smoother: Smoother, pressure: Pressure | None, began_s: float
) -> tuple[Smoothed, Spectrum]:
    """As the inside pressure was, but for a blast that is sharper than that."""
    if pressure and pressure.outside_spectrum and transducer.name == (pressure.outside and pressure.outside.name):
        spectrum = pressure.outside_spectrum
    else:
        samples = (
            _SAMPLES_PER_PERIOD_IF_SHARP
            if transducer.sensor.role == "outside" or _is_acoustic(pressure)
            else _SAMPLES_PER_PERIOD
        )
        spectrum = Spectrum(transducer.clean.no_finer_than(1 / (samples * smoother.cutoff_hz)))
    calm = spectrum
    if transducer.sensor.role == "outside" and transducer.shape and smoother.automatic:
        smoother = keeping_the_peak(spectrum, smoother.cutoff_hz)
    elif pressure and transducer.sensor.role == "inside" and _rings(spectrum, smoother, pressure):
        calm = without_ripple(spectrum, smoother, pressure.spark_s, pressure.flame_time_s, pressure.shape.height_bar)
    return smooth(transducer.name, calm, smoother, began_s), spectrum


def _is_acoustic(pressure: Pressure | None) -> bool:
    """Whether the maximum is the crest of a burst, which the smoothed pressure leaves out."""
    return pressure is not None and pressure.figures.p_max_bar > highest(pressure.inside.trace)[1]


def _rings(spectrum: Spectrum, smoother: Smoother, pressure: Pressure) -> bool:
    """Whether it may hold ripple: without any, its maximum would be that of the transducer that was analysed."""
    return highest(smoother.apply(spectrum))[1] > (1 + NEGLIGIBLE_SHARE) * highest(pressure.inside.trace)[1]


def _last_main_peak_s(pressure: Pressure | None) -> float:
    peaks = [pressure.figures.peaks[name] for name in ("Pfv", "Pext")] if pressure else []
    return max((peak.time_s for peak in peaks if peak), default=-float("inf"))
