from pathlib import Path

import numpy as np
import pytest

from support.labs import RIG_TEXT, SAFE_LEVELS, bench_rig
from ventlab.acquisition.capture.rig_lock import hold_rig
from ventlab.rigs.files import preset_names

BARE = '[vessel]\nvolume_m3 = 1\n[[sensors]]\nname = "P"\nrole = "inside"\n'


@pytest.fixture
def check(ventlab):
    def check(text, *flags):
        Path("rig.toml").write_text(text, encoding="utf-8")
        done = ventlab("check", "--rig", "rig.toml", "--json", *flags)
        done.problems = {line["instrument"]: " ".join(line["problems"]) for line in done.lines if line["problems"]}
        assert done.exit_code == bool(done.problems)
        return done

    return check


@pytest.mark.parametrize("rig", preset_names())
def test_a_simulated_preset_passes(ventlab, rig):
    done = ventlab("check", "--simulate", "--rig", rig, "--json")
    assert done.exit_code == 0
    assert all(line["ok"] and line["simulated"] for line in done.lines)


def test_a_rig_with_no_wiring_can_be_simulated(check):
    assert not check(BARE, "--simulate").problems


def test_the_table_says_that_it_is_simulated_and_ends_with_the_problems(ventlab):
    done = ventlab("check", "--simulate", "--fault", "gauge-lost")
    assert done.exit_code == 1
    assert "leeds-10l (simulated)" in done.stdout
    assert "1 problem\n  gauge: the gauge does not answer" in done.stdout


@pytest.mark.parametrize("flags", [[], ["--rig", "leeds-10l", "--fault", "leak"], ["--simulate", "--fault", "gremlin"]])
def test_wrong_calls(ventlab, flags):
    assert ventlab("check", *flags).exit_code == 2


def test_a_sound_rig_passes_and_its_outputs_never_move(installed, check):
    done = check(RIG_TEXT)
    readings = {line["instrument"]: line["reading"] for line in done.lines if line["ok"]}
    assert list(readings) == ["DAQ", "gauge", "interlock lines", "watchdog", "P", "T", "SPARK"]
    assert (readings["P"], readings["T"]) == ("1.013 bar", "25.0 °C")
    assert "serial number" in done.lines[4]["notes"][0]
    assert installed.writes and all(levels == SAFE_LEVELS for levels in installed.writes)


def test_many_faults_are_found_in_one_go(installed, check):
    installed.analog |= {"ai1": 10.4, "ai3": 0.0, "ai2": 5.0}
    installed.switches["port0/line3"] = False
    installed.watchdog_works = False
    problems = check(RIG_TEXT.replace("20_000", "900_000")).problems
    expected = {
        "DAQ": "its limit is 500,000 Hz",
        "interlock lines": "does not report closed",
        "watchdog": "did not expire",
        "P": "where 1.013 is expected",
        "T": "open circuit",
        "SPARK": "with no spark",
    }
    assert problems.keys() == expected.keys()
    assert all(words in problems[name] for name, words in expected.items())


@pytest.mark.parametrize(
    ("analog", "instrument", "words"),
    [
        ({"ai7": 0.0}, "gauge", "not atmospheric"),
        ({"ai1": 2.0}, "T", "no room temperature"),
        ({"ai1": lambda time_s: 0.1 + 0.3 * np.sin(100 * np.pi * time_s)}, "T", "wanders"),
    ],
)
def test_a_fault_is_laid_at_the_right_door(installed, check, analog, instrument, words):
    installed.analog |= analog
    problems = check(RIG_TEXT).problems
    assert list(problems) == [instrument]
    assert words in problems[instrument]


def test_with_no_driver_it_says_what_to_install_and_what_the_rig_file_lacks(no_driver, check):
    problems = check(BARE).problems
    assert "NI-DAQmx driver is not installed" in problems["DAQ"]
    assert problems.keys() == {"DAQ", "gauge", "interlock lines"}


def test_a_serial_gauge_is_tried_even_with_no_driver(no_driver, check, tic):
    done = check(RIG_TEXT.replace('channel = "Dev1/ai7"', f"port = '{tic.port}'"))
    assert [line["instrument"] for line in done.lines if line["ok"]] == ["gauge"]


def test_a_rig_in_use_is_left_alone(installed, ventlab):
    Path("rig.toml").write_text(RIG_TEXT, encoding="utf-8")
    with hold_rig(bench_rig()):
        done = ventlab("check", "--rig", "rig.toml")
    assert (done.exit_code, installed.writes) == (1, [])
    assert "in use" in done.stderr
