"""Rigs with another routine than the Leeds one: no gate valve, an analyser, interlocks and steps of their own."""

import itertools

import pytest

from support.firing import Stepper, flow_rig, small_plan, small_rig, stepper_at
from ventlab.acquisition import Plan, Refused, State
from ventlab.acquisition.firing.plan_needs import procedure_problems
from ventlab.acquisition.plans.plan import PlannedTest
from ventlab.instruments.interfaces import SAFE
from ventlab.rigs import Conditions, Rig, VentlabError, load_rig
from ventlab.traces import load_shot

BLEND = Conditions(fuel="CH4:0.8,H2:0.2", phi=1, ignition="end", kv=10.9)


def changed(rig, **lines):
    values = rig.model_dump()
    values["wiring"]["lines"] |= lines
    return Rig.checked(values)


def plan_of(rig, conditions):
    return Plan(rig, (PlannedTest(1, conditions),), 5.0)


@pytest.mark.parametrize(("filling", "typed"), [("recirculation", False), ("flow", True)])
def test_a_whole_test_against_an_analyser_with_no_gate_valve(tmp_path, filling, typed):
    rig = flow_rig(filling=filling, typed=typed, steps={"fill": ["Ring the bell.", "Start the fan."]})
    run = Stepper(tmp_path, small_plan(rig), spark_tested=False).work_until(State.PREPARE).work_until(State.READY)
    true_percent = run.world.fuel_percent
    assert [lamp.name for lamp in run.status.lamps] == ["Doors", "Firing key", "Pre-trigger buffer"]
    (outcome,) = run.work_until().status.outcomes
    assert outcome.good and not run.status.purge_due and not run.status.notices and run.world.fuel_percent < 0.01

    shot, texts = load_shot(outcome.file), [step.text for step in run.status.sheet]
    assert shot.conditions.percent == pytest.approx(true_percent, abs=0.01) == pytest.approx(10, abs=0.02)
    assert shot.conditions.percent_sigma == pytest.approx(0.02 * 10 / 3**0.5, abs=0.002)
    assert shot.rig == rig and shot.details["mixing"]["typed"] is typed
    assert texts[texts.index("Ring the bell.") + 1] == "Start the fan."
    assert not [text for text in texts if any(word in text for word in ("gate valve", "gauge", "Evacuate"))]


def test_a_film_over_the_vent_of_a_vessel_filled_by_partial_pressures(tmp_path):
    rig = changed(small_rig(gate_valve=False), valve=None, valve_open=None, valve_closed=None)
    run = Stepper(tmp_path, small_plan(rig)).work_until()
    assert run.status.outcomes[0].good and State.LEAK_TEST in run.visited and State.OPENING not in run.visited


def test_a_typed_reading_must_be_given_and_be_on_target(tmp_path):
    run = stepper_at(State.MIXING, tmp_path, flow_rig(typed=True))
    for percent, words in [
        (None, "needs the analyser's reading"),
        *itertools.product((9.79, 10.21, float("nan")), ["9.8 and 10.2"]),
    ]:
        with pytest.raises(Refused, match=words):
            run.do("tick", percent=percent)
    run.do("tick", percent=10.2)
    assert run.status.sheet[run.status.step_number - 1].note == "10.20 %, typed"


def test_a_wired_analyser_cannot_be_overruled_and_must_settle(tmp_path):
    run = stepper_at(State.MIXING, tmp_path)
    with pytest.raises(Refused, match="takes no typed reading"):
        run.do("tick", percent=10)
    while run.world.fuel_percent < 9.9:
        run.step()
    with pytest.raises(Refused, match="must be steady"):
        run.do("tick")


def test_an_analyser_lost_while_the_fuel_flows_has_it_shut_off_first(tmp_path):
    run = stepper_at(State.MIXING, tmp_path)
    run.rehearsal.set_fault("gauge-lost")
    run.wait(6)
    assert (run.state, run.status.step.text) == (State.ABANDONED, "Shut off the fuel.")
    assert not run.work_until().status.purge_due


