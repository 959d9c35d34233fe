"""Finding a shot's stored result, wherever ventlab left it, and choosing where a new one goes."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from .....analysis.archive.batch import DEFAULT_OUT
from .....analysis.archive.job import Wanted, digest
from .....analysis.archive.processing import Entry, Task, process, unchanged
from .....analysis.archive.result_cache import CacheSlot, CannotStore, ResultCache, Stored
from .folder_listing import Listed

OWN_STORE = ".ventlab-review"


class Stores:
    """For one pass over an archive.

    The folders of `ventlab analyse` are only read, since their tables must agree with their results. A result that
    stands beside its shot is kept up to date there. Any other goes in `own`.
    """

    def __init__(self, folder: Path, own: Path) -> None:
        outs = dict.fromkeys(os.path.realpath(out / "shots") for out in (folder / DEFAULT_OUT, DEFAULT_OUT))
        self._batches = [ResultCache(Path(out)) for out in outs if Path(out).is_dir()]
        self._beside = cache(ResultCache)
        self._own = own

    def find(self, listed: Listed, *, report: bool = False) -> Entry | Task:
        """The stored result if one still holds, or else the task that makes it."""
        job, wanted = listed.job, Wanted(report)
        slot, stored = self._beside(job.path.parent).claim(job)
        if listed.again or not _is_plain_result(slot, stored):
            slot = CacheSlot(self._own, digest(listed.key)[:20], listed.key)
            stored = slot.read()
        elif slot.report_path.exists():
            wanted = Wanted(report=True)
        task = Task(job, slot, wanted)
        if entry := unchanged(task, stored):
            return entry
        # A stale result beside the shot is mended, even where a current one lies elsewhere.
        for batch in self._batches if slot.folder == self._own else ():
            other, stored = batch.claim(job)
            if entry := unchanged(replace(task, slot=other), stored):
                return entry
        return task


def work_through(tasks: Sequence[Task], spare: Path) -> list[Entry]:
    """Run in a worker process. Where the archive cannot be written to, results go in `spare`."""
    return [_worked(task, spare) for task in tasks]


def _worked(task: Task, spare: Path) -> Entry:
    with suppress(CannotStore):
        return process(task)
    slot = CacheSlot(spare, digest([task.slot.folder, task.slot.stem])[:20], task.slot.source)
    try:
        return process(replace(task, slot=slot))
    except CannotStore as error:
        return failed(task, f"its result cannot be stored. {error}")


def failed(task: Task, why: str) -> Entry:
    return Entry(task.job.name, task.slot, task.job.remarks, f"{task.job.name}: {why}")


def _is_plain_result(slot: CacheSlot, stored: Stored) -> bool:
    """Whether the slot holds this shot's result, made with no smoothing of someone's own choice."""
    return stored.get("source") == slot.source and not any(stored.get("result", {}).get("settings", {}).values())
