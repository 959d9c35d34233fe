"""Who may command the rig, with the real sequence behind the session and a clock that the test turns."""

import math
from types import SimpleNamespace

import pytest

from support.consoles import wait_for
from support.firing import pass_spark_test, small_plan, small_rig
from ventlab.acquisition import Command, Refused, State, control
from ventlab.app.console.state.console_context import ConsoleOptions, open_console
from ventlab.app.console.state.operator_session import ANSWER_WITHIN_S, STALL_S, OperatorSession, Viewer
from ventlab.instruments.interfaces import SAFE


class ConsoleContext:
    def __init__(self, controller):
        self.rig, self.time_s = controller, 100.0
        self.session = OperatorSession(controller, 3.0, lambda: self.time_s)
        self.operator, self.watcher = self.open("first"), self.open("second")

    def open(self, browser, tab=None):
        viewer = Viewer(browser, "here")
        self.session.arrive(viewer, tab or browser)
        return viewer

    def press(self, command, viewer=None, *, age_s=0.0):
        step = self.rig.status.step_number
        self.session.command(viewer or self.operator, Command(command), step=step, shown_s=self.time_s - age_s)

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
def context(tmp_path):
    plan = small_plan(small_rig(valve_open_limit_s=600, fire_window_s=60))
    pass_spark_test(tmp_path, plan.rig)
    with control(plan, tmp_path, operator="Ada", simulate=True) as controller:
        yield ConsoleContext(controller)


@pytest.fixture
def armed(context):
    context.reach(State.ARMED)
    assert context.outputs.valve
    return context


def test_no_review_begins_while_the_rig_is_armed(armed):
    assert armed.session.gate.is_shut()
    armed.press("disarm")
    wait_for(lambda: not armed.session.gate.is_shut())


@pytest.mark.parametrize("command", Command)
def test_a_watcher_is_refused_every_command(context, command):
    with pytest.raises(Refused, match="only watches"):
        context.press(command, context.watcher)
    assert context.rig.status.state is State.IDLE


@pytest.mark.parametrize("age_s", [3.1, -1, math.inf, math.nan])
def test_a_click_on_an_old_screen_is_refused(context, age_s):
    with pytest.raises(Refused, match="out of date"):
        context.press("start", age_s=age_s)


def test_a_click_must_name_the_present_step(context):
    context.press("start")
    context.press("tick")
    for step in (0, None):
        with pytest.raises(Refused, match="moved on"):
            context.session.command(context.operator, Command.TICK, step=step, shown_s=context.time_s)
    assert context.rig.status.step_number == 1


def test_disarm_is_never_too_late(armed):
    armed.session.command(armed.operator, Command.DISARM, step=0, shown_s=-math.inf)
    assert armed.disarmed_because() == "disarmed by the operator"


def test_it_stays_armed_while_the_page_answers_and_no_longer(armed):
    for _ in range(5):
        armed.time_s += 2.9
        armed.session.check()
        armed.session.hear(armed.operator, armed.time_s)
    assert armed.rig.status.state is State.ARMED
    armed.time_s += 3.1
    armed.session.hear(armed.watcher, armed.time_s)
    armed.session.hear(armed.operator, armed.time_s + 1000)
    armed.session.check()
    assert "did not answer" in armed.disarmed_because()


def test_a_page_that_answers_but_lags_counts_as_silent(armed):
    armed.time_s += 10
    armed.session.hear(armed.operator, armed.time_s - 5)
    armed.session.check()
    assert "did not answer" in armed.disarmed_because()


@pytest.mark.parametrize("way", ["closed", "reconnected", "reloaded"])
def test_it_disarms_when_the_page_goes_however_soon_it_is_back(armed, way):
    viewer = armed.operator
    if way == "reloaded":  # the new page may be there before the old one is missed
        viewer = armed.open("first")
    else:
        armed.session.leave(viewer)
    if way == "reconnected":
        armed.session.arrive(viewer, "first")
    assert armed.session.controls(viewer) == (way != "closed")
    with pytest.raises(Refused):
        armed.press("fire", viewer)
    armed.session.check()
    assert "closed, reloaded or cut off" in armed.disarmed_because()
    assert not any(outputs.permit for _, outputs in armed.rig.rehearsal.world.output_changes)


