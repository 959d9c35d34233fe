"""Who may command the rig, with the real sequence behind the desk and a clock that the test turns."""

import math
from types import SimpleNamespace

import pytest

from support.consoles import wait_for
from support.firing import pass_spark_test, small_plan, small_rig
from ventlab.acquisition import Command, Refused, State, control
from ventlab.app.console.state.console_context import Manner, open_room
from ventlab.app.console.state.operator_session import ANSWER_WITHIN_S, STALL_S, Desk, Seat
from ventlab.instruments.interfaces import SAFE


class Room:
    def __init__(self, controller):
        self.rig, self.time_s = controller, 100.0
        self.desk = Desk(controller, 3.0, lambda: self.time_s)
        self.operator, self.watcher = self.open("first"), self.open("second")

    def open(self, browser, tab=None):
        seat = Seat(browser, "here")
        self.desk.arrive(seat, tab or browser)
        return seat

    def press(self, command, seat=None, *, age_s=0.0):
        step = self.rig.status.step_number
        self.desk.command(seat or self.operator, Command(command), step=step, shown_s=self.time_s - age_s)

    def reach(self, state):
        def onward():
            status = self.rig.status
            if status.state is not state and status.waits_for_person:
                self.press(next(name for name in ("start", "tick", "arm", "fire") if name in status.commands))
            return status.state is state

        wait_for(onward, period_s=0.002)

    def disarmed_because(self):
        assert self.outputs == SAFE
        wait_for(lambda: self.rig.status.state is State.READY)
        return self.rig.status.alarm

    @property
    def outputs(self):
        return self.rig.rehearsal.world.outputs


@pytest.fixture
def room(tmp_path):
    plan = small_plan(small_rig(valve_open_limit_s=600, fire_window_s=60))
    pass_spark_test(tmp_path, plan.rig)
    with control(plan, tmp_path, operator="Ada", simulate=True) as controller:
        yield Room(controller)


@pytest.fixture
def armed(room):
    room.reach(State.ARMED)
    assert room.outputs.valve
    return room


def test_heavy_work_does_not_begin_while_the_rig_is_armed(armed):
    with armed.desk.turns.job() as granted:
        assert not granted
    armed.press("disarm")
    armed.disarmed_because()
    with armed.desk.turns.job() as granted:
        assert granted


def test_a_watcher_is_refused_every_command(room, command):
    with pytest.raises(Refused, match="only watches"):
        room.press(command, room.watcher)
    assert room.rig.status.state is State.IDLE


@pytest.mark.parametrize("age_s", [3.1, -1, math.inf, math.nan])
def test_a_click_on_an_old_screen_is_refused(room, age_s):
    with pytest.raises(Refused, match="out of date"):
        room.press("start", age_s=age_s)


def test_a_click_must_name_the_present_step(room):
    room.press("start")
    room.press("tick")
    for step in (0, None):
        with pytest.raises(Refused, match="moved on"):
            room.desk.command(room.operator, Command.TICK, step=step, shown_s=room.time_s)
    assert room.rig.status.step_number == 1


def test_disarm_is_never_too_late(armed):
    armed.desk.command(armed.operator, Command.DISARM, step=0, shown_s=-math.inf)
    assert armed.disarmed_because() == "disarmed by the operator"


def test_it_stays_armed_while_the_page_answers_and_no_longer(armed):
    for _ in range(5):
        armed.time_s += 2.9
        armed.desk.check()
        armed.desk.hear(armed.operator, armed.time_s)
    assert armed.rig.status.state is State.ARMED
    armed.time_s += 3.1
    armed.desk.hear(armed.watcher, armed.time_s)
    armed.desk.hear(armed.operator, armed.time_s + 1000)
    armed.desk.check()
    assert "did not answer" in armed.disarmed_because()


def test_a_page_that_answers_but_lags_counts_as_silent(armed):
    armed.time_s += 10
    armed.desk.hear(armed.operator, armed.time_s - 5)
    armed.desk.check()
    assert "did not answer" in armed.disarmed_because()


@pytest.mark.parametrize("way", ["closed", "reconnected", "reloaded"])
def test_it_disarms_when_the_page_goes_however_soon_it_is_back(armed, way):
    seat = armed.operator
    if way == "reloaded":  # the new page may be there before the old one is missed
        seat = armed.open("first")
    else:
        armed.desk.leave(seat)
    if way == "reconnected":
        armed.desk.arrive(seat, "first")
    assert armed.desk.controls(seat) == (way != "closed")
    with pytest.raises(Refused):
        armed.press("fire", seat)
    armed.desk.check()
    assert "closed, reloaded or cut off" in armed.disarmed_because()
    assert not any(outputs.permit for _, outputs in armed.rig.rehearsal.world.output_changes)


