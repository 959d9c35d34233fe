"""`ventlab analyse`: files or folders to results and reports."""

from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json, NoReport, condition_flags, smoothing_flags
from ..flags.reading import reading_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop

if TYPE_CHECKING:
    from ...analysis import Settings
    from ...analysis.archive.batch import Batch
    from ...rigs import Setup

commands = typer.Typer()


class _Figures(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


@commands.command()
@smoothing_flags
@reading_flags
@condition_flags
def analyse(
    paths: Annotated[list[str] | None, Argument(metavar="[PATH]...", help="Traces, shot files or folders.")] = None,
    log: Annotated[Path | None, Option(metavar="TESTS", help="A test log; alone, its files are analysed.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Takes all that is written.")] = Path("ventlab-results"),
    as_json: Json = False,
    no_report: NoReport = False,
    campaign_only: Annotated[bool, Option("--campaign-only", help="The campaign report, but no shot's page.")] = False,
    figures: Annotated[_Figures | None, Option(case_sensitive=False, help="Also save each figure as a file.")] = None,
    force: Annotated[bool, Option("--force", help="Redo shots that have not changed.")] = False,
    workers: Annotated[int | None, Option(min=1, metavar="N", help="Processes; by default up to one a core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    *,
    setup: "Setup",
    reading: dict[str, Any],
    settings: "Settings",
) -> None:
    """Find flame arrivals and name the pressure peaks, in one shot or a whole archive.

    Flags override the log, and the log overrides the file. A shot is redone only if something about it changed.
    """
    from ...analysis.archive.batch import Batch
    from ...analysis.archive.job import Wanted
    from ...analysis.archive.selection import Stated, select
    from ...analysis.archive.workers import keep_freed_memory
    from ..terminal.results import show_batch, show_problems

    keep_freed_memory()
    wanted = Wanted(not (no_report or campaign_only), figures.value if figures else None, campaign_only)
    try:
        with errors_exit(WRONG_CALL):
            selection = select(paths or [], log, Stated(setup, reading, settings))
            batch = Batch(selection, out, wanted, force=force)
        with errors_exit(FAILED):
            _run(batch, workers, scheduler, as_json=as_json)
            page = batch.summarise()
    except KeyboardInterrupt:
        stop("interrupted. Finished shots are kept: run the same command again to carry on.", FAILED)
    if not as_json:
        show_batch(batch, page)
    show_problems(batch)
    if any(entry.error is not None for entry in batch.entries):
        raise typer.Exit(FAILED)


def _run(batch: "Batch", workers: int | None, scheduler: str | None, *, as_json: bool) -> None:
    from ..terminal.results import progress

    with (
        progress(len(batch.selection.jobs), lines_follow=as_json) as advance,
        closing(batch.run(workers, scheduler)) as entries,
    ):
        for entry in entries:
            if as_json:
                print_json(entry.line())
            advance()
