import io
import json
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest

from support.journals import VERSION_1
from ventlab.app.terminal.keyboard import Keyboard
from ventlab.traces import load_shot

UNATTENDED = ("--simulate", "--yes", "--json", "--no-report")
# The spark test, and then a whole test.
TYPED = "\n" * 4 + "arm\nfire\n" + "\n" * 2 + "\n" * 10 + "arm\nfire\n" + "\n" * 8


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def quick(ventlab, tmp_path, monkeypatch):
    """The starter files, with a slower card and two tests."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    ventlab("init")
    edit("rig.toml", "rate_hz = 200000", "rate_hz = 10000")
    edit("rig.toml", "leak_test_s = 60", "leak_test_s = 5")
    edit("plan.toml", "repeats = 3", "repeats = 1")
    return ventlab


def test_with_no_flags_a_simulated_test_is_fired_analysed_and_reported(ventlab):
    done = ventlab("run", "--simulate", "--yes", "--json", "--out", "día 1")
    (line,) = done.lines
    assert (done.exit_code, line["fired"], line["reason"]) == (0, True, None)
    assert Path(line["file"]) == Path("día 1/simulated-0001.parquet")
    assert load_shot(line["file"]).conditions.percent == pytest.approx(10, abs=0.05)
    assert Path("día 1/simulated-0001.html").is_file()


def test_condition_flags_set_the_test_and_no_file_is_overwritten(quick):
    flags = ("--rig", "rig.toml", "--fuel", "propane", "--blockage", 0.8, "--ignition", "centre")
    first, second = (quick("run", *UNATTENDED, *flags).lines[0]["file"] for _ in range(2))
    conditions = load_shot(second).conditions
    assert first != second and (conditions.fuel, conditions.blockage, conditions.ignition) == ("propane", 0.8, "centre")


@pytest.mark.parametrize(
    ("fault", "fired", "said"),
    [
        ("door-open", False, "doors not locked"),
        ("fuel-line-connected", False, "fuel line not parked"),
        ("valve-stuck", False, "gate valve closed"),
        ("leak", False, "vessel leaks"),
        ("gauge-lost", False, "no reading from the gauge"),
        ("misfire", False, "pressure did not rise"),
        ("daq-unplugged", False, "does not answer"),
        ("daq-overrun", True, "not whole"),
        ("disk-full", True, "disk is full"),
    ],
)
def test_a_fault_ends_the_run_with_its_reason(quick, fault, fired, said):
    done = quick("run", "plan.toml", *UNATTENDED, "--fault", fault)
    (line,) = done.lines
    assert (done.exit_code, line["fired"]) == (1, fired) and said in line["reason"]
    assert load_shot(line["file"]).simulated if fired or fault == "misfire" else line["file"] is None


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--yes"], "--simulate"),
        (["--fault", "leak"], "--simulate"),
        (["--simulate", "--fault", "gremlins"], "door-open"),
        (["--rig", "leeds-10l", "--fuel", "methane"], "--percent, --ignition, --kv"),
        (["--rig", "leeds-10l", "--volume", "1"], "--rig"),
        (["--simulate", "--limit", "-1"], "above 0"),
        (["plan.toml", "--simulate", "--percent", "9"], "sets the conditions"),
        (["rig.toml", "--simulate"], "a rig file, not a plan"),
        (["gone.toml"], "gone.toml"),
    ],
)
def test_a_wrong_call(quick, arguments, said):
    done = quick("run", "--json", *arguments)
    assert (done.exit_code, done.stdout) == (2, "") and said in done.stderr


def test_a_simulation_needs_only_a_volume(ventlab):
    done = ventlab("run", "--simulate", "--volume", "1", "--closed", "--dry-run", "--json")
    assert (done.exit_code, done.lines[0]["problems"]) == (0, [])


def test_a_plan_with_problems_fires_nothing(quick):
    edit("plan.toml", "percent = 10 ", "percent = 25 ")
    assert quick("run", "plan.toml", "--dry-run").exit_code == 1
    done = quick("run", "plan.toml", *UNATTENDED)
    assert done.exit_code == 1 and "not flammable" in done.lines[0]["reason"]
    assert not Path("ventlab-simulated").exists()


def test_the_starter_files_pass_a_dry_run_and_are_never_overwritten(ventlab):
    assert ventlab("init", "lab").exit_code == 0
    done = ventlab("run", "lab/plan.toml", "--dry-run", "--json")
    assert (done.exit_code, len(done.lines)) == (0, 6)
    assert all(0 < line["predicted_bar"][0] < line["predicted_bar"][1] < 5 for line in done.lines)
    assert "0 of 3" in ventlab("run", "lab/plan.toml", "--dry-run").stdout
    Path("lab/rig.toml").unlink()
    Path("lab/plan.toml").write_text("mine", encoding="utf-8")
    assert ventlab("init", "lab").exit_code == 1
    assert [path.read_text(encoding="utf-8") for path in Path("lab").iterdir()] == ["mine"]


def test_the_second_starter_rig_fires_its_plan_on_typed_readings(ventlab):
    assert ventlab("init", "--like", "fm-8m3").exit_code == 0
    edit("rig.toml", 'channel = "Dev1/ai7"', "")
    edit("rig.toml", "rate_hz = 20000", "rate_hz = 5000")
    edit("plan.toml", "repeats = 2", "repeats = 1")
    edit("plan.toml", "[0.4, 0.2]", "0.4")
    spark_test, filling = "\n" * 4 + "arm\nfire\n\n", "\n" * 3 + "0\n\n\n" + "\n40\n3,99 %\n"
    typed = spark_test + filling + "\n" * 5 + "arm\nfire\n\n\n0.01\n"
    done = ventlab("run", "plan.toml", "--simulate", "--json", "--no-report", typed=typed)
    assert (done.exit_code, done.lines[0]["achieved_percent"]) == (0, 3.99), done.stderr
    assert "needs the analyser's reading" in done.stderr and "the reading is 40 %" in done.stderr
    shot = load_shot(done.lines[0]["file"])
    assert shot["ION1"].values[shot["ION1"].time_s > 0.01].max() > 1 and abs(shot["PT2"].values[0]) < 0.1


def test_a_rig_with_no_interlock_is_refused(ventlab):
    ventlab("init", "--like", "fm-8m3")
    for switch in ("doors_locked =", '"Fuel isolated" =', '"Vent uncovered" ='):
        edit("rig.toml", switch, "# ")
    done = ventlab("run", "plan.toml", *UNATTENDED)
    assert done.exit_code == 1 and "declares no interlock" in done.lines[0]["reason"]


def test_a_plan_stops_at_its_limit_then_goes_on_from_the_next_test(quick):
    edit("plan.toml", "pressure_limit_bar = 5.0", "pressure_limit_bar = 0.01")
    done = quick("run", "plan.toml", *UNATTENDED)
    assert (done.exit_code, len(done.lines), done.lines[0]["fired"]) == (1, 1, True)
    assert "plan is stopped" in quick("run", "plan.toml", *UNATTENDED).lines[0]["reason"]
    edit("plan.toml", "pressure_limit_bar = 0.01", "pressure_limit_bar = 5")
    done = quick("run", "plan.toml", *UNATTENDED)
    assert (done.exit_code, [line["test"] for line in done.lines]) == (0, [2])
    done = quick("run", "plan.toml", *UNATTENDED)
    assert (done.exit_code, done.lines) == (0, []) and "2 of 2 tests are done" in done.stderr


def test_an_analysis_that_crashes_does_not_stop_the_purges(quick, monkeypatch):
    monkeypatch.setattr("ventlab.analysis.archive.analyse_stored", lambda *_, **__: 1 / 0)
    done = quick("run", *UNATTENDED, "--rig", "rig.toml")
    assert (done.exit_code, done.lines[0]["fired"]) == (1, True)
    assert "was not analysed" in done.stderr and "(purge 3 of 3)" in done.stderr


def test_a_person_ticks_arms_and_fires_and_enter_alone_never_does(quick):
    typed = TYPED.replace("arm\nfire\n", "\nfire\narm\ny\nFIRE\n")
    done = quick("run", "--simulate", "--json", "--no-report", "--rig", "rig.toml", "--operator", "Ada", typed=typed)
    assert (done.exit_code, done.lines[0]["fired"]) == (0, True)
    assert {tick["operator"] for tick in load_shot(done.lines[0]["file"]).tick_sheet} == {"Ada", "ventlab"}


@pytest.mark.parametrize(("lines", "purge_due"), [(0, False), (19, True)])
def test_the_end_of_input_aborts(quick, lines, purge_due):
    typed = "".join(TYPED.splitlines(keepends=True)[:lines])
    done = quick("run", "--simulate", "--json", "--rig", "rig.toml", typed=typed)
    assert (done.exit_code, done.lines[0]["fired"]) == (1, False) and "input ended" in done.lines[0]["reason"]
    assert ("may hold fuel" in done.stderr) is purge_due


def test_a_typed_abort_is_passed_on_though_nobody_draws_the_screen(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(" Abort\n"))
    keyboard, aborted = Keyboard(), threading.Event()
    keyboard.on_abort = aborted.set
    keyboard.poll(0, prompting=True)
    assert aborted.wait(60)


WATCHED_RUN = """
import atexit, dataclasses, json, os, signal
from ventlab.acquisition.firing import controller
from ventlab.app import main

