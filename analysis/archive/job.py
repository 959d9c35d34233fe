"""One shot to analyse, and what tells whether its stored result still holds."""

import hashlib
import json
import os
import re
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, Literal, cast, get_args

from pydantic import BaseModel

from ...rigs import Rig, Setup, VentlabError
from ...rigs.video import Video
from ...traces import Shot, load_shot
from ...traces.folders import shot_path
from ..flame.video.frames import film_fingerprint
from ..result.presentation import Presentation
from ..result.result import ANALYSIS_VERSION
from ..result.settings import Settings
from .corrections import CorrectionsFile, corrections_path, read_corrections_file

FigureFormat = Literal["png", "svg", "pdf"]

# A file can change again unseen within one tick of its file system's clock. FAT's tick is 2 s.
_FINE_TICK_NS, _COARSE_TICK_NS = 50_000_000, 3_000_000_000
_THUMBNAIL_VERSION = 2  # raise it when a stored thumbnail changes
_LONGEST_STEM = 50  # Windows allows 260 characters for a whole path
_LONGEST_SHEET_NAME = 31  # Excel's limit
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class Job:
    name: str  # as the log or the call gave it
    paths: tuple[Path, ...]
    setup: Setup = field(default_factory=Setup)  # what overrides the file's own
    reading: Mapping[str, Any] = field(default_factory=dict)  # keywords of load_shot
    settings: Settings = field(default_factory=Settings)
    remarks: Mapping[str, str] = field(default_factory=dict)  # the log's notes and its own columns, by heading
    error: str | None = None  # known before the file is read
    video: Video | None = None
    warnings: tuple[str, ...] = ()  # known before the file is read
    part: str = ""  # where the file holds several shots: this one's sheet, or its member of a .zip

    @cached_property
    def path(self) -> Path:
        """One name for the shot's files."""
        return shot_path(self.paths) if self.paths else Path()

    @property
    def own_path(self) -> Path:
        """A name that no other shot in the same file has. The shot's corrections are named after it."""
        return self.path.with_name(f"{self.path.name}.{self.part_stem}") if self.part else self.path

    @property
    def part_stem(self) -> str:
        """The part as a file may be named. If that changes it, a digest keeps it apart from the other parts."""
        if safe_stem(self.part) == self.part and len(self.part) <= _LONGEST_SHEET_NAME:
            return self.part
        return f"{safe_stem(PurePosixPath(self.part).stem[-20:])}-{digest(self.part)[:6]}"

    def load(self) -> Shot:
        if self.error:
            raise VentlabError(self.error)
        shot = load_shot(self.paths, rig=self.setup.rig, conditions=self.setup.conditions, **self.reading)
        return replace(shot, warnings=(*self.warnings, *shot.warnings)) if self.warnings else shot

    def corrections(self) -> CorrectionsFile | None:
        if self.part:
            found = os.path.lexists(corrections_path(self.own_path))
            return read_corrections_file(self.own_path) if found else None
        return read_corrections_file(*dict.fromkeys((self.path, *self.paths)))

    def recipe(self, corrections: CorrectionsFile | None) -> str:
        """A digest of all that goes into the result, apart from the file itself."""
        stated = [
            self.setup.rig and _rig_digest(self.setup.rig),
            self.setup.conditions,
            self.reading,
            self.settings,
            corrections,
        ]
        return digest(
            [ANALYSIS_VERSION, _THUMBNAIL_VERSION, *stated, self.warnings, self.video and film_fingerprint(self.video)]
        )

    def stamps(self) -> list[list[int]] | None:
        """The files' stamps, if they are old enough that any later change must alter them."""
        now_ns = time.time_ns()
        stamps = [stamp(path) for path in self.paths]
        for found in stamps:
            if not found:
                return None
            _, modified_ns, changed_ns = found
            tick_ns = _FINE_TICK_NS if modified_ns % 10**9 else _COARSE_TICK_NS
            if min(abs(now_ns - modified_ns), abs(now_ns - changed_ns)) < tick_ns:
                return None
        return stamps


@dataclass(frozen=True)
class Wanted:
    """What to draw and how, besides storing the result."""

    report: bool = True
    figures: FigureFormat | None = None
    campaign: bool = False  # its report, even without the shots' own
    presentation: Presentation = field(default_factory=Presentation)
    by: tuple[str, ...] = ()  # what sets groups apart besides the conditions, as the results table names it


def figures_wanted(typed: str | None, presentation: Presentation) -> FigureFormat | None:
    """The format that was asked for. A width with no format means PDF, which journals take."""
    if typed is None:
        return "pdf" if presentation.figure_width_mm else None
    if (format := typed.lower().removeprefix(".")) not in get_args(FigureFormat):
        raise VentlabError(f'figures cannot be saved as "{typed}". The formats are png, svg and pdf.')
    return cast(FigureFormat, format)


@dataclass(frozen=True)
class Coverage:
    """What a call went by, and the files that it did not analyse."""

    log: Path | None = None
    unlogged: Sequence[str] = ()  # in the folders but not in the log
    passed_over: Sequence[tuple[str, str]] = ()  # each with its reason


_last_rig: list[tuple[Rig, str]] = []


def _rig_digest(rig: Rig) -> str:
    """Shots that follow each other share one rig, and writing it out took most of the time of a recheck."""
    known = next((pair for pair in _last_rig if pair[0] is rig), None) or (rig, digest(rig))
    _last_rig[:] = [known]
    return known[1]


def safe_stem(stem: str) -> str:
    """A name that any system allows for a file."""
    stem = re.sub(r"[^\w .,()+=-]", "_", stem)[:_LONGEST_STEM].strip(" .") or "shot"
    return f"_{stem}" if _WINDOWS_DEVICES.fullmatch(stem) else stem


def stamp(path: Path) -> list[int]:
    """A file's size and times; empty if it cannot be reached."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def digest(values: Any) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, BaseModel):
            return value.model_dump_json()
        return dict(value) if isinstance(value, Mapping) else str(value)

    return hashlib.sha256(json.dumps(values, default=plain, sort_keys=True).encode()).hexdigest()
