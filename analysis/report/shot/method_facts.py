"""How a shot was read, lined up and smoothed, in words."""

from ....rigs.units import bar_per, volts_per
from ....traces.signals import find_signals
from ...result.result import Result
from ..wording import hertz, in_unit, milliseconds, pressure, pressure_number, pressure_unit
from .facts import Facts, flat, known
from .record_view import record_span, sensors

_IGNITION = {
    "spark": "the spark channel's edge",
    "trigger": "the recorded trigger",
    "file": "the file's own t = 0, as no spark was recorded",
}
_TIMED_AT = {
    "thermocouple": "A thermocouple is timed at the steepest rise of the gas temperature, with the bead's lag undone.",
    "ion": "An ion probe is timed at the leading edge of its first pulse.",
    "photodiode": "A photodiode is timed at its steepest rise.",
    "switch": "A switch is timed at the first edge that holds.",
}


def how_probes_are_timed(result: Result) -> str:
    """A sentence for each kind of probe that the record holds."""
    kinds = {sensor.probe_kind for name, sensor in sensors(result).items() if name in result.curves.probes}
    return " ".join(words for kind, words in _TIMED_AT.items() if kind in kinds)


def method(result: Result) -> Facts:
    pickup_s, smoothing = result.curves.pickup_s, result.smoothing
    if pickup_s and pickup_s[1] < record_span(result)[0]:
        pickup_s = None
    unused = [signal.name for signal in find_signals(result.curves.shot, others=True) if signal.sensor is None]
    leaks = [
        f"{name} (time constant {tau_s:g} s)"
        for name, each in result.transducers.items()
        if (tau_s := each.time_constant_s)
    ]
    ignition = _IGNITION[result.ignition_from]
    if result.ignition_from != "file":
        ignition += f", at {round(result.ignition_s, 6) + 0.0:.12g} s in the file"
    if not result.spark_is_known:
        ignition += "; the record does not show that this is the moment of ignition"
    return known(
        {
            "Inside pressure": _transducer(result, result.inside_channel) or "not recorded",
            "Outside pressure": _transducer(result, result.outside_channel) or "not recorded, or not usable",
            "Columns not used": flat(unused),
            "Time zero": ignition,
            "Loggers": "\n".join(logger.sentence for logger in result.loggers),
            "Filtered before saving": result.prefiltered_hz
            and f"low-pass at {hertz(result.prefiltered_hz)}, as stated",
            "Leaks undone": ", ".join(leaks),
            "Spark pickup": pickup_s and f"{milliseconds(pickup_s[0])} to {milliseconds(pickup_s[1])} ms is left out",
            "Zero overpressure": _baseline(result),
            "Smoothing": _smoothing(result),
            "Effect of the smoothing": _sensitivity(result),
            "Smoothing for dP/dt": smoothing
            and smoothing.dpdt_lowpass_hz
            and f"low-pass at {hertz(smoothing.dpdt_lowpass_hz)}",
        }
    )


def _transducer(result: Result, name: str | None) -> str | None:
    """With the column and the unit that it was read by, since every pressure rests on them."""
    shot = result.curves.shot
    signal = next((signal for signal in find_signals(shot) if signal.name == name), None)
    if signal is None or (sensor := signal.sensor) is None:
        return name
    column, unit = signal.channel.name, signal.channel.unit
    stated = bool(bar_per(unit) or volts_per(unit))
    unit = unit if stated else shot.pressure_unit or ""
    read = f"read in {unit}" + " as told" * (not stated) + f' from column "{column}"' * (column != name)
    if sensor.calibration and not bar_per(unit):
        read += f", at {in_unit(sensor.calibration.bar_per_v):.5g} {pressure_unit()}/V"
    return ", ".join(filter(None, [name, sensor.model, sensor.serial and f"serial {sensor.serial}", read]))


def _baseline(result: Result) -> str | None:
    if (baseline := result.baseline) is None:
        return None
    level = pressure(baseline.level_bar, baseline.noise_bar)
    return {
        "before ignition": f"the level before ignition, {level}" + " (the ± is the noise)" * bool(baseline.noise_bar),
        "as it stands": "the record has no level before ignition, so it is taken as overpressure as it stands",
        "absolute": f"the record has no level before ignition and is plainly absolute, so {level} is taken off",
    }[baseline.method]


def _smoothing(result: Result) -> str | None:
    if (smoothing := result.smoothing) is None:
        return None
    if smoothing.window_ms and smoothing.method == "moving average":
        setting = f"moving average of {smoothing.window_ms:.3g} ms"
    else:
        setting = f"low-pass at {hertz(smoothing.lowpass_hz)}" if smoothing.lowpass_hz else smoothing.method
    chosen = f"the {result.settings.preset} preset" if result.settings.preset else "set by the user"
    return f"{setting}, {'chosen from the trace' if smoothing.automatic else chosen}"


def _sensitivity(result: Result) -> str | None:
    smoothing = result.smoothing
    if smoothing is None or None in (smoothing.p_max_at_half_bar, smoothing.p_max_at_twice_bar):
        return None
    setting = "window" if smoothing.method == "moving average" else "cut-off"
    unit = pressure_unit(smoothing.p_max_smoothed_bar)
    heights_bar = smoothing.p_max_smoothed_bar, smoothing.p_max_at_half_bar, smoothing.p_max_at_twice_bar
    chosen, half, twice = (f"{pressure_number(height_bar, None, unit)} {unit}" for height_bar in heights_bar)
    return f"the smoothed maximum is {chosen}; it is {half} at half the {setting}, and {twice} at twice the {setting}"
