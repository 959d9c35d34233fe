"""The `ventlab` command."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from .commands import analyse, compare, console, files, firing, init, instruments, models, simulate, video

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for group in (simulate, init, analyse, compare, video, files, firing, console, instruments, models):
    app.add_typer(group.commands)


def _show_version(asked: bool) -> None:
    if asked:
        from ..traces.version import software_version

        typer.echo(software_version())
        raise typer.Exit


@app.callback()
def _ventlab(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Run vented gas explosion tests, keep every sample, and name the cause of each pressure peak.

    Start with: ventlab demo
    """


def main() -> None:
    """Run the command line. Exit status: 0 done, 1 some shot failed or was aborted, 2 a wrong call."""
    # Both cost more at start-up than they give: the collector walks every import, and BLAS starts a thread a core.
    gc.set_threshold(50_000)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks characters that file names and units use.
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="ventlab")
    finally:
        gc.freeze()  # or it walks them once more at exit
