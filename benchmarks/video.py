"""Time and memory of `ventlab video` as a film grows: python benchmarks/video.py [--frames 100]"""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import side_by_side as bench

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.films import Film

FILM = Film(shape=(360, 640), vent=(40, 180), length=500, width=220, sparks=10, flicker=0.1, lamp=(500, 30))
CAMERA = ["--fps", "500", "--scale", "0.01", "--vent", "40,180", "--spark-frame", "4"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=100, help="in the shorter film; the other has ten times as many")
    count = parser.parse_args().frames
    bench.print_heading("Frames of 640 × 360 pixels", "Frames", "CPU, s", "Peak memory, MB")
    with tempfile.TemporaryDirectory() as scratch:
        first = replace(FILM, frames=count).saved(Path(scratch, "first"), first=0).path
        for frames in (count, 10 * count):
            (folder := Path(scratch, str(frames))).mkdir()
            for number in range(frames):
                (folder / f"{number}.png").hardlink_to(first / f"frame_{number % count}.png")
            cost = bench.run(*bench.VENTLAB, "video", folder, *CAMERA, "--out", scratch, memory=True)
            bench.print_row(str(frames), cost.cpu_s, cost.memory_mb)


if __name__ == "__main__":
    main()
