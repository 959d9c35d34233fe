"""Vented explosions solved with OpenFOAM, and model-labelled from the solved fields. See ../shared/data/README.md."""

import json

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from .marks import ALL_SENSORS, INSIDE_ALONE, PROMINENT, RINGING, TWO_PRESSURES, Labelled, Mark
from .recording import record

PROBES = {"T_axis1": "axis", "T_axis2": "axis", "T_wall": "wall", "T_vent": "vent", "T_out1": "axis", "T_out2": "axis"}


def read_flows(*folders):
    """The usable flows, by seed."""
    paths = [path for folder in folders for path in folder.glob("flow-*.json")]
    flows = [json.loads(path.read_text()) | {"path": path.with_suffix(".parquet")} for path in paths]
    return sorted((flow for flow in flows if flow["usable"]), key=lambda flow: flow["seed"])


def flow_shot(
    flow, sensors, *, inside="p_mid", outside="p_near", kind="thermocouple", scale=1, unstated=(), noise=1, seed=0
):
    """`sensors` is one of the three usual sets, or a list of names. `unstated` lists the settings to leave out."""
    if "table" not in flow:
        flow["table"] = pd.read_parquet(flow["path"]).astype(float)
    table = flow["table"]
    usual = {INSIDE_ALONE: [inside], TWO_PRESSURES: [inside, outside], ALL_SENSORS: [inside, outside, *PROBES]}
    fitted, signals = [], {}
    for name in usual[sensors] if isinstance(sensors, str) else sensors:
        place = flow["positions"][name]
        if name in PROBES:
            fitted.append({"name": name, "role": PROBES[name], "x_m": place["x_m"], "kind": kind})
        else:
            place = {} if "place" in unstated else place
            fitted.append({"name": name, "role": "outside" if name in ("p_near", "p_far") else "inside", **place})
        signals[name] = flow["arrivals_s"][name] if name in PROBES and kind == "switch" else table[name].to_numpy()
    conditions = {key: flow[key] for key in ("fuel", "percent", "ignition", "spark_x_m", "kv", "pstat_bar")}
    conditions |= {"duct_length_m": flow["duct_m"], "obstacles": int(bool(flow["obstacle"]))}
    conditions = {key: value for key, value in conditions.items() if key not in unstated}
    vessel = {key: flow[key] for key in ("diameter_m", "length_m")}
    rng = np.random.default_rng([flow["seed"], seed])
    shot = record(table["time_s"].to_numpy(), signals, fitted, vessel, conditions, rng, scale, noise)
    marks = [Mark(names, from_s * scale, to_s * scale, *kind) for names, from_s, to_s, *kind in _marks(flow, table)]
    return Labelled(
        f"flow {flow['seed']}", sensors if isinstance(sensors, str) else "some", shot, tuple(flow["cause"]), marks
    )


def burning_kg_s(table):
    """What burns inside, which no laboratory measures."""
    gained_kg_s = np.gradient(table["burnt_inside_kg"], table["time_s"])
    return gaussian_filter1d(gained_kg_s + table["burnt_leaving_kg_s"], 4, mode="nearest")


def _marks(flow, table):
    """The listed maxima, and the shoulders that the fields support. The flows list no shoulders themselves."""
    time_s, exit_s = table["time_s"].to_numpy(), flow["events_s"]["flame_at_vent"]
    slack_s, listed = 0.02 * exit_s, set()
    for each in flow["maxima"]:
        listed |= set(each["names"])
        is_prominent = each["prominence_bar"] >= PROMINENT * flow["p_max_bar"]
        yield tuple(each["names"]), each["window_s"][0] - slack_s, each["window_s"][1] + slack_s, is_prominent, False

    def shoulder(name, from_s, to_s, is_plain=False):
        return (name,) if is_plain and name not in listed else (name, RINGING), from_s, to_s, False, True

    if opens_s := flow["events_s"]["cover_opens"]:
        yield shoulder("Pburst", 0.95 * opens_s, 1.2 * opens_s, is_plain=True)
    blast = table["p_mouth"][time_s >= exit_s].idxmax()
    # The vent flow's peak lasts until the pressure outside begins to act.
    acts_s = time_s[:blast][table["p_mouth"][:blast] < 0.5 * table["p_mouth"][blast]].max(initial=exit_s)
    yield shoulder("Pfv", 0.85 * exit_s, max(1.12 * exit_s, acts_s), is_plain=True)
    if (push := table["p_mouth"][blast] / max(table["p_mid"][blast], 1e-6)) > 0.08:
        yield shoulder("Pext", time_s[blast] - 3 * slack_s, time_s[blast] + 5 * slack_s, is_plain=push > 0.25)
    burning = burning_kg_s(table)
    greatest_s = time_s[burning >= 0.75 * burning.max()]
    yield shoulder("Pmfa", max(greatest_s[0], exit_s), greatest_s[-1])


def flow_test_shots(flow):
    """As most laboratories would record it, with each set of sensors."""
    outside = ("p_near", "p_far")[flow["seed"] % 2]
    return [flow_shot(flow, sensors, outside=outside) for sensors in (ALL_SENSORS, TWO_PRESSURES, INSIDE_ALONE)]


def flow_variants(flow):
    """The test shots, and the same flow with other transducers, fewer probes and fewer stated conditions."""
    other = {"outside": ("p_far", "p_near")[flow["seed"] % 2], "kind": "switch", "seed": 1}
    unstated = [("kv",), ("pstat_bar",), ("ignition", "spark_x_m", "duct_length_m"), ("place",)]
    return [
        *flow_test_shots(flow),
        flow_shot(flow, ALL_SENSORS, scale=4, **other),
        flow_shot(flow, TWO_PRESSURES, **other),
        flow_shot(flow, INSIDE_ALONE, inside="p_end", seed=2),
        flow_shot(flow, ["p_mid", *PROBES], **other),
        flow_shot(flow, ["p_mid", "p_near", *PROBES][: (1, 2, 8)[flow["seed"] % 5 % 3]], noise=0),
        flow_shot(
            flow,
            ["p_mid", "p_near", *PROBES][: 2 + 6 * (flow["seed"] // 4 % 2)],
            unstated=unstated[flow["seed"] % 4],
            **other,
        ),
        flow_shot(flow, ["p_mid"], unstated=unstated[flow["seed"] % 3], seed=3),
        flow_shot(flow, ["p_mid"], unstated=("kv", "ignition", "spark_x_m", "duct_length_m"), seed=4),
    ]


def is_kept_for_testing(flow):
    """A third of the flows from seed 100 up are never fitted to, nor looked at while the clues are written."""
    return flow["seed"] >= 100 and flow["seed"] % 3 == 0
