import os
import random
import shutil
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from support.counting_daq import counted
from support.firing import Stepper, small_plan, stepper_at
from support.journals import VERSION_1, survive
from ventlab.acquisition import State
from ventlab.acquisition.capture.journal import Journal, read_journal
from ventlab.acquisition.capture.logbook import Logbook
from ventlab.acquisition.capture.recovery import recover
from ventlab.acquisition.capture.rig_lock import hold_folder
from ventlab.acquisition.capture.stream import Capture
from ventlab.rigs import VentlabError
from ventlab.traces import load_shot

CAPTURING = """
import os, pathlib, sys
from support.counting_daq import CountingDaq
from support.firing import small_rig
from ventlab.acquisition.capture.stream import Capture
from ventlab.acquisition.capture.shot_folder import Store

store = Store(pathlib.Path(sys.argv[1]), simulated=False)
# Each line says how far the card will have come when the read that is beginning returns.
daq = CountingDaq(spark_at=40_000, rate_hz=200_000, paced=True, on_read=lambda end: os.write(1, b"%d\\n" % end))
capture = Capture(daq, small_rig(post_trigger_s=0.5))
journal = store.next_journal()
capture.journal_to(journal, store.create(journal))
capture.keep()
if sys.argv[2] == "saving":
    os.link = lambda *_: os.write(1, b"saving\\n") and sys.stdin.read()
while not capture.ended:
    capture.read_block()
capture.close()
store.save(capture.shot(), journal)
sys.stdin.read()
"""


@pytest.mark.parametrize("moment", [*random.Random(3).sample(range(30_000, 140_001, 10_000), 3), "saving"])
def test_a_kill_loses_at_most_the_last_0_2_s_and_leaves_no_half_written_shot(tmp_path, moment):
    command = [sys.executable, "-c", CAPTURING, str(tmp_path), str(moment)]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=-1, stdout=-1, text=True) as child:
        lines = []
        while str(moment) not in lines:
            lines.append(child.stdout.readline().strip())
            assert lines[-1]
        time.sleep(random.Random(moment).uniform(0, 0.06))
        child.kill()
        acquired = max(int(line) for line in lines + child.stdout.read().split() if line.isdigit())

    for path in tmp_path.glob("*.parquet"):
        load_shot(path)
    recover(tmp_path)
    (path,) = tmp_path.glob("*.parquet")
    channel = load_shot(path)["PT1"]
    kept = channel.gaps[0][0] if channel.gaps else len(channel)
    assert acquired - kept <= 0.2 * 200_000
    assert np.array_equal(channel.samples[:kept], counted(0, kept))
    assert not list(tmp_path.glob(".*.partial"))


def test_a_sync_never_takes_the_descriptor_that_samples_are_written_to(tmp_path, monkeypatch):
    """On Windows a sync holds its descriptor's lock, and a write would wait for it."""
    synced, path = [], tmp_path / "a.journal"
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((descriptor, os.fstat(descriptor).st_size)))
    with path.open("xb", buffering=0) as file:
        written_to = file.fileno()
        Journal(file, read_journal(VERSION_1)[0]).close()
    assert synced[-1][1] == path.stat().st_size and written_to not in dict(synced)


def crash(run):
    """The process is gone: nothing more is read, saved or logged."""
    Capture.close(run.sequence._procedure.attempt.capture)


def test_a_recovered_shot_is_marked_and_the_pressure_limit_sees_it(tmp_path):
    plan = small_plan(repeats=2, limit_bar=0.02)
    run = Stepper(tmp_path, plan).work_until(State.RECORDING)
    run.wait(0.15)
    crash(run)
    (result,) = recover(tmp_path)
    shot = load_shot(result.file)
    assert shot.details["recovered"] and "recovered from its journal" in shot.warnings[0]
    assert (shot.simulated, shot.conditions.fuel, shot.trigger_s) == (True, "methane", 0)
    assert shot.tick_sheet and shot["PT1"].gaps
    assert Stepper(tmp_path, plan).state is State.OVER_LIMIT
    assert recover(tmp_path) == []


def test_a_crash_while_armed_leaves_nothing_to_rebuild(tmp_path):
    crash(stepper_at(State.ARMED, tmp_path))
    (result,) = recover(tmp_path)
    assert (result.file, result.error) == (None, None) and "no samples" in result.note


