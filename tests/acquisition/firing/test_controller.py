import dataclasses
import queue
import subprocess
import sys
import tempfile
import threading
import time

import pytest

from support.firing import HOLD_S, pass_spark_test, small_plan, small_rig, wait_for, work_until
from support.labs import bench_rig
from ventlab.acquisition import Refused, State, control
from ventlab.acquisition.capture.rig_lock import hold_rig
from ventlab.acquisition.firing.sequence import Sequence
from ventlab.instruments import simulated_bench
from ventlab.instruments.clock import FastClock
from ventlab.instruments.interfaces import SAFE, VENT_OPEN
from ventlab.rigs import Rig, VentlabError
from ventlab.traces import load_shot


class SwitchedClock(FastClock):
    """Fast through the filling, and real from when the test says so."""

    _real_from_s = None

    def go_real(self):
        self._real_from_s, self.real_time = time.perf_counter(), True

    def now(self):
        return super().now() + (0 if self._real_from_s is None else time.perf_counter() - self._real_from_s)

    def sleep(self, seconds):
        (time.sleep if self.real_time else super().sleep)(max(seconds, 0))


def test_in_real_time_the_card_is_read_and_the_shot_saved_on_their_own_threads(tmp_path, monkeypatch):
    # Working out the simulated explosion holds up the card, and a busy test machine holds up everything.
    monkeypatch.setattr("ventlab.acquisition.firing.attempt.MAX_SILENCE_S", 30)
    monkeypatch.setattr("ventlab.acquisition.firing.interlocks.MAX_INPUT_AGE_S", 30)
    monkeypatch.setattr("ventlab.acquisition.firing.attempt.START_WAIT_S", 60)
    monkeypatch.setattr("ventlab.instruments.simulated.daq.BUFFER_S", 60)
    rig = small_rig(fire_window_s=60, valve_travel_s=60, valve_open_limit_s=600).model_dump()
    rig["wiring"]["lines"]["watchdog_s"] = 30
    plan, clock, threads = small_plan(Rig.checked(rig)), SwitchedClock(), set()
    bench = simulated_bench(plan.rig, clock=clock)
    read = bench.daq.read
    bench.daq.read = lambda count: threads.add(threading.current_thread().name) or read(count)
    pass_spark_test(tmp_path, plan.rig)
    with control(plan, tmp_path, operator="Ada", bench=bench) as controller:
        work_until(controller, State.READY)
        controller._ask(clock.go_real)
        work_until(controller, State.MAKE_SAFE)
        (outcome,) = controller.status.outcomes
    assert outcome.good and load_shot(outcome.file)["PT1"].gaps == ()
    assert threads == {"ventlab capture"}


def test_the_interlocks_are_checked_with_nobody_asking_and_refusals_come_back(tmp_path):
    with control(small_plan(), tmp_path, operator="Ada", simulate=True) as controller:
        for command, said in (("fire", "cannot fire"), ("explode", "no command")):
            with pytest.raises(Refused, match=said):
                controller.send(command)
        controller.change_operator("Grace")
        work_until(controller, State.ARMED)
        assert controller.status.sheet[0].by == "Grace"
        controller.rehearsal.world.lock_doors(False)
        wait_for(lambda: controller.status.state is State.TRIPPED)
        assert controller.rehearsal.world.outputs == SAFE
        controller.send("abort")
        assert controller.status.state is State.ABORTED
    with pytest.raises(Refused, match="has stopped"):
        controller.send("start")


def test_the_loop_never_relies_on_a_simple_queues_timeout(tmp_path, monkeypatch):
    """In Python 3.11 that wait never ends if the thread is held up inside it, and the interlocks go unchecked."""

    class Unwaitable(queue.SimpleQueue):
        def get(self, block=True, timeout=None):
            assert not block
            return super().get(block)

    monkeypatch.setattr(queue, "SimpleQueue", Unwaitable)
    with control(small_plan(), tmp_path, operator="Ada", simulate=True) as controller:
        controller.send("start")
        assert controller.status.state is State.SPARK_TEST


def test_leaving_the_block_while_armed_makes_the_outputs_safe(tmp_path):
    with pytest.raises(KeyboardInterrupt), control(small_plan(), tmp_path, operator="Ada", simulate=True) as controller:
        work_until(controller, State.ARMED)
        raise KeyboardInterrupt
    assert (controller.rehearsal.world.outputs, controller.running) == (SAFE, False)


def assert_vent_was_held(world):
    (fell_s, held), (shut_s, last) = world.output_changes[-2:]
    assert (held, last) == (VENT_OPEN, SAFE) and shut_s - fell_s >= HOLD_S - 1e-9


def test_a_loop_that_can_never_step_again_still_holds_the_vent_and_then_shuts_it(tmp_path, monkeypatch):
    step = Sequence.step
    monkeypatch.setattr(Sequence, "step", lambda sequence: 1 / (not world.sparks) and step(sequence))
    bench = simulated_bench(small_rig())
    world = bench.world
    with pytest.raises(ZeroDivisionError), control(small_plan(), tmp_path, operator="Ada", bench=bench) as controller:
        work_until(controller, State.ARMED)
        controller.send("fire")
        wait_for(lambda: not controller.running)
        assert_vent_was_held(world)


def test_a_fault_in_the_loop_itself_holds_the_vent_and_saves_the_shot(tmp_path, monkeypatch):
    step, failed = Sequence.step, []

    def failing_once(sequence):
        if sequence.state is State.RECORDING and not failed:
            failed.append(True)
            raise ZeroDivisionError
        step(sequence)

    monkeypatch.setattr(Sequence, "step", failing_once)
    pass_spark_test(tmp_path, small_rig())
    rig = control(small_plan(), tmp_path, operator="Ada", simulate=True, unattended=True)
    with pytest.raises(ZeroDivisionError), rig as controller:
        controller.send("start")
        wait_for(lambda: not controller.running)
    assert_vent_was_held(controller.rehearsal.world)
    assert load_shot(controller.status.last_shot)["PT1"].gaps == ()


def test_a_real_rig_is_never_fired_unattended(tmp_path):
    bench = dataclasses.replace(simulated_bench(small_rig()), world=None)
    rig = control(small_plan(), tmp_path, operator="Ada", simulate=True, unattended=True, bench=bench)
    with pytest.raises(VentlabError, match="simulated rig only"), rig:
        pass


HOLDING = """
import sys
from ventlab.acquisition.capture.rig_lock import hold_rig
from ventlab.rigs import load_rig
with hold_rig(load_rig("leeds-200l")):
    print("held", flush=True)
    sys.stdin.read()
"""


def test_two_processes_cannot_hold_one_card_and_a_dead_one_lets_go(tmp_path, monkeypatch):
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with subprocess.Popen([sys.executable, "-c", HOLDING], stdin=-1, stdout=-1) as other:
        assert other.stdout.readline().strip() == b"held"
        with pytest.raises(VentlabError, match="in use by another"), control(small_plan(), tmp_path, operator="Ada"):
            pass
        other.kill()
    with hold_rig(small_rig()), pytest.raises(VentlabError, match="in use"), hold_rig(small_rig()):
        pass


def test_two_rigs_that_share_only_the_card_of_their_outputs_exclude_each_other(tmp_path, monkeypatch):
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    with hold_rig(bench_rig()), pytest.raises(VentlabError, match="in use"), hold_rig(bench_rig(("1/ai", "2/ai"))):
        pass
