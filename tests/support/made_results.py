"""Results put together directly, so that a report can be tested on findings of any shape."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ventlab.analysis.result.curves import Curve, Curves
from ventlab.analysis.result.flame import Arrival, FlameSpeed
from ventlab.analysis.result.peaks import Peak
from ventlab.analysis.result.result import Result
from ventlab.analysis.result.settings import PEAK_NAMES
from ventlab.rigs import Conditions, Rig
from ventlab.traces import Channel, Shot

LENGTH_M = 0.46
PEAKS = {"Pfv": (0.054, 0.07), "Pext": (0.062, 0.106), "Pmfa": (0.078, 0.037), "Prev": (0.078, 0.037)}
PROBES = {"T1": 0.025, "T2": 0.051, "T3": 0.057, "T4": 0.060}


def peak(time_s, pressure_bar, **changes):
    given = {"form": "peak", "basis": "measured", "evidence": "as it was built"} | changes
    return Peak(time_s=time_s, pressure_bar=pressure_bar, **given)


def result_of(time_s, pressure_bar, probes=None, *, vent=None, outside=None, conditions=None, rig="bench", **findings):
    """A vented shot with this trace. `probes` gives arrival times by name; the one named by `vent` is at the vent."""
    probes, conditions = probes or {}, conditions or Conditions()
    x_m = {name: LENGTH_M * (index + 1) / len(probes) for index, name in enumerate(probes)}
    sensors = [{"name": "P", "role": "inside"}]
    sensors += [{"name": name, "role": "vent" if name == vent else "axis", "x_m": x_m[name]} for name in probes]
    vessel = {"volume_m3": 0.00948, "diameter_m": 0.162, "length_m": LENGTH_M}
    heat = {name: 9 * -np.expm1(-np.clip(time_s - (at_s or np.inf), 0, None) / 0.03) for name, at_s in probes.items()}
    traces = {"P": ("bar", pressure_bar)} | {name: ("mV", values) for name, values in heat.items()}
    shot = Shot(
        tuple(Channel(name, values, unit, stamps_s=time_s) for name, (unit, values) in traces.items()),
        Rig.checked({"name": rig, "vessel": vessel, "sensors": sensors}),
        conditions,
    )
    inside = Curve("P", "bar", time_s, pressure_bar)
    curves = Curves(
        shot,
        inside,
        inside,
        outside=None if outside is None else Curve("P2", "bar", time_s, outside),
        probes={name: Curve(name, "mV", time_s, values) for name, values in heat.items()},
    )
    seen = [name for name, at_s in probes.items() if at_s]
    speeds = [
        FlameSpeed(
            first=a,
            second=b,
            position_m=(x_m[a] + x_m[b]) / 2,
            speed_m_s=(x_m[b] - x_m[a]) / (probes[b] - probes[a]),
            sigma_m_s=0.4,
        )
        for a, b in pairwise(seen)
    ]
    found = {
        "file": "a.csv",
        "outcome": "vented",
        "p_max_bar": np.nanmax(pressure_bar),
        "t_max_s": time_s[np.nanargmax(pressure_bar)],
        "arrivals": {name: at_s and Arrival(time_s=at_s, sigma_s=4e-5) for name, at_s in probes.items()},
        "flame_speeds": speeds,
        "inside_channel": "P",
        "conditions": conditions,
        "rig": rig,
        "kv": shot.setup.kv,
    } | findings
    found["peaks"] = dict.fromkeys(PEAK_NAMES) | found.get("peaks", {})
    return Result(**found).with_curves(curves)


def vented_result(probes=PROBES, rate_hz=10e3, stop_s=0.12, **changes):
    time_s = np.arange(-0.01, stop_s, 1 / rate_hz)
    pressure_bar = sum(bar * np.exp(-(((time_s - at_s) / 0.003) ** 2)) for at_s, bar in set(PEAKS.values()))
    findings = {"cause": "Pext", "peaks": {name: peak(*at) for name, at in PEAKS.items()}, "vent": "T4"} | changes
    return result_of(time_s, pressure_bar, probes, **findings)


def with_curves(result, **changes):
    return result.with_curves(replace(result.curves, **changes))


def on_rig(vessel, sensors, **conditions):
    result, rig = vented_result({}), Rig.checked({"name": "own", "vessel": vessel, "sensors": sensors})
    return with_curves(result, shot=replace(result.curves.shot, rig=rig, conditions=Conditions(**conditions)))
