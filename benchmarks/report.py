"""The time and size of one shot's report, and the start-up of the command.

    python benchmarks/report.py [--rounds 3] [--longest 5]

A report's processor time is taken in a fresh process, so that loading matplotlib and Cantera counts; a second one there
is what each further shot of a batch costs. Beside it stands the plain picture that a researcher would save instead:
every channel in one matplotlib figure, as PNG. psutil comes with the `test` extra.
"""

import argparse
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import side_by_side as bench

from ventlab.traces import save_shot

TIMED = """
import pathlib, sys, time
from ventlab.analysis import analyse
from ventlab.traces import load_shot
path = pathlib.Path(sys.argv[1])
shot = load_shot(path)
result = analyse(shot)
for _ in range(2):
    start_s = time.process_time()
{}
    print(time.process_time() - start_s)
"""
REPORT = TIMED.format("""
    from ventlab.analysis.report import write_report
    write_report(result, path.with_suffix(".html"))
""")
PICTURE = TIMED.format("""
    from matplotlib.figure import Figure
    figure = Figure(figsize=(8, 11))
    for axes, channel in zip(figure.subplots(len(shot.channels), sharex=True), shot.channels):
        axes.plot(channel.time_s, channel.values)
    figure.savefig(path.with_suffix(".png"))
""")


def reports(folder, longest_s, rounds):
    bench.print_heading(
        "One shot of 12 channels",
        *("Rate (kHz)", "Samples a channel", "First report (s)", "Each later one (s)", "Size (MB)"),
        *("First ÷ a plain picture", "Whole command (s)"),
    )
    records = [(5e3, bench.RECORD_S), (200e3, bench.RECORD_S), (500e3, longest_s)]
    for number, (rate_hz, seconds) in enumerate(records):
        shot = bench.made_shot(bench.TESTS[0], rate_hz=rate_hz, seconds=seconds)
        path = save_shot(shot, folder / f"shot-{number}.parquet")
        report, picture = (partial(bench.run, sys.executable, "-c", code, path) for code in (REPORT, PICTURE))
        command = partial(bench.analyse, path, out=folder / "results")
        if number == 0:
            bench.in_turn([report, picture, command], 1)
        times_s = [
            [*map(float, report().printed.split()), float(picture().printed.split()[0]), command().wall_s]
            for _ in range(rounds)
        ]
        first_s, later_s, picture_s, whole_s = map(statistics.median, zip(*times_s, strict=True))
        size_mb, samples = path.with_suffix(".html").stat().st_size / 1e6, f"{len(shot.channels[0]):,}"
        bench.print_row(f"{rate_hz / 1e3:g}", samples, first_s, later_s, size_mb, first_s / picture_s, whole_s)


def start_up(rounds):
    runs = {
        "Python alone": partial(bench.run, sys.executable, "-c", "pass"),
        "ventlab --help": partial(bench.run, *bench.VENTLAB, "--help"),
        "ventlab analyse --help": partial(bench.run, *bench.VENTLAB, "analyse", "--help"),
        "import numpy": partial(bench.run, sys.executable, "-c", "import numpy"),
    }
    costs = bench.in_turn(runs.values(), 2 * rounds + 1)
    bench.print_heading("Start-up", "Process", "Time (s)", "÷ import numpy")
    for name, cost in zip(runs, costs, strict=True):
        bench.print_row(name, cost.wall_s, cost.wall_s / costs[-1].wall_s)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=3, help="each time is the median of so many")
    parser.add_argument("--longest", type=float, default=5, help="seconds in the longest record")
    asked = parser.parse_args()
    bench.print_machine()
    with tempfile.TemporaryDirectory() as folder:
        reports(Path(folder), asked.longest, asked.rounds)
    start_up(asked.rounds)


if __name__ == "__main__":
    main()