def watched(rig, make=controller.simulated_bench):
    bench = make(rig)
    bench.lines.close = lambda: None  # so that it is the sequence that is tested

    def write(outputs, write=bench.lines.write):
        if bench.world.outputs.valve and not outputs.valve:  # the second Ctrl-C, just as the shutdown begins
            os.kill(os.getpid(), signal.SIGINT)
        write(outputs)

    bench.lines.write = write
    atexit.register(lambda: print(json.dumps([dataclasses.asdict(o) for _, o in bench.world.output_changes])))
    return bench

controller.simulated_bench = watched
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_twice_while_armed_leaves_the_outputs_safe(quick):
    command = [sys.executable, "-c", WATCHED_RUN, "run", "--simulate", "--json", "--rig", "rig.toml"]
    with subprocess.Popen(command, stdin=-1, stdout=-1, stderr=-1, text=True) as child:
        child.stdin.write("\n" * 4 + "arm\n")
        child.stdin.flush()
        assert any("Type fire" in line for line in child.stderr)
        child.send_signal(signal.SIGINT)
        outcome, changes = map(json.loads, child.stdout)
        assert "Traceback" not in child.stderr.read()
    assert (child.returncode, outcome["reason"]) == (1, "aborted with Ctrl-C")
    assert [change["valve"] for change in changes] == [True, False] and not any(changes[-1].values())


def test_recover_finds_journals_in_the_usual_folder(ventlab):
    assert "Nothing to recover" in ventlab("recover").stderr
    assert ventlab("recover", "gone").exit_code == 2
    Path("ventlab-shots").mkdir()
    shutil.copy(VERSION_1, "ventlab-shots/shot-0007.journal")
    Path("ventlab-shots/shot-0008.journal").write_bytes(b"rubbish")
    done = ventlab("recover", "--json")
    assert done.exit_code == 1 and "not a ventlab journal" in done.lines[1]["error"]
    assert Path(done.lines[0]["file"]).name == "shot-0007-recovered.parquet"
    assert load_shot(done.lines[0]["file"]).details["recovered"]
