"""The commands that fire tests, and rebuild a shot after a crash: run and recover."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..flags.common import Json, NoReport, condition_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop, tell

if TYPE_CHECKING:
    from ...rigs import Setup

commands = typer.Typer()

_FAULT_HELP = (
    "With --simulate: door-open, fuel-line-connected, valve-stuck, leak, gauge-lost, misfire, daq-overrun, "
    "daq-unplugged or disk-full."
)


@commands.command()
@condition_flags
def run(
    setup: "Setup",
    plan_file: Annotated[
        Path | None, Argument(metavar="[PLAN]", help="A plan file; without one, a single test.")
    ] = None,
    simulate: Annotated[bool, Option("--simulate", help="Use a simulated rig, in fast time.")] = False,
    yes: Annotated[bool, Option("--yes", help="With --simulate: tick, arm and fire without asking.")] = False,
    faults: Annotated[list[str] | None, Option("--fault", metavar="NAME", help=_FAULT_HELP)] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the plan and predict its pressures; fire nothing.")
    ] = False,
    limit_bar: Annotated[float | None, Option("--limit", metavar="BAR", help="A single test's pressure limit.")] = None,
    operator: Annotated[str | None, Option(metavar="NAME", help="For the tick sheet; by default, your login.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="By default ventlab-shots, or ventlab-simulated.")] = None,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Fire one test, or a plan of them, down the tick sheet."""
    if (yes or faults) and not simulate:
        stop(
            f"{'--yes' if yes else '--fault'} is for a simulated rig only. Add --simulate, or leave it out.", WRONG_CALL
        )
    from ...acquisition import review_plan
    from ...acquisition.capture.shot_folder import default_folder
    from ...acquisition.firing.station import login_name
    from ...acquisition.plans.plan import plan_from
    from ...acquisition.simulation.rehearsal import check_faults
    from ..terminal import running

    out = out or default_folder(simulated=simulate)
    with errors_exit(WRONG_CALL):
        check_faults(faults or [])
        plan = plan_from(plan_file, setup, pressure_limit_bar=limit_bar, example=simulate)
    with errors_exit(FAILED), running.refusal_as_json(as_json):
        review = review_plan(plan, out, simulated=simulate)
        if dry_run:
            succeeded = running.show_dry_run(plan, review, as_json=as_json)
        else:
            operator = (operator or "").strip() or ("simulated operator" if yes else login_name())
            options = running.RunOptions(operator, simulate, faults or [], unattended=yes, report=not no_report)
            succeeded = running.run_plan(plan, review, out, options, as_json=as_json)
    if not succeeded:
        raise typer.Exit(FAILED)


@commands.command()
def recover(
    paths: Annotated[list[Path] | None, Argument(metavar="[PATH]...", help="Journals, or folders of shots.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="By default, beside each journal.")] = None,
    as_json: Json = False,
) -> None:
    """Rebuild the shots that a crash left unsaved."""
    from ...acquisition.capture import recovery

    with errors_exit(WRONG_CALL):
        places = recovery.places_to_look(paths or [], out)
    with errors_exit(FAILED):
        results = [result for place in places for result in recovery.recover(place, out)]
    for result in results:
        if as_json:
            print_json(result.to_dict())
        if result.error:
            tell(f"Error: {result.error}")
        elif not as_json:
            typer.echo(f"{result.journal}: {'; '.join(filter(None, [result.file and str(result.file), result.note]))}")
    if not results:
        tell(f"Nothing to recover: there is no journal in {' or '.join(map(str, places))}")
    if any(result.error for result in results):
        raise typer.Exit(FAILED)