def test_the_permit_drops_when_the_page_goes(armed, monkeypatch):
    monkeypatch.setattr(armed.rig.rehearsal.world, "press_fire", lambda: False)
    armed.press("fire")
    wait_for(lambda: armed.outputs.permit)
    armed.desk.leave(armed.operator)
    armed.desk.check()
    assert not armed.outputs.permit


def test_a_watcher_may_come_and_go_but_not_take_over_while_armed(armed):
    for seat in (armed.watcher, armed.open("first", "another tab")):
        with pytest.raises(Refused, match="while the rig is armed"):
            armed.desk.ask_for_control(seat)
        armed.desk.leave(seat)
    armed.desk.check()
    assert armed.rig.status.state is State.ARMED


def test_closing_makes_the_outputs_safe_and_ends_all_commands(armed):
    armed.desk.close("aborted with Ctrl-C")
    wait_for(lambda: armed.rig.status.state is State.ABORTED)
    assert armed.outputs == SAFE
    with pytest.raises(Refused, match="closing"):
        armed.press("start")


@pytest.mark.parametrize("hand_over", [True, False])
def test_control_passes_only_if_its_holder_agrees(room, hand_over):
    desk = room.desk
    desk.ask_for_control(room.watcher)
    with pytest.raises(Refused):
        desk.answer(room.watcher, hand_over=True)
    desk.answer(room.operator, hand_over=hand_over)
    room.time_s += ANSWER_WITHIN_S
    desk.check()
    assert (desk.controls(room.operator), desk.controls(room.watcher)) == (not hand_over, hand_over)


def test_a_request_that_nobody_answers_is_granted_in_the_end(room):
    room.desk.ask_for_control(room.watcher)
    for wait_s, granted in ((ANSWER_WITHIN_S - 1, False), (1, True)):
        room.time_s += wait_s
        room.desk.check()
        assert room.desk.controls(room.watcher) == granted


def test_arming_ends_a_request(room):
    room.desk.ask_for_control(room.watcher)
    room.reach(State.ARMED)
    room.time_s += ANSWER_WITHIN_S
    room.desk.hear(room.operator, room.time_s)
    room.desk.check()
    assert room.desk.controls(room.operator)
    assert room.desk.asker is None


def test_free_control_goes_to_a_new_tab_but_a_watcher_must_take_it(room):
    room.desk.leave(room.operator)
    reloaded = room.open("second")
    assert not room.desk.controls(reloaded)
    room.desk.ask_for_control(reloaded)
    assert room.desk.controls(reloaded)
    assert not room.desk.controls(room.open("first"))
    room.desk.leave(reloaded)
    assert room.desk.controls(room.open("third"))


def test_naming_the_holders_tab_gives_another_browser_nothing(room):
    assert not room.desk.controls(room.open("second", tab="first"))


def test_only_the_controlling_browser_edits_the_archive(room):
    seats = room.operator, room.open("first", "another tab"), room.watcher
    assert list(map(room.desk.may_edit, seats)) == [True, True, False]
    room.desk.leave(room.operator)
    assert room.desk.may_edit(room.watcher)


def test_a_status_that_stops_coming_is_not_trusted():
    rig, times_s = SimpleNamespace(status=object(), running=True), [0.0]
    desk = Desk(rig, 3.0, lambda: times_s[-1])
    assert not desk.sequence_is_silent()
    times_s.append(STALL_S + 1)
    assert desk.sequence_is_silent()
    rig.status = object()
    assert not desk.sequence_is_silent()
    rig.running = False
    assert desk.sequence_is_silent()


def test_a_rig_that_is_taken_leaves_the_console_for_reviewing(room, tmp_path):
    with open_room(small_plan(), tmp_path, Manner("Ada", True, 1, 3)) as second:
        assert second.desk.controller is None
        assert "in use" in second.why_no_rig[0]


def test_so_does_a_computer_with_no_driver(tmp_path, monkeypatch):
    import nidaqmx.errors
    import nidaqmx.system

    def missing(*_, **__):
        raise nidaqmx.errors.DaqNotFoundError("no installation of NI-DAQmx")

    monkeypatch.setattr(nidaqmx.system.System, "__init__", missing)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))  # where the rig's lock goes
    with open_room(small_plan(), tmp_path, Manner("Ada", False, 1, 3)) as opened:
        assert opened.desk.controller is None
        assert "NI-DAQmx" in " ".join(opened.why_no_rig)
