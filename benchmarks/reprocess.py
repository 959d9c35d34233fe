"""Reprocessing an archive without reports, against a researcher's script and against only reading the files.

    python benchmarks/reprocess.py [--shots 60] [--seconds 0.5] [--rounds 3]

There is a row for each target, with the speed over the script's and the time over that of reading alone.

The shots have 12 channels at 200 kHz. Each time is that of a whole process, imports included, with the files in the
system's cache. "One" core means --workers 1, and "all" the default. The script computes on one core, but
pandas 3.1 reads large CSV files on several, so the ratio depends on its version. Reading is by pyarrow on every core,
the quickest reader that ventlab has. psutil comes with the `test` extra.
"""

import argparse
import csv
import math
import sys
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import side_by_side as bench
from pyarrow import Table
from pyarrow import csv as arrow_csv

from ventlab.traces import save_shot
from ventlab.traces.signals import find_signals

SCRIPT = Path(__file__).with_name("researchers_script.py")
READ = """
import pathlib, sys
from pyarrow import {module}
for path in pathlib.Path(sys.argv[1]).glob("shot-*"): {call}
"""
READERS = {
    ".csv": READ.format(module="csv", call="csv.read_csv(path)"),
    ".parquet": READ.format(module="parquet", call="parquet.ParquetFile(path).read()"),
}


def as_table(shot):
    """In engineering units, to the five decimals that a logger's export has."""
    signals = find_signals(shot)
    columns = {f"{signal.name} [{signal.unit}]": signal.values.round(5) for signal in signals}
    return Table.from_pydict({"time [s]": signals[0].time_s.round(6)} | columns)


def save_csv(shot, path):
    arrow_csv.write_csv(as_table(shot), path)


def save_table(shot, path):
    as_table(shot).to_pandas().to_parquet(path)


KINDS = {
    "CSV": (".csv", save_csv),
    "Parquet shot files": (".parquet", save_shot),
    "Parquet tables": (".parquet", save_table),
}
# The speed over the script's that is aimed at, on one core and on two.
TARGETS = {".csv": {"one": None, "all": 2.3}, ".parquet": {"one": 2.0, "all": 3.0}}


def write_archive(shots, suffix, save, folder, count):
    originals = [folder.with_name(f"{folder.name}-{number}{suffix}") for number in range(len(shots))]
    for shot, path in zip(shots, originals, strict=True):
        save(shot, path)
    paths = bench.multiplied(originals, folder, count)
    with (folder / "tests.csv").open("w", newline="") as file:
        log = csv.writer(file)
        log.writerow(["file", "rig", "fuel", "percent", "ignition", "kv", "pstat"])
        for number, path in enumerate(paths):
            test = shots[number % len(shots)].conditions
            log.writerow([path.name, "leeds-10l", test.fuel, test.percent, test.ignition, test.kv, test.pstat_bar])
    return sum(path.stat().st_size for path in paths)


def contenders(folder, suffix, out):
    ventlab = partial(bench.analyse, folder, "--log", folder / "tests.csv", "--no-report", out=out)
    return {
        "only reading": partial(bench.run, sys.executable, "-c", READERS[suffix], folder),
        "the script": partial(bench.run, sys.executable, SCRIPT, folder, folder.with_name("script.csv")),
        "one": partial(ventlab, "--workers", 1),
        "all": ventlab,
    }


def check(out, shots, count):
    """A quick wrong answer would be no result."""
    with (out / "results.csv").open(encoding="utf-8") as file:
        found_s = [float(row["arrival_T4_s"] or "nan") for row in csv.DictReader(file)]
    true_s = [shots[number % len(shots)].details["simulation"]["arrivals_s"]["T4"] for number in range(count)]
    if not all(math.isclose(found, true, abs_tol=3e-4) for found, true in zip(found_s, true_s, strict=True)):
        raise SystemExit("ventlab did not find the simulated arrivals at the vent")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shots", type=int, default=60)
    parser.add_argument("--seconds", type=float, default=bench.RECORD_S, help="the length of each record")
    parser.add_argument("--rounds", type=int, default=3, help="each time is the median of so many")
    asked = parser.parse_args()
    shots = [bench.made_shot(test, seed, seconds=asked.seconds) for seed, test in enumerate(bench.TESTS[: asked.shots])]
    bench.print_machine()
    print(f"pandas {version('pandas')}, pyarrow {version('pyarrow')}")
    bench.print_heading(
        f"{asked.shots} shots of 12 channels at 200 kHz, {asked.seconds:g} s each",
        *("Files", "Cores", "Only reading (s)", "The script (s)", "ventlab (s)", "Its CPU (s)"),
        *("Speed ÷ the script's", "Target", "Time ÷ only reading"),
    )
    for kind, (suffix, save) in KINDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder, out = Path(scratch, "shots"), Path(scratch, "results")
            size = write_archive(shots, suffix, save, folder, asked.shots)
            write_archive(shots[:1], suffix, save, Path(scratch, "warm"), 1)
            bench.in_turn(contenders(Path(scratch, "warm"), suffix, out).values(), 1)
            runs = contenders(folder, suffix, out)
            reading, script, *costs = bench.in_turn(runs.values(), asked.rounds)
            check(out, shots, asked.shots)
        for cores, cost in zip(("one", "all"), costs, strict=True):
            speed, target = script.wall_s / cost.wall_s, TARGETS[suffix][cores]
            verdict = f"{target:g}, {'met' if speed >= target else 'not met'}" if target else "–"
            times_s = reading.wall_s, script.wall_s, cost.wall_s, cost.cpu_s
            files = f"{kind}, {size / 1e6:.0f} MB"
            bench.print_row(files, cores, *times_s, speed, verdict, cost.wall_s / reading.wall_s)


if __name__ == "__main__":
    main()
