"""Analysing and drawing in another process, so that a capture never waits for this one's interpreter."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from nicegui import run

from ....analysis.archive.processing import Entry, Task
from ..state.review.archive_table import Shelf
from ..state.review.stored_results import failed, work_through
from .parts import in_turn

_SHOTS_AT_A_TIME = 12


class Worker:
    """One job at a time for all browsers together, which leaves a core to the rig."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self._turn = asyncio.Lock()

    async def fill_some(self) -> None:
        """Analyse the next few shots that have no current result."""
        async with self._turn:
            if waiting := await in_turn(self._shelf.next_waiting, _SHOTS_AT_A_TIME):
                entries = await self._do([task for _, task in waiting])
                await in_turn(self._shelf.take, waiting, entries)

    async def finish(self, found: Entry | Task) -> Entry:
        if isinstance(found, Entry):
            return found
        async with self._turn:
            return (await self._do([found]))[0]

    async def _do(self, tasks: Sequence[Task]) -> list[Entry]:
        try:
            return await run.cpu_bound(work_through, tasks, Path(self._shelf.spare.name))
        except BrokenExecutor:
            if len(tasks) == 1:
                return [failed(tasks[0], "the process analysing it was stopped. Memory may have run out.")]
            return [(await self._do([task]))[0] for task in tasks]
