"""`ventlab init`: files for a laboratory to start from."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json
from ..flags.reading import reading_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, print_table, stop, tell

if TYPE_CHECKING:
    from ...analysis.rig_draft import RigDraft

commands = typer.Typer()


@commands.command()
@reading_flags
def init(
    reading: dict[str, Any],
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="Where to write. By default, this folder.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="The same as the argument.")] = None,
    like: Annotated[
        str | None,
        Option(metavar="leeds-10l|fm-8m3", help="The example to start from. The first has a gate valve."),
    ] = None,
    traces: Annotated[
        list[Path] | None,
        Option("--from", metavar="TRACE", help="Draft the rig file from this trace. Repeat it for each logger."),
    ] = None,
    volume_m3: Annotated[
        float | None, Option("--volume", metavar="M3", help="The vessel's volume, for --from.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a commented rig file and plan to start from. Nothing is overwritten.

    With --from, write only a rig file, drafted from the channels of one of your own traces.
    """
    if folder and out and folder != out:
        stop("give the folder once: as the argument, or with --out.", WRONG_CALL)
    folder = folder or out or Path()
    if traces and like:
        stop("give --from to draft a rig from your trace, or --like to copy an example, but not both.", WRONG_CALL)
    if traces and folder.suffix.lower() != ".toml" and os.path.isfile(folder):  # noqa: PTH113 - long names raise
        stop(f'"{folder}" is a file, not a folder. If it is a trace too, put --from before it.', WRONG_CALL)
    if traces:
        _draft_from(traces, folder, reading, volume_m3, as_json)
    elif reading or volume_m3 is not None:
        stop("--volume and the flags for reading a trace need --from TRACE.", WRONG_CALL)
    else:
        _copy_example(folder, like or "leeds-10l", as_json)


def _as_typed(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _copy_example(folder: Path, like: str, as_json: bool) -> None:
    from ...acquisition.plans.starter import write_starter_files

    with errors_exit(FAILED):
        rig, plan = write_starter_files(folder, like=like)
    if as_json:
        print_json({"rig": str(rig), "plan": str(plan)})
    else:
        typer.echo(f"Wrote {rig} and {plan}. Try them with:")
        typer.echo(f"  ventlab run {_as_typed(plan)} --dry-run\n  ventlab run {_as_typed(plan)} --simulate --yes")


def _draft_from(traces: list[Path], out: Path, reading: dict[str, Any], volume_m3: float | None, as_json: bool) -> None:
    from ...analysis.rig_draft import draft_rig
    from ...traces import load_shot
    from ...traces.safe_write import write_whole

    path = out if out.suffix.lower() == ".toml" else out / "rig.toml"
    if os.path.lexists(path):
        stop(
            f"{path}: already there, so nothing was written. Give another folder, or a name that ends in .toml.", FAILED
        )
    with errors_exit(FAILED):
        shot = load_shot(traces, **reading, volume_m3=volume_m3)
        draft = draft_rig(shot, "my-rig" if path.name == "rig.toml" else path.stem)
        write_whole(path, draft.text.encode(), replace=False)
    if as_json:
        sensors = [{"name": each.name, "role": each.role, "kind": each.kind} for each in draft.guesses]
        print_json({"rig": str(path), "plan": None, "sensors": sensors, "to_do": list(draft.to_do)})
        return
    if len(shot.sources) <= 1:  # of several files, the warnings are about lining up, which the rig file mends
        for warning in shot.warnings:
            tell(f"Warning: {warning}")
    _show(draft, path, traces)


def _show(draft: "RigDraft", path: Path, traces: list[Path]) -> None:
    rows = [[each.name, each.role or "left out", each.kind or "", each.reason] for each in draft.guesses]
    print_table(["Channel", "Role", "Kind", "Because"], rows)
    typer.echo(f"\nWrote {path}." + " These are guesses, so open the file and finish it:" * bool(draft.to_do))
    for number, task in enumerate(draft.to_do, 1):
        typer.echo(f"  {number}. {task}")
    typer.echo("Then analyse the trace. The report draws the rig to scale, so a wrong position is easy to see.")
    typer.echo(f"  ventlab analyse {' '.join(map(_as_typed, traces))} --rig {_as_typed(path)}")
