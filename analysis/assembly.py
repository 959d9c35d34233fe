"""The stages' findings, gathered into one Result."""

from functools import partial

import numpy as np

from ..traces import Shot
from ..traces.channel import Floats
from .conditioning.record import Prepared
from .flame.probe import Probe
from .flame.timing import Flame
from .flame.warnings import probe_warnings
from .peaks.missing import what_is_missing
from .pressure.doubts import crest_warnings, outside_warnings
from .pressure.every_transducer import Readings
from .pressure.faint_rise import too_short_warnings
from .pressure.measurement import Pressure
from .result.curves import Curve, Curves, CurvesOnDemand
from .result.result import Outcome, Result
from .result.settings import Settings
from .signals.sampling import Trace

_Axes = dict[tuple[float, float, int], Floats]  # by start, step and length


def assemble(
    shot: Shot, settings: Settings, record: Prepared, flame: Flame, pressure: Pressure | None, readings: Readings
) -> Result:
    setup, inside = shot.setup, record.inside
    outcome, warnings = (pressure.figures.outcome, []) if pressure else _outcome_without_pressure(shot, record, flame)
    warnings = [*shot.warnings, *record.warnings, *warnings, *readings.warnings]
    warnings += outside_warnings(record, readings.by_name) if outcome == "vented" else []
    if pressure:
        warnings += (
            pressure.warnings + pressure.doubts + crest_warnings(pressure.transducer, pressure.figures.p_max_bar)
        )
    warnings += probe_warnings(flame.probes, flame.arrivals, setup, outcome) + flame.speeds.warnings + flame.warnings
    result = Result(
        file=str(shot.path) if shot.path else None,
        outcome=outcome,
        simulated=shot.simulated,
        arrivals=flame.arrivals,
        flame_speeds=flame.speeds.between_probes,
        speeds_from_spark=flame.speeds.from_spark,
        transducers=readings.by_name,
        video=flame.video,
        missing=what_is_missing(record, flame.probes, setup, outcome),
        rig=shot.rig.name if shot.rig else None,
        conditions=shot.conditions,
        volume_m3=setup.volume_m3,
        kv=setup.kv,
        vent_area_m2=setup.vent_area_m2,
        inside_channel=inside and inside.name,
        outside_channel=record.outside.name if record.outside else None,
        rate_hz=float(f"{1 / record.step_s:.9g}"),
        ignition_s=record.ignition.time_s,
        ignition_from=record.ignition.source,
        spark_is_known=record.spark_is_known,
        loggers=shot.loggers,
        prefiltered_hz=shot.prefiltered_hz,
        baseline=inside and inside.baseline,
        settings=settings,
        warnings=warnings,
    )
    if pressure:
        result = result.model_copy(update=vars(pressure.figures))
    return result.with_curves(partial(_curves, shot, record, flame, pressure, readings))


def _outcome_without_pressure(shot: Shot, record: Prepared, flame: Flame) -> tuple[Outcome, list[str]]:
    """Where no transducer was inside, the probes say whether it burned."""
    if record.inside or not (any(flame.arrivals.values()) or (record.outside and record.outside.shape)):
        return "no_ignition", too_short_warnings(record, shot.setup)
    if shot.conditions.vented is None:
        return "vented", ["no vent was stated and no pressure was recorded, so the vessel is taken to be vented"]
    return "closed" if shot.conditions.closed else "vented", []


def _curve(axes_s: _Axes, name: str, unit: str, trace: Trace) -> Curve:
    """Curves on one clock share their time axis."""
    if (clock := (trace.start_s, trace.step_s, len(trace))) not in axes_s:
        axes_s[clock] = trace.time_s
    values = trace.values if trace.lost is None else np.where(trace.lost, np.nan, trace.values)
    return Curve(name, unit, axes_s[clock], values)


def _all_lost(like: Trace) -> Trace:
    return Trace(like.start_s, like.step_s, np.zeros(len(like)), np.ones(len(like), bool))


def _probe_curve(axes_s: _Axes, probe: Probe) -> Curve:
    return _curve(axes_s, probe.signal.name, probe.signal.unit, probe.warming(probe.trace))


def _curves(shot: Shot, record: Prepared, flame: Flame, pressure: Pressure | None, readings: Readings) -> Curves:
    axes_s: _Axes = {}
    curve = partial(_curve, axes_s)
    inside, outside = record.inside, record.outside
    raw = inside.raw if inside else _all_lost(record.main_trace)
    smoothed = pressure.inside.trace if pressure else (inside.clean if inside else raw).averaged(len(raw) // 500)
    name = inside.name if inside else ""
    return Curves(
        shot=shot,
        raw=curve(name, "bar", raw),
        smoothed=curve(name, "bar", smoothed),
        outside_raw=outside and curve(outside.name, "bar", outside.raw),
        outside=curve(outside.name, "bar", pressure.outside.trace)
        if outside and pressure and pressure.outside
        else None,
        probes=CurvesOnDemand({each.signal.name: partial(_probe_curve, axes_s, each) for each in flame.probes}),
        transducers=CurvesOnDemand(
            {name: partial(curve, name, "bar", each.trace) for name, each in readings.smoothed.items()}
        ),
        burning_rate=pressure and pressure.burning_rate,
        pickup_s=record.blanked_s[0],
        event_s=_event_s(pressure) if pressure else _arrivals_span_s(record, flame),
    )


def _event_s(pressure: Pressure) -> tuple[float, float]:
    """From the spark, or the onset if t = 0 is long before it, to where the last peak has died away."""
    figures, smoothed, shape, scale_s = pressure.figures, pressure.inside.trace, pressure.shape, pressure.flame_time_s
    peaks_s = [peak.time_s for peak in (*figures.peaks.values(), *figures.unnamed_peaks) if peak]
    first_s = min(0.0, shape.onset_s) if shape.onset_s < 3 * scale_s else shape.onset_s - scale_s / 2
    last_s = max([figures.t_max_s, *peaks_s]) + (0.7 if figures.outcome == "closed" else 0.45) * scale_s
    return max(first_s - 0.05 * scale_s, smoothed.start_s), min(last_s, smoothed.end_s)


def _arrivals_span_s(record: Prepared, flame: Flame) -> tuple[float, float] | None:
    times_s = [arrival.time_s for arrival in flame.arrivals.values() if arrival]
    if record.inside or not times_s:
        return None
    first_s, last_s = min(0.0, *times_s), max(times_s)
    margin_s = max(last_s - first_s, 20 * record.step_s)
    return max(first_s - 0.05 * margin_s, record.span_s[0]), min(last_s + 0.45 * margin_s, record.span_s[1])
