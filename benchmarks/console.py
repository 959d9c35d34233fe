"""From the end of a capture to its trace on the console's screen, for a test's first shot and its repeats.

    python benchmarks/console.py [REPEATS]

The console runs in a process of its own on the simulated leeds-10l rig, and Chromium drives it. The time includes
saving the shot. Processor time is given too, since a busy computer stretches the other.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PLAN = """
rig = "leeds-10l"
pressure_limit_bar = 2.0
repeats = {}
ignition = "end"
mixtures = [{{ fuel = "methane", percent = 10 }}]
vents = [{{ kv = 5.4 }}]
"""
PRESS_UNTIL_FIRED = """number => document.getElementById("outcome").textContent.includes(`Test ${number} fired`) ||
    void ["start", "tick", "arm", "fire"].map(id => document.getElementById(id))
        .find(button => button.offsetParent && !button.disabled)?.click()"""
DRAWN = """() => document.querySelector("#trace [data-settled=true] [data-mark]") && Date.now() / 1000"""


def serve():
    """The real command, which also says when each capture has ended."""
    from ventlab.acquisition.firing import saving
    from ventlab.app.cli import main

    keep = saving.keep

    def keep_and_tell(*arguments, **named):
        if not named["spark_test"]:
            print(time.time(), time.process_time(), flush=True)
        return keep(*arguments, **named)

    saving.keep = keep_and_tell
    main()


def measure(repeats, folder):
    import psutil
    from playwright.sync_api import sync_playwright

    (folder / "plan.toml").write_text(PLAN.format(repeats))
    flags = [
        "console",
        "plan.toml",
        "--simulate",
        "--speed",
        "1000",
        "--no-browser",
        "--port",
        "0",
        "--silence-limit",
        "30",
    ]
    command = [sys.executable, Path(__file__).resolve(), *flags]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = next(found[1] for line in server.stderr if (found := re.search(r"is at (\S+)", line)))
            with sync_playwright() as driver:
                page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                page.set_default_timeout(300_000)
                page.goto(address)
                print("earlier repeats   on screen after, s   console's processor time, s")
                for number in range(1, repeats + 1):
                    page.wait_for_function(PRESS_UNTIL_FIRED, arg=number, polling=100)
                    drawn_s = page.wait_for_function(DRAWN).json_value()
                    used_s = sum(psutil.Process(server.pid).cpu_times()[:2])
                    ended_s, used_before_s = map(float, server.stdout.readline().split())
                    print(f"{number - 1:15}   {drawn_s - ended_s:18.2f}   {used_s - used_before_s:27.2f}", flush=True)
                    page.get_by_role("link", name="Report", exact=True).wait_for()
        finally:
            server.terminate()


if __name__ == "__main__":
    if sys.argv[1:2] == ["console"]:
        serve()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            measure(int(sys.argv[1]) if sys.argv[1:] else 3, Path(scratch))
