"""`ventlab analyse`: files or folders to results and reports."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json, NoReport, condition_flags, smoothing_flags
from ..flags.presentation import Figures, presentation_flags
from ..flags.reading import reading_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop

if TYPE_CHECKING:
    from ...analysis import Presentation, Settings
    from ...analysis.archive.batch import Batch
    from ...rigs import Setup

commands = typer.Typer()


_PATHS = Argument(metavar="[PATH]...", help="The traces, shot files or folders to analyse.")
_LOG = Option(metavar="TESTS", help="A test log with each shot's conditions. With no PATH, its files are analysed.")
_OUT = Option(metavar="DIR", help="The folder for the results.")
_BY = Option(metavar="COLUMN", help="Also group the repeats by this column of the log, and plot the trend against it.")
_CAMPAIGN_ONLY = Option("--campaign-only", help="Write the campaign report, but no page for each shot.")
_FORCE = Option("--force", help="Analyse every shot again, even if nothing about it has changed.")
_WORKERS = Option(min=1, metavar="N", help="The number of processes. By default there is up to one for each core.")
_SCHEDULER = Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")


@commands.command()
@presentation_flags
@smoothing_flags
@reading_flags
@condition_flags
def analyse(
    paths: Annotated[list[str] | None, _PATHS] = None,
    log: Annotated[Path | None, _LOG] = None,
    out: Annotated[Path, _OUT] = Path("ventlab-results"),
    as_json: Json = False,
    no_report: NoReport = False,
    campaign_only: Annotated[bool, _CAMPAIGN_ONLY] = False,
    by: Annotated[list[str] | None, _BY] = None,
    figures: Figures = None,
    force: Annotated[bool, _FORCE] = False,
    workers: Annotated[int | None, _WORKERS] = None,
    scheduler: Annotated[str | None, _SCHEDULER] = None,
    *,
    setup: "Setup",
    reading: dict[str, Any],
    settings: "Settings",
    presentation: "Presentation",
) -> None:
    """Find flame arrivals, and name the pressure peaks.

    Give it one shot, or a whole archive.
    Flags override the log, and the log overrides the file. A shot is redone only if something about it changed.
    """
    from ...analysis.archive.batch import Batch
    from ...analysis.archive.job import Wanted, figures_wanted
    from ...analysis.archive.selection import Stated, select
    from ...analysis.archive.workers import keep_freed_memory
    from ...analysis.result.presentation import presenting
    from ..terminal.results import show_batch, show_problems

    keep_freed_memory()
    format = figures_wanted(figures, presentation)
    wanted = Wanted(not (no_report or campaign_only), format, campaign_only, presentation, tuple(by or ()))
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
        with presenting(presentation):
            show_batch(batch, page)
    show_problems(batch)
    if any(entry.error is not None for entry in batch.entries):
        raise typer.Exit(FAILED)


def _run(batch: "Batch", workers: int | None, scheduler: str | None, *, as_json: bool) -> None:
    from ..terminal.progress import progress

    with (
        progress(len(batch.selection.jobs), lines_follow=as_json) as advance,
        closing(batch.run(workers, scheduler)) as entries,
    ):
        for entry in entries:
            if as_json:
                print_json(entry.line())
            advance()
