"""A terminal that goes away at the spark: a hang-up on Linux, and a closed console window on Windows."""

import json
import subprocess
import sys
from pathlib import Path

from support.firing import HOLD_S

CLOSING = """
import ctypes, json, os, signal, sys, threading
from pathlib import Path
from support.firing import small_plan, small_rig, wait_for, work_until
from ventlab.acquisition import State, control
from ventlab.app.terminal.interrupts import on_interrupt

def end_at_once():
    changes = [(time_s, outputs.valve, outputs.permit) for time_s, outputs in world.output_changes]
    print(json.dumps([controller.status.alarm, changes]), flush=True)
    os._exit(0)

def close_as_windows_does():
    ctypes.windll.kernelbase.CtrlRoutine(2)  # what the console runs on a new thread, with CTRL_CLOSE_EVENT
    end_at_once()

rig = control(small_plan(small_rig(fire_window_s=60)), Path(sys.argv[1]), operator="Ada", simulate=True)
with on_interrupt(lambda reason: controller.abort(reason)), rig as controller:
    world = controller.rehearsal.world
    world.press_fire = lambda: False
    work_until(controller, State.ARMED)
    controller.send("fire")
    wait_for(lambda: controller.status.permit)
    if sys.platform == "win32":
        threading.Thread(target=close_as_windows_does).start()
    else:
        os.kill(os.getpid(), signal.SIGHUP)
    wait_for(lambda: controller.status.at_rest)
if sys.platform != "win32":
    end_at_once()
"""


def test_the_permit_falls_and_the_vent_is_held_before_the_process_ends(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", CLOSING, str(tmp_path)], cwd=Path(__file__).parents[2], input=b"", capture_output=True
    )
    alarm, changes = json.loads(done.stdout or done.stderr)
    assert alarm == ("aborted: the window was closed" if sys.platform == "win32" else "aborted by SIGHUP")
    assert [change[1:] for change in changes] == [[True, False], [True, True], [True, False], [False, False]]
    assert changes[-1][0] - changes[-2][0] >= HOLD_S - 1e-9