def test_the_permit_drops_when_the_page_goes(armed, monkeypatch):
    monkeypatch.setattr(armed.rig.rehearsal.world, "press_fire", lambda: False)
    armed.press("fire")
    wait_for(lambda: armed.outputs.permit)
    armed.session.leave(armed.operator)
    armed.session.check()
    assert not armed.outputs.permit


def test_a_watcher_may_come_and_go_but_not_take_over_while_armed(armed):
    for viewer in (armed.watcher, armed.open("first", "another tab")):
        with pytest.raises(Refused, match="while the rig is armed"):
            armed.session.ask_for_control(viewer)
        armed.session.leave(viewer)
    armed.session.check()
    assert armed.rig.status.state is State.ARMED


def test_closing_makes_the_outputs_safe_and_ends_all_commands(armed):
    armed.session.close("aborted with Ctrl-C")
    wait_for(lambda: armed.rig.status.state is State.ABORTED)
    assert armed.outputs == SAFE
    with pytest.raises(Refused, match="closing"):
        armed.press("start")


@pytest.mark.parametrize("hand_over", [True, False])
def test_control_passes_only_if_its_holder_agrees(context, hand_over):
    session = context.session
    session.ask_for_control(context.watcher)
    with pytest.raises(Refused):
        session.answer(context.watcher, hand_over=True)
    session.answer(context.operator, hand_over=hand_over)
    context.time_s += ANSWER_WITHIN_S
    session.check()
    assert (session.controls(context.operator), session.controls(context.watcher)) == (not hand_over, hand_over)


def test_a_request_that_nobody_answers_is_granted_in_the_end(context):
    context.session.ask_for_control(context.watcher)
    for wait_s, granted in ((ANSWER_WITHIN_S - 1, False), (1, True)):
        context.time_s += wait_s
        context.session.check()
        assert context.session.controls(context.watcher) == granted


def test_arming_ends_a_request(context):
    context.session.ask_for_control(context.watcher)
    context.reach(State.ARMED)
    context.time_s += ANSWER_WITHIN_S
    context.session.hear(context.operator, context.time_s)
    context.session.check()
    assert context.session.controls(context.operator)
    assert context.session.asker is None


def test_free_control_goes_to_a_new_tab_but_a_watcher_must_take_it(context):
    context.session.leave(context.operator)
    reloaded = context.open("second")
    assert not context.session.controls(reloaded)
    context.session.ask_for_control(reloaded)
    assert context.session.controls(reloaded)
    assert not context.session.controls(context.open("first"))
    context.session.leave(reloaded)
    assert context.session.controls(context.open("third"))


def test_naming_the_holders_tab_gives_another_browser_nothing(context):
    assert not context.session.controls(context.open("second", tab="first"))


def test_only_the_controlling_browser_edits_the_archive(context):
    seats = context.operator, context.open("first", "another tab"), context.watcher
    assert list(map(context.session.may_edit, seats)) == [True, True, False]
    context.session.leave(context.operator)
    assert context.session.may_edit(context.watcher)


def test_a_status_that_stops_coming_is_not_trusted():
    rig, times_s = SimpleNamespace(status=object(), running=True), [0.0]
    session = OperatorSession(rig, 3.0, lambda: times_s[-1])
    assert not session.sequence_is_silent()
    times_s.append(STALL_S + 1)
    assert session.sequence_is_silent()
    rig.status = object()
    assert not session.sequence_is_silent()
    rig.running = False
    assert session.sequence_is_silent()


def test_a_rig_that_is_taken_leaves_the_console_for_reviewing(context, tmp_path):
    with open_console(small_plan(), tmp_path, ConsoleOptions("Ada", True, 1, 3)) as second:
        assert second.session.controller is None
        assert "in use" in second.why_no_rig[0]


def test_so_does_a_computer_with_no_driver(tmp_path, monkeypatch):
    import nidaqmx.errors
    import nidaqmx.system

    def missing(*_, **__):
        raise nidaqmx.errors.DaqNotFoundError("no installation of NI-DAQmx")

    monkeypatch.setattr(nidaqmx.system.System, "__init__", missing)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))  # where the rig's lock goes
    with open_console(small_plan(), tmp_path, ConsoleOptions("Ada", False, 1, 3)) as opened:
        assert opened.session.controller is None
        assert "NI-DAQmx" in " ".join(opened.why_no_rig)
