"""The labelled shots of all four sources, analysed as far as the naming of their peaks."""

import pickle
import sys
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ventlab.analysis import Corrections, Settings
from ventlab.analysis.conditioning.record import prepare
from ventlab.analysis.flame.timing import time_flame
from ventlab.analysis.peaks.cause import find_cause
from ventlab.analysis.peaks.naming import Examined, examine, name_peaks
from ventlab.analysis.peaks.observations import observe
from ventlab.analysis.pressure.measurement import measure_pressure
from ventlab.analysis.signals.extrema import highest

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from support.labelled.curves import curve_shots, read_curves
from support.labelled.flows import flow_variants, is_kept_for_testing, read_flows
from support.labelled.marks import Labelled
from support.labelled.shaped import shaped_shots
from support.labelled.twin import twin_shots

SOURCES = ("flows", "shaped", "twin", "curves")
UNSEEN = "unseen flows"
# The tests use seeds from 0, and the accuracy benchmark those from 1000.
SHAPED_SEEDS, TWIN_SEEDS = range(500, 620), range(500, 600)
CURVE_COPIES = 16


@dataclass(frozen=True)
class Example:
    source: str
    labelled: Labelled
    record: Examined

    def named(self, weights):
        """The cause of the maximum, and the peaks."""
        seen, peaks = self.record.seen, name_peaks(self.record, weights)
        return find_cause(peaks, *highest(seen.inside.trace), seen.flame_time_s)[0], peaks


def load_examples(shared_data, more_flows=(), cache=None):
    """`cache` is a folder that keeps what the earlier stages found. Empty it when they change."""
    makers = [("shaped", seed, partial(shaped_shots, seed)) for seed in SHAPED_SEEDS]
    makers += [("twin", seed, partial(twin_shots, seed)) for seed in TWIN_SEEDS]
    makers += [
        (UNSEEN if is_kept_for_testing(flow) else "flows", flow["seed"], partial(flow_variants, flow))
        for flow in read_flows(shared_data / "flow", *more_flows)
    ]
    makers += [
        ("curves", shot.name, partial(curve_shots, shot, truth, CURVE_COPIES))
        for shot, truth in read_curves(shared_data)
    ]
    return [
        Example(source, labelled, examine(seen))
        for source, key, make in makers
        for labelled, seen in _cached(cache and cache / f"{source}-{key}.pickle", make)
    ]


def _cached(path, make):
    if path and path.exists():
        return pickle.loads(path.read_bytes())
    found = [(replace(each, shot=None), seen) for each in make() if (seen := _observed(each.shot))]
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(found))
    return found


def _observed(shot):
    record = prepare(shot)
    flame = time_flame(record, shot.setup, Corrections())
    pressure = measure_pressure(record, flame, shot.setup, Settings())
    return pressure and pressure.figures.outcome == "vented" and observe(record, flame, pressure, shot.setup)