def test_a_journal_whose_shot_was_saved_makes_no_second_copy(tmp_path):
    run = stepper_at(State.ARMED, tmp_path)
    run.rehearsal.store.discard = lambda journal: None
    saved = run.work_until().status.last_shot
    assert [result.file for result in recover(tmp_path)] == [saved] == list(tmp_path.glob("*.parquet"))


def test_a_running_captures_journal_is_left_alone(tmp_path):
    shutil.copy(VERSION_1, tmp_path)
    with hold_folder(tmp_path), pytest.raises(VentlabError, match="in use by another"):
        recover(tmp_path)


def test_journal_version_1_opens(tmp_path):
    shot = load_shot(recover(Path(shutil.copy(VERSION_1, tmp_path)))[0].file)
    assert np.array_equal(shot["PT1"].samples, counted(50, 550))
    assert (shot["PT1"].start_s, shot["PT1"].interval_s, shot.conditions.kv) == (-0.2, 0.001, 10.9)


def test_damage_in_the_middle_costs_only_the_block_it_touches(tmp_path):
    data = bytearray(VERSION_1.read_bytes())
    data[data.index(counted(400, 410).tobytes())] ^= 1
    (tmp_path / "a.journal").write_bytes(data)
    assert load_shot(recover(tmp_path)[0].file)["PT1"].gaps == ((350, 400),)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"ventlab journal 2\n", "Upgrade"),
        (b"time,p\n0,1\n", "not a ventlab journal"),
        (b"ventlab journal 1\n", "lost"),
    ],
)
def test_what_cannot_be_read_is_refused_and_left_as_it_is(tmp_path, data, said):
    (tmp_path / "a.journal").write_bytes(data)
    assert said in recover(tmp_path)[0].error
    assert (tmp_path / "a.journal").read_bytes() == data


def test_a_damaged_journal_never_gives_a_wrong_sample_or_a_traceback(tmp_path):
    shots = [survive(seed, tmp_path) for seed in range(40)]
    assert sum(map(bool, shots[::2])) > 3 and sum(map(bool, shots[1::2])) > 3


@pytest.mark.parametrize("odd", ["plan name", "scale", "calibration"])
def test_notes_that_no_rig_would_write_still_give_the_samples_back(tmp_path, odd):
    notes, blocks = read_journal(VERSION_1)
    values = notes.model_dump(mode="json")
    if odd == "plan name":
        values["details"]["plan"] = "\ud800"
    elif odd == "scale":
        values["inputs"][0]["scale"][1] = 1e308
    else:
        values["rig"]["sensors"][0]["calibration"]["bar_per_v"] = 1e308
    with closing(Journal((tmp_path / "a.journal").open("wb", buffering=0), notes)) as journal:
        journal.note(values)
        for block in blocks:
            journal.append(block)
    assert np.array_equal(load_shot(recover(tmp_path)[0].file)["PT1"].samples, counted(50, 550))
    assert len(Logbook(tmp_path, notes.rig.name, simulated=notes.simulated).entries) == 1


def test_a_journal_in_a_read_only_folder_is_recovered_into_another(tmp_path, monkeypatch):
    def no_lock(folder):
        raise VentlabError(f"{folder}: cannot be written")

    # Modes do not bind root, so the folder's refusals are staged.
    monkeypatch.setattr("ventlab.acquisition.capture.recovery.can_hold_folder", lambda folder: False)
    monkeypatch.setattr("ventlab.acquisition.capture.recovery.hold_folder", no_lock)
    (result,) = recover(Path(shutil.copy(VERSION_1, tmp_path)), tmp_path / "séance 2")
    assert result.file.parent.name == "séance 2" and load_shot(result.file).details["recovered"]


@pytest.mark.parametrize("name", ["", "\ud800"], ids=["empty", "not text"])
def test_a_channel_name_that_no_file_can_hold_is_refused(tmp_path, name):
    notes, blocks = read_journal(VERSION_1)
    with closing(Journal((tmp_path / "a.journal").open("wb", buffering=0), notes)) as journal:
        journal.note({"inputs": [{"name": name, "scale": [0, 1]}] * 3})
        journal.append(blocks[0])
    assert "notes are damaged" in recover(tmp_path)[0].error
