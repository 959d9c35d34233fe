"""One whole test in real time, on a disk that stalls for 5 s at each state of the sequence.

    python benchmarks/stalled_disk.py

For each state it prints the longest time between two checks of the interlocks. It takes about three minutes.
"""

import itertools
import os
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from ventlab.acquisition import Plan, State, control
from ventlab.acquisition.capture.journal import Journal
from ventlab.acquisition.plans.plan import PlannedTest
from ventlab.instruments import simulated_bench
from ventlab.instruments.clock import RealClock
from ventlab.physics import twin
from ventlab.rigs import Conditions, Rig, Setup, load_rig
from ventlab.traces import load_shot

STALL_S = 5.0
TEST = Conditions(fuel="methane", percent=10, ignition="end", kv=5.4)


def main() -> None:
    values = load_rig("leeds-10l").model_dump()
    values["procedure"]["leak_test_s"], values["wiring"]["rate_hz"] = 5, 20_000
    rig = Rig.checked(values)
    explosion = twin.explode(
        Setup(rig, TEST), np.random.default_rng(0)
    )  # beforehand, as a real one takes no working out
    twin.explode = lambda *_: explosion
    bench, checks = simulated_bench(rig, clock=RealClock()), []
    state, stalled_until_s = State.IDLE, 0.0

    def stalling(function):
        def stalled(*given, **named):
            time.sleep(max(0.0, stalled_until_s - time.perf_counter()))
            return function(*given, **named)

        return stalled

    def read(read=bench.lines.read):
        nonlocal state, stalled_until_s
        if controller and controller.status.state is not state:
            state, stalled_until_s = controller.status.state, time.perf_counter() + STALL_S
        checks.append((time.perf_counter(), state))
        return read()

    bench.lines.read, controller = read, None
    for owner, name in ((Path, "open"), (Path, "iterdir"), (Path, "unlink"), (os, "fsync"), (Journal, "_write")):
        setattr(owner, name, stalling(getattr(owner, name)))
    with tempfile.TemporaryDirectory() as folder:
        plan = Plan(rig, (PlannedTest(1, TEST),))
        with control(plan, Path(folder), operator="benchmark", unattended=True, bench=bench) as controller:
            controller.send("start")
            while not controller.status.at_rest:
                time.sleep(0.5)
        (outcome,) = controller.status.outcomes
        whole = outcome.file is not None and not any(channel.gaps for channel in load_shot(outcome.file).channels)

    longest_s: dict[State, float] = defaultdict(float)
    for (before_s, _), (after_s, during) in itertools.pairwise(checks):
        longest_s[during] = max(longest_s[during], after_s - before_s)
    for during, seconds in longest_s.items():
        print(f"{during:16}{1e3 * seconds:6.0f} ms")
    print(f"The shot is {'whole' if whole else 'NOT WHOLE'}. {outcome.reason or 'Nothing tripped.'}")


if __name__ == "__main__":
    main()
