"""Explosions of ventlab's own twin, model-labelled from what the twin knows of its cover, its flame and its cloud."""

import numpy as np
from scipy.signal import find_peaks

from ventlab.physics.twin import explode
from ventlab.rigs import Conditions, Rig, Setup

from .marks import ALL_SENSORS, INSIDE_ALONE, PROMINENT, RINGING, TWO_PRESSURES, Labelled, Mark
from .recording import record

_PERCENTS = {"methane": (8.5, 11), "propane": (3.8, 4.8), "ethylene": (5.5, 7.5), "hydrogen": (15, 22)}
_LISTED_PROMINENCE = 0.04


def twin_shots(seed):
    """One explosion in a vessel of 5 L to 30 m³, with each set of sensors."""
    rng = np.random.default_rng([seed, 13])
    diameter_m = float(rng.choice([0.162, 0.162, 0.5, 2.4]))
    length_m = diameter_m * rng.uniform(1.3, 3)
    fuel, ignition = str(rng.choice(list(_PERCENTS))), str(rng.choice(["end", "centre", "front"], p=[0.6, 0.35, 0.05]))
    conditions = {"fuel": fuel, "percent": round(rng.uniform(*_PERCENTS[fuel]), 1), "ignition": ignition}
    conditions["kv"] = float(np.exp(rng.uniform(np.log(2.6), np.log(22 if seed % 10 else 120))))
    conditions["pstat_bar"] = float(np.exp(rng.uniform(np.log(0.01), np.log(0.4)))) if rng.random() < 0.3 else None
    vessel = {"diameter_m": diameter_m, "length_m": length_m}
    sensors = [{"name": "inside", "role": "inside"}, {"name": "outside", "role": "outside"}]
    for name, role, place in [("back", "axis", 0.17), ("wall", "wall", 0.5), ("vent", "vent", 1.0)]:
        sensors.append({"name": name, "role": role, "x_m": place * length_m, "kind": "switch"})
    rig = Rig.model_validate({"name": "twin", "vessel": vessel, "sensors": sensors})
    explosion = explode(Setup(rig, Conditions(**conditions)), rng)
    if explosion.flame_at_vent_s is None or (conditions["pstat_bar"] and explosion.burst_s is None):
        return []
    step_s = max(min(explosion.flame_at_vent_s / 600, length_m / 5000), explosion.duration_s / 12_000)
    time_s = np.arange(0, explosion.duration_s, step_s)

    def sampled(name):
        return np.interp(time_s, explosion.time_s, getattr(explosion, name))

    tone_bar = sampled("acoustic_bar") * np.sin(2 * np.pi * sampled("acoustic_cycles"))
    signals = {"inside": sampled("inside_bar") + tone_bar, "outside": sampled("outside_bar"), **explosion.arrivals_s}
    causes, marks = _label(explosion, time_s, sampled)
    return [
        Labelled(f"twin {seed}", name, record(time_s, signals, sensors[:count], vessel, conditions, rng), causes, marks)
        for name, count in ((ALL_SENSORS, 5), (TWO_PRESSURES, 2), (INSIDE_ALONE, 1))
    ]


def _label(explosion, time_s, sampled):
    inside, acoustic, blast = (
        sampled("inside_bar"),
        sampled("acoustic_bar"),
        sampled("outside_bar") - sampled("dump_bar"),
    )
    exit_s, burst_s, wall_s = explosion.flame_at_vent_s, explosion.burst_s or 0.0, explosion.arrivals_s["wall"]
    out = int(np.searchsorted(time_s, max(exit_s, burst_s)))
    slack_s, height_bar, blast_s = 0.03 * exit_s, inside.max(), time_s[blast.argmax()]
    # Once the flame is out, little unburnt gas leaves, so what is lost has burnt.
    burning = -np.gradient(sampled("unburnt_kg")) * (time_s > blast_s)
    tops, found = find_peaks(inside, _LISTED_PROMINENCE * height_bar, prominence=_LISTED_PROMINENCE * height_bar)
    marks, heights, reversals = [], [], 0
    for index, top in enumerate(tops):
        dip = tops[index - 1] + inside[tops[index - 1] : top].argmin() if index else 0
        swings = index > 0 and inside[dip] < 0.5 * inside[top] < 0.5 * inside[:dip].max()
        if time_s[dip] < burst_s and (
            time_s[top] < 1.25 * burst_s or inside[top] < 2 * np.interp(burst_s, time_s, inside)
        ):
            names = ["Pburst"]
        elif time_s[top] < exit_s + slack_s and inside[top] < 1.2 * inside[: out + 1].max():
            names = ["Pfv"] + [RINGING] * bool(swings or inside[top] < 0.9 * inside[top : out + 1].max(initial=0))
        else:
            pushed = blast[dip : top + 1].max() > max(0.5 * blast.max(), 0.15 * inside[top])
            names = ["Pext"] * bool(pushed and time_s[top] - blast_s < 0.25 * exit_s)
            names += ["Pfv"] * bool(dip < out and inside[out] > 0.8 * inside[top])
            reverses = inside[dip] < 0 and time_s[dip] > blast_s
            reversals += reverses
            names += ["Prev"] * bool(reverses and reversals == 1)
            burns_most = burning[dip : top + 1].max() > 0.75 * burning.max() and inside[top] > 1.05 * inside[out] * (
                dip < out
            )
            names += ["Pmfa"] * bool((burns_most and not pushed) or abs(time_s[top] - (wall_s or 0)) < 2 * slack_s)
            names += [RINGING] * bool(
                not names
                or (swings and "Pext" not in names and inside[top] < 0.3 * height_bar)
                or acoustic[top] > 0.15 * height_bar
            )
        prominence = min(found["prominences"][index], inside[top])
        low = np.flatnonzero(inside < inside[top] - 0.25 * prominence)
        from_s, to_s = time_s[low[low < top].max()], time_s[low[low > top].min(initial=len(time_s) - 1)]
        marks.append(Mark(tuple(names), from_s - slack_s, to_s + slack_s, prominence > PROMINENT * height_bar))
        heights.append(inside[top])
    listed = {name for mark in marks for name in mark.names}
    shoulders = [("Pfv", exit_s, True), ("Pext", blast_s, blast.max() > 0.25 * inside[blast.argmax()])]
    shoulders += [("Pburst", 1.1 * burst_s, False), ("Pmfa", wall_s, False)]
    if acoustic.max() > 0.1 * height_bar:
        loud = acoustic > acoustic.max() / 2
        names = ("Pac",) if acoustic.max() > 0.25 * height_bar else ("Pac", RINGING)
        marks.append(Mark(names, time_s[loud][0], time_s[loud][-1], is_prominent=True))
        heights.append((inside + acoustic)[loud].max())
    # A faint oscillation may be taken for ripple, and then the hump beneath it is the highest peak.
    highest_bar = max(heights) if acoustic.max() > 0.25 * height_bar else height_bar
    rivals = [mark for mark, bar in zip(marks, heights, strict=True) if bar > 0.93 * highest_bar]
    for name, at_s, is_plain in shoulders:
        if at_s:
            names = (name,) if is_plain and name not in listed else (name, RINGING)
            marks.append(Mark(names, at_s - 4 * slack_s, at_s + 4 * slack_s, is_shoulder=True))
    return tuple({name: None for mark in rivals for name in mark.names if name != RINGING}), marks
