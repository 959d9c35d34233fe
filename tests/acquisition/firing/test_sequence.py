import dataclasses
import tempfile
from functools import partial

import numpy as np
import pytest

from support.firing import HOLD_S, METHANE, Stepper, small_plan, small_rig, stepper_at
from support.slow_disk import STALL_S, SlowDiskStepper
from ventlab.acquisition import Command, Refused, State
from ventlab.acquisition.capture.logbook import Logbook
from ventlab.acquisition.firing.saving import VALVE_MOVED
from ventlab.acquisition.firing.states import TABLE, check_change
from ventlab.instruments.interfaces import SAFE, VENT_OPEN, InstrumentError, Outputs
from ventlab.instruments.simulated.world import Spark
from ventlab.rigs import Rig
from ventlab.traces import load_shot


@pytest.mark.parametrize("pulse", [False, True])
def test_a_whole_test_from_spark_test_to_third_purge(tmp_path, pulse):
    run = Stepper(tmp_path, small_plan(small_rig(pulse=pulse)), spark_tested=False).work_until(State.READY)
    assert run.status.spark_test
    run.work_until(State.PREPARE).work_until(State.READY)
    true_percent = run.world.fuel_percent
    run.work_until()

    (outcome,) = run.status.outcomes
    assert (run.state, outcome.good, run.world.outputs) == (State.FINISHED, True, SAFE)
    assert [spark.explosion is not None for spark in run.world.sparks] == [False, True]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["logbook.jsonl", "simulated-0001.parquet"]
    assert sum(step.state is State.PURGE_REFILL for step in run.status.sheet) == 3
    assert run.world.fuel_percent == 0

    shot = load_shot(outcome.file)
    assert (shot.simulated, shot.warnings, shot.conditions.kv) == (True, (), METHANE.kv)
    assert shot["PT1"].time_s[[0, -1]] == pytest.approx([-0.2, 0.3], abs=3e-4)
    assert shot["SPARK"].time_s[np.argmax(shot["SPARK"].values > 1)] == pytest.approx(0, abs=1e-9)
    assert 0.005 < shot.conditions.percent_sigma < 0.03
    assert shot.conditions.percent == pytest.approx(true_percent, abs=2 * shot.conditions.percent_sigma)
    operators = {tick["state"]: tick["operator"] for tick in shot.tick_sheet}
    assert [operators[state] for state in ("fuel", "ready", "armed", "leak_test")] == ["Ada", "Ada", "Ada", "ventlab"]
    times = [tick["time"] for tick in shot.tick_sheet]
    assert times == sorted(times) and times[0] < times[-1]


@pytest.mark.parametrize("state", State)
def test_in_every_state_with_a_stalled_disk_commands_keep_to_the_table_and_abort_is_obeyed(
    tmp_path, state, monkeypatch
):
    run = stepper_at(state, tmp_path, make=partial(SlowDiskStepper, monkeypatch=monkeypatch))
    for command in set(Command) - set(TABLE[state].commands):
        with pytest.raises(Refused, match=f"cannot {command}"):
            run.do(command)
    run.do("abort")
    assert run.world.outputs == (VENT_OPEN if state in (State.FIRING, State.RECORDING) else SAFE)
    run.wait(HOLD_S + 0.1)
    assert run.world.outputs == SAFE
    changes = len(run.world.output_changes)
    run.wait(2 * STALL_S)
    assert run.status.at_rest and len(run.world.output_changes) == changes
    assert not run.bench.daq.streaming and run.direct_uses == []


def test_no_fuel_is_asked_for_until_the_logbook_holds_that_it_may_be_in(tmp_path, monkeypatch):
    run = SlowDiskStepper(tmp_path, small_plan(), monkeypatch).work_until(State.FUEL)
    assert Logbook(tmp_path, run.plan.rig.name, simulated=True).unpurged


def test_a_change_that_the_table_lacks_is_a_fault():
    with pytest.raises(RuntimeError, match="no way from tripped to firing"):
        check_change(State.TRIPPED, State.FIRING)
    assert [state for state, row in TABLE.items() if State.FIRING in row.leads_to] == [State.ARMED]


