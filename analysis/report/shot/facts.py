"""The report's lists of conditions, settings and provenance, as labels and plain text. What is unknown is left out."""

from collections.abc import Mapping
from typing import Any

from ....rigs.units import bar_per, volts_per
from ....traces.signals import find_signals
from ...result.result import Result
from ..wording import hertz, milliseconds, number
from .record_view import record_span, recorded_times

Facts = dict[str, str]
MOST_ROWS = 200

_IGNITION = {
    "spark": "the spark channel's edge",
    "trigger": "the recorded trigger",
    "file": "the file's own t = 0, as no spark was recorded",
}


def summary(result: Result) -> str:
    """The test in a line, for under the title."""
    volume = f"{result.volume_m3:.4g} m³" if result.volume_m3 else None
    ignition = f"{result.conditions.ignition} ignition" if result.conditions.ignition else None
    vent = "closed" if result.conditions.closed else f"Kv {result.kv:.3g}" if result.kv else None
    cover = f"Pstat {result.conditions.pstat_bar:g} bar" if result.conditions.covered else None
    return " · ".join(filter(None, [_mixture(result), result.rig or volume, ignition, vent, cover]))


def conditions(result: Result) -> Facts:
    given, rig = result.conditions, result.curves.shot.rig
    vent = [
        f"{number(result.vent_area_m2)} m²" if result.vent_area_m2 else None,
        f"Kv {result.kv:.3g}" if result.kv else None,
        f"{100 * given.blockage:.3g} % blockage" if given.blockage is not None else None,
        f"{given.vent_count} holes" if (given.vent_count or 1) > 1 else None,
        f"{given.vent_diameter_m:g} m across" if given.vent_diameter_m else None,
        given.vent_shape,
        given.vent_position,
    ]
    return _known(
        {
            "Rig": rig and ": ".join(filter(None, [rig.name, rig.description])),
            "Assumed by the rig file": rig and "; ".join(rig.assumed),
            "Volume": f"{result.volume_m3:.4g} m³" if result.volume_m3 else "not given",
            "Mixture": _mixture(result) or "not given",
            "Ignition": given.ignition or "not given",
            "Vent": "none: a closed vessel" if given.closed else ", ".join(filter(None, vent)) or "not given",
            "Vent cover": given.covered and f"bursts at {given.pstat_bar:g} bar (static)",
            "Initial pressure": given.initial_pressure_bar and f"{given.initial_pressure_bar:.4g} bar absolute",
            "Initial temperature": given.initial_temperature_k and f"{given.initial_temperature_k:.4g} K",
        }
    )


def method(result: Result) -> Facts:
    pickup_s, smoothing = result.curves.pickup_s, result.smoothing
    if pickup_s and pickup_s[1] < record_span(result)[0]:
        pickup_s = None
    unused = [signal.name for signal in find_signals(result.curves.shot, others=True) if signal.sensor is None]
    ignition = _IGNITION[result.ignition_from]
    if result.ignition_from != "file":
        ignition += f", at {round(result.ignition_s, 6) + 0.0:.12g} s in the file"
    return _known(
        {
            "Inside pressure": _transducer(result, result.inside_channel),
            "Outside pressure": _transducer(result, result.outside_channel) or "not recorded, or not usable",
            "Columns not used": flat(unused),
            "Time zero": ignition,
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
            "First read from": "; ".join(sources),
            "Record": f"{samples} from {milliseconds(span_s[0])} to {milliseconds(span_s[1])} ms{rate}",
            "Recorded at": shot.recorded_at,
            "Stored by": shot.software,
            "Devices": flat(shot.devices),
            "Analysis version": str(result.analysis_version),
        }
    )


def details(result: Result) -> Facts:
    """Whatever else was stored with the shot, such as the pressures at which its mixture was made."""
    stored = {str(key).replace("_", " ").capitalize(): flat(item) for key, item in result.curves.shot.details.items()}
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


def _mixture(result: Result) -> str | None:
    given = result.conditions
    if given.percent is None:
        return given.fuel
    sigma = f" ± {given.percent_sigma:.2g}" if given.percent_sigma else ""
    return f"{given.percent:.4g}{sigma} % {given.fuel or 'fuel'} in air"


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
        read += f", at {sensor.calibration.bar_per_v:.5g} bar/V"
    return ", ".join(filter(None, [name, sensor.model, sensor.serial and f"serial {sensor.serial}", read]))


def _baseline(result: Result) -> str | None:
    if (baseline := result.baseline) is None:
        return None
    level = f"{round(baseline.level_bar, 4) + 0.0:g} bar"
    return {
        "before ignition": f"the level before ignition, {level} (noise {number(1e3 * baseline.noise_bar, 2)} mbar)",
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
    return (
        f"the smoothed maximum is {number(smoothing.p_max_smoothed_bar)} bar; {number(smoothing.p_max_at_half_bar)} "
        f"at half the {setting} and {number(smoothing.p_max_at_twice_bar)} at twice"
    )
