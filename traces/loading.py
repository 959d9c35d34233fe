"""Any trace file as a Shot."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..rigs import Conditions, Rig, VentlabError, load_rig
from .folders import find_shots
from .hints import Hints, checked_cutoff_hz, checked_offsets
from .joining import ReadFile, joined, on_one_clock, with_distinct_names
from .limits import check_size
from .opening import read_file
from .shot import PREFILTERED_HZ, Shot, Source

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
    offsets: Mapping[str, float] | None = None,
    prefiltered_hz: float | None = None,
    **stated: Any,
) -> Shot:
    """Read a shot file, or a trace in another format. The rig and conditions given here override the file's.

    `unit`, `rate_hz`, `time_unit` and `decimal` ("point" or "comma") serve where the file does not say. `mapping`
    gives a sensor, or "time", its column, and `sheet` picks one sheet or group. `prefiltered_hz` says that the record
    was low-passed before it was saved. Conditions may be given one by one:
    `load_shot("a.csv", rig="leeds-10l", fuel="methane", kv=5.4)`.

    Several paths, or a folder, are one shot. Each file is lined up on its spark signal, else on the start time that it
    states, else by `offsets`, which gives a file's name the seconds to add to its times to count them from the spark.
    """
    columns = {name: column for name, column in (mapping or {}).items() if name.lower() != "time"}
    hints = Hints.among(
        {"mapping": mapping, "rate_hz": rate_hz, "time_unit": time_unit, "sheet": sheet, "decimal": decimal}
    )
    filtered = {} if prefiltered_hz is None else {PREFILTERED_HZ: checked_cutoff_hz(prefiltered_hz)}
    rig = load_rig(rig) if rig else None
    paths = _files(path, rig)
    files = with_distinct_names([_read(path, hints) for path in paths], rig)
    shot = joined(files)
    shot = replace(
        shot,
        rig=rig or shot.rig,
        conditions=shot.conditions.overridden_by(conditions).overridden_by(Conditions.checked(stated)),
        pressure_unit=unit or shot.pressure_unit,
        mapping={**shot.mapping, **{name: _column_named(column, shot) for name, column in columns.items()}},
        details={**shot.details, **filtered},
    )
    return on_one_clock(shot, files, checked_offsets(offsets or {}))


def _column_named(column: str, shot: Shot) -> str:
    """A column with no heading goes by its number."""
    names = {channel.name for channel in shot.channels}
    return f"column {column}" if column not in names and f"column {column}" in names else column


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


def _read(path: Path, hints: Hints) -> ReadFile:
    contents, data = read_file(path, hints)
    if isinstance(contents, Shot):
        return ReadFile(path, contents, (0.0,) * len(contents.channels))
    signals = [channel for name, channel in contents.channels.items() if len(channel) and name not in contents.axes]
    untimed = [channel.name for channel in signals if not channel.timed]
    if len(untimed) == len(signals):
        raise VentlabError(f"{path}: {contents.untimed[untimed[0]]}")
    contents.warn(*(f'channel "{name}" cannot be used: {contents.untimed[name]}' for name in untimed))
    sha256 = hashlib.sha256(data).hexdigest()
    shot = Shot(
        tuple(channel for channel in signals if channel.timed),
        simulated=contents.simulated,
        recorded_at=contents.recorded_at,
        warnings=tuple(contents.warnings),
        sources=(Source(path.name, contents.format, sha256),),
        path=path,
        sha256=sha256,
    )
    return ReadFile(path, shot, tuple(contents.late_s.get(channel.name, 0.0) for channel in shot.channels))
