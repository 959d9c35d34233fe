"""One shot to analyse, and what tells whether its stored result still holds."""

import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from ...rigs import Setup
from ...traces.folders import shot_path
from ..result.result import ANALYSIS_VERSION
from ..result.settings import Settings
from .corrections import CorrectionsFile, read_corrections_file

FigureFormat = Literal["png", "svg", "pdf"]

# A file can change again unseen within one tick of its file system's clock. FAT's tick is 2 s.
_FINE_TICK_NS, _COARSE_TICK_NS = 50_000_000, 3_000_000_000


@dataclass(frozen=True)
class Job:
    name: str  # as the log or the call gave it
    paths: tuple[Path, ...]
    setup: Setup = field(default_factory=Setup)  # what overrides the file's own
    reading: Mapping[str, Any] = field(default_factory=dict)  # keywords of load_shot
    settings: Settings = field(default_factory=Settings)
    remarks: Mapping[str, str] = field(default_factory=dict)  # the log's notes and its own columns, by heading
    error: str | None = None  # known before the file is read

    @cached_property
    def path(self) -> Path:
        """One name for the shot's files."""
        return shot_path(self.paths) if self.paths else Path()

    def corrections(self) -> CorrectionsFile | None:
        return read_corrections_file(*dict.fromkeys((self.path, *self.paths)))

    def recipe(self, corrections: CorrectionsFile | None) -> str:
        """A digest of all that goes into the result, apart from the file itself."""
        setup = self.setup
        return digest([ANALYSIS_VERSION, setup.rig, setup.conditions, self.reading, self.settings, corrections])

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
    """What to draw, besides storing the result."""

    report: bool = True
    figures: FigureFormat | None = None
    campaign: bool = False  # its report, even without the shots' own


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
