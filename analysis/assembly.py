"""The stages' findings, gathered into one Result."""

from functools import partial

import numpy as np

from ..traces import Shot
from ..traces.channel import Floats
from .conditioning.explosion_outline import Outline
from .conditioning.record import Prepared
from .flame.timing import Flame
from .flame.warnings import probe_warnings
from .peaks.missing import what_is_missing
from .pressure.doubts import crest_warnings, outside_warnings
from .pressure.measurement import Figures, Pressure
from .result.curves import Curve, Curves
from .result.result import Result
from .result.settings import Settings
from .signals.sampling import Trace


def assemble(shot: Shot, settings: Settings, record: Prepared, flame: Flame, pressure: Pressure | None) -> Result:
    setup, inside = shot.setup, record.inside
    outcome = pressure.figures.outcome if pressure else "no_ignition"
    warnings = [*shot.warnings, *record.warnings, *outside_warnings(record, outcome)]
    if pressure:
        warnings += pressure.warnings + pressure.doubts + crest_warnings(inside, pressure.figures.p_max_bar)
    warnings += probe_warnings(flame.probes, flame.arrivals, setup, outcome) + flame.speeds.warnings
    result = Result(
        file=str(shot.path) if shot.path else None,
        outcome=outcome,
        simulated=shot.simulated,
        arrivals=flame.arrivals,
        flame_speeds=flame.speeds.between_probes,
        speeds_from_spark=flame.speeds.from_spark,
        missing=what_is_missing(record, flame.probes, setup, outcome),
        rig=shot.rig.name if shot.rig else None,
        conditions=shot.conditions,
        volume_m3=setup.volume_m3,
        kv=setup.kv,
        vent_area_m2=setup.vent_area_m2,
        inside_channel=inside.name,
        outside_channel=record.outside.name if record.outside else None,
        rate_hz=float(f"{1 / inside.raw.step_s:.9g}"),
        ignition_s=record.ignition.time_s,
        ignition_from=record.ignition.source,
        baseline=inside.baseline,
        settings=settings,
        warnings=warnings,
    )
    if pressure:
        result = result.model_copy(update=vars(pressure.figures))
    return result.with_curves(partial(_curves, shot, record, flame, pressure))


def _curves(shot: Shot, record: Prepared, flame: Flame, pressure: Pressure | None) -> Curves:
    axes_s: dict[tuple[float, float, int], Floats] = {}

    def curve(name: str, unit: str, trace: Trace) -> Curve:
        if (clock := (trace.start_s, trace.step_s, len(trace))) not in axes_s:
            axes_s[clock] = trace.time_s
        values = trace.values if trace.lost is None else np.where(trace.lost, np.nan, trace.values)
        return Curve(name, unit, axes_s[clock], values)

    inside, outside = record.inside, record.outside
    smoothed = pressure.inside.trace if pressure else inside.clean.averaged(len(inside.clean) // 500)
    return Curves(
        shot=shot,
        raw=curve(inside.name, "bar", inside.raw),
        smoothed=curve(inside.name, "bar", smoothed),
        outside_raw=outside and curve(outside.name, "bar", outside.raw),
        outside=curve(outside.name, "bar", pressure.outside.trace)
        if outside and pressure and pressure.outside
        else None,
        probes={
            each.signal.name: curve(each.signal.name, each.signal.unit, each.warming(each.trace))
            for each in flame.probes
        },
        burning_rate=pressure and pressure.burning_rate,
        pickup_s=record.blanked_s[0],
        event_s=pressure and _event_s(pressure.figures, smoothed, pressure.shape, pressure.flame_time_s),
    )


def _event_s(figures: Figures, smoothed: Trace, shape: Outline, scale_s: float) -> tuple[float, float]:
    """From the spark, or the onset if t = 0 is long before it, to where the last peak has died away."""
    peaks_s = [peak.time_s for peak in (*figures.peaks.values(), *figures.unnamed_peaks) if peak]
    first_s = min(0.0, shape.onset_s) if shape.onset_s < 3 * scale_s else shape.onset_s - scale_s / 2
    last_s = max([figures.t_max_s, *peaks_s]) + (0.7 if figures.outcome == "closed" else 0.45) * scale_s
    return max(first_s - 0.05 * scale_s, smoothed.start_s), min(last_s, smoothed.end_s)
