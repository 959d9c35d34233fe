"""`ventlab compare`: a measured shot against other shots or CFD runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json, NoReport, condition_flags, smoothing_flags
from ..flags.presentation import Figures, presentation_flags
from ..flags.reading import reading_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, say, show_table, stop, tell

if TYPE_CHECKING:
    from ...analysis import Presentation, Settings
    from ...analysis.campaign.comparison_result import Comparison
    from ...rigs import Setup

commands = typer.Typer()

_MEASURED = Argument(metavar="MEASURED", help="The shot that the others are compared with.")
_OTHERS = Argument(metavar="OTHER...", help="Other shots, OpenFOAM probes, FLACS monitors, tables, or folders of them.")
_LOG = Option(metavar="TESTS", help="A test log that gives each file its own conditions, unit and columns.")
_OUT = Option(metavar="DIR", help="The folder for the page and the figures.")


@commands.command()
@presentation_flags
@smoothing_flags
@reading_flags
@condition_flags
def compare(
    measured: Annotated[str, _MEASURED],
    others: Annotated[list[str], _OTHERS],
    log: Annotated[Path | None, _LOG] = None,
    out: Annotated[Path, _OUT] = Path("ventlab-results"),
    as_json: Json = False,
    no_report: NoReport = False,
    figures: Figures = None,
    *,
    setup: "Setup",
    reading: dict[str, Any],
    settings: "Settings",
    presentation: "Presentation",
) -> None:
    """Compare a measured shot with other shots or CFD runs.

    It compares the maximum, the impulse, the delay and each named peak.
    All go through the same smoothing. A ratio is the other over the measured. A lone signal is the inside pressure.
    """
    from ...analysis.archive.job import figures_wanted, safe_stem
    from ...analysis.archive.result_cache import FIGURES_SUFFIX, figure_files, is_someone_elses, remove
    from ...analysis.archive.selection import Stated
    from ...analysis.campaign.compared_files import ComparedFiles, Failed
    from ...analysis.report.compare.page import save_comparison_figures, write_comparison_report
    from ...analysis.result.presentation import presenting
    from ...rigs.text import printable

    with errors_exit(WRONG_CALL):
        files = ComparedFiles(measured, others, log, Stated(setup, reading, settings), out)
    page = out / f"compare-{safe_stem(files.measured.own_path.stem)}.html"
    if not no_report and is_someone_elses(page):
        stop(f"{page} would be replaced by the comparison. Choose another folder with --out.", WRONG_CALL)
    done: list[Comparison] = []
    failed: list[Failed] = []
    with errors_exit(FAILED), presenting(presentation):
        for found in files.comparisons():
            if as_json:
                print_json(found._asdict() if isinstance(found, Failed) else found.to_dict())
            if isinstance(found, Failed):
                failed.append(found)
            else:
                done.append(found)
        written = []
        if done and not no_report:
            written.append(f"Report: {write_comparison_report(done, page, failed=failed)}")
        if done and (format := figures_wanted(figures, presentation)):
            remove(*figure_files(folder := page.with_suffix(FIGURES_SUFFIX)))
            save_comparison_figures(done, folder, format)
            written.append(f"Figures: {folder}")
        if done and not as_json:
            _show(done, written)
    for line in (*(f"Error: {one.error}" for one in failed), *files.notices):
        tell(printable(line))
    if failed:
        raise typer.Exit(FAILED)


def _show(comparisons: Sequence["Comparison"], written: Sequence[str]) -> None:
    from ...analysis.report.compare import words
    from ...analysis.report.wording import pressure_unit, reworded

    unit, measured = pressure_unit(), comparisons[0].sides[0]
    headers = ("Peak", f"Measured\n({unit})", f"Other\n({unit})", "Ratio", "Measured\n(ms)", "Other\n(ms)")
    say(f"Measured: {measured.name}. {words.smoothing(comparisons[0])}")
    for warning in measured.result.warnings:
        say(f"Warning: {reworded(warning, measured.result.transducers)}")
    for comparison in comparisons:
        say(f"\n{comparison.file}: {words.verdict(comparison)}")
        show_table(headers, words.peak_rows(comparison))
        for warning in comparison.warnings:
            say(f"Warning: {reworded(warning, comparison.sides[1].result.transducers)}")
    if written:
        say("\n".join(["", *written]))
