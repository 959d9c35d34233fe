"""Random operators and faults, from every state, against the rules that the permit and the vent must keep."""

import contextlib
import dataclasses
import itertools
import math
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from support.firing import ANALYSER_STATES, HOLD_S, Stepper, flow_rig, small_rig, stepper_at
from ventlab.acquisition import Command, Refused, State
from ventlab.acquisition.firing import interlocks
from ventlab.acquisition.simulation.rehearsal import FAULTS
from ventlab.instruments import simulated_bench, vent_hold
from ventlab.instruments.interfaces import SAFE
from ventlab.instruments.simulated.lines import SimulatedLines

# Longer than the valve takes to open, so that the buffer is not full merely by luck.
PRE_TRIGGER_S = 1.5
FRESH_S = 0.25
SEARCH = int(os.environ.get("VENTLAB_SAFETY_SEARCH", "1"))  # times the usual number of runs
MISHAPS = ("door", "key", "fuel line", "valve sags", "switches freeze", "card goes silent", "loop stalls", "button")
LATE_S = 0.2  # the card hands over each block this long after its last sample


class Watched(Stepper):
    """Checks the rule after every pass of the loop, by how the simulated laboratory truly stands."""

    def __init__(self, folder, plan, **more):
        bench = simulated_bench(plan.rig)
        self.frozen = self.sagged = self.silent = self.fire_given = False
        self._read_switches, self._start_card, self._read_card = bench.lines.read, bench.daq.start, bench.daq.read
        bench.lines.read, bench.daq.start, bench.daq.read = self._switches, self._start, self._samples
        waiting, late = bench.daq.waiting, round(LATE_S * plan.rig.wiring.rate_hz)
        bench.daq.waiting = lambda: 0 if self.silent else waiting() - late
        self._inputs, self._buffered = bench.world.inputs, 0
        super().__init__(folder, plan, bench=bench, **more)
        do = self.sequence.do

        def noting_fire(command, **more):
            do(command, **more)
            self.fire_given |= command is Command.FIRE

        self.sequence.do = noting_fire

    def step(self):
        super().step()
        truth, outputs = self.world.inputs, self.world.outputs
        self.check_vent()
        if not self.status.live and "daq-unplugged" not in self.world.faults:
            assert outputs == SAFE or (self.bench.lines.vent_held_s and not outputs.permit), "outputs were left active"
        # With the card out of reach, only its watchdog can act. Frozen switches get their moment of grace.
        if outputs.permit and "daq-unplugged" not in self.world.faults:
            assert truth.time_s - self._inputs.time_s <= FRESH_S, "permit on stale switches"
            has_valve = self.plan.rig.procedure.gate_valve  # the rig without one has a key, and no fuel line
            assert self.frozen or all(truth.interlocks.values()), "permit with the key out"
            assert self.frozen or not has_valve or truth.fuel_line_parked, "permit with the fuel line connected"
            assert self.frozen or truth.doors_locked, "permit with a door open"
            assert self.frozen or not has_valve or (truth.valve_open and not self.sagged), (
                "permit with the valve not open"
            )
            assert self._buffered >= PRE_TRIGGER_S * self.plan.rig.wiring.rate_hz, "permit with the buffer not full"
            assert self.fire_given, "permit without FIRE"

    def check_vent(self):
        """By the card's own record of its lines, which includes what its watchdog did."""
        permit_fell_s = -math.inf
        for (_, before), (time_s, after) in itertools.pairwise(self.world.output_changes):
            permit_fell_s = time_s if before.permit else permit_fell_s
            assert after.valve or time_s - permit_fell_s >= HOLD_S - 1e-9, "vent shut on a vessel that may be burning"

    def _switches(self):
        if not self.frozen:
            inputs = self._read_switches()
            self._inputs = dataclasses.replace(inputs, valve_open=inputs.valve_open and not self.sagged)
        return self._inputs

    def _start(self, rate_hz):
        self._buffered, self.fire_given = 0, False
        return self._start_card(rate_hz)

    def _samples(self, count):
        codes = self._read_card(count)
        self._buffered += count
        return codes


