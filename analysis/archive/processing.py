"""From a shot's file to its stored result, report and figures, doing only what is not done already."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...rigs import VentlabError
from ...traces import Shot
from ..pipeline import analyse
from ..result.result import Result
from ..result.settings import Settings
from .corrections import CorrectionsFile
from .job import Job, Wanted, digest
from .result_cache import CacheSlot, CannotStore, ResultCache, Stored, as_json
from .stored_drawings import DRAWING_KEYS, are_drawn, draw, drop_other_looks
from .thumbnail_curves import stored_thumbnail


@dataclass(frozen=True)
class Task:
    job: Job
    slot: CacheSlot
    wanted: Wanted
    force: bool = False


@dataclass(frozen=True)
class Entry:
    """What became of one shot. The findings stay as JSON text, which is far smaller than the objects it stands for."""

    name: str
    slot: CacheSlot
    remarks: Mapping[str, str]
    error: str | None = None
    result_json: str = "{}"
    thumbnail_json: str = "{}"
    reused: bool = False
    corrected: bool = False

    def line(self) -> dict[str, Any]:
        """What --json prints."""
        if self.error is not None:
            return {"file": self.name, "error": self.error}
        return json.loads(self.result_json) | {"file": self.name}

    def result(self) -> Result:
        return Result.model_validate(self.line())

    @property
    def report_path(self) -> Path | None:
        return self.slot.report_path if self.error is None and self.slot.report_path.exists() else None


class Analysed(NamedTuple):
    result: Result
    report_path: Path | None


def analyse_stored(
    path: str | os.PathLike[str],
    settings: Settings | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    report: bool = True,
) -> Analysed:
    """Analyse a shot file with its corrections, and write its result and report: beside it, or in `out`.

    The result holds its traces, so it can be drawn. Any failure is a VentlabError.
    """
    path = Path(path)
    job = Job(path.name, (path,), settings=settings or Settings())
    slot, _ = ResultCache(path.parent if out is None else Path(out)).claim(job)
    task = Task(job, slot, Wanted(report), force=True)
    entry, result = _attempt(task)
    if result is None:
        raise VentlabError(entry.error)
    return Analysed(result, entry.report_path)


def process(task: Task) -> Entry:
    """A worker's whole job. Only CannotStore is raised: any other failure is the shot's own."""
    return _attempt(task)[0]


def unchanged(task: Task, stored: Stored) -> Entry | None:
    """The stored result, if the files' stamps show that it holds, without reading a sample."""
    job = task.job
    if job.error or not stored.get("stamps") or stored["stamps"] != job.stamps():
        return None
    try:
        recipe = job.recipe(job.corrections())
    except VentlabError:
        return None
    holds = stored.get("recipe") == recipe and _complete(task, stored)
    return _entry(task, stored, reused=True) if holds else None


def fail(task: Task, message: str) -> Entry:
    """Leave nothing of an earlier result. The error takes its place, and keeps its name for the next run."""
    if task.slot.result_path.exists():
        task.slot.clear()
        task.slot.write({"error": message})
    return Entry(task.job.name, task.slot, task.job.remarks, message)


def failure_message(job: Job, error: Exception) -> str:
    if isinstance(error, VentlabError):
        # A shot knows only its file's name, which others in the archive may share.
        own = next((name for name in (job.path.name, str(job.path)) if str(error).startswith(f"{name}:")), None)
        return job.name + str(error).removeprefix(own) if own and (job.part or own == job.path.name) else str(error)
    if isinstance(error, MemoryError):
        return f"{job.name}: memory ran out. Close other programs, or add --workers 1."
    return (
        f"{job.name}: ventlab itself failed on this shot ({type(error).__name__}: {error}). "
        "Please report it, with the file."
    )


def analysed(job: Job, shot: Shot, settings: Settings, written: CorrectionsFile | None = None) -> Result:
    """With the job's film, and with its corrections, which are read unless they are given."""
    written = written or job.corrections()
    return analyse(
        shot,
        settings,
        written.for_shot(shot, settings) if written else None,
        video=job.video,
    )


def _attempt(task: Task) -> tuple[Entry, Result | None]:
    try:
        return _analyse(task)
    except CannotStore:
        raise
    except Exception as error:
        return fail(task, failure_message(task.job, error)), None


def _analyse(task: Task) -> tuple[Entry, Result | None]:
    job, slot = task.job, task.slot
    stamps = job.stamps()  # first, so that a file that changes while it is read is read again next time
    shot = job.load()
    written = job.corrections()
    # Among several files, which name holds which samples counts too.
    samples = shot.sha256 if len(job.paths) == 1 else digest([shot.sha256, shot.sources])
    inputs = {"recipe": job.recipe(written), "samples": samples}
    stored = slot.read()
    same = not task.force and inputs.items() <= stored.items()
    if same and _complete(task, stored):  # only copied or touched
        if stamps != stored.get("stamps"):
            slot.write(stored | {"stamps": stamps})
        return _entry(task, stored, reused=True), None

    result = analysed(job, shot, job.settings, written)
    result = result.model_copy(update={"file": job.name})
    drawn = {name: stored[name] for name in DRAWING_KEYS if same and name in stored}
    stored = {"result": result.to_dict(), **inputs, "stamps": stamps, "figures": {}} | drawn
    stored |= {"corrections": written.in_words() if written else [], "thumbnail": stored_thumbnail(result)}
    if not same:
        slot.clear()
    drop_other_looks(slot, task.wanted, stored)
    slot.write(stored)
    draw(slot, task.wanted, stored, result, written.note if written else "")
    return _entry(task, stored, reused=False), result


def _complete(task: Task, stored: Stored) -> bool:
    is_stored = not task.force and stored.keys() >= {"result", "thumbnail", "figures"}
    return is_stored and are_drawn(task.slot, task.wanted, stored)


def _entry(task: Task, stored: Stored, *, reused: bool) -> Entry:
    result_json, thumbnail_json = as_json(stored["result"]), as_json(stored["thumbnail"])
    corrected = bool(stored.get("corrections"))
    return Entry(task.job.name, task.slot, task.job.remarks, None, result_json, thumbnail_json, reused, corrected)
