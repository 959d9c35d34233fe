"""Shots that were saved as one file a channel."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from ..rigs import Rig, VentlabError
from .hints import Hints
from .limits import ReadStart, read_start
from .readers import HEAD_BYTES, read_contents, reader_of
from .readers.common.labels import word_key
from .readers.lvm import is_lvm
from .wrappers import GZIP, gunzipped

Files = tuple[Path, ...]

_USUAL_SENSORS = r"(?:pt|tc)[ _]?\d{1,2}|t\d{1,2}|spark|inside|outside|vent|wall"
_SCOPE_CHANNEL = re.compile(r"(.*?)[ _-]?(ch(?:an(?:nel)?)?[ _]?\d{1,2})()", re.IGNORECASE)
_LECROY_CHANNEL = re.compile(r"()(C\d)-*((?:Trace|.*--).*)")


def names_a_sensor(name: str, rig: Rig | None) -> bool:
    if rig and any(word_key(name) == word_key(sensor.name) for sensor in rig.sensors):
        return True
    return bool(re.fullmatch(_USUAL_SENSORS, word_key(name)))


def channels_in(read: ReadStart) -> list[str]:
    """The names of a file's channels; none if it cannot be read."""
    try:
        data = read(HEAD_BYTES)
        if data.startswith(GZIP):
            data = gunzipped(read(None))
        elif reader_of(data) and not is_lvm(data):
            data = read(None)
        contents = read_contents(data, Hints())
    except (OSError, VentlabError):
        return []
    return [name for name in contents.channels if name not in contents.axes]


def _channels_on_disk(path: Path) -> list[str]:
    return channels_in(partial(read_start, path))


def group_channel_files(
    paths: Iterable[Path], rig: Rig | None = None, channels_of: Callable[[Path], list[str]] = _channels_on_disk
) -> list[Files]:
    """Files are one shot if their names differ only in a channel's name, and each holds one channel."""
    sensors = "|".join([*(_spellings(sensor.name) for sensor in (rig.sensors if rig else ())), _USUAL_SENSORS])
    patterns = (
        re.compile(rf"()({sensors})()", re.IGNORECASE),
        re.compile(rf"(.*?)[ _.-]+({sensors})()", re.IGNORECASE),
        _SCOPE_CHANNEL,
        re.compile(rf"()({sensors})[ _.-]+(.*)", re.IGNORECASE),
        re.compile(rf"(.*?[ _.-])({sensors}|ch\d{{1,2}})([ _.-].*)", re.IGNORECASE),
        _LECROY_CHANNEL,
    )
    paths = list(paths)
    shots: dict[Path, Files] = {}
    for pattern in patterns:
        candidates: dict[tuple[object, ...], dict[Path, str]] = {}
        for path in paths:
            if path not in shots and (found := pattern.fullmatch(_stem(path))):
                key = (path.parent, found[1].casefold(), found[3].casefold(), path.suffix.lower())
                candidates.setdefault(key, {})[path] = word_key(found[2])
        for labels in filter(partial(_is_one_shot, channels_of), candidates.values()):
            shots |= dict.fromkeys(labels, tuple(labels))
    return list(dict.fromkeys(shots.get(path, (path,)) for path in paths))


def _stem(path: Path) -> str:
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _spellings(name: str) -> str:
    """As for columns, spaces and underscores do not count."""
    return "[ _]?".join(map(re.escape, re.sub(r"[\s_]", "", name) or name))


def _is_one_shot(channels_of: Callable[[Path], list[str]], labels: dict[Path, str]) -> bool:
    # T1 and T2 alone are more likely two tests than two thermocouples without a pressure.
    if len(labels) < 2 or all(re.fullmatch(r"t\d+", label) for label in labels.values()):
        return False
    held = [channels_of(path) for path in labels]
    return any(held) and all(len(names) <= 1 for names in held)


def _common_ends(paths: Sequence[Path]) -> tuple[str, str]:
    """The whole words that all the files' names start and end with."""
    stems = [_stem(path) for path in paths]
    start = os.path.commonprefix(stems)  # noqa: RUF071 - these are names, not paths
    if all(scopes := [_SCOPE_CHANNEL.fullmatch(stem) for stem in stems]):
        return os.path.commonprefix([scope[1] for scope in scopes if scope]), ""  # noqa: RUF071
    if all(_LECROY_CHANNEL.fullmatch(stem) for stem in stems):
        return "", stems[0][2:]
    end = os.path.commonprefix([stem[::-1] for stem in stems])[::-1]  # noqa: RUF071
    return re.sub(r"[^ _.-]*$", "", start), re.sub(r"^[^ _.-]*", "", end)


def shot_path(paths: Sequence[Path]) -> Path:
    """One name for a shot's files: what they have in common, or else their folder's name.

    >>> shot_path([Path("shot7_PT1.csv"), Path("shot7_T1.csv")]).name
    'shot7.csv'
    """
    if len(paths) == 1:
        return paths[0]
    common = "_".join(filter(None, (part.strip(" _.-") for part in _common_ends(paths))))
    return paths[0].with_name((common or paths[0].resolve().parent.name or "shot") + paths[0].suffix)


def channel_labels(paths: Sequence[Path]) -> list[str]:
    """What sets each file's name apart from the others'."""
    start, end = _common_ends(paths)
    return [_stem(path).removeprefix(start).removesuffix(end).strip(" _.-") or path.stem for path in paths]
