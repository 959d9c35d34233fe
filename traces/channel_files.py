"""Shots that were saved as one file a channel."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..rigs import Rig
from .readers import peek_channels
from .readers.common.labels import word_key

Files = tuple[Path, ...]

_NO_TRACE_SUFFIXES = """
    .toml .json .jsonl .yaml .yml .ini .cfg .xml .html .htm .md .rst .tex .pdf .doc .docx .odt .rtf .ppt .pptx
    .png .jpg .jpeg .gif .bmp .tif .tiff .svg .avi .mp4 .mov .cine .zip .gz .7z .py .pyc .ipynb .m .vi .sh .bat
    .exe .lnk .db .set .tdms_index .partial .journal .lock .tmp .bak
"""
_NO_TRACE = frozenset(_NO_TRACE_SUFFIXES.split())
_USUAL_SENSORS = r"(?:pt|tc)[ _]?\d{1,2}|t\d{1,2}|spark|inside|outside|vent|wall"
_SCOPE_CHANNEL = re.compile(r"(.*?)[ _-]?(ch(?:an(?:nel)?)?[ _]?\d{1,2})()", re.IGNORECASE)
_LECROY_CHANNEL = re.compile(r"()(C\d)-*((?:Trace|.*--).*)")


def is_plainly_no_trace(path: Path) -> bool:
    """By its name alone: settings, documents, pictures, hidden files and Excel's lock files."""
    return path.name.startswith((".", "~$")) or path.suffix.lower() in _NO_TRACE


def names_a_sensor(name: str, rig: Rig | None) -> bool:
    if rig and any(word_key(name) == word_key(sensor.name) for sensor in rig.sensors):
        return True
    return bool(re.fullmatch(_USUAL_SENSORS, word_key(name)))


def group_channel_files(paths: Iterable[Path], rig: Rig | None = None) -> list[Files]:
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
            if path not in shots and (found := pattern.fullmatch(path.stem)):
                key = (path.parent, found[1].casefold(), found[3].casefold(), path.suffix.lower())
                candidates.setdefault(key, {})[path] = word_key(found[2])
        for labels in filter(_is_one_shot, candidates.values()):
            shots |= dict.fromkeys(labels, tuple(labels))
    return list(dict.fromkeys(shots.get(path, (path,)) for path in paths))


def _spellings(name: str) -> str:
    """As for columns, spaces and underscores do not count."""
    return "[ _]?".join(map(re.escape, re.sub(r"[\s_]", "", name) or name))


def _is_one_shot(labels: dict[Path, str]) -> bool:
    # T1 and T2 alone are more likely two tests than two thermocouples without a pressure.
    if len(labels) < 2 or all(re.fullmatch(r"t\d+", label) for label in labels.values()):
        return False
    held = [peek_channels(path) for path in labels]
    return any(held) and all(len(names) <= 1 for names in held)


def _common_ends(paths: Sequence[Path]) -> tuple[str, str]:
    """The whole words that all the files' names start and end with."""
    stems = [path.stem for path in paths]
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
    return [path.stem.removeprefix(start).removesuffix(end).strip(" _.-") or path.stem for path in paths]
