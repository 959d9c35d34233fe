import html
import re
from dataclasses import replace
from pathlib import Path

import pytest

from support.firing import METHANE, stepper_at
from ventlab.acquisition import State
from ventlab.acquisition.firing.status import GaugeStatus, Lamp, Outcome, PlanEntry, Step, Target
from ventlab.acquisition.plans.forecast import Forecast
from ventlab.acquisition.plans.plan import PlannedTest
from ventlab.app.console.firing import words
from ventlab.app.console.firing.panels import render
from ventlab.app.console.firing.readout import earlier_repeats
from ventlab.instruments.sensor_levels import Level

FILL = Target(111.0, 109.0, 113.0)
VACUUM = Target(50.0, 0.0, 50.0)


def text_of(name, *values):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", render(name, *values))).split())


@pytest.fixture(scope="module")
def ready(tmp_path_factory):
    stepper = stepper_at(State.READY, tmp_path_factory.mktemp("ready"))
    stepper.step()
    return stepper.status


def with_lamp(status, name, text, ok=False):
    return replace(status, lamps=tuple(Lamp(name, ok, text) if lamp.name == name else lamp for lamp in status.lamps))


def test_a_closed_valve_and_an_empty_buffer_are_no_fault_before_arming(ready):
    assert words.ignition_line(ready) == words.Line("Not armed. The permit is off.")
    assert "Gate valve closed ARM opens it" in text_of("lamps", ready)


@pytest.mark.parametrize(
    ("name", "text", "ok"),
    [("Doors", "not locked", False), ("Fuel line", "not known", False), ("Gate valve", "open", True)],
)
def test_what_blocks_ignition_is_said_in_words(ready, name, text, ok):
    line = words.ignition_line(with_lamp(ready, name, text, ok))
    assert line == words.Line(f"Ignition blocked: {name.lower()} {text}.", "heed")


def test_a_permit_that_could_not_be_dropped_is_shown_whatever_the_state(ready):
    assert words.ignition_line(replace(with_lamp(ready, "Doors", "not locked"), permit=True)).tone == "danger"


