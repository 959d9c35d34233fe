"""The command that opens the console in a browser."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..flags.common import condition_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, stop, tell

if TYPE_CHECKING:
    from ...rigs import Setup

commands = typer.Typer()

_TRAINING_SPEED = 15.0


@commands.command()
@condition_flags
def console(
    setup: "Setup",
    path: Annotated[
        Path | None, Argument(metavar="[PLAN]", help="A plan to fire, or a folder of shots to review.")
    ] = None,
    simulate: Annotated[bool, Option("--simulate", help="Use a simulated rig; with no plan, a training plan.")] = False,
    speed: Annotated[
        float | None, Option(min=1, metavar="TIMES", help="With --simulate: how fast the waits pass; by default 15.")
    ] = None,
    limit_bar: Annotated[float | None, Option("--limit", metavar="BAR", help="A single test's pressure limit.")] = None,
    operator: Annotated[str | None, Option(metavar="NAME", help="For the tick sheet; by default, your login.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="By default ventlab-shots, or ventlab-simulated.")] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="Beyond loopback, browsers need a token.")] = "127.0.0.1",
    port: Annotated[
        int | None, Option(min=0, max=65535, metavar="N", help="By default 8765, or the next that is free.")
    ] = None,
    token: Annotated[
        str | None, Option(envvar="VENTLAB_TOKEN", metavar="TEXT", help="Demand this token, on loopback too.")
    ] = None,
    silence_limit_s: Annotated[
        float, Option("--silence-limit", metavar="S", help="Disarm when the controlling page is silent this long.")
    ] = 3.0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Fire tests and review shots in a browser."""
    if speed is not None and not (simulate and speed >= 1):
        stop("--speed is a number from 1 up, for a simulated rig only. Add --simulate, or leave it out.", WRONG_CALL)
    if not 1 <= silence_limit_s <= 30:
        stop(f"--silence-limit is {silence_limit_s:g} s. Give 1 to 30.", WRONG_CALL)
    if path and path.is_dir():
        if out and out != path:
            stop("give the folder once: as the argument, or with --out.", WRONG_CALL)
        path, out = None, path
    if out and out.exists() and not out.is_dir():
        stop(f"{out} is a file. Give --out a folder.", WRONG_CALL)
    import socket

    from ...acquisition.capture.shot_folder import default_folder
    from ...acquisition.firing.station import login_name
    from ..console.access import Access
    from ..console.state.console_context import ConsoleOptions, open_console, plan_for

    host = host.strip().strip("[]") or "127.0.0.1"
    with errors_exit(WRONG_CALL):
        plan = plan_for(path, setup, limit_bar, simulate=simulate)
        access = Access.for_host(host, token, socket.gethostname())
    from ..console import server

    folder = out or default_folder(simulated=simulate)
    options = ConsoleOptions(
        (operator or "").strip() or login_name(), simulate, speed or _TRAINING_SPEED, silence_limit_s
    )
    with errors_exit(FAILED), server.listen(host, port) as listener, open_console(plan, folder, options) as context:
        for warning in context.warnings:
            tell(f"Warning: {warning}")
        for problem in context.why_no_rig:
            tell(f"Cannot fire: {problem}")
        address = server.address_of(host, listener.getsockname()[1], access.token)
        server.serve(context, listener, access, address, open_browser=not no_browser)
        controller = context.session.controller
    if controller and controller.status.purge_due:
        tell("!! The vessel may hold fuel or burnt gas. Purge it; the next run begins with that.")
    if controller and (controller.status.purge_due or not all(each.good for each in controller.status.outcomes)):
        raise typer.Exit(FAILED)
