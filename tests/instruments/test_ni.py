"""What only the NI drivers do, through the real nidaqmx package."""

import subprocess
import sys
import warnings
from pathlib import Path

import nidaqmx.errors
import numpy as np
import pytest
from nidaqmx.constants import TerminalConfiguration

from support.labs import SAFE_LEVELS, NiLab, bench_rig
from ventlab.acquisition.plans.starter import write_starter_files
from ventlab.instruments import InstrumentError, open_bench
from ventlab.instruments.interfaces import SAFE, DaqError, DaqOverrun, DaqUnplugged, Outputs
from ventlab.instruments.ni.driver import NiDriver
from ventlab.instruments.ni.errors import in_plain_words
from ventlab.rigs import Rig, load_rig
from ventlab.rigs.files import preset_names
from ventlab.rigs.sensors import Sensor

# With every input taken, the gauge has to be on a serial port. These tests never read it.
FULL_CARD = bench_rig(('channel = "Dev1/ai7"', 'port = "unused"')).model_copy(
    update={"sensors": tuple(Sensor(name=f"P{n}", role="inside", channel=f"Dev1/ai{n}") for n in range(32))}
)


def ramp(number):
    return lambda time_s: 0.25 * number - 4 + 100 * time_s


@pytest.mark.parametrize("name", preset_names())
def test_each_preset_opens_on_a_6349(ni, name):
    with open_bench(load_rig(name), driver=NiDriver(ni.options)) as bench:
        assert bench.daq.check().rate_hz == 200e3
        assert bench.identities()["daq"]["cards"] == [{"name": "Dev1", "model": "USB-6349", "serial": "01F2E3D4"}]
        assert not bench.simulated


def test_32_channels_at_200_khz_come_in_order_with_none_lost(ni):
    ni.card.analog = {f"ai{number}": ramp(number) for number in range(32)}
    with NiLab(FULL_CARD, ni).bench as bench:
        layout = bench.daq.start(200e3)
        volts = layout.volts(np.hstack([bench.daq.read(2000) for _ in range(3)]))
    # One sample's slip is 0.5 mV, and half a code 0.17 mV.
    assert volts == pytest.approx(np.array([ramp(n)(np.arange(6000) / 200e3) for n in range(32)]), abs=1.8e-4)


@pytest.mark.parametrize(
    ("code", "kind"), [(-200284, DaqError), (-200361, DaqOverrun), (-50405, DaqUnplugged), (0, DaqError)]
)
def test_a_short_read_keeps_each_channel_in_its_own_row(ni, code, kind):
    ni.card.analog = {f"ai{number}": ramp(number) for number in range(32)}
    with NiLab(FULL_CARD, ni).bench as bench:
        layout = bench.daq.start()
        ni.card.read_failure = (code, 37)
        with pytest.raises(DaqError) as failure:
            bench.daq.read(100)
    assert type(failure.value) is kind
    expected = np.array([ramp(number)(np.arange(37) / 20e3) for number in range(32)])
    assert layout.volts(failure.value.partial) == pytest.approx(expected, abs=1.8e-4)


def test_a_multiplexed_card_is_refused_with_the_rate_it_could_do(ni):
    ni.card.multiplexed_hz = 1e6
    with NiLab(FULL_CARD, ni).bench as bench, pytest.raises(DaqError, match="its limit is 31,250 Hz"):
        bench.daq.check(200e3)


def test_ranges_and_terminals_are_stated_not_left_to_the_driver(ni):
    with NiLab(bench_rig(), ni).bench as bench:
        bench.daq.start()
        [task] = [task for task in ni.tasks.values() if task.kind == "ai"]
    assert task.ranges_v == [5, 10, 10]
    assert [TerminalConfiguration(value).name for value in task.terminals] == ["RSE", "DIFF", "DIFF"]


def test_the_drivers_warnings_are_kept_for_the_shot(ni, monkeypatch):
    # Over gRPC the package drops a start's warning. With the driver on this PC it gives it like this.
    def start_with_a_warning(task, start=nidaqmx.Task.start):
        start(task)
        warnings.warn(nidaqmx.DaqWarning("The rate is too high for settling.", 200011), stacklevel=1)

    with NiLab(bench_rig(), ni).bench as bench:
        monkeypatch.setattr(nidaqmx.Task, "start", start_with_a_warning)
        bench.daq.start()
        [note] = bench.daq.notes()
    assert "200011" in note


@pytest.mark.parametrize(
    ("setting", "value", "words"),
    [
        ("simulated", True, "NI MAX's simulated devices"),
        ("has_watchdog", False, "has no watchdog"),
        ("held_elsewhere", True, "another program holds"),
        ("unplugged", True, "does not answer"),
        ("bits", 32, "32-bit codes"),
    ],
)
def test_an_unfit_card_is_refused_in_plain_words(ni, setting, value, words):
    setattr(ni.card, setting, value)
    with pytest.raises(InstrumentError, match=words), open_bench(bench_rig(), driver=NiDriver(ni.options)) as bench:
        bench.daq.check()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([("Dev1", "Dev2")], "Dev2: there is no such card"),
        ([("ai3", "ai40"), ("ai2", "ai41")], "P on Dev1/ai40: the card has no such channel.*\n.*SPARK on Dev1/ai41"),
        ([("port0/line5", "port7/line5")], "permit on Dev1/port7/line5: the card has no such channel"),
    ],
)
def test_wrong_wiring_is_named(ni, changes, words):
    rig = bench_rig(*changes)
    with pytest.raises(InstrumentError, match=words), open_bench(rig, driver=NiDriver(ni.options)) as bench:
        bench.daq.check()


