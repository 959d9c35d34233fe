"""The published curves and the flows. The weights were fitted to these, so this guards them and does not test them.

docs/validation-peaks.md has the scores on data that was held out.
"""

import json
from collections import defaultdict

import numpy as np
import pytest

from support.labelled.curves import digitised_again, read_curves
from support.labelled.flows import flow_shot, read_flows
from support.labelled.marks import ALL_SENSORS, INSIDE_ALONE, TWO_PRESSURES, tally
from ventlab.analysis import analyse
from ventlab.traces import load_shot
from ventlab.traces.logs.table import read_log


def faults(result, truth):
    found = [f"cause {result.cause}"] * (result.cause not in truth["cause"])
    found += [f"p_max {result.p_max_bar}"] * (result.p_max_bar != pytest.approx(truth["p_max_bar"], rel=0.05))
    for name, ranges in truth["peaks"].items():
        peak = result.peaks[name]
        if ranges is None:
            is_right = peak is None or peak.confidence < 0.8
        elif peak is None:
            is_right = name in truth["may_be_null"]
        else:
            (low_bar, high_bar), (from_s, to_s) = ranges["bar"], ranges["time_s"]
            is_right = low_bar <= peak.pressure_bar <= high_bar and from_s <= peak.time_s <= to_s
        found += [f"{name}: {peak}"] * (not is_right)
    return found


@pytest.mark.parametrize("seed", [None, 100, 101])
def test_every_published_curve_is_as_its_authors_say(shared_data, seed):
    curves = [(shot, truth) for shot, truth in read_curves(shared_data) if "may_be_null" in truth]
    assert curves
    for shot, truth in curves:
        assert faults(analyse(digitised_again(shot, seed) if seed else shot), truth) == [], shot.name


@pytest.mark.parametrize(
    ("sensors", "cause", "sure", "found"),
    [(ALL_SENSORS, 0.95, 0.8, 0.9), (TWO_PRESSURES, 0.93, 0.75, 0.85), (INSIDE_ALONE, 0.87, 0.6, 0.75)],
)
def test_the_flows(shared_data, sensors, cause, sure, found):
    counts = defaultdict(list)
    for flow in read_flows(shared_data / "flow"):
        labelled = flow_shot(flow, sensors, seed=9)
        result = analyse(labelled.shot)
        for key, marks in tally(labelled, result.cause, result.peaks).items():
            counts[key] += marks
        assert all(peak.explanation and peak.evidence for peak in result.unnamed_peaks)
    least = {"cause": cause, "sure": sure, "found": found, "sure names": 0.93}
    assert {key: share for key in least if (share := np.mean(counts[key])) < least[key]} == {}
    assert np.mean(counts["sure and wrong"]) <= 0.03


def test_other_laboratories_rigs(shared_data):
    expected = json.loads((shared_data / "rigs" / "expected.json").read_text())
    for row in read_log(shared_data / "rigs" / "tests.csv"):
        result = analyse(load_shot(row.paths, rig=row.rig, conditions=row.conditions, **row.reading))
        assert result.cause in expected[row.file]["cause"], row.file
