"""Score the arrivals on simulated flows, recorded as other laboratories would record them.

    python benchmarks/arrivals.py [FOLDER of flow-SEED.json files] [--misses]

The flows are solved with OpenFOAM, and their recorder is ../shared/data/flow/tool/record.py. Neither shares code with
ventlab. Each flow is recorded once with each kind of probe, at 1, 4 or 15 times its size in turn.
"""

import argparse
import runpy
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from ventlab.analysis import analyse
from ventlab.rigs import Conditions, load_rig
from ventlab.rigs.sensors import PROBE_KINDS
from ventlab.traces import load_shot

FLOWS = Path(__file__).parents[2] / "shared" / "data" / "flow"
TOLERANCE_S = 3e-4  # in a vessel of the flow's own size


def marks(arrival, true_s, scale):
    if true_s is None:
        return {"null where no front's middle passes": arrival is None}
    if arrival is None:
        return {"found": False}
    error_s = abs(arrival.time_s - true_s * scale)
    within = {f"within {count} sigma": error_s <= count * arrival.sigma_s for count in (1, 3)}
    return {"found": True, "within 0.3 ms, scaled": error_s <= TOLERANCE_S * scale} | within


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=FLOWS)
    parser.add_argument("--misses", action="store_true", help="list each arrival that is lost or beyond 3 sigma")
    given = parser.parse_args()
    recorder = runpy.run_path(str(FLOWS / "tool" / "record.py"))
    flows = [flow for path in sorted(given.folder.glob("flow-*.json")) if (flow := recorder["load"](path))["usable"]]
    for kind in PROBE_KINDS:
        scores = defaultdict(list)
        for index, flow in enumerate(flows):
            layout = recorder["other_rig"](index) | {"kind": kind}
            with tempfile.TemporaryDirectory() as folder:
                row = recorder["record"](flow, Path(folder), **layout)
                files = [Path(folder, name) for name in row["file"].split(" + ")]
                conditions = Conditions(ignition=row["ignition"], kv=row["kv"])
                result = analyse(load_shot(files, rig=load_rig(Path(folder, row["rig"])), conditions=conditions))
            for name, true_s in flow["arrivals_s"].items():
                marked = marks(result.arrivals[name], true_s, layout["scale"])
                for mark, passed in marked.items():
                    scores[mark].append(passed)
                if given.misses and not marked.get("within 3 sigma", all(marked.values())):
                    print(kind, flow["seed"], layout["scale"], name, true_s, result.arrivals[name])
        print(f"{kind}, {len(flows)} flows")
        for mark, passed in sorted(scores.items()):
            print(f"  {mark}: {np.mean(passed):.1%} of {len(passed)}")


if __name__ == "__main__":
    main()
