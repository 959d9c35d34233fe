"""Published curves, model-labelled from their authors' words. Peaks that the authors pass over may have any name."""

import json
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from ventlab.traces import Channel, load_shot
from ventlab.traces.logs.table import read_log

from ..drawn_shots import changed
from .marks import ANY_NAME, INSIDE_ALONE, RINGING, TWO_PRESSURES, Labelled, Mark


def read_curves(shared_data):
    """Each vented curve's shot, and what its expected.json says."""
    for folder in (shared_data / "measured", shared_data / "curves"):
        expected = json.loads((folder / "expected.json").read_text())
        for row in read_log(folder / "tests.csv"):
            if expected[row.file]["outcome"] == "vented":
                yield load_shot(row.paths, rig=row.rig, conditions=row.conditions, **row.reading), expected[row.file]


def curve_shots(shot, truth, copies=0):
    """The curve as published, and copies that are digitised again, reshaped, or have less known about them."""
    causes = tuple(np.atleast_1d(truth.get("cause", [])).tolist())
    # The same test is in both folders, so both must be held out together.
    explosion = "fm18-centre-old-inout.csv" if shot.name == "fm-centre.csv" else shot.name
    sensors = {1: INSIDE_ALONE, 2: TWO_PRESSURES}[len(shot.channels)]
    found = [Labelled(explosion, sensors, shot, causes, _marks(shot, truth, causes))]
    for seed in range(copies):
        copy = digitised_again(shot, seed)
        if seed % 2:
            copy = replace(copy, channels=copy.channels[:1])
        if seed % 4 == 3:
            copy = replace(copy, conditions=copy.conditions.model_copy(update={"pstat_bar": None}))
        marks = _marks(copy, truth, causes)
        if seed % 3:
            copy = _reshaped(copy, truth["t_max_s"], [seed, len(explosion)])
        inside = copy.channels[0]
        top_s = inside.time_s[inside.values.argmax()]
        names = [name for mark in marks if mark.is_prominent and mark.holds(top_s) for name in mark.names]
        found.append(Labelled(explosion, "some", copy, tuple(names), marks))
    return found


def _reshaped(shot, top_s, seed):
    """Each peak a little higher or lower than it was, as in a repeat of the test. A cover opens as it did."""
    knots_s = top_s * np.arange(0.55, 4, 0.45)
    gains = np.exp(np.r_[0, np.random.default_rng(seed).normal(0, 0.3, len(knots_s) - 1)])
    gain = PchipInterpolator(knots_s, gains)
    return changed(
        shot, **{each.name: lambda t, bar: bar * gain(np.clip(t, knots_s[0], knots_s[-1])) for each in shot.channels}
    )


def _marks(shot, truth, causes):
    top_s, peaks = truth["t_max_s"], truth.get("peaks", {})
    marks = [Mark(causes, 0.93 * top_s, 1.07 * top_s, is_prominent=True)] if causes else []
    for name, ranges in peaks.items():
        if ranges and name not in causes:
            # Where only its height is given, it is the Pfv that comes just before the maximum.
            from_s, to_s = ranges.get("time_s") or ranges.get("s") or (0.75 * top_s, 0.97 * top_s)
            from_s, to_s = 0.97 * from_s, 1.02 * to_s  # reshaping moves a broad top a little
            unseen = name == "Pburst" and not shot.conditions.pstat_bar
            marks.append(Mark((name, RINGING) if unseen else (name,), from_s, to_s, is_prominent=True))
    spoken_for = {*causes, *peaks, "Pac", *["Pburst"] * (not shot.conditions.pstat_bar)}
    return [*marks, Mark(tuple(name for name in ANY_NAME if name not in spoken_for), -np.inf, np.inf, is_silent=True)]


def digitised_again(shot, seed):
    """Other points along the same curve, each a little off, as a second person's clicks would be."""
    rng, channels = np.random.default_rng(seed), []
    for channel in shot.channels:
        known = np.flatnonzero(np.isfinite(channel.values))
        order = known[np.argsort(channel.time_s[known], kind="stable")]
        at = np.sort(np.r_[0, len(order) - 1, rng.uniform(0, len(order) - 1, 2 * len(order))])
        time_s, values = (np.interp(at, range(len(order)), each[order]) for each in (channel.time_s, channel.values))
        values += rng.normal(0, 0.001 * values.max(), len(at))
        channels.append(Channel(channel.name, values, channel.unit, stamps_s=time_s))
    return replace(shot, channels=channels)
