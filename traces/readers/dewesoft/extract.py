"""The program that takes a Dewesoft file's channels out with the maker's library. common/own_process.py runs it."""

import pickle
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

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
                found["channels"].append((channel.name, channel.unit, channel.sample_rate, *channel.scaled()))
            except library.DWError:
                found["unread"].append(channel.name)
    return found


if __name__ == "__main__":
    with Path("found").open("wb") as sink:
        pickle.dump(extract(sys.argv[1], *map(int, sys.argv[2:])), sink, pickle.HIGHEST_PROTOCOL)
