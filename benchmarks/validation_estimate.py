"""The estimate's track record, and how it does on laboratories and tests that it has not seen."""

import json
from dataclasses import asdict

import numpy as np

from ventlab.physics.estimation.estimate import estimate_by
from ventlab.physics.estimation.track_record import PATH, record_on
from ventlab.rigs import Conditions, MeasuredTest, Rig, Setup


def by_laboratory(tests):
    found = {}
    for test in tests:
        found.setdefault(test.laboratory, []).append(MeasuredTest(test.setup, test.measured_bar))
    return found


def write_track_record(laboratories):
    record = record_on(laboratories)
    rounded = json.loads(json.dumps(asdict(record)), parse_float=lambda text: float(f"{float(text):.4g}"))
    PATH.write_text(json.dumps(rounded, indent=2) + "\n", encoding="utf-8", newline="\n")
    return record


def held_out_records(laboratories):
    """For each laboratory, the weights and the width that the others alone give."""
    return {
        name: record_on({other: own for other, own in laboratories.items() if other != name}) for name in laboratories
    }


def unlearnt(record, tests):
    return [(estimate_by(record, test.setup), test.p_max_bar) for test in tests]


def learnt(record, tests):
    """Each test is estimated from all the others, with the process's settings found anew."""
    others = [[other for other in tests if other is not test] for test in tests]
    return [(estimate_by(record, test.setup, rest), test.p_max_bar) for test, rest in zip(tests, others, strict=True)]


def score(pairs):
    """The cells for: in the interval, above it, the typical error, and the interval's top over its bottom."""
    errors = np.log([found.p_red_bar / bar for found, bar in pairs])
    return [
        f"{sum(found.low_bar <= bar <= found.high_bar for found, bar in pairs)} of {len(pairs)}",
        str(sum(bar > found.high_bar for found, bar in pairs)),
        f"× {np.exp(np.sqrt(np.mean(errors**2))):.2f}",
        f"{np.median([found.high_bar / found.low_bar for found, _ in pairs]):.2g}",
    ]


def flow_tests(folder):
    """Explosions solved with OpenFOAM, which shares no code with the twin."""
    tests = []
    for path in sorted(folder.glob("flow-*.json")):
        if not (flow := json.loads(path.read_text(encoding="utf-8")))["usable"]:
            continue
        vessel = {name: flow[name] for name in ("diameter_m", "length_m")}
        rig = Rig.checked({"name": path.stem, "vessel": vessel, "sensors": [{"name": "p", "role": "inside"}]})
        stated = {name: flow[name] for name in ("fuel", "percent", "kv", "spark_x_m", "pstat_bar")}
        stated |= {"obstacles": 1, "obstacle_blockage": flow["obstacle"]["blockage"]} if flow["obstacle"] else {}
        tests.append(MeasuredTest(Setup(rig, Conditions(**stated, duct_length_m=flow["duct_m"])), flow["p_max_bar"]))
    return tests
