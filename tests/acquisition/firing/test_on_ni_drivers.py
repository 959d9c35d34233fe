"""The sequence on the shipped NI drivers, with a script in place of the laboratory."""

import numpy as np
import pytest

from support import fake_ni
from support.fake_card import FakeCard
from support.firing import pass_spark_test, small_plan
from support.labs import NiLab, bench_rig, put_at_rest
from ventlab.acquisition import Command, State
from ventlab.acquisition.capture.shot_folder import Store
from ventlab.acquisition.firing.sequence import Sequence
from ventlab.instruments.interfaces import SAFE
from ventlab.traces import load_shot

PROCEDURE = "[procedure]\nleak_test_s = 5\npost_trigger_s = 0.2\nvent_hold_s = 1\n\n[vessel]"
GAUGE_MBAR = {State.EVACUATE: 10, State.LEAK_TEST: 10, State.FUEL: 111, State.PURGE_EVACUATE: 10}


def explode(card):
    at_s = card.clock.now()
    card.analog["ai2"] = lambda time_s: 5.0 * ((time_s >= at_s) & (time_s < at_s + 0.002))
    card.analog["ai3"] = lambda time_s: (1.01325 + 0.25 * np.exp(-(((time_s - at_s - 0.06) / 0.01) ** 2))) / 2


def test_a_whole_test_through_nidaqmx(tmp_path):
    rig = bench_rig(("[vessel]", PROCEDURE))
    pass_spark_test(tmp_path, rig, simulated=False)
    with fake_ni.serve() as ni:
        ni.reset(card := FakeCard())
        put_at_rest(card)
        lab = NiLab(rig, ni)
        lab.set_switches(parked=True, locked=True)
        with lab.bench:
            sequence = Sequence(lab.bench, small_plan(rig), Store(tmp_path, simulated=False), "Ada", {})
            sequence.do(Command.START)
            while not (status := sequence.status()).at_rest:
                assert card.clock.now() < 120 and not status.alarm
                card.analog["ai7"] = GAUGE_MBAR.get(status.state, 1010) / 200
                card.switches |= {"port0/line2": lab.outputs.valve, "port0/line3": not lab.outputs.valve}
                if lab.outputs.fire and not callable(card.analog["ai2"]):
                    explode(card)
                ready = status.waits_for_person and (status.gauge.target is None or status.gauge.on_target)
                if ready:
                    sequence.do(status.commands[0])
                card.clock.sleep(0.02 if status.live else 0.3)
                sequence.step()
            assert lab.outputs == SAFE

    (outcome,) = status.outcomes
    assert (outcome.good, outcome.file.name) == (True, "shot-0001.parquet")
    assert (outcome.peak_bar, outcome.percent) == (pytest.approx(0.25, abs=0.002), pytest.approx(10, abs=0.02))
    shot = load_shot(outcome.file)
    assert not shot.simulated and shot.devices["daq"]["cards"][0]["model"] == "USB-6349"
