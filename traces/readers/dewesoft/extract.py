"""A program that copies a Dewesoft file's channels into NumPy files: extract.py FILE MOST_CHANNELS MOST_SAMPLES.

It runs as a process of its own, because the maker's library is compiled code that a damaged file can crash.
It writes into the folder that it is run in, and imports nothing of ventlab, so that it starts quickly.
"""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

_SINGLE_VALUE = 2  # a kind of channel
_LAST_REAL_TYPE = 8  # higher types are complex, text, or frames of a bus


def extract(path: str, most_channels: int, most_samples: int) -> dict[str, Any]:
    library = import_module("dwdatareader")
    with library.DWFile(path) as file:
        found = {"began": file.info.start_store_time.isoformat(), "channels": [], "left_out": [], "unread": []}
        signals = []
        for channel in file.values():
            if channel.data_type > _LAST_REAL_TYPE or channel.array_size != 1 or channel.channel_type == _SINGLE_VALUE:
                found["left_out"].append(channel.name)
            else:
                signals.append(channel)
        found["size"] = len(signals), sum(channel.number_of_samples for channel in signals)
        if len(signals) > most_channels or found["size"][1] > most_samples:
            return found
        for channel in signals:
            try:
                np.save(str(len(found["channels"])), channel.scaled())
            except library.DWError:
                found["unread"].append(channel.name)
            else:
                found["channels"].append((channel.name, channel.unit, channel.sample_rate))
    return found


if __name__ == "__main__":
    Path("found.json").write_text(json.dumps(extract(sys.argv[1], *map(int, sys.argv[2:]))), "utf-8")
