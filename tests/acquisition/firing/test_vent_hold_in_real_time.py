"""Faults in the middle of an explosion, in real time, through the NI drivers and the fake server.

Only the order of events is asserted. A busy machine makes everything late, so the limits on lateness are lifted.
"""

import threading
from dataclasses import dataclass, field

import numpy as np
import pytest

from support import fake_ni
from support.fake_card import FakeCard
from support.firing import small_plan, wait_for, work_until
from support.labs import NiLab, bench_rig, put_at_rest
from ventlab.acquisition import State, control
from ventlab.acquisition.capture.journal import Journal
from ventlab.instruments.clock import RealClock
from ventlab.traces import load_shot

HOLD_S = 1.0
# Typed readings, so that no time goes on reading a gauge.
PROCEDURE = f'[procedure]\nfilling = "flow"\nvent_hold_s = {HOLD_S}\nvalve_travel_s = 60\n\n[vessel]'
RIG = bench_rig(("[vessel]", PROCEDURE), ("20_000", "2000"), ("[wiring.lines]", "[wiring.lines]\nwatchdog_s = 30"))


@dataclass
class Laboratory(FakeCard):
    """Its valve follows the output at once, and a pulse on the fire line lights an explosion."""

    events: dict = field(default_factory=dict)  # when each first happened

    def at_the_spark(self):
        """A test may put its fault here."""

    def drive(self, levels):
        super().drive(levels)
        now_s, valve_open = self.clock.now(), not self.outputs.get("port0/line4", True)
        if valve_open != ("valve opens" in self.events and "valve shuts" not in self.events):
            self.events["valve opens" if valve_open else "valve shuts"] = now_s
            self.switches |= {"port0/line2": valve_open, "port0/line3": not valve_open}
        if levels["port0/line6"] and "spark" not in self.events:
            self.events["spark"] = at_s = now_s + 0.005
            self.analog["ai2"] = lambda time_s: 5.0 * ((time_s >= at_s) & (time_s < at_s + 0.002))
            self.analog["ai3"] = lambda time_s: (1.01325 + 0.25 * np.exp(-(((time_s - at_s - 0.06) / 0.02) ** 2))) / 2
            self.at_the_spark()
        if "spark" in self.events and not levels["port0/line5"]:
            self.events.setdefault("permit falls", now_s)

    def assert_vented(self):
        assert list(self.events) == ["valve opens", "spark", "permit falls", "valve shuts"]
        assert self.events["valve shuts"] - self.events["permit falls"] >= HOLD_S


@pytest.fixture(scope="module")
def server():
    with fake_ni.serve() as ni:
        yield ni


@pytest.fixture
def armed(server, tmp_path, monkeypatch):
    """The daily spark test is the shortest way to ARM. Here the vessel turns out to hold fuel."""
    for limit in (
        "interlocks.MAX_INPUT_AGE_S",
        "attempt.MAX_SILENCE_S",
        "attempt.PULSE_WAIT_S",
        "attempt.START_WAIT_S",
    ):
        monkeypatch.setattr(f"ventlab.acquisition.firing.{limit}", 60)
    monkeypatch.setattr("ventlab.instruments.ni.daq.BUFFER_S", 60)
    monkeypatch.setattr("ventlab.acquisition.firing.channel_monitor.INTERVAL_S", 600)
    monkeypatch.setattr("ventlab.acquisition.capture.stream.BLOCK_S", 0.5)  # which a slow server can keep up with
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path))
    server.reset(card := Laboratory(RealClock()))
    put_at_rest(card)
    lab = NiLab(RIG, server)
    lab.set_switches(parked=True, locked=True)
    with control(small_plan(RIG), tmp_path, operator="Ada", bench=lab.bench) as controller:
        work_until(controller, State.ARMED)
        yield card, controller


def fire(controller):
    controller.send("fire")
    wait_for(lambda: controller.status.outcomes)
    return controller.status.outcomes[0]


def test_a_closed_switch_that_the_blast_shakes(armed, monkeypatch):
    card, controller = armed
    monkeypatch.setattr("ventlab.acquisition.firing.attempt.SWITCH_SHAKE_S", 60)

    class ShakenForThreeReads(dict):
        reads = 0

        def get(self, line, default):
            self.reads += line == "port0/line3"
            return super().get(line, default) or (line == "port0/line3" and self.reads <= 3)

    card.at_the_spark = lambda: setattr(card, "switches", ShakenForThreeReads(card.switches))
    outcome = fire(controller)
    card.assert_vented()
    assert card.switches.reads > 3 and outcome.fired and "valve" not in outcome.reason


def test_a_card_that_overruns(armed):
    card, controller = armed
    codes = card.codes

    def overrunning_after_the_peak(channel, time_s, range_v):
        if len(time_s) and time_s[-1] > card.events.get("spark", np.inf) + 0.15:
            card.read_failure = (-200361, 0)
        return codes(channel, time_s, range_v)

    card.codes = overrunning_after_the_peak
    outcome = fire(controller)
    card.assert_vented()
    assert "overran" in " ".join(load_shot(outcome.file).warnings)


def test_a_journal_that_stalls_until_the_valve_has_shut(armed, monkeypatch):
    card, controller = armed
    append, disk_answers = Journal.append, threading.Event()
    monkeypatch.setattr(Journal, "append", lambda *given: disk_answers.wait() and append(*given))
    try:
        controller.send("fire")
        wait_for(lambda: controller.status.state is State.SAVING)
        card.assert_vented()
    finally:
        disk_answers.set()
    wait_for(lambda: controller.status.outcomes)
    shot = load_shot(controller.status.last_shot)
    assert shot["P"].gaps == () and shot.trigger_s == 0


def test_a_program_that_closes_at_the_spark(armed):
    card, controller = armed
    card.at_the_spark = lambda: controller.abort("aborted with Ctrl-C")
    controller.send("fire")
    wait_for(lambda: "spark" in card.events)
    controller.close()
    card.assert_vented()
    assert controller.status.outcomes[0].fired
