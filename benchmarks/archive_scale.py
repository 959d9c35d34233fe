"""How reprocessing grows with the archive: more shots, longer records, a recheck, the campaign report, and compare.

    python benchmarks/archive_scale.py [--shots 1000] [--campaign 2000] [--compare 100]

Batches run with --no-report, which is the hard case for a recheck: with reports the first run is far longer, and the
recheck is not. Memory is the peak of all processes together. psutil and Playwright come with the `test` extra; without
Chromium, the campaign page is not opened.
"""

import argparse
import shutil
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import cycle, product
from pathlib import Path

import numpy as np
import side_by_side as bench

from ventlab.rigs import Conditions
from ventlab.traces import save_shot

REPEATS = 3


def originals(scratch, seconds):
    shots = (bench.made_shot(test, seed, seconds=seconds) for seed, test in enumerate(bench.TESTS))
    return [save_shot(shot, scratch / f"{seconds:g}-s-{number}.parquet") for number, shot in enumerate(shots)]


def growth(scratch, count):
    usual, long = originals(scratch, bench.RECORD_S), originals(scratch, 10 * bench.RECORD_S)
    bench.analyse(usual[0], "--no-report", out=scratch / "warm")
    tenth, few = max(count // 10, 2), max(count // 30, 2)
    pairs = {
        "Ten times the record length": [(usual, few, bench.RECORD_S), (long, few, 10 * bench.RECORD_S)],
        "Ten times the shots": [(usual, tenth, bench.RECORD_S), (usual, 10 * tenth, bench.RECORD_S)],
    }
    for title, batches in pairs.items():
        bench.print_heading(title, "Shots", "Record (s)", "Time (s)", "Time ratio", "Memory (MB)", "Memory ratio")
        costs = []
        for files, shots, seconds in batches:
            folder = Path(tempfile.mkdtemp(dir=scratch), "shots")
            bench.multiplied(files, folder, shots)
            time.sleep(0.1)  # a file that has only just changed is always read again
            batch = partial(bench.analyse, folder, "--no-report", out=folder.with_name("results"))
            costs.append(cost := batch(memory=True))
            time_ratio, memory_ratio = cost.wall_s / costs[0].wall_s, cost.memory_mb / costs[0].memory_mb
            bench.print_row(shots, f"{seconds:g}", cost.wall_s, time_ratio, round(cost.memory_mb), memory_ratio)
    (again,) = bench.in_turn([partial(batch, fresh=False)], 3)
    if f"{shots} unchanged" not in again.printed:
        raise SystemExit(f"the recheck redid some shots:\n{again.printed}")
    bench.print_heading("An unchanged archive", "Shots", "First run (s)", "Recheck (s)", "Times faster")
    bench.print_row(shots, cost.wall_s, again.wall_s, cost.wall_s / again.wall_s)


def write_campaign(shots, folder, count):
    """Threes of repeats over a wide matrix. The few traces are only scaled and relabelled, so no trend is physical."""
    random = np.random.default_rng(0)
    kvs = np.geomspace(3, 22, 10).round(1)
    matrix = product((None, 0.1, 0.2), (1, 4), ("end", "centre"), kvs, shots)
    for first, (pstat_bar, vents, ignition, kv, shot) in zip(range(0, count, REPEATS), cycle(matrix)):
        stated = Conditions(kv=kv, pstat_bar=pstat_bar, vent_count=vents, ignition=ignition)
        for number in range(first, min(first + REPEATS, count)):
            gain = random.lognormal(0, 0.05) * (kv / shot.conditions.kv) ** 0.5
            channels = tuple(
                replace(one, scale=tuple(gain * term for term in one.scale)) if one.name.startswith("PT") else one
                for one in shot.channels
            )
            varied = replace(shot, channels=channels, conditions=shot.conditions.overridden_by(stated))
            save_shot(varied, folder / f"shot-{number:04d}.parquet")


def browse(page):
    """Seconds to open the page, and to sort its table of every shot."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        return "–", "–"
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        tab, times_s = browser.new_page(), []
        sort = "document.querySelector('.every-shot th.number button').click()"
        for act in (partial(tab.goto, page.as_uri()), partial(tab.evaluate, sort)):
            start_s = time.perf_counter()
            act()
            tab.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))")
            times_s.append(time.perf_counter() - start_s)
        return times_s


def campaign(scratch, count):
    shots = [bench.made_shot(test, seed, rate_hz=20e3, seconds=0) for seed, test in enumerate(bench.TESTS)]
    bench.run(sys.executable, "-c", "import ventlab.analysis.report.campaign.page, cantera")
    bench.print_heading(
        "The campaign report, from stored results",
        *("Shots", "Time (s)", "Time ratio", "Memory (MB)", "Size (MB)", "Opens in (s)", "Sorts in (s)"),
    )
    costs = []
    for size in (max(count // 10, 2), count):
        folder, out = scratch / f"campaign-{size}", scratch / f"campaign-{size}-results"
        write_campaign(shots, folder, size)
        time.sleep(0.1)
        bench.analyse(folder, "--no-report", out=out)
        costs.append(cost := bench.analyse(folder, "--campaign-only", out=out, fresh=False, memory=True))
        page = out / "campaign.html"
        found = cost.wall_s, cost.wall_s / costs[0].wall_s, round(cost.memory_mb), page.stat().st_size / 1e6
        bench.print_row(size, *found, *browse(page))


def comparing(scratch, count):
    usual, long = originals(scratch, bench.RECORD_S), originals(scratch, 10 * bench.RECORD_S)
    bench.run(*bench.VENTLAB, "compare", *usual[:2], "--out", scratch / "warm")
    bench.print_heading(
        "ventlab compare, with its page",
        "Others",
        "Record (s)",
        "Time (s)",
        "Time ratio",
        "Memory (MB)",
        "Memory ratio",
    )
    tenth, costs = max(count // 10, 1), []
    for files, others, seconds in ((usual, tenth, 1), (usual, 10 * tenth, 1), (long, tenth, 10)):
        folder = Path(tempfile.mkdtemp(dir=scratch), "others")
        bench.multiplied(files, folder, others)
        command = "compare", files[0], folder, "--out", folder.with_name("results")
        costs.append(cost := bench.run(*bench.VENTLAB, *command, memory=True))
        time_ratio, memory_ratio = cost.wall_s / costs[0].wall_s, cost.memory_mb / costs[0].memory_mb
        record_s = f"{seconds * bench.RECORD_S:g}"
        bench.print_row(others, record_s, cost.wall_s, time_ratio, round(cost.memory_mb), memory_ratio)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shots", type=int, default=1000, help="in the larger archive; 0 leaves this part out")
    parser.add_argument("--campaign", type=int, default=2000, help="shots in the larger report; 0 leaves it out")
    parser.add_argument("--compare", type=int, default=100, help="shots in the larger comparison; 0 leaves it out")
    asked = parser.parse_args()
    bench.print_machine()
    for part, count in ((growth, asked.shots), (campaign, asked.campaign), (comparing, asked.compare)):
        if count:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch), count)


if __name__ == "__main__":
    main()
