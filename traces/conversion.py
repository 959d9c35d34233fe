"""Keeping a trace as a shot file, and naming what is written for a shot."""

import hashlib
import os
import re
from dataclasses import replace
from pathlib import Path

from ..rigs import VentlabError
from .loading import load_shot
from .shot import Shot
from .shot_file import save_shot
from .signals import find_signals

_LONGEST_STEM = 80
_TRACE_SUFFIX = re.compile(r"\.[A-Za-z]\w{1,6}$")
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def output_names(shot: Shot, folder: Path, suffix: str, part: str = "") -> tuple[Path, Path]:
    """The shot's plain name in this folder, and the one for when another shot has that.

    `part` is its sheet, segment or member, where its file holds several shots.
    """
    stem = Path(shot.name.removesuffix(".gz")).stem
    if part:
        stem = f"{stem[: _LONGEST_STEM // 2]}_{_TRACE_SUFFIX.sub('', part)[-_LONGEST_STEM // 2 + 1 :]}"
    stem = re.sub(r"[^\w .,()+=-]", "_", stem)[:_LONGEST_STEM].strip(" .") or "shot"
    stem = f"_{stem}" if _WINDOWS_DEVICES.fullmatch(stem) else stem
    mark = hashlib.sha256(f"{shot.sha256} {part!r}".encode()).hexdigest() if part else shot.sha256 or ""
    return folder / f"{stem}{suffix}", folder / f"{stem}-{mark[:8]}{suffix}"


def convert_shot(shot: Shot, out: Path, remarks: dict[str, str], part: str = "") -> tuple[Path, bool]:
    """Store a loaded shot in the folder `out`, or as `out` if that ends in .parquet. Also says whether it is new.

    A shot that is already there is left as it is, so an interrupted conversion can be run again.
    """
    if shot.mapping:
        find_signals(shot)  # a shot file is never changed, so a wrong --map must not get into one
    if remarks:
        shot = replace(shot, details={**shot.details, "log": remarks})
    for path in (out,) if out.suffix.lower() == ".parquet" else output_names(shot, out, ".parquet", part):
        if not os.path.lexists(path):
            return save_shot(shot, path), True
        stored = _stored(path)
        if stored and (stored.sha256 == shot.sha256 or (shot.sources and stored.sources == shot.sources)):
            if _as_described(stored) == _as_described(shot):
                return path, False
            raise VentlabError(
                f"{path}: already holds this trace, with other conditions or flags, and is never overwritten. "
                "Choose another --out, or give the new conditions to ventlab analyse."
            )
    raise VentlabError(f"{path}: already exists, and is never overwritten. Choose another --out.")  # pyright: ignore[reportPossiblyUnboundVariable]


def _stored(path: Path) -> Shot | None:
    try:
        return load_shot(path) if path.is_file() else None
    except VentlabError:
        return None


def _as_described(shot: Shot) -> tuple[object, ...]:
    channels = [
        (c.name, c.unit, c.interval_s, c.start_s, c.time_s[-1:].tolist(), c.samples.tobytes()) for c in shot.channels
    ]
    return shot.rig, shot.conditions, dict(shot.mapping), shot.pressure_unit, channels
