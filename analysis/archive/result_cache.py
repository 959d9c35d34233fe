"""Where a shot's result, page and figures are kept. docs/archive.md gives the layout."""

import json
import os
from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, get_args

from pydantic_core import from_json, to_json

from ...rigs import VentlabError
from ...traces.safe_write import patiently, write_error, write_whole
from .job import FigureFormat, Job, digest, safe_stem

RESULT_FORMAT = 1
RESULT_SUFFIX = ".result.json"
_BESIDE_A_PART = 18  # letters of a file's name, which leave room for its sheet's
FIGURES_SUFFIX = ".figures"

Stored = dict[str, Any]


class CannotStore(VentlabError):
    """The fault is the output folder's, so the next shot would fare no better."""


@dataclass(frozen=True)
class CacheSlot:
    """A name in the output folder, which belongs to one source file."""

    folder: Path
    stem: str
    source: str

    @property
    def result_path(self) -> Path:
        return self.folder / f"{self.stem}{RESULT_SUFFIX}"

    @property
    def report_path(self) -> Path:
        return self.folder / f"{self.stem}.html"

    @property
    def figures_folder(self) -> Path:
        return self.folder / f"{self.stem}{FIGURES_SUFFIX}"

    def read(self) -> Stored:
        """Empty if there is nothing that this version can use: a result can always be made again."""
        try:
            stored = _from_json(self.result_path.read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        return stored if isinstance(stored, dict) and stored.get("format") == RESULT_FORMAT else {}

    def write(self, stored: Stored) -> None:
        text = json.dumps({"format": RESULT_FORMAT, "source": self.source} | stored, allow_nan=False)
        try:
            write_whole(self.result_path, f"{text}\n".encode(), replace=True, sync=False)
        except VentlabError as error:
            raise CannotStore(str(error)) from error

    def clear(self) -> None:
        """Remove the drawings before the result, so that no page outlives the result it shows."""
        remove(self.report_path, *figure_files(self.figures_folder), self.result_path)


class ResultCache:
    """Gives each source its plain name, or that name and a digest where another source has it already."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._real_folder = os.path.realpath(folder)
        self._taken: set[str] = set()
        self._uses: Counter[str] = Counter()
        self._routes: dict[Path, str] = {}

    def claim(self, job: Job) -> tuple[CacheSlot, Stored]:
        """The job's slot, and what it holds."""
        source = self._source(job)
        stem = safe_stem(f"{job.path.stem[:_BESIDE_A_PART]}-{job.part_stem}" if job.part else job.path.stem)
        slot = CacheSlot(self._folder, stem, source)
        stored = slot.read()
        if stem.casefold() in self._taken or stored.get("source") != source:
            marked = CacheSlot(self._folder, f"{stem}-{digest(source)[:10]}", source)
            in_use = stored or is_someone_elses(slot.report_path)
            if in_use or stem.casefold() in self._taken or marked.result_path.exists():
                slot, stored = marked, marked.read()
        self._taken.add(slot.stem.casefold())
        return slot, stored

    def _source(self, job: Job) -> str:
        source = f"{self._route(job.path.parent)}/{job.path.name}" + f" [{job.part}]" * bool(job.part)
        self._uses[source] += 1  # a log may list one file twice, with other columns or conditions
        return source if self._uses[source] == 1 else f"{source} ({self._uses[source]})"

    def _route(self, folder: Path) -> str:
        """From the output folder, so that an archive can move with its results."""
        if folder not in self._routes:
            try:
                route = os.path.relpath(os.path.realpath(folder), self._real_folder)
            except ValueError:  # on another Windows drive
                route = folder.absolute()
            self._routes[folder] = Path(route).as_posix()
        return self._routes[folder]


# Rechecking an archive is mostly JSON. Pydantic's is several times quicker, but refuses a name that is not Unicode.
def _from_json(data: bytes) -> Any:
    try:
        return from_json(data)
    except ValueError:
        return json.loads(data)


def as_json(value: Any) -> str:
    try:
        return to_json(value).decode()
    except ValueError:
        return json.dumps(value)


def figure_files(folder: Path) -> list[Path]:
    """The figures in a folder, and the table of data beside each."""
    suffixes = [f".{format}" for format in get_args(FigureFormat)]
    figures = sorted(path for path in folder.glob("*") if path.suffix in suffixes) if os.path.lexists(folder) else []
    return list(dict.fromkeys([*figures, *(path.with_suffix(".csv") for path in figures)]))


def remove(*paths: Path) -> None:
    for path in paths:
        try:
            if os.path.lexists(path):
                patiently(partial(Path.unlink, missing_ok=True), path)
        except OSError as error:
            raise CannotStore(str(write_error(path, error))) from error


def is_someone_elses(page: Path) -> bool:
    try:
        with page.open("rb") as file:
            return b'name="generator" content="ventlab' not in file.read(1000)
    except OSError:
        return False
