"""Results as the terminal shows them."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from ...analysis.report.shot.verdicts import verdict
from ...analysis.report.wording import NOTHING, listed, milliseconds, number, with_sigma
from ...rigs.text import printable
from .output import print_table, tell

if TYPE_CHECKING:
    from ...analysis import Result
    from ...analysis.archive.batch import Batch
    from ...analysis.archive.processing import Entry

_LONGEST_LIST = 40
_NAMED_ALIKE = 8


def show_result(result: "Result", report_path: Path | None = None) -> None:
    """One shot: its verdict, peaks, flame speeds and warnings, and where its report is."""
    _say(f"{result.file}: {verdict(result)}" if result.file else verdict(result))
    peaks = sorted(((name, peak) for name, peak in result.peaks.items() if peak), key=lambda item: item[1].time_s)
    _show_table(
        ("Peak", "bar", "ms", "Form", "Basis", "Evidence"),
        [(name, number(p.pressure_bar), milliseconds(p.time_s), p.form, p.basis, p.evidence) for name, p in peaks],
    )
    _show_table(("Probe", "Flame at, ms", "Speed, m/s"), _probe_rows(result))
    closing = [f"Warning: {warning}" for warning in result.warnings] + [f"Note: {note}" for note in result.missing]
    if report_path:
        closing.append(f"Report: {report_path}")
    if closing:
        _say("\n".join(["", *closing]))


def show_batch(batch: "Batch", page: Path | None) -> None:
    """A lone shot in full, or else a row each while they fit a screen; then where the files are."""
    entries, first = batch.entries, batch.entries[0]
    if len(entries) == 1 and first.error is None:
        show_result(first.result(), first.report_path)
    elif len(entries) > 1:
        if len(entries) <= _LONGEST_LIST:
            _show_table(("File", "Outcome", "bar", "ms", "Cause", "Warnings"), list(map(_cells, entries)))
        failed, reused = sum(entry.error is not None for entry in entries), sum(entry.reused for entry in entries)
        counts = {"analysed": len(entries) - failed - reused, "unchanged": reused, "failed": failed}
        _say(f"\n{len(entries)} shots: {', '.join(f'{count} {word}' for word, count in counts.items() if count)}.")
    if page:
        _say(f"Campaign report: {page}")
    if any(entry.error is None for entry in entries):
        if batch.wanted.figures:
            _say(f"Figures: {first.slot.figures_folder if len(entries) == 1 else first.slot.folder / '*.figures'}")
        _say(f"Table: {batch.out / 'results.csv'}, also .parquet and .xlsx")


def show_problems(batch: "Batch") -> None:
    """On standard error, and last, so that they are not scrolled away."""
    selection = batch.selection
    lines = _errors(batch.entries)
    if selection.unlogged:
        lines += [f"Not in {selection.log}, and so not analysed:", *(f"  {name}" for name in selection.unlogged)]
    for line in (*lines, *selection.notices):
        tell(printable(line))


def _errors(entries: Sequence["Entry"]) -> list[str]:
    """A flag that is missing fails every shot alike, and is said once."""
    alike: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.error is not None:
            alike[entry.error.split(": ", 1)[-1]].append(entry)
    lines = []
    for first, *others in alike.values():
        lines.append(f"Error: {first.error}")
        if others:
            names = [entry.name for entry in others[:_NAMED_ALIKE]]
            more = [f"{len(others) - len(names):,} more, which the table lists"] if len(others) > len(names) else []
            lines.append(f"  The same for {listed([*names, *more])}.")
    return lines


@contextmanager
def progress(total: int, *, lines_follow: bool) -> Generator[Callable[[], None]]:
    """Yields what to call after each shot. A bar on a terminal; elsewhere, a line every few seconds."""
    done, shown_at = 0, time.monotonic()

    def advance(show: Callable[[], None], every_s: float) -> None:
        nonlocal done, shown_at
        done += 1
        if done < total and time.monotonic() - shown_at > every_s:
            shown_at = time.monotonic()
            show()

    if total > 1 and sys.stderr.isatty() and not (lines_follow and sys.stdout.isatty()):
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns, console = (*Progress.get_default_columns(), MofNCompleteColumn()), Console(stderr=True)
        # No thread redraws it, since workers start sooner from a process that has none.
        with Progress(*columns, console=console, transient=True, auto_refresh=False, redirect_stdout=False) as bar:
            task = bar.add_task("Analysing", total=total)
            yield lambda: advance(lambda: bar.update(task, completed=done, refresh=True), 0.1)
    else:
        yield lambda: advance(lambda: tell(f"{done} of {total} shots done"), 5)


def _probe_rows(result: "Result") -> list[tuple[str, str, str]]:
    speeds = {s.second: f"{with_sigma(s.speed_m_s, s.sigma_m_s, 3)} from {s.first}" for s in result.all_speeds}
    return [
        (name, milliseconds(arrival.time_s) + _basis(arrival.basis), speeds.get(name, NOTHING))
        for name, arrival in result.arrivals.items()
        if arrival
    ]


def _cells(entry: "Entry") -> tuple[str, ...]:
    if entry.error is not None:
        return (entry.name or "(no file)", "failed")
    result = entry.result()
    peak = result.peaks.get(result.cause) if result.cause else None
    return (
        entry.name,
        result.outcome.replace("_", " ") + " (simulated)" * result.simulated,
        ">" * result.p_max_is_lower_bound + number(result.p_max_bar),
        milliseconds(result.t_max_s),
        f"{result.cause}{_basis(peak.basis)}" if peak else NOTHING,
        str(len(result.warnings) or ""),
    )


def _basis(basis: str) -> str:
    return "" if basis == "measured" else f" ({basis})"


def _show_table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        typer.echo()
        # A Windows code page may have no dash.
        print_table(headers, (["-" if cell == NOTHING else printable(cell) for cell in row] for row in rows))


def _say(text: str) -> None:
    typer.echo(printable(text))
