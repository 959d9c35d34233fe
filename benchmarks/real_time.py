"""The interlock loop and the capture, with a card in real time, while other browsers load the console or freeze.

    python benchmarks/real_time.py

The console runs in a process of its own on the simulated leeds-10l rig. Its time is real while the card streams, and
fast otherwise. The card's signals are worked out in that process too, which a real card would spare it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

PRESS_UNTIL = """state => document.getElementById("rig-state").dataset.state === state ||
    void ["start", "tick", "reset", "arm", "fire"].map(id => document.getElementById(id))
        .find(button => button.offsetParent && !button.disabled)?.click()"""
OVERLAY = "/archive/overlay?" + "&".join(f"shot={number}.parquet" for number in range(8))
LOADS = {
    "no other browser": [],
    "the archive's table": ["/archive"],
    "two 77 MB tables, two overlays": ["/archive/shot?shot=long.csv", OVERLAY] * 2,
}


class PacedClock:
    def __init__(self):
        self.daq, self._skipped_s = None, -time.perf_counter()

    @property
    def real_time(self):
        return bool(self.daq and self.daq.streaming)

    def now(self):
        return time.perf_counter() + self._skipped_s

    def sleep(self, seconds):
        if self.real_time:
            time.sleep(max(seconds, 0))
        else:
            self._skipped_s += max(seconds, 0)


def serve():
    """The real command, which also notes each feed of the watchdog, and how many seconds of samples were unread."""
    from ventlab.acquisition.firing import controller
    from ventlab.app.cli import main
    from ventlab.instruments import simulated_bench

    feeds = []

    def paced_bench(rig):
        bench = simulated_bench(rig, clock=PacedClock())
        bench.clock.daq, feed = bench.daq, bench.lines.feed_watchdog

        def feed_and_note():
            feed()
            feeds.append((time.time(), bench.daq.waiting() / rig.wiring.rate_hz))

        bench.lines.feed_watchdog = feed_and_note
        return bench

    controller.simulated_bench = paced_bench
    try:
        main()
    finally:
        np.save("feeds.npy", feeds)


def fill_archive(folder):
    import pyarrow
    import pyarrow.csv

    subprocess.run([sys.executable, "-m", "ventlab.app", "simulate", "--out", folder / "0.parquet"], check=True)
    for number in range(1, 8):
        shutil.copy(folder / "0.parquet", folder / f"{number}.parquet")
    time_s = np.arange(3_000_000) / 2e5 - 0.1
    noise = np.random.default_rng(0).normal(0, 0.002, (2, time_s.size))
    inside = 0.3 * np.exp(-(((time_s - 0.3) / 0.02) ** 2)) + noise[0]
    columns = {"time [s]": time_s.round(7), "inside [bar]": inside.round(5), "outside [bar]": noise[1].round(5)}
    pyarrow.csv.write_csv(pyarrow.table(columns), folder / "long.csv")


def freeze(page):
    tools = page.context.new_cdp_session(page)
    tools.send("Debugger.enable")
    tools.send("Debugger.pause")


def operate(browser, address, shot_file):
    """Gives each load's name, and when it began and ended."""
    page = browser.new_page()
    page.set_default_timeout(300_000)
    page.goto(address)
    page.wait_for_function(PRESS_UNTIL, arg="fuel", polling=100)
    page.wait_for_function(PRESS_UNTIL, arg="armed", polling=100)
    for name, paths in LOADS.items():
        began_s, others = time.time(), browser.new_context()
        for path in paths:
            others.new_page().goto(address + path, wait_until="commit")
        page.wait_for_timeout(6000)
        yield name, began_s, time.time()
        others.close()
    if (state := page.get_attribute("#rig-state", "data-state")) != "armed":
        sys.exit(f"The rig is {state}. {page.inner_text('#alarms')}")
    watcher = browser.new_page()
    watcher.goto(address)
    began_s = time.time()
    freeze(watcher)
    page.click("#fire")
    freeze(page)
    while not shot_file.exists() and time.time() < began_s + 60:
        time.sleep(0.1)
    yield "a shot, with both pages frozen", began_s, time.time()


def measure(folder):
    from playwright.sync_api import sync_playwright

    from ventlab.traces import load_shot

    fill_archive(folder)
    flags = ["--simulate", "--speed", "1000", "--no-browser", "--port", "0", "--silence-limit", "30", "--out", "."]
    command, shot_file = (
        [sys.executable, Path(__file__).resolve(), "console", *flags],
        folder / "simulated-0001.parquet",
    )
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = next(found[1] for line in server.stderr if (found := re.search(r"is at (\S+)/", line)))
            with sync_playwright() as driver:
                browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
                spans = list(operate(browser, address, shot_file))
        finally:
            server.terminate()
            server.communicate()
    fed_s, unread_s = np.load(folder / "feeds.npy").T
    print("while armed                        between checks, ms: median  longest    most unread, s")
    for name, began_s, ended_s in spans:
        within = (fed_s > began_s) & (fed_s < ended_s)
        gaps_ms = 1e3 * np.diff(fed_s[within])
        print(f"{name:54} {np.median(gaps_ms):6.0f} {gaps_ms.max():8.0f} {unread_s[within].max():17.2f}")
    print("gaps in the shot:", sum(len(channel.gaps) for channel in load_shot(shot_file).channels))


if __name__ == "__main__":
    if sys.argv[1:2] == ["console"]:
        serve()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch))
