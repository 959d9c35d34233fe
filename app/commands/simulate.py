"""Commands that need no rig and no files: demo and simulate."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from ..flags.common import Json, NoReport, condition_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop

if TYPE_CHECKING:
    from ...rigs import Setup
    from ...traces import Shot

commands = typer.Typer()


@commands.command()
def demo(
    out: Annotated[Path, Option(metavar="DIR", help="Takes the shot, its result and its report.")] = Path(
        "ventlab-demo"
    ),
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Capture, store, analyse and report a simulated shot."""
    from ...acquisition.simulation.shot import simulate_shot, store_numbered
    from ...analysis.archive import analyse_stored
    from ..terminal.results import show_result

    with errors_exit(FAILED):
        shot = simulate_shot()
        path = store_numbered(shot, out)
        result, report_path = analyse_stored(path, report=not no_report)
    if as_json:
        print_json(result.to_dict() | {"file": str(path), "report": report_path and str(report_path)})
    else:
        typer.echo(f"{_described(path, shot)}\n")
        show_result(result, report_path)


@commands.command()
@condition_flags
def simulate(
    out: Annotated[Path, Option(metavar="FILE|DIR", help="The new shot file; with --campaign, a folder.")],
    setup: "Setup",
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same samples.")] = 0,
    rate_hz: Annotated[float | None, Option("--rate", metavar="HZ", help="Samples a second on each channel.")] = None,
    misfire: Annotated[bool, Option("--misfire", help="A spark that lights nothing.")] = False,
    campaign: Annotated[int | None, Option(metavar="N", min=1, max=100_000, help="N shots and a test log.")] = None,
    as_json: Json = False,
) -> None:
    """Write a simulated shot file, or a campaign of them.

    Unless flags say otherwise: 10 % methane in leeds-10l, lit at the end, with an open vent of Kv 5.4.
    A campaign varies whatever is not stated.
    """
    if campaign and misfire:
        stop("--misfire makes one shot. Leave out --campaign.", WRONG_CALL)
    if campaign:
        _simulate_campaign(setup, campaign, out, seed, rate_hz, as_json)
        return
    from ...acquisition.simulation.shot import simulate_shot
    from ...traces import save_shot

    if os.path.isdir(out):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        stop(f"{out} is a folder. Give --out a file's name, such as {out / 'shot.parquet'}.", WRONG_CALL)
    if out.suffix.lower() not in ("", ".parquet", ".pq"):
        stop(f"{out}: a shot file is Parquet. End its name in .parquet; ventlab export makes tables.", WRONG_CALL)
    with errors_exit(WRONG_CALL):
        shot = simulate_shot(setup, seed=seed, rate_hz=rate_hz, misfire=misfire)
    with errors_exit(FAILED):
        save_shot(shot, out)
    if as_json:
        print_json(_line(out, shot))
    else:
        typer.echo(f'{_described(out, shot)}\nNext: ventlab analyse "{out}"')


def _simulate_campaign(setup: "Setup", count: int, out: Path, seed: int, rate_hz: float | None, as_json: bool) -> None:
    from contextlib import closing

    from rich.console import Console
    from rich.progress import track

    from ...acquisition.simulation.campaign import LOG_NAME, fire_campaign, plan_campaign

    with errors_exit(WRONG_CALL):
        tests = plan_campaign(setup, count, out, seed, rate_hz)
    console = Console(stderr=True)
    no_bar = as_json or not console.is_terminal
    with errors_exit(FAILED), closing(fire_campaign(tests)) as shots:
        for path, shot in track(shots, "Simulating", count, console=console, transient=True, disable=no_bar):
            if as_json:
                print_json(_line(path, shot))
    if not as_json:
        typer.echo(f'{out}: {count} simulated shot{"s" * (count > 1)}.\nNext: ventlab analyse --log "{out / LOG_NAME}"')


def _line(path: Path, shot: "Shot") -> dict[str, Any]:
    return {
        "file": str(path),
        "simulated": True,
        "seed": shot.details["simulation"]["seed"],
        "rig": shot.rig and shot.rig.name,
        "conditions": shot.conditions.model_dump(exclude_none=True),
        "rate_hz": round(1 / (shot.channels[0].interval_s or 1), 3),
        "samples": len(shot.channels[0]),
        "notes": shot.details["simulation"]["notes"],
    }


def _described(path: Path, shot: "Shot") -> str:
    from ...rigs import describe_conditions

    line, stated = _line(path, shot), describe_conditions(shot.conditions)
    others = ", ".join(words for heading, words in stated.items() if heading not in ("Mixture", "Vessel"))
    return (
        f"{path}: simulated {stated['Mixture']} in {line['rig']}, {others}.\n"
        f"{len(shot.channels)} channels of {line['samples']:,} samples at {line['rate_hz'] / 1e3:g} kHz, "
        f"seed {line['seed']}."
    ) + "".join(f"\nNote: {note}" for note in line["notes"])
