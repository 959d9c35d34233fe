"""How fast capture takes 32 channels at 200 kHz into its journal, and in how much memory.

    python benchmarks/capture.py [--seconds 60] [--folder DIR]

The source costs next to nothing, so the time is the capture's own: its reading thread, the search for the spark,
checksums, writing and syncing. The spark comes last, so that every block is searched. The journal is then read back,
and every sample is compared with the source's. psutil comes with the `test` extra.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from ventlab.acquisition.capture.journal import read_journal
from ventlab.acquisition.capture.shot_folder import Store
from ventlab.acquisition.capture.stream import Capture
from ventlab.instruments.interfaces import Layout
from ventlab.rigs import Rig

CHANNELS, RATE_HZ = 32, 200_000
LEAST_SPEED, MOST_MB = 5, 400
POST_TRIGGER_S = 0.05


class Source:
    """One block of noise, copied for each read and stamped with its number."""

    def __init__(self, rig, seconds):
        self.layout = Layout(tuple(sensor.name for sensor in rig.sensors), ((0.0, 10 / 2**15),) * CHANNELS, RATE_HZ)
        self.spark_at = round((seconds - POST_TRIGGER_S) * RATE_HZ)
        self.noise = np.random.default_rng(0).normal(0, 6, (CHANNELS, RATE_HZ)).astype(np.int16)
        self.taken = 0

    def block(self, first, count):
        codes = self.noise[:, :count].copy()
        codes[:-1, 0] = first // count
        codes[-1, max(0, self.spark_at - first) :] = 16_000
        return codes

    def read(self, count):
        self.taken += count
        return self.block(self.taken - count, count)

    def start(self, rate_hz=None):
        return self.layout

    def stop(self):
        pass

    def notes(self):
        return ()


def make_rig():
    sensors = [{"name": f"P{number}", "role": "inside"} for number in range(CHANNELS - 1)]
    sensors.append({"name": "SPARK", "role": "spark"})
    procedure = {"post_trigger_s": POST_TRIGGER_S}
    return Rig.checked({"name": "benchmark", "vessel": {"volume_m3": 1}, "sensors": sensors, "procedure": procedure})


def capture_to(journal, store, rig, source):
    """The seconds it took by the clock and of CPU time, and the process's resident MB against the samples taken."""
    process, memory = psutil.Process(), []
    began, began_cpu = time.perf_counter(), time.process_time()
    capture = Capture(source, rig)
    capture.journal_to(journal, store.create(journal))
    capture.keep()
    capture.read_in_background()
    while not capture.ended:
        time.sleep(0.005)
        memory.append((capture.count, process.memory_info().rss / 1e6))
    capture.close()
    if fault := capture.card_fault or capture.disk_fault:
        sys.exit(fault)
    return time.perf_counter() - began, time.process_time() - began_cpu, memory


def samples_intact(journal, source):
    blocks = read_journal(journal)[1]
    return sum(b.stop - b.first for b in blocks if np.array_equal(b.samples, source.block(b.first, b.stop - b.first)))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--folder", help="on the disk to be measured; by default, among the temporary files")
    options = parser.parse_args()
    rig = make_rig()
    source, wanted = Source(rig, options.seconds), options.seconds * RATE_HZ
    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        store = Store(Path(folder), simulated=True)
        journal = store.next_journal()
        elapsed_s, cpu_s, memory = capture_to(journal, store, rig, source)
        journal_mb, lost = journal.stat().st_size / 1e6, wanted - samples_intact(journal, source)
    speed, peak_mb = options.seconds / elapsed_s, max(mb for _, mb in memory)
    early_mb = max((mb for count, mb in memory if count <= wanted / 4), default=memory[0][1])
    print(f"{options.seconds} s of {CHANNELS} channels at {RATE_HZ:,} Hz: a journal of {journal_mb:.0f} MB")
    print(f"samples lost  {lost}")
    print(f"speed         {speed:.1f} times real time (wanted: {LEAST_SPEED})")
    print(f"by CPU time   {options.seconds / cpu_s:.1f} times real time, all threads together")
    print(f"peak memory   {peak_mb:.0f} MB, and {early_mb:.0f} MB in the first quarter (wanted: under {MOST_MB})")
    return lost == 0 and speed >= LEAST_SPEED and peak_mb < MOST_MB


if __name__ == "__main__":
    sys.exit(not main())