def test_arming_alone_never_permits_ignition(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.wait(5)
    assert not run.world.press_fire()
    assert not any(outputs.permit for _, outputs in run.world.output_changes)


def test_disarming_closes_the_valve_keeps_no_file_and_allows_arming_again(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.do("disarm", reason="the browser went away")
    assert run.world.outputs == SAFE
    run.wait(0.3)
    assert (run.state, run.status.alarm) == (State.READY, "the browser went away")
    assert [path.name for path in tmp_path.iterdir()] == ["logbook.jsonl"]
    with pytest.raises(Refused, match="does not report closed"):
        run.do("arm")
    assert run.work_until().status.outcomes[0].good


def test_a_trip_latches_until_it_is_put_right_and_reset(tmp_path):
    run = stepper_at(State.TRIPPED, tmp_path)
    assert run.status.alarm == "doors not locked"
    with pytest.raises(Refused, match="doors not locked"):
        run.do("reset")
    run.world.lock_doors()
    run.wait(3)
    assert (run.state, run.world.outputs) == (State.TRIPPED, SAFE)
    run.do("reset")
    (outcome,) = run.work_until().status.outcomes
    assert outcome.good
    assert "cut short: doors not locked" in [tick["note"] for tick in load_shot(outcome.file).tick_sheet]


def test_fire_reads_the_switches_again(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.world.park_fuel_line(False)
    with pytest.raises(Refused, match="fuel line not parked"):
        run.do("fire")
    assert run.world.outputs == SAFE


def test_a_stalled_loop_trips_through_the_watchdog(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.bench.clock.sleep(2.5)
    assert run.world.outputs == SAFE
    run.wait(0.5)
    assert run.state is State.TRIPPED and "watchdog" in run.status.alarm


@pytest.mark.parametrize("error", [InstrumentError, OSError])
def test_outputs_that_cannot_be_written_are_said_and_tried_again(tmp_path, monkeypatch, error):
    def broken(outputs):
        raise error("the cable is out.")

    run = stepper_at(State.ARMED, tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(run.bench.lines, "write", broken)
        run.do("abort")
        assert "may not be safe" in run.status.notices[0]
    run.step()
    assert (run.world.outputs, run.status.notices) == (SAFE, ())


def test_the_valves_open_time_adds_up_over_attempts(tmp_path):
    run = stepper_at(State.ARMED, tmp_path, small_rig(valve_open_limit_s=6))
    run.wait(3)
    run.do("disarm")
    run.work_until(State.ARMED).wait(3)
    assert run.state is State.VALVE_LEFT_OPEN
    assert run.status.outcomes[0].reason == "the gate valve was open for over 6 s"


def test_a_tick_needs_the_gauge_steady_on_target_and_the_step_that_was_seen(tmp_path):
    run = stepper_at(State.FUEL, tmp_path)
    target = run.status.gauge.target
    assert target.aim_mbar - run.world.pressure_mbar == pytest.approx(101.3, abs=0.1)
    with pytest.raises(Refused, match="must be steady between"):
        run.do("tick")
    run.work_until(State.ISOLATE)
    seen = run.status.step_number
    run.do("tick", step=seen)
    with pytest.raises(Refused, match="moved on"):
        run.do("tick", step=seen)


def test_the_thesis_example_1016_mbar_takes_101_6_mbar_of_methane(tmp_path):
    run = Stepper(tmp_path)
    run.world.ambient_mbar = run.world._vessel.ambient_mbar = 1016
    run.work_until(State.FUEL)
    assert run.status.gauge.target.aim_mbar - run.world.pressure_mbar == pytest.approx(101.6, abs=0.06)


def test_a_pump_left_running_cannot_pass_the_leak_test(tmp_path):
    run = stepper_at(State.LEAK_TEST, tmp_path)
    run.world.set_valve("pump", 0.3)
    assert "pump is not isolated" in run.work_until().status.outcomes[0].reason


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        (State.EXCESS_FUEL, "excess fuel"),
        (State.EXCESS_PRESSURE, "excess initial pressure"),
        (State.VALVE_LEFT_OPEN, "gate valve was open"),
        (State.MISFIRE, "pressure did not rise"),
    ],
)
def test_a_spoilt_mixture_is_purged_and_the_test_stays_to_do(tmp_path, state, reason):
    run = stepper_at(state, tmp_path).work_until()
    (outcome,) = run.status.outcomes
    assert not outcome.fired and reason in outcome.reason
    assert (run.state, run.status.purge_due, run.status.plan[0].standing) == (State.IDLE, False, "to do")
    assert run.world.fuel_percent < 0.001


def test_the_laboratorys_own_steps_are_followed(tmp_path):
    run = stepper_at(State.EXCESS_FUEL, tmp_path, small_rig(steps={"excess_fuel": ["Ring the bell."]}))
    assert run.status.step.text == "Ring the bell."


def test_a_misfire_is_kept_and_may_be_tried_again(tmp_path):
    run = stepper_at(State.MISFIRE, tmp_path)
    run.rehearsal.set_fault("misfire", False)
    (outcome,) = run.work_until().status.outcomes
    assert outcome.good and load_shot(outcome.file).details["attempt"] == 2
    assert len(list(tmp_path.glob("*.parquet"))) == 2


def test_the_record_is_kept_when_no_spark_comes(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.hands = False
    run.do("fire")
    run.wait(4)
    assert (run.state, run.status.alarm) == (State.MISFIRE, "misfire: no spark")
    shot = load_shot(tmp_path / "simulated-0001.parquet")
    assert shot.trigger_s is None and shot["PT1"].time_s[-1] > 0.2 + 1 + 0.3


def test_an_explosion_with_no_spark_signal_is_no_misfire(tmp_path):
    (outcome,) = Stepper(tmp_path, small_plan(small_rig(spark_threshold_v=50))).work_until().status.outcomes
    assert outcome.fired and "no spark signal" in outcome.reason
    assert outcome.peak_bar > 0.05


def test_a_flame_that_raises_too_little_pressure_is_no_misfire(tmp_path):
    run = Stepper(tmp_path, small_plan(small_rig(ignition_rise_bar=5))).work_until()
    assert run.status.outcomes[0].good and State.MISFIRE not in run.visited


def test_a_clipped_shot_is_kept_but_does_not_count(tmp_path):
    rig = small_rig().model_dump()
    rig["sensors"][0]["range_bar"] = (0, 1.05)
    run = Stepper(tmp_path, small_plan(Rig.checked(rig))).work_until()
    assert "transducer's range" in run.status.outcomes[0].reason
    assert run.status.last_shot.exists() and run.status.plan[0].standing == "to do"


def test_a_failed_spark_test_stops_the_day_before_any_fuel(tmp_path):
    run = Stepper(tmp_path, small_plan(small_rig(spark_threshold_v=50)), spark_tested=False).work_until()
    assert run.status.outcomes[0].reason == "in the daily spark test, misfire: no spark"
    assert State.FUEL not in run.visited
    assert not Logbook(tmp_path, run.plan.rig.name, simulated=True).spark_tested_today


def test_an_abort_just_after_the_spark_keeps_the_whole_shot(tmp_path):
    run = stepper_at(State.FIRING, tmp_path)
    while not run.world.sparks:
        run.step()
    run.do("abort")
    run.wait(HOLD_S + 0.5)
    (outcome,) = run.status.outcomes
    assert (run.state, outcome.fired, run.status.purge_due) == (State.ABORTED, True, True)
    assert load_shot(outcome.file)["PT1"].gaps == ()


def test_a_door_that_opens_on_a_burning_vessel_is_reported_and_the_shot_is_still_vented(tmp_path):
    run = stepper_at(State.RECORDING, tmp_path)
    run.world.lock_doors(False)
    run.wait(0.5)
    assert (run.world.outputs, run.status.alarm) == (VENT_OPEN, "doors not locked")
    assert run.status.seconds_left == pytest.approx(HOLD_S - 0.5, abs=0.05)
    (outcome,) = run.work_until().status.outcomes
    assert outcome.reason == "it tripped as it fired: doors not locked"
    assert run.status.plan[0].standing == "done" and load_shot(outcome.file).warnings == ()


@pytest.mark.parametrize("since", [State.FIRING, State.RECORDING])
@pytest.mark.parametrize(("seconds", "reason"), [(0.06, None), (0.5, VALVE_MOVED)])
def test_a_shaken_switch_spoils_no_shot_but_a_valve_that_moves_does(tmp_path, monkeypatch, since, seconds, reason):
    run = stepper_at(since, tmp_path, small_rig(post_trigger_s=0.6))
    while not run.world.sparks:
        run.step()
    read = run.bench.lines.read
    with monkeypatch.context() as patch:
        patch.setattr(run.bench.lines, "read", lambda: dataclasses.replace(read(), valve_closed=True))
        run.wait(seconds)
    assert run.world.outputs == VENT_OPEN
    (outcome,) = run.work_until().status.outcomes
    assert (outcome.reason, run.status.plan[0].standing) == (reason, "to do" if reason else "done")


def test_a_spark_without_the_permit_holds_the_vent_too(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.world.sparks.append(Spark(run.bench.clock.now(), None))
    run.wait(HOLD_S)
    assert run.world.outputs == VENT_OPEN and "without the permit" in run.status.alarm
    run.wait(1)
    assert (run.state, run.world.outputs) == (State.TRIPPED, SAFE)


def test_a_vessel_whose_every_transducer_is_dead_cannot_be_armed(tmp_path):
    run = stepper_at(State.READY, tmp_path)
    run.world.dead_weights_bar["PT1"] = 0.0  # as with no supply
    with pytest.raises(Refused, match=r"would not be recorded\. PT1: it reads -?0\.0"):
        run.do("arm")
    run.world.dead_weights_bar.clear()
    run.do("arm")


def test_a_fuel_valve_that_is_not_quite_shut_cannot_be_ticked(tmp_path):
    run = stepper_at(State.FUEL, tmp_path)
    run.hands = False
    run.world.set_valve("fuel", 0.1)  # 1 mbar/s
    while run.world.pressure_mbar < run.status.gauge.target.aim_mbar:
        run.step()
    with pytest.raises(Refused, match="must be steady"):
        run.do("tick")


def test_a_gauge_lost_while_the_fuel_flows_has_it_shut_off_first(tmp_path):
    run = stepper_at(State.FUEL, tmp_path)
    run.rehearsal.set_fault("gauge-lost")
    run.wait(6)
    assert (run.state, run.status.step.text) == (State.ABANDONED, "Shut off the fuel.")


def test_a_purge_left_from_another_day_can_be_finished_though_the_weather_has_changed(tmp_path):
    Logbook(tmp_path, small_rig().name, simulated=True).add("fuel_in", ambient_mbar=975)
    assert Stepper(tmp_path).work_until().status.outcomes[0].good


@pytest.mark.parametrize("fault", ["daq-overrun", "daq-unplugged"])
def test_a_card_that_fails_keeps_the_part_recorded_and_marks_the_gap(tmp_path, fault):
    run = stepper_at(State.RECORDING, tmp_path)
    run.wait(0.06)
    run.rehearsal.set_fault(fault)
    (outcome,) = run.work_until().status.outcomes
    assert outcome.fired and "not whole" in outcome.reason
    channel = load_shot(outcome.file)["PT1"]
    ((first, stop),) = channel.gaps
    assert 0.06 < channel.time_s[first] < 0.15 and stop == len(channel)
    assert np.isfinite(channel.values[:first]).all() and np.isnan(channel.values[first:]).all()
    # Lines that are out of reach are left to the watchdog, which keeps the vent open.
    assert run.world.outputs == (VENT_OPEN if fault == "daq-unplugged" else SAFE)
    assert run.status.plan[0].standing == "to do"


def test_a_full_disk_leaves_the_flame_its_vent_and_the_whole_shot_is_saved_elsewhere(
    tmp_path, tmp_path_factory, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(elsewhere := tmp_path_factory.mktemp("elsewhere")))
    run = Stepper(tmp_path, faults=["disk-full"]).work_until(State.RECORDING)
    run.wait(0.1)
    assert run.world.outputs == Outputs(valve=True)
    (outcome,) = run.work_until().status.outcomes
    assert "disk is full" in outcome.reason and str(outcome.file) in outcome.reason
    assert outcome.file.is_relative_to(elsewhere) and load_shot(outcome.file)["PT1"].gaps == ()


def test_a_shot_that_fits_nowhere_is_held_until_it_does(tmp_path):
    run = stepper_at(State.UNSAVED, tmp_path)
    run.do("retry")
    run.step()
    assert (run.state, run.status.alarm) == (State.UNSAVED, "the disk is full.")
    del run.rehearsal.store.save
    run.do("retry")
    run.step()
    assert run.state is State.MAKE_SAFE and run.status.outcomes[0].good


def test_a_disk_that_is_already_full_trips_before_the_valve_opens(tmp_path, monkeypatch):
    run = stepper_at(State.READY, tmp_path)
    monkeypatch.setattr(type(run.rehearsal.store), "full", True)
    run.do("arm")
    run.wait(0.5)
    assert run.state is State.TRIPPED and "disk is full" in run.status.alarm and not run.world.output_changes
    assert not run.bench.daq.streaming and not list(tmp_path.glob("*.journal"))


def test_a_restart_never_resumes_a_firing_and_purges_first(tmp_path):
    stepper_at(State.ARMED, tmp_path).bench.close()
    again = Stepper(tmp_path)
    assert (again.state, again.status.purge_due) == (State.IDLE, True)
    assert "ventlab recover" in again.status.notices[0]
    again.work_until(State.PREPARE)
    assert [step.state for step in again.status.sheet[: again.status.step_number]].count(State.PURGE_REFILL) == 3
    assert again.work_until().status.outcomes[0].file.name == "simulated-0002.parquet"


def test_an_interrupted_plan_goes_on_from_the_next_test_and_reuses_no_name(tmp_path):
    plan = small_plan(repeats=3)
    Stepper(tmp_path, plan).work_until().status.last_shot.unlink()
    again = Stepper(tmp_path, plan)
    assert [entry.standing for entry in again.status.plan] == ["done", "to do", "to do"]
    again.do("skip")
    outcome = again.work_until().status.outcomes[0]
    assert (outcome.test.number, outcome.file.name) == (3, "simulated-0002.parquet")


def test_a_shot_over_the_limit_stops_the_plan_until_the_limit_is_raised(tmp_path):
    plan = small_plan(repeats=2, limit_bar=0.02)
    run = Stepper(tmp_path, plan).work_until()
    assert run.state is State.OVER_LIMIT and "over the limit of 0.02 bar" in run.status.outcomes[0].reason
    assert not run.status.purge_due
    assert Stepper(tmp_path, plan).state is State.OVER_LIMIT
    assert Stepper(tmp_path, dataclasses.replace(plan, pressure_limit_bar=1)).status.test.number == 2


def test_the_status_holds_what_a_screen_needs_and_never_changes(tmp_path):
    run = stepper_at(State.READY, tmp_path)
    run.wait(1.5)
    status = run.status
    assert {lamp.name: lamp.text for lamp in status.lamps if not lamp.ok} == {
        "Gate valve": "closed",
        "Pre-trigger buffer": "not full",
    }
    assert {level.name: level.unit for level in status.levels} == {"PT1": "bar", "T1": "°C", "SPARK": "V"}
    assert status.levels[0].value == pytest.approx(1.013, abs=0.02)
    before = repr(status)
    run.work_until()
    assert repr(status) == before


def test_a_gate_valve_that_does_not_close_is_pointed_out(tmp_path):
    run = stepper_at(State.RECORDING, tmp_path)
    run.world.set_fault("valve-stuck")
    run.work_until(State.MAKE_SAFE)
    assert not run.status.notices
    run.wait(run.plan.rig.procedure.valve_travel_s + 1)
    assert "gate valve has not closed" in run.status.notices[0]
    run.world.set_fault("valve-stuck", False)
    run.wait(2)
    assert not run.status.notices


def test_a_retry_is_not_offered_once_none_is_left(tmp_path):
    run = stepper_at(State.RETRY, tmp_path).work_until(State.MISFIRE)
    assert run.status.commands == ("abandon", "abort")
    assert State.READY not in {step.state for step in run.status.sheet[run.status.step_number :]}
    with pytest.raises(Refused, match="all that is allowed"):
        run.do("retry")


@pytest.mark.parametrize("command", ["abandon", "abort"])
def test_giving_up_on_an_unsaved_shot_still_saves_it_if_there_is_room(tmp_path, command):
    run = stepper_at(State.UNSAVED, tmp_path)
    del run.rehearsal.store.save
    run.do(command)
    run.step()
    assert load_shot(run.status.outcomes[0].file).simulated