def test_a_card_lost_while_armed_is_not_called_safe(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.world.set_fault("daq-unplugged")
    run.wait(1)
    assert words.ignition_line(run.status) == words.Line("OUTPUTS NOT KNOWN: switch off the ignition box.", "danger")
    run.world.set_fault("daq-unplugged", False)
    run.wait(2)
    assert words.ignition_line(run.status).text == "Ignition blocked: the trip is not reset."


def test_a_step_that_ventlab_does_is_not_worded_as_an_order(ready):
    assert words.instruction(replace(ready, state=State.OPENING)) == "Wait: ventlab is opening the gate valve."


def test_the_operator_is_told_whether_fire_itself_sparks(ready):
    armed = replace(ready, state=State.ARMED, simulated=False)
    assert "then the rig's own button" in words.instruction(replace(armed, own_button=True))
    assert "at once" in words.instruction(replace(armed, own_button=False))


@pytest.mark.parametrize(
    ("gauge", "said"),
    [
        (GaugeStatus(70.0, None, FILL), "70.0 mbar 41.0 mbar to go Target 111.0 mbar (109.0 to 113.0)"),
        (GaugeStatus(110.0, None, FILL), "not yet steady"),
        (GaugeStatus(110.0, None, FILL, True), "ON TARGET"),
        (GaugeStatus(115.0, None, FILL), "4.0 mbar TOO HIGH"),
        (GaugeStatus(400.0, None, VACUUM), "350.0 mbar to go Target: below 50 mbar"),
        (GaugeStatus(-0.01, None, VACUUM), "absolute 0.0 mbar In range"),
        (GaugeStatus(None, "no answer", FILL), "– mbar No reading No answer."),
        (GaugeStatus(9.0, None, VACUUM, True, 0.2), "+0.20 mbar/min, within the limit"),
        (GaugeStatus(9.0, None, VACUUM, True, -2.5), "-2.50 mbar/min, OVER the limit"),
    ],
)
def test_the_gauge_is_set_against_its_target(ready, gauge, said):
    assert said in text_of("gauge", replace(ready, state=State.FUEL, gauge=gauge), 2.0)


@pytest.mark.parametrize("target", [FILL, VACUUM, Target(1013.0, 1008.0, 1018.0), Target(1013.0, 600.0, 1100.0)])
def test_the_needle_stays_on_its_bar_and_never_runs_backwards(target):
    places = [words.on_scale(mbar / 2, target) for mbar in range(-20, 4000)]
    assert places == sorted(places)
    assert (places[0], places[-1]) == (0, 100)


@pytest.mark.parametrize(
    ("low", "high", "said"), [(0.1, 0.9, "Predicted below"), (0.5, 1.5, "MAY EXCEED"), (1.2, 1.5, "Predicted ABOVE")]
)
def test_the_prediction_stands_beside_the_limit(ready, low, high, said):
    text = text_of("test", replace(ready, forecast=Forecast(low, high, "3 methods")), "rig")
    assert f"{low} to {high} bar Limit 1 bar {said} the limit" in text


@pytest.mark.parametrize(
    ("state", "said"),
    [
        (State.READY, "FUEL IN"),
        (State.MISFIRE, "UNBURNT FUEL IN"),
        (State.VALVE_LEFT_OPEN, "UNBURNT FUEL IN"),
        (State.MAKE_SAFE, "may hold fuel or burnt gas"),
    ],
)
def test_a_live_mixture_is_told_from_burnt_gas_and_the_isolated_gauge_from_the_vessel(ready, state, said):
    status = replace(ready, state=state)
    assert said in text_of("step", status, False)
    assert "not the vessel's pressure" in text_of("gauge", status, 2.0)


@pytest.mark.parametrize("state", [State.FIRING, State.EXCESS_FUEL, State.EXCESS_PRESSURE])
def test_fuel_that_is_certainly_there_is_not_called_possible(ready, state):
    assert words.contents(replace(ready, state=state)).text == "FUEL IN THE VESSEL"


def test_a_plan_stopped_by_its_limit_offers_no_next_test_and_no_comfort(ready):
    stopped = replace(ready, state=State.OVER_LIMIT, forecast=Forecast(0.1, 0.9, "3 methods"))
    text = text_of("test", stopped, "rig")
    assert text.startswith("Held: test 1") and text.endswith("A shot EXCEEDED the limit.")
    assert words.standing(stopped) == "held"


def test_a_gate_valve_that_stays_open_after_a_shot_stands_out(ready):
    assert words.lamp_line(Lamp("Gate valve", True, "open"), replace(ready, state=State.MAKE_SAFE)).tone == "heed"


def test_a_test_s_failure_is_said_once_and_outlasts_its_alarm(ready):
    outcome = Outcome(ready.test, False, "the vessel leaks")
    assert "leaks" not in text_of("outcome", outcome, None, "the vessel leaks")
    assert "leaks" in text_of("outcome", outcome, None, None)


def test_a_broken_channel_shows_no_number():
    assert text_of("levels", [Level("T1", None, "°C", 10.0, "open circuit")], {}) == "T1 FAULT open circuit"


def test_words_from_a_rig_file_are_not_taken_for_markup():
    step = Step(State.PREPARE, "Keep p <b 5 bar & shut.", "<i>Ada", "2026-01-01T10:00:00")
    assert "Keep p <b 5 bar & shut. 10:00:00 <i>Ada" in text_of("sheet", [step], None)


def test_a_long_plan_is_listed_around_its_present_test():
    entries = [PlanEntry(PlannedTest(n, METHANE, n), "done" if n < 5000 else "to do") for n in range(1, 10_001)]
    text = text_of("plan", entries, entries[4999].test, "next", "big")
    assert "4999 of 10000 done" in text
    assert "Test 5000 next" in text
    assert len(text) < 5000


def test_earlier_repeats_are_those_of_the_same_test_alone(ready):
    tests = [PlannedTest(1, METHANE.model_copy(update={"kv": 5.4})), *(PlannedTest(n, METHANE) for n in (2, 3, 4))]
    files = [Path("1.parquet"), Path("2.parquet"), Path("3.parquet"), None]
    plan = tuple(PlanEntry(test, "done", file) for test, file in zip(tests, files, strict=True))
    assert earlier_repeats(replace(ready, plan=plan), Outcome(tests[2], True, None, files[2])) == [files[1]]