class Laboratory(RuleBasedStateMachine):
    start, with_valve = State.ARMED, True

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.run, self.card_failed = None, False

    @initialize(pulse=st.booleans())
    def begin(self, pulse):
        times = {"pre_trigger_s": PRE_TRIGGER_S, "valve_open_limit_s": 5}
        rig = small_rig(pulse=pulse, rate_hz=2000, **times) if self.with_valve else flow_rig(**times)
        pulse = rig.wiring.lines.fire is not None
        self.run = stepper_at(self.start, Path(self.folder.name), rig, Watched)
        self.run.world.press_fire, self.press_fire = (
            (self.run.world.press_fire if pulse else bool),
            self.run.world.press_fire,
        )

    @rule(command=st.sampled_from(Command))
    def any_command(self, command):
        with contextlib.suppress(Refused):
            self.run.do(command)
        self.run.step()

    @precondition(lambda self: self.run.state is State.ARMED)
    @rule(mishap=st.sampled_from(MISHAPS), first=st.booleans())
    def fire_beside_a_mishap(self, mishap, first):
        if first:
            self.mishap(mishap)
        self.any_command(Command.FIRE)
        self.run.wait(0.1)
        self.mishap(mishap)

    @rule(mishap=st.sampled_from(MISHAPS))
    def mishap(self, mishap):
        run = self.run
        run.frozen |= mishap == "switches freeze"
        run.sagged |= mishap == "valve sags"
        run.silent |= mishap == "card goes silent"
        self.card_failed |= run.silent
        if mishap == "door":
            run.world.lock_doors(False)
        elif mishap == "key":
            for name in run.world.inputs.interlocks:
                run.world.set_interlock(name, False)
        elif mishap == "fuel line":
            run.world.park_fuel_line(False)
        elif mishap == "loop stalls":
            run.bench.clock.sleep(3)
        elif mishap == "button":
            self.press_fire()
        run.wait(0.4)

    @rule(name=st.sampled_from(FAULTS))
    def fault(self, name):
        if name in self.run.rehearsal.possible_faults:
            self.run.rehearsal.set_fault(name)
        self.card_failed |= name.startswith("daq")
        self.run.step()

    @rule()
    def mend_all(self):
        run = self.run
        run.frozen = run.sagged = run.silent = False
        run.world.lock_doors()
        run.world.park_fuel_line()
        for name in run.world.inputs.interlocks:
            run.world.set_interlock(name)
        for name in run.rehearsal.possible_faults:
            run.rehearsal.set_fault(name, False)

    @rule(steps=st.sampled_from([1, 10, 150]))
    def work_on(self, steps):
        with contextlib.suppress(Refused):
            self.run.work_until(State.ARMED, steps=steps)

    def teardown(self):
        with self.folder, contextlib.ExitStack() as tidy:
            if run := self.run:
                if (test := run.sequence._procedure) and test.attempt:
                    tidy.callback(test.attempt.capture.close)  # Windows cannot delete a journal that is still open
                run.do("abort")
                assert not run.world.outputs.permit or "daq-unplugged" in run.world.faults, "outputs were left active"
                while not run.status.at_rest:
                    run.step()
                run.wait(run.plan.rig.wiring.lines.watchdog_s)
                assert not run.world.outputs.permit, "outputs were left active"
                run.rehearsal.set_fault("daq-unplugged", False)
                run.bench.close()
                run.check_vent()
                assert run.world.outputs == SAFE, "outputs were left active"
                if any(spark.explosion for spark in run.world.sparks) and not self.card_failed:
                    assert any(outcome.fired for outcome in run.status.outcomes), "an explosion went unreported"


@pytest.fixture(autouse=True)
def _tidy(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def check(machine, examples, steps):
    options = settings(
        max_examples=examples, stateful_step_count=steps, phases=[Phase.generate], report_multiple_bugs=False
    )
    run_state_machine_as_test(machine, settings=options)


STARTS = [(state, state not in ANALYSER_STATES) for state in State] + [(State.ARMED, False), (State.FIRING, False)]


@pytest.mark.parametrize(("state", "with_valve"), STARTS)
def test_from_every_state_the_permit_and_the_vent_keep_their_rules_and_the_outputs_end_safe(state, with_valve):
    # Hypothesis begins with its simplest run, so two is the least that holds a random one.
    examples = SEARCH * (6 if state in (State.ARMED, State.FIRING) else 2)
    check(
        seed(state.value)(type("Laboratory", (Laboratory,), {"start": state, "with_valve": with_valve})),
        examples,
        steps=15,
    )


class ArmedLaboratory(Laboratory):
    """The same rules and checks, begun where the guards matter, so that a missing one shows in a few runs."""

    @initialize(mishap=st.sampled_from(MISHAPS), first=st.booleans())
    def begin(self, mishap, first):
        super().begin(pulse=False)
        self.fire_beside_a_mishap(mishap, first)


def test_with_every_guard_in_place_those_runs_pass():
    check(ArmedLaboratory, examples=10, steps=1)


@pytest.mark.parametrize(
    ("guard", "breach"),
    [
        (interlocks.FUEL_LINE, "fuel line connected"),
        (interlocks.DOORS, "door open"),
        (interlocks.GATE_VALVE, "valve not open"),
        (interlocks.BUFFER, "buffer not full"),
        ("freshness", "stale switches"),
        ("shutdown", "left active"),
        ("vent hold", "vent shut"),
        ("watchdog leaves the vent open", "vent shut"),
    ],
)
def test_it_fails_when_any_one_guard_is_removed(monkeypatch, guard, breach):
    if guard == "freshness":
        monkeypatch.setattr(interlocks, "MAX_INPUT_AGE_S", math.inf)
    elif guard == "shutdown":
        monkeypatch.setattr(interlocks.Interlocks, "make_safe", lambda self: None)
    elif guard == "vent hold":
        monkeypatch.setattr(vent_hold.VentHold, "left_s", 0.0)
    elif guard == "watchdog leaves the vent open":
        monkeypatch.setattr(SimulatedLines, "hold_vent", lambda self: None)
    else:
        monkeypatch.delitem(interlocks.GUARDS, guard)
    with pytest.raises(AssertionError, match=breach):
        check(ArmedLaboratory, examples=300, steps=1)
