"""Any trace file as a Shot."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..rigs import Conditions, Rig, VentlabError, load_rig
from .channel import Channel
from .channel_files import channel_labels, names_a_sensor, shot_path
from .folders import find_shots
from .hints import Hints
from .limits import check_size, read_bytes
from .readers import read_contents
from .readers.common.contents import Contents
from .readers.common.labels import word_key
from .shot import Shot, Source
from .shot_file import is_shot_file, parse_shot_file

PathLike = str | os.PathLike[str]


def load_shot(
    path: PathLike | Sequence[PathLike],
    *,
    rig: PathLike | Rig | None = None,
    conditions: Conditions | None = None,
    unit: str | None = None,
    mapping: Mapping[str, str] | None = None,
    rate_hz: float | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    **stated: Any,
) -> Shot:
    """Read a shot file, or a trace in another format. The rig and conditions given here override the file's.

    Several paths, or a folder, are one shot that was saved as one file a channel. `unit`, `rate_hz`, `time_unit` and
    `decimal` ("point" or "comma") serve where the file does not say. `mapping` gives a sensor, or "time", its column,
    and `sheet` picks one sheet or group. Conditions may be given one by one:
    `load_shot("a.csv", rig="leeds-10l", fuel="methane", kv=5.4)`.
    """
    columns = {name: column for name, column in (mapping or {}).items() if name.lower() != "time"}
    hints = Hints.among(
        {"mapping": mapping, "rate_hz": rate_hz, "time_unit": time_unit, "sheet": sheet, "decimal": decimal}
    )
    rig = load_rig(rig) if rig else None
    paths = _files(path, rig)
    shots = [_read(path, hints) for path in paths]
    shot = shots[0] if len(shots) == 1 else _joined(shots, paths, rig)
    return replace(
        shot,
        rig=rig or shot.rig,
        conditions=shot.conditions.overridden_by(conditions).overridden_by(Conditions.checked(stated)),
        pressure_unit=unit or shot.pressure_unit,
        mapping={**shot.mapping, **{name: _column_named(column, shot) for name, column in columns.items()}},
    )


def _column_named(column: str, shot: Shot) -> str:
    """A column with no heading goes by its number."""
    names = {channel.name for channel in shot.channels}
    return f"column {column}" if column not in names and f"column {column}" in names else column


def read_file(path: Path, hints: Hints) -> tuple[Shot | Contents, bytes]:
    """A shot file as its Shot and any other as its Contents, with the bytes that they came from."""
    data = read_bytes(path)
    if is_shot_file(data):
        return parse_shot_file(data, path), data
    try:
        return read_contents(data, hints), data
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error
    except MemoryError as error:
        raise VentlabError(f"{path}: too large for this computer's memory. Save only the explosion.") from error


def _files(path: PathLike | Sequence[PathLike], rig: Rig | None) -> Sequence[Path]:
    paths = [Path(path)] if isinstance(path, str | os.PathLike) else [Path(item) for item in path]
    if not paths:
        raise VentlabError("no file was given. Name a trace or a shot file.")
    check_size(channels=len(paths))
    if len(paths) > 1 or not os.path.isdir(paths[0]):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        return paths
    if (shots := find_shots(paths, rig)) == [(paths[0],)]:
        raise VentlabError(f"{paths[0]}: this folder cannot be opened. Check that you may read it.")
    if len(shots) != 1:
        raise VentlabError(f"{paths[0]}: this folder holds {len(shots)} shots, not one. Name the file or files of one.")
    return shots[0]


def _read(path: Path, hints: Hints) -> Shot:
    contents, data = read_file(path, hints)
    if isinstance(contents, Shot):
        return contents
    signals = [channel for name, channel in contents.channels.items() if len(channel) and name not in contents.axes]
    untimed = [channel.name for channel in signals if not channel.timed]
    if len(untimed) == len(signals):
        raise VentlabError(f"{path}: {contents.untimed[untimed[0]]}")
    contents.warn(*(f'channel "{name}" cannot be used: {contents.untimed[name]}' for name in untimed))
    sha256 = hashlib.sha256(data).hexdigest()
    return Shot(
        tuple(channel for channel in signals if channel.timed),
        simulated=contents.simulated,
        recorded_at=contents.recorded_at,
        warnings=tuple(contents.warnings),
        sources=(Source(path.name, contents.format, sha256),),
        path=path,
        sha256=sha256,
    )


def _joined(shots: list[Shot], paths: Sequence[Path], rig: Rig | None) -> Shot:
    """One shot from its files. A lone channel takes its file's name where its own does not tell it from the rest."""
    names = [word_key(channel.name) for shot in shots for channel in shot.channels]
    own_names_serve = len(set(names)) == len(names)
    channels: list[Channel] = []
    for shot, label in zip(shots, channel_labels(paths), strict=True):
        for channel in shot.channels:
            misnamed = names_a_sensor(label, rig) and not names_a_sensor(channel.name, rig)
            if len(shot.channels) == 1 and (misnamed or not own_names_serve or channel.name.startswith("column ")):
                channel = replace(channel, name=label)
            elif names.count(word_key(channel.name)) > 1:
                channel = replace(channel, name=f"{label}/{channel.name}")
            channels.append(channel)
    check_size(len(channels), sum(map(len, channels)))
    warnings = [warning for shot in shots for warning in shot.warnings]
    if len({shot.recorded_at for shot in shots} - {None}) > 1:
        warnings.append("the files were recorded at different times; each counts from its own zero")
    return replace(
        shots[0],
        channels=tuple(channels),
        simulated=any(shot.simulated for shot in shots),
        warnings=tuple(dict.fromkeys(warnings)),
        sources=tuple(source for shot in shots for source in shot.sources),
        path=shot_path(paths),
        sha256=hashlib.sha256("".join(sorted(shot.sha256 or "" for shot in shots)).encode()).hexdigest(),
    )
