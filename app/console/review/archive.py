"""The folder under review, as every browser shares it. Its table and its analyses are in other processes."""

import asyncio
import tempfile
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ....analysis.archive.processing import Entry, Task
from ..state.analysis_process import ARCHIVE, REVIEWS, Kept, Made, ProcessStopped
from ..state.review.archive_table import ArchiveTable
from ..state.review.stored_results import failed, work_through
from .parts import in_turn

_SHOTS_AT_A_TIME = 12  # between two showings of the table; also the most work that can be under way at arming


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self._table = Kept(REVIEWS, ArchiveTable, self.folder, holds_no_changes=True)
        self._filling = asyncio.Lock()  # or two browsers would analyse the same shots

    @cached_property
    def _spare(self) -> tempfile.TemporaryDirectory[str]:
        """Takes results where the archive is read-only."""
        return tempfile.TemporaryDirectory(prefix="ventlab-", ignore_cleanup_errors=True)

    def close(self) -> None:
        REVIEWS.close()
        ARCHIVE.close()
        if "_spare" in vars(self):
            self._spare.cleanup()

    async def ask(self, method: Callable[..., Made], *arguments: Any) -> Made:
        """Call a method of the ArchiveTable."""
        return await in_turn(method, *arguments, on=self._table)

    async def fill_some(self) -> None:
        """Analyse the next few shots that have no current result."""
        async with self._filling:
            if waiting := await self.ask(ArchiveTable.next_waiting, _SHOTS_AT_A_TIME):
                await self.ask(ArchiveTable.take, waiting, await self._work([each.task for each in waiting]))

    async def finish(self, found: Entry | Task) -> Entry:
        return found if isinstance(found, Entry) else (await self._work([found]))[0]

    async def _work(self, tasks: Sequence[Task]) -> list[Entry]:
        try:
            return await in_turn(work_through, tasks, Path(self._spare.name), on=ARCHIVE)
        except ProcessStopped:
            if len(tasks) == 1:
                return [failed(tasks[0], "the process analysing it was stopped. Memory may have run out.")]
            return [(await self._work([task]))[0] for task in tasks]
