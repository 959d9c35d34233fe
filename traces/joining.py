"""One shot from the files that it was saved in."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from ..rigs import Rig
from .channel_files import channel_labels, names_a_sensor, shot_path
from .limits import check_size
from .loggers import Logger, line_up
from .readers.common.labels import word_key
from .shot import LOGGERS, Shot
from .signals import spark_channels


@dataclass(frozen=True)
class ReadFile:
    path: Path
    shot: Shot
    late_s: tuple[float, ...]  # for each channel, how long after the file's start its own clock started


def with_distinct_names(files: list[ReadFile], rig: Rig | None) -> list[ReadFile]:
    """A lone channel takes its file's name where its own does not tell it from the rest."""
    if len(files) == 1:
        return files
    names = [word_key(channel.name) for file in files for channel in file.shot.channels]
    own_names_serve = len(set(names)) == len(names)

    def distinct(name: str, label: str, alone: bool) -> str:
        misnamed = names_a_sensor(label, rig) and not names_a_sensor(name, rig)
        if alone and (misnamed or not own_names_serve or name.startswith("column ")):
            return label
        return f"{label}/{name}" if names.count(word_key(name)) > 1 else name

    renamed = []
    for file, label in zip(files, channel_labels([file.path for file in files]), strict=True):
        old = file.shot.channels
        channels = tuple(replace(channel, name=distinct(channel.name, label, len(old) == 1)) for channel in old)
        renamed.append(replace(file, shot=replace(file.shot, channels=channels)))
    return renamed


def joined(files: list[ReadFile]) -> Shot:
    """All the files' channels in one shot, each still on its own clock."""
    shots, paths = [file.shot for file in files], [file.path for file in files]
    if len(shots) == 1:
        return shots[0]
    channels = tuple(channel for shot in shots for channel in shot.channels)
    check_size(len(channels), sum(map(len, channels)))
    return replace(
        shots[0],
        channels=channels,
        simulated=any(shot.simulated for shot in shots),
        warnings=tuple(dict.fromkeys(warning for shot in shots for warning in shot.warnings)),
        sources=tuple(source for shot in shots for source in shot.sources),
        path=shot_path(paths),
        sha256=hashlib.sha256("".join(sorted(shot.sha256 or "" for shot in shots)).encode()).hexdigest(),
    )


def _loggers(files: list[ReadFile]) -> list[Logger]:
    """A logger for each clock. Files of one channel each, with the same time axis, come from one."""
    found: dict[object, Logger] = {}
    for file in files:
        shot = file.shot
        for late_s in dict.fromkeys(file.late_s):
            own = tuple(channel for channel, its_s in zip(shot.channels, file.late_s, strict=True) if its_s == late_s)
            part = f" ({', '.join(channel.name for channel in own)})" if len(own) < len(shot.channels) else ""
            logger = Logger(file.path.name + part, (file.path,), own, shot.recorded_at, late_s, shot.trigger_s)
            clock = (len(own[0]), own[0].span_s, shot.recorded_at) if len(shot.channels) == 1 else logger
            if same := found.get(clock):
                logger = replace(
                    same,
                    name=f"{same.name}, {logger.name}",
                    paths=(*same.paths, file.path),
                    channels=same.channels + own,
                )
            found[clock] = logger
    return list(found.values())


def on_one_clock(shot: Shot, files: list[ReadFile], offsets: Mapping[str, float]) -> Shot:
    """The joined shot with its loggers lined up, and with a note of how that was done."""
    if len(files) == 1 and len(set(files[0].late_s)) == 1 and not offsets:
        return shot
    loggers = _loggers(files)
    lined_up = line_up(loggers, [channel.name for channel in spark_channels(shot)], offsets)
    clocks, by_name = lined_up.clocks, {channel.name: channel for channel in lined_up.channels}
    if len(loggers) == 1 and clocks[0].lined_up_by != "offset":
        clocks = [replace(clocks[0], lined_up_by="same time axis")] if len(files) > 1 else shot.loggers
    return replace(
        shot,
        channels=tuple(by_name[channel.name] for channel in shot.channels),
        trigger_s=None if shot.trigger_s is None else shot.trigger_s + lined_up.clocks[0].shift_s,
        details={**shot.details, **({LOGGERS: [asdict(clock) for clock in clocks]} if clocks else {})},
        warnings=(*shot.warnings, *lined_up.warnings),
    )
