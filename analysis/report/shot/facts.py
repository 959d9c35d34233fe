"""The report's lists of conditions, settings and provenance, as labels and plain text. What is unknown is left out."""

from collections.abc import Mapping
from typing import Any

from ....rigs import describe_conditions
from ....rigs.units import bar_per, volts_per
from ....traces.shot import LOGGERS, PREFILTERED_HZ
from ....traces.signals import find_signals
from ...result.result import Result
from ..wording import hertz, in_unit, milliseconds, number, pressure, pressure_unit, reworded
from .record_view import record_span, recorded_times, sensors

Facts = dict[str, str]
MOST_ROWS = 200  # of what a file stores, so that an odd one cannot swell the page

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


def summary(result: Result) -> str:
    """The test in a line, for under the title."""
    stated = describe_conditions(result.conditions)
    kv = f"Kv {result.kv:.3g}" if result.kv and not result.conditions.kv else None
    phrases = [
        *(stated.get(key) for key in ("Vessel", "Ignition", "Vent")),
        kv,
        *map(stated.get, ("Duct", "Obstacles")),
    ]
    return " · ".join(filter(None, [stated.get("Mixture"), result.rig, *(reworded(each) for each in phrases if each)]))


def conditions(result: Result) -> Facts:
    stated, rig = describe_conditions(result.conditions), result.curves.shot.rig
    vent = [
        stated.get("Vent"),
        result.vent_area_m2 and not result.conditions.vent_area_m2 and f"area {number(result.vent_area_m2)} m²",
        result.kv and not result.conditions.kv and f"Kv {result.kv:.3g}",
    ]
    stated |= {"Vessel": _vessel(result), "Vent": ", ".join(part for part in vent if isinstance(part, str))}
    always = dict.fromkeys(("Vessel", "Mixture", "Ignition", "Vent"), "not given")
    about_rig = {
        "Rig": rig and ": ".join(filter(None, [rig.name, rig.description])),
        "Assumed by the rig file": rig and "; ".join(rig.assumed),
    }
    return _known(about_rig) | always | {label: reworded(text) for label, text in _known(stated).items()}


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
    return _known(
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


def provenance(result: Result) -> Facts:
    shot, span_s = result.curves.shot, record_span(result)
    samples = f"{len(recorded_times(result, (-float('inf'), float('inf')))):,} samples"
    rate = f", analysed at {hertz(result.rate_hz)}" if result.rate_hz else ""
    sources = [
        f"{source.name} ({source.format})" + ("" if source.sha256 == shot.sha256 else f", SHA-256 {source.sha256}")
        for source in shot.sources
    ]
    return _known(
        {
            "File": result.file,
            "SHA-256": shot.sha256,
            "First read from": "\n".join(sources),
            "Record": f"{samples} from {milliseconds(span_s[0])} to {milliseconds(span_s[1])} ms{rate}",
            "Recorded at": shot.recorded_at,
            "Stored by": shot.software,
            "Devices": flat(shot.devices),
            "Analysis version": str(result.analysis_version),
        }
    )


def details(result: Result) -> Facts:
    """Whatever else was stored with the shot, such as the pressures at which its mixture was made."""
    stored = {
        str(key).replace("_", " ").capitalize(): flat(item)
        for key, item in result.curves.shot.details.items()
        if key not in (LOGGERS, PREFILTERED_HZ)
    }
    return _known(dict(list(stored.items())[:MOST_ROWS]))


def tick_sheet(result: Result) -> list[list[str]]:
    """A row a step: what was done, by whom, when, and any note."""
    steps = result.curves.shot.tick_sheet[:MOST_ROWS]
    return [[flat(step.get(key)) for key in ("step", "operator", "time", "note")] for step in steps]


def flat(value: Any, longest: int = 700) -> str:
    """Whatever JSON can hold, on one line of bounded length."""
    if isinstance(value, Mapping):
        parts = [(str(key).replace("_", " "), item) for key, item in value.items() if item not in (None, "", [], {})]
        text = "; ".join(f"{key}: ({flat(v)})" if isinstance(v, Mapping) else f"{key}: {flat(v)}" for key, v in parts)
    elif isinstance(value, list | tuple):
        text = ", ".join(flat(item) for item in value[:longest])
    elif isinstance(value, bool):
        text = "yes" if value else "no"
    else:
        text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return text if len(text) <= longest else f"{text[:longest]}… (the file holds the rest)"


def _known(facts: dict[str, Any]) -> Facts:
    return {label: text for label, text in facts.items() if text}


def _vessel(result: Result) -> str | None:
    """Its size as it was stated. Dimensions that are only assumed are left out."""
    if (vessel := result.curves.shot.setup.vessel) is None:
        return None
    volume = f"{1e3 * vessel.volume_m3:.3g} L" if vessel.volume_m3 < 1 else f"{vessel.volume_m3:.4g} m³"
    if vessel.shape == "sphere":
        return f"a sphere of {volume}, {vessel.axis_m:.3g} m across"
    if not (vessel.length_m or vessel.diameter_m):
        return volume
    across = f"{vessel.width_m:.3g} m " + (
        f"wide and {vessel.height_m:.3g} m high" if vessel.shape == "box" else "across"
    )
    return (
        f"a {vessel.shape} of {volume}, {vessel.axis_m:.3g} m long{',' if vessel.shape == 'box' else ' and'} {across}"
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
    half, twice = pressure(smoothing.p_max_at_half_bar), pressure(smoothing.p_max_at_twice_bar)
    return (
        f"the smoothed maximum is {pressure(smoothing.p_max_smoothed_bar)}; "
        f"it is {half} at half the {setting}, and {twice} at twice the {setting}"
    )
