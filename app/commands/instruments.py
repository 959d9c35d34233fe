"""ventlab check and ventlab calibrate."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..flags.common import Json
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, print_table, stop

commands = typer.Typer()

RigName = Annotated[str | None, Option(metavar="NAME|FILE", help="A rig file, or a preset. Simulated: leeds-10l.")]
Simulate = Annotated[bool, Option("--simulate", help="Use the simulated rig.")]


def _rig_name(rig: str | None, simulate: bool) -> str:
    if not (rig or simulate):
        stop(
            "which rig? Add --rig with its rig file (real instruments also need the NI-DAQmx driver installed), "
            "or --simulate to try a simulated one.",
            WRONG_CALL,
        )
    return rig or "leeds-10l"


@commands.command()
def check(
    rig: RigName = None,
    simulate: Simulate = False,
    fault: Annotated[list[str] | None, Option(metavar="NAME", help="With --simulate, such as gauge-lost.")] = None,
    as_json: Json = False,
) -> None:
    """Try every instrument, and list all problems together.

    Have the vessel full of air. The outputs are driven safe; the valve is never opened, and no spark is permitted.
    """
    from ...acquisition.capture.rig_lock import hold_rig
    from ...instruments import simulated_bench
    from ...instruments.self_test import check_bench, check_hardware
    from ...rigs import load_rig

    if fault and not simulate:
        stop("--fault is for a simulated rig only. Add --simulate.", WRONG_CALL)
    with errors_exit(WRONG_CALL):
        loaded = load_rig(_rig_name(rig, simulate))
        bench = simulated_bench(loaded, faults=fault or ()) if simulate else None
    with errors_exit(FAILED), bench or hold_rig(loaded):
        findings = check_bench(bench) if bench else check_hardware(loaded)

    problems = [f"{found.instrument}: {problem}" for found in findings for problem in found.problems]
    if as_json:
        for found in findings:
            print_json(found.as_json() | {"simulated": simulate})
    else:
        rows = [(found.instrument, found.verdict, found.reading or "") for found in findings]
        print_table(("Instrument", "Result", "Reading"), rows, loaded.name + (" (simulated)" if simulate else ""))
        notes = [f"Note, {found.instrument}: {note}" for found in findings for note in found.notes]
        verdict = f"{len(problems)} problem{'s' * (len(problems) > 1)}" if problems else "No problems found."
        typer.echo("\n".join(["", *notes, verdict, *(f"  {problem}" for problem in problems)]))
    if problems:
        raise typer.Exit(FAILED)


@commands.command()
def calibrate(
    sensor: Annotated[str | None, Argument(help="The transducer. Without it, the rig's default one.")] = None,
    rig: RigName = None,
    serial: Annotated[str | None, Option(metavar="TEXT", help="Its serial number, if the rig file lacks it.")] = None,
    load: Annotated[list[float] | None, Option(metavar="BAR", help="A dead-weight pressure; repeat for each.")] = None,
    ambient: Annotated[float | None, Option(metavar="MBAR", help="The barometer, added to each load.")] = None,
    absolute: Annotated[bool, Option("--absolute", help="The loads are absolute pressures already.")] = False,
    tolerance: Annotated[float, Option(metavar="PERCENT", help="The largest residual, of the span loaded.")] = 0.5,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write a new rig file; leave this one alone.")] = None,
    simulate: Simulate = False,
    as_json: Json = False,
) -> None:
    """Calibrate a pressure transducer by dead weights.

    The line goes into the rig file with the transducer's serial number. Comments stay, and so does the old line.
    With --simulate nothing is asked, and only --out is written.
    """
    from ...instruments.calibration_plan import plan_calibration
    from ..terminal.calibration import calibrate_in_terminal

    name = _rig_name(rig, simulate)
    with errors_exit(WRONG_CALL):
        plan = plan_calibration(
            name,
            sensor,
            serial=serial,
            loads_bar=load or (),
            ambient_mbar=ambient,
            absolute=absolute,
            tolerance_percent=tolerance,
            out=out,
            simulate=simulate,
        )
    with errors_exit(FAILED):
        calibrate_in_terminal(plan, as_json=as_json)