def test_an_unknown_code_keeps_nis_first_line():
    error = in_plain_words(nidaqmx.errors.DaqError("Something rare.\nTask Name: t", -209999), "DAQ")
    assert str(error) == "DAQ: Something rare (NI error -209999)."


def test_all_that_is_missing_is_listed_together(no_driver):
    bare = Rig.checked({"name": "old", "vessel": {"volume_m3": 1}, "sensors": [{"name": "P", "role": "inside"}]})
    with pytest.raises(InstrumentError) as failure:
        open_bench(bare)
    for words in (
        "P has no channel",
        '"spark"',
        "no calibration",
        "[wiring.gauge]",
        "doors_locked",
        "permit",
        "ni.com",
    ):
        assert words in str(failure.value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("ai3", "ai3:5"), "not one analog input"),
        (("ai7", "AI3"), "the gauge and sensor P are both on"),
        (("full_scale_mbar = 2000", ""), "no full_scale_mbar"),
        (("Dev1/port0/line5", "Dev2/port0/line5"), "outputs over several cards"),
    ],
)
def test_wiring_that_cannot_work_is_refused_before_the_card_is_touched(ni, change, words):
    with pytest.raises(InstrumentError, match=words):
        open_bench(bench_rig(change), driver=NiDriver(ni.options))
    assert not ni.card.writes


def test_opening_takes_back_outputs_that_were_left_active(ni):
    ni.card.drive({line: not safe for line, safe in SAFE_LEVELS.items()})
    with NiLab(bench_rig(), ni).bench:
        assert ni.card.outputs == SAFE_LEVELS and ni.card.clock.now() < 1


@pytest.mark.parametrize("dead_for_s", [0.1, 5])
@pytest.mark.parametrize("closed_switch_shaken", [False, True])
def test_opening_on_a_vessel_that_may_be_burning_drops_the_permit_and_leaves_the_vent(
    ni, dead_for_s, closed_switch_shaken
):
    card = ni.card
    card.drive(SAFE_LEVELS | {"port0/line4": False, "port0/line5": True})  # as a killed program left the card
    card.expiry_levels, card.watchdog_due_s = SAFE_LEVELS | {"port0/line4": False}, 2.0
    card.switches |= {"port0/line2": True, "port0/line3": closed_switch_shaken}
    card.clock.sleep(dead_for_s)
    opened_s, sleep, seen = card.clock.now(), card.clock.sleep, []
    card.clock.sleep = lambda seconds: (seen.append(card.outputs), sleep(seconds), seen.append(card.outputs))
    with NiLab(bench_rig(), ni).bench:
        assert seen == 2 * [SAFE_LEVELS | {"port0/line4": False}] and card.clock.now() >= opened_s + 3
        sleep(60)
        assert card.outputs == SAFE_LEVELS


def test_a_rig_with_an_analyser_switches_of_its_own_and_no_valve(ni, tmp_path):
    rig = load_rig(write_starter_files(tmp_path, like="fm-8m3")[0])
    ni.card.switches = {"port0/line1": True, "port0/line2": True}
    with open_bench(rig, driver=NiDriver(ni.options)) as bench:
        inputs = bench.lines.read()
        assert inputs.doors_locked and inputs.interlocks == {"Fuel isolated": False, "Vent uncovered": True}
        assert not inputs.valve_open and ni.card.outputs == {"port0/line5": False, "port0/line6": False}
        for volts, percent in ((2, 0), (6, 6), (0, None), (10.2, None)):  # 4 and 12 mA, a broken wire, over range
            ni.card.analog["ai7"] = volts
            reading = bench.analyser.read()
            assert reading.percent == pytest.approx(percent, abs=0.001) and bool(reading.problem) == (percent is None)


ARM_AND_HANG = """
import sys, nidaqmx
from support.fake_ni import connect
from support.labs import bench_rig
from ventlab.instruments import open_bench
from ventlab.instruments.interfaces import Outputs
from ventlab.instruments.ni.driver import NiDriver

bench = open_bench(bench_rig(), driver=NiDriver(nidaqmx.GrpcSessionOptions(connect(sys.argv[1]), "")))
bench.lines.start_watchdog()
bench.lines.write(Outputs(valve=True, permit=True))
print("armed", flush=True)
input()
"""


def test_the_watchdog_outlives_a_killed_process_and_the_next_one_can_start(ni):
    command, tests = [sys.executable, "-c", ARM_AND_HANG, str(ni.port)], Path(__file__).parents[1]
    with subprocess.Popen(command, cwd=tests, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        said = process.stdout.readline()
        process.kill()
    assert said == "armed\n"
    assert ni.card.outputs["port0/line5"]
    ni.card.clock.sleep(2.1)
    assert ni.card.outputs == SAFE_LEVELS | {"port0/line4": False}  # the valve stays open

    ni.tasks.clear()  # as the driver does after a process has died
    lab = NiLab(bench_rig(), ni)
    with lab.bench:
        lab.bench.lines.start_watchdog()
        assert lab.outputs == SAFE
        lab.bench.lines.write(Outputs(valve=True))
        assert lab.outputs == Outputs(valve=True)
