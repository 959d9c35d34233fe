"""Many shots to their results, their table and their campaign page."""

import os
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...rigs import Conditions, Rig, Setup, load_rig
from ..result.presentation import Presentation
from ..result.settings import Settings
from .campaign_files import REPEATS, CampaignFiles
from .grouping_columns import grouping_columns
from .job import Wanted, figures_wanted
from .processing import Entry, Task, process, unchanged
from .result_cache import ResultCache
from .selection import Selection, Stated, select
from .workers import Finished, on_this_computer

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_OUT = Path("ventlab-results")


class Batch:
    """Making one checks the output folder, and finds which stored results still hold."""

    def __init__(self, selection: Selection, out: Path, wanted: Wanted, *, force: bool = False) -> None:
        wanted = replace(wanted, by=grouping_columns(wanted.by, selection.jobs))
        self.selection, self.out, self.wanted = selection, out, wanted
        self.entries: list[Entry] = []
        inputs = [path for job in selection.jobs for path in job.paths]
        self._files = CampaignFiles(out, [*inputs, selection.log] if selection.log else inputs)
        self._ready: dict[int, Entry] = {}
        self._to_do: dict[int, Task] = {}
        self._had_result: set[int] = set()
        cache = ResultCache(out / "shots")
        for position, job in enumerate(selection.jobs):
            slot, stored = cache.claim(job)
            task = Task(job, slot, wanted, force)
            if entry := unchanged(task, stored):
                self._ready[position] = entry
            else:
                self._to_do[position] = task
            if "result" in stored:
                self._had_result.add(position)

    def run(self, workers: int | None = None, scheduler: str | None = None) -> Generator[Entry]:
        """Each shot's entry, in the selection's order, whichever finishes first."""
        with closing(self._finish(workers, scheduler)) as finished:
            for position in range(len(self.selection.jobs)):
                while position not in self._ready:
                    self._take(*next(finished))
                self.entries.append(self._ready.pop(position))
                yield self.entries[-1]

    def summarise(self) -> Path | None:
        """Write the table and, for more than a lone shot, the campaign page. Returns the page's path."""
        if self.selection.log is None and all(entry.error for entry in self.entries) and self._files.stands:
            return None  # a mistyped name is no reason to lose the last campaign's table
        path = self._files.write(self.entries, self.selection.coverage, self.wanted)
        for name in (name for name in REPEATS if name not in self._files.repeats):
            self.selection.notices.append(
                f"{self.out / name} is a file of your own, so it was not replaced. Move it, to get ventlab's table."
            )
        if self._files.had_page and path is None:
            self.selection.notices.append(
                f"The campaign report in {self.out} was removed, since the table there now holds this call's shots. "
                "The other shots' results are kept: the campaign's own command makes both again."
            )
        return path

    def _take(self, position: int, entry: Entry) -> None:
        if not entry.reused and (entry.error is None or position in self._had_result):
            self._files.withdraw()
        self._ready[position] = entry

    def _finish(self, workers: int | None, scheduler: str | None) -> Finished:
        # A row that the log already faults needs no worker.
        yield from ((position, process(task)) for position, task in self._to_do.items() if task.job.error)
        positions = [position for position, task in self._to_do.items() if not task.job.error]
        tasks = [self._to_do[position] for position in positions]
        with ExitStack() as stack:
            if scheduler:
                from .cluster import check_workers, connected, on_cluster

                client = stack.enter_context(connected(scheduler))
                check_workers(client, str(self.out.absolute()))
                finished = on_cluster(tasks, client)
            else:
                finished = on_this_computer(tasks, workers)
            for at, entry in stack.enter_context(closing(finished)):
                yield positions[at], entry


def analyse_archive(
    *paths: str | os.PathLike[str],
    log: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] = DEFAULT_OUT,
    rig: str | os.PathLike[str] | Rig | None = None,
    conditions: Conditions | None = None,
    settings: Settings | None = None,
    report: bool = False,
    force: bool = False,
    workers: int | None = 1,
    unit: str | None = None,
    mapping: dict[str, str] | None = None,
    rate_hz: float | None = None,
    offsets: dict[str, float] | None = None,
    prefiltered_hz: float | None = None,
    by: str | Sequence[str] = (),
    figures: str | None = None,
    presentation: Presentation | None = None,
) -> "pd.DataFrame":
    """Do what `ventlab analyse` does, and return its table: a row a shot, with `error` set where one failed.

    It also writes the table of repeats, grouped by the conditions and by the log's columns in `by`. `figures` is
    "png", "svg" or "pdf", and `presentation` sets their width, the unit of pressure and the peaks' labels.

    Files that the log lacks are in the frame's `attrs["unlogged"]`, and other files that were not read are in
    `attrs["passed_over"]`, with the reasons. `workers=None` uses every core; a script must then make
    this call under `if __name__ == "__main__":`.
    """
    from .results_table import Table

    given: dict[str, Any] = {"unit": unit, "mapping": mapping, "rate_hz": rate_hz}
    given |= {"offsets": offsets, "prefiltered_hz": prefiltered_hz}
    reading = {name: value for name, value in given.items() if value is not None}
    stated = Stated(Setup(load_rig(rig) if rig else None, conditions or Conditions()), reading, settings or Settings())
    selection = select([os.fspath(path) for path in paths], Path(log) if log else None, stated)
    look, columns = presentation or Presentation(), (by,) if isinstance(by, str) else tuple(by)
    wanted = Wanted(report, figures_wanted(figures, look), presentation=look, by=columns)
    batch = Batch(selection, Path(out), wanted, force=force)
    entries = list(batch.run(workers))
    batch.summarise()
    frame = Table.of(entries).as_arrow().to_pandas()
    frame.attrs["unlogged"] = selection.unlogged
    frame.attrs["passed_over"] = dict(selection.passed_over)
    return frame