def test_a_purge_is_not_over_while_the_analyser_finds_fuel(tmp_path):
    run = Stepper(tmp_path, small_plan(flow_rig()), faults=["misfire"]).work_until(State.PURGE_CHECK)
    with pytest.raises(Refused, match=r"below 0\.5 %"):  # a tenth of methane's lower limit
        run.do("tick")
    assert run.status.purge_due


def test_an_interlock_of_the_rigs_own_trips_and_blocks_arming(tmp_path):
    run = stepper_at(State.ARMED, tmp_path, flow_rig())
    run.world.set_interlock("Firing key", False)
    run.wait(0.5)
    assert (run.state, run.status.alarm, run.world.outputs) == (State.TRIPPED, "firing key not confirmed", SAFE)
    with pytest.raises(Refused, match="firing key not confirmed"):
        run.do("reset")
    run.world.set_interlock("Firing key")
    run.do("reset")
    run.world.set_interlock("Firing key", False)
    with pytest.raises(Refused, match="firing key not confirmed"):
        run.do("arm")


def test_with_no_gate_valve_a_rig_left_armed_disarms(tmp_path):
    run = stepper_at(State.ARMED, tmp_path, flow_rig(valve_open_limit_s=2))
    run.wait(3)
    assert (run.state, run.status.alarm) == (State.READY, "the rig was armed for over 2 s")


@pytest.mark.parametrize(
    ("rig", "words"),
    [
        (changed(flow_rig(), doors_locked=None, interlocks={}), "declares no interlock"),
        (changed(small_rig(filling="flow"), doors_locked=None, fuel_line_parked=None), "declares no interlock"),
        (small_rig(gate_valve=False), "an interlock is never passed over"),
    ],
)
def test_a_rig_that_could_spark_unguarded_is_refused_even_in_a_simulation(tmp_path, rig, words):
    with pytest.raises(VentlabError, match=words):
        Stepper(tmp_path, small_plan(rig))


@pytest.mark.parametrize("name", ["Doors", "doors_locked", "Gate valve", " "])
def test_no_interlock_can_take_the_place_of_another(name):
    with pytest.raises(VentlabError, match="cannot be named"):
        changed(small_rig(), interlocks={name: {"line": "Dev1/port1/line0"}})


def test_a_blend_is_admitted_gas_by_gas(tmp_path):
    run = Stepper(tmp_path, plan_of(small_rig(), BLEND)).work_until()
    shot = load_shot(run.status.outcomes[0].file)
    fuel_mbar = BLEND.percent / 100 * 1013.25
    expected = {"hydrogen": 0.2 * fuel_mbar, "methane": 0.8 * fuel_mbar}
    assert shot.details["mixing"]["gases_mbar"] == pytest.approx(expected, abs=0.1)
    assert shot.conditions.percent == pytest.approx(BLEND.percent, abs=0.03)
    assert [step.text.split()[1] for step in run.status.sheet if step.state is State.FUEL] == list(expected)


def test_what_one_analyser_cannot_measure_is_refused():
    assert "cannot tell the gases" in procedure_problems(plan_of(flow_rig(), BLEND))[0]
    assert procedure_problems(plan_of(flow_rig(blends_premixed=True), BLEND)) == []
    hydrogen = Conditions(fuel="hydrogen", percent=30, ignition="end", kv=5)
    rig = flow_rig().model_dump()
    rig["wiring"]["analyser"]["fuel"] = "CH4"
    misread, out_of_range = procedure_problems(plan_of(Rig.checked(rig), hydrogen))
    assert "calibrated for methane" in misread and "reads up to 20 %" in out_of_range


def test_a_rig_that_uses_no_new_setting_is_stored_without_them():
    stored = load_rig("leeds-10l").model_dump()
    assert not {"gate_valve", "filling", "vent_hold_s"} & stored["procedure"].keys()
    assert "analyser" not in stored["wiring"] and "interlocks" not in stored["wiring"]["lines"]
