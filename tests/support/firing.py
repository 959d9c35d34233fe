"""The firing sequence on a small simulated rig, stepped by hand in simulated time."""

import time

from ventlab.acquisition import Command, Plan, State
from ventlab.acquisition.capture.logbook import Logbook
from ventlab.acquisition.capture.shot_folder import Saved
from ventlab.acquisition.firing.controller import LIVE_PERIOD_S
from ventlab.acquisition.firing.sequence import Sequence
from ventlab.acquisition.plans.plan import PlannedTest
from ventlab.acquisition.simulation.rehearsal import Rehearsal
from ventlab.instruments import simulated_bench
from ventlab.rigs import Conditions, Rig, load_rig

METHANE = Conditions(fuel="methane", percent=10, ignition="end", kv=10.9)
FILLING_PERIOD_S = 0.4  # the controller's, with a slow gauge
HOLD_S = 1.0
QUICK = {"leak_test_s": 5, "post_trigger_s": 0.3, "fire_window_s": 1, "valve_travel_s": 2, "vent_hold_s": HOLD_S}


def small_rig(*, pulse=False, rate_hz=5000, **procedure):
    rig = load_rig("leeds-10l").model_dump(exclude_none=True)
    rig["sensors"] = [sensor for sensor in rig["sensors"] if sensor["name"] in ("PT1", "T1", "SPARK")]
    rig["wiring"]["rate_hz"] = rate_hz
    rig["procedure"] |= QUICK | procedure
    if pulse:
        rig["wiring"]["lines"]["fire"] = {"line": "Dev1/port0/line6", "safe": "low"}
    return Rig.checked(rig)


def flow_rig(*, typed=False, **procedure):
    """No gate valve, no fuel line to park, a key switch of its own, and filled against an analyser."""
    rig = small_rig(pulse=True).model_dump(exclude_none=True, exclude={"procedure": {"steps"}})
    rig["procedure"] |= {"gate_valve": False, "filling": "recirculation", "analyser_steady_s": 2} | procedure
    lines = {name: rig["wiring"]["lines"][name] for name in ("doors_locked", "permit", "fire")}
    rig["wiring"] |= {"lines": lines | {"interlocks": {"Firing key": {"line": "Dev1/port0/line7"}}}, "gauge": {}}
    rig["wiring"]["analyser"] = {} if typed else {"channel": "Dev1/ai20", "full_scale_percent": 20}
    return Rig.checked(rig)


def small_plan(rig=None, *, repeats=1, limit_bar=1.0, name="plan"):
    tests = tuple(PlannedTest(number, METHANE, number) for number in range(1, repeats + 1))
    return Plan(rig or small_rig(), tests, limit_bar, name)


def pass_spark_test(folder, rig, *, simulated=True):
    Logbook(folder, rig.name, simulated=simulated).add("spark_test", good=True)


def wait_for(condition):
    deadline_s = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.005)


def work_until(controller, state):
    """As the person at a running controller."""
    while controller.status.state is not state:
        wait_for(lambda: controller.status.waits_for_person)
        status = controller.status
        if status.state is not state and not status.permit and status.waits_for_person:
            controller.send(status.commands[0], step=status.step_number)


class Stepper:
    """What the controller's loop does, with no thread."""

    def __init__(self, folder, plan=None, *, faults=(), spark_tested=True, bench=None):
        self.folder, self.plan = folder, plan or small_plan()
        if spark_tested:
            pass_spark_test(folder, self.plan.rig)
        self.bench = bench or simulated_bench(self.plan.rig)
        self.world = self.bench.world
        self.rehearsal = Rehearsal(self.world, folder, faults)
        self.sequence = Sequence(self.bench, self.plan, self.rehearsal.store, "Ada", {})
        self.hands = True
        self.visited = set()
        self._look()

    @property
    def state(self):
        return self.sequence.state

    def do(self, command, **more):
        try:
            self.sequence.do(Command(command), **more)
        finally:
            self._look()

    def step(self):
        self.bench.clock.sleep(LIVE_PERIOD_S if self.status.live else FILLING_PERIOD_S)
        self.sequence.step()
        self._look()

    def wait(self, seconds):
        until_s = self.bench.clock.now() + seconds
        while self.bench.clock.now() < until_s:
            self.step()

    def work_until(self, *states, steps=5000):
        """As the simulated operator, until one of these states or the end of the test."""
        if self.state in (State.IDLE, State.ABORTED) and self.state not in states:
            self.do("start")
        for _ in range(steps):
            if self.state in states or self.status.at_rest:
                break
            self.rehearsal.command(self.sequence, self.status)
            self._look()
            if self.state not in states:
                self.step()
        return self

    def reach(self, state):
        """Bring about any state of the table."""
        world, before = self.world, _BEFORE.get(state, state)
        if fault := _FAULT.get(state):
            self.rehearsal.set_fault(fault)
        if state is State.UNSAVED:
            self.rehearsal.store.save = lambda shot, journal: _NOWHERE
        self.work_until(before)
        if state in (State.EXCESS_FUEL, State.EXCESS_PRESSURE):
            self.hands = False
            world.set_valve("air", float(state is State.EXCESS_PRESSURE))
            world.set_valve("fuel", 1)
        elif state is State.TRIPPED:
            world.lock_doors(False)
        elif state is State.ABORTED:
            self.do("abort")
        for _ in range(5000):
            if self.state is not state:
                self.step()
        self.hands = True
        assert self.state is state
        return self

    def _look(self):
        self.visited.add(self.state)
        self.status = self.sequence.status()
        if self.hands:
            self.status = self.rehearsal.work(self.status)


ANALYSER_STATES = (State.AIR_CHECK, State.FILL, State.MIXING, State.PURGE, State.PURGE_CHECK)
_NOWHERE = Saved(None, "the disk is full.")
_BEFORE = {
    State.EXCESS_FUEL: State.FUEL,
    State.EXCESS_PRESSURE: State.AIR,
    State.TRIPPED: State.ARMED,
    State.VALVE_LEFT_OPEN: State.ARMED,
    State.ABORTED: State.AIR,
}
_FAULT = {State.LEAK: "leak", State.MISFIRE: "misfire", State.RETRY: "misfire", State.ABANDONED: "misfire"}


def stepper_at(state, folder, rig=None, make=Stepper):
    rig = flow_rig() if state in ANALYSER_STATES and not (rig and rig.procedure.uses_analyser) else rig
    plan = small_plan(rig, limit_bar=0.01 if state is State.OVER_LIMIT else 1.0)
    return make(folder, plan, spark_tested=state is not State.SPARK_TEST).reach(state)
