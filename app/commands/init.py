"""`ventlab init`: files for a laboratory to start from."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..flags.common import Json
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop

commands = typer.Typer()


@commands.command()
def init(
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="By default, this folder.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="The same as the argument.")] = None,
    as_json: Json = False,
) -> None:
    """Write a commented rig file and plan to start from. Nothing is overwritten."""
    from ...acquisition.plans.starter import write_starter_files

    if folder and out and folder != out:
        stop("give the folder once: as the argument, or with --out.", WRONG_CALL)
    with errors_exit(FAILED):
        rig, plan = write_starter_files(folder or out or Path())
    if as_json:
        print_json({"rig": str(rig), "plan": str(plan)})
    else:
        quoted = f'"{plan}"' if " " in str(plan) else plan
        typer.echo(f"Wrote {rig} and {plan}. Try them with:")
        typer.echo(f"  ventlab run {quoted} --dry-run\n  ventlab run {quoted} --simulate --yes")
