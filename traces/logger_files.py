"""Shots that were saved as one file a logger, such as shot7-pressure.csv and shot7-probes.csv."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..rigs import Rig
from .channel_files import Files, channels_in
from .limits import read_start
from .readers.common.labels import word_key

# More files than this with one name are a series of tests, and are not opened to find out.
_MOST_LOGGERS = 6
# The last word names the logger. One that is only a number counts the tests.
_SHOT_AND_LOGGER = re.compile(r"(.+)[ _.-]+(?!\d+$)[^ _.-]+")


def group_logger_files(shots: list[Files], rig: Rig | None, named: Sequence[Path] = ()) -> list[Files]:
    """Files are one shot if they hold different sensors of the rig, and differ only in the last word of their names.

    So are the files that were `named` together, whatever they are called.
    """
    if rig is None:
        return shots
    alone = [files[0] for files in shots if len(files) == 1]
    if len(alone) == len(shots) and set(alone) <= set(named) and _share_out_the_sensors(alone, rig):
        return [tuple(alone)]
    alike: dict[tuple[Path, str], list[Path]] = {}
    for path in alone:
        if found := _SHOT_AND_LOGGER.fullmatch(path.stem):
            alike.setdefault((path.parent, found[1].casefold()), []).append(path)
    joined = {path: tuple(paths) for paths in alike.values() if _share_out_the_sensors(paths, rig) for path in paths}
    return list(dict.fromkeys(joined.get(files[0], files) for files in shots))


def _share_out_the_sensors(paths: Sequence[Path], rig: Rig) -> bool:
    """Each logger may have the spark. Two files with an inside pressure each are more likely two tests."""
    if not 1 < len(paths) <= _MOST_LOGGERS:
        return False
    sensors = {
        word_key(each.name): "inside" if each.role == "inside" else each.name
        for each in rig.sensors
        if each.role != "spark"
    }
    taken: set[str] = set()
    for path in paths:
        names = (word_key(name.rpartition("/")[2]) for name in channels_in(partial(read_start, path)))
        held = {sensors[name] for name in names if name in sensors}
        if not held or held & taken:
            return False
        taken |= held
    return True
