"""The program that takes an MDF file's groups of channels out with asammdf. common/own_process.py runs it."""

import pickle
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

_TIME_MASTER = 1  # others count an angle, a distance or the records


def extract(path: str, most_channels: int, most_samples: int) -> dict[str, Any]:
    with import_module("asammdf").MDF(path, process_bus_logging=False, temporary_folder=".") as file:
        sizes = [(len(group.channels), group.channel_group.cycles_nr) for group in file.groups]
        size = sum(channels - 1 for channels, _ in sizes), sum(channels * records for channels, records in sizes)
        fits = size[0] <= most_channels and size[1] <= most_samples
        groups = [_group(file, number) for number in range(len(sizes))] if fits else []
        return {"size": size, "began": file.header.start_time.isoformat(), "groups": groups}


def _group(file: Any, number: int) -> dict[str, Any]:
    group, master = file.groups[number], file.masters_db.get(number)
    found = {"name": str(getattr(group.channel_group, "acq_name", "") or ""), "time": None, "channels": []}
    if master is not None and getattr(time := group.channels[master], "sync_type", _TIME_MASTER) == _TIME_MASTER:
        found["time"] = time.name, time.unit, np.array(file.get_master(number), np.float64)
    for at in (at for at in range(len(group.channels)) if at != master):
        signal = file.get(group=number, index=at, ignore_invalidation_bits=True, skip_channel_validation=True)
        is_series = signal.samples.ndim == 1 and signal.samples.dtype.kind in "biuf"
        invalid = None if signal.invalidation_bits is None else np.array(signal.invalidation_bits, bool)
        found["channels"].append((signal.name, signal.unit, np.array(signal.samples if is_series else []), invalid))
    return found


if __name__ == "__main__":
    with Path("found").open("wb") as sink:
        pickle.dump(extract(sys.argv[1], *map(int, sys.argv[2:])), sink, pickle.HIGHEST_PROTOCOL)
