"""How far a batch has got."""

import sys
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager

from .output import tell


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
