"""`ventlab info`, `convert` and `export`: what a file holds, and the same shot in another format."""

import os
from collections.abc import Callable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json, condition_flags, smoothing_flags
from ..flags.reading import reading_flags
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, print_table, stop, tell

if TYPE_CHECKING:
    from ...analysis import Settings
    from ...analysis.archive.job import Job
    from ...rigs import Setup
    from ...traces import Shot

commands = typer.Typer()

Paths = Annotated[list[str] | None, Argument(metavar="[PATH]...", help="Traces, shot files or folders.")]
Log = Annotated[Path | None, Option(metavar="TESTS", help="A test log; alone, its files are taken.")]
Out = Annotated[Path, Option(metavar="DIR", help="Takes all that is written; for one shot, a file's name will do.")]
Line = dict[str, Any]


class _Format(StrEnum):
    csv = "csv"
    parquet = "parquet"
    tdms = "tdms"
    xlsx = "xlsx"


@commands.command()
@reading_flags
def info(
    paths: Annotated[list[str], Argument(metavar="FILE...", help="Traces, shot files or folders.")],
    as_json: Json = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show what a file holds: its format, and each channel's unit, times and range."""
    from ...traces.folders import find_shots
    from ...traces.listing import describe_file

    names = []
    for path in paths:
        found = [str(file) for files in find_shots([path]) for file in files]
        if not found:
            stop(f"no traces in {path}. Check the path, or name the files.", WRONG_CALL)
        names += [path] if found == [str(Path(path))] else found
    tasks = [(name, lambda name=name: describe_file(Path(name), reading)) for name in names]
    _each(tasks, print_json if as_json else _show_contents, as_json=as_json)


@commands.command()
@reading_flags
@condition_flags
def convert(
    paths: Paths = None,
    log: Log = None,
    out: Out = Path("ventlab-shots"),
    as_json: Json = False,
    *,
    setup: "Setup",
    reading: dict[str, Any],
) -> None:
    """Keep traces as shot files, with every sample, their conditions, and the source's name and hash.

    A shot file is never overwritten. Run the same command again, and only what is missing is converted.
    """
    from ...analysis.archive.corrections import carry_corrections
    from ...traces.conversion import convert_shot

    def store(job: "Job", shot: "Shot") -> Line:
        path, new = convert_shot(shot, out, dict(job.remarks))
        if new:
            carry_corrections((job.path, *job.paths), path)
        return {"out": str(path), "new": new}

    _write_each(_jobs(paths, log, setup, reading, out, one_file=out.suffix.lower() == ".parquet"), store, as_json)


@commands.command()
@smoothing_flags
@reading_flags
@condition_flags
def export(
    paths: Paths = None,
    log: Log = None,
    out: Out = Path("ventlab-exports"),
    format: Annotated[_Format | None, Option(case_sensitive=False, help="By default csv.")] = None,
    smoothed: Annotated[bool, Option("--smoothed/--raw", help="Smooth the pressures as the analysis does.")] = False,
    force: Annotated[bool, Option("--force", help="Replace earlier exports.")] = False,
    as_json: Json = False,
    *,
    setup: "Setup",
    reading: dict[str, Any],
    settings: "Settings",
) -> None:
    """Write shots as tables in engineering units: pressures in bar, thermocouples in mV, time in seconds."""
    from ...rigs import VentlabError
    from ...traces.conversion import output_names
    from ...traces.export import EXPORT_FORMATS, export_shot
    from .smoothed_export import smoothed_pressures

    smoothed = smoothed or any(settings.model_dump(exclude={"dpdt_lowpass_hz"}).values())
    one_file = out if out.suffix.lower().lstrip(".") in EXPORT_FORMATS else None
    if one_file and format and out.suffix.lower() != f".{format}":
        stop(f"--format {format} contradicts the name {out}. Leave --format out, or change the name.", WRONG_CALL)
    jobs = _jobs(paths, log, setup, reading, out, one_file=bool(one_file))
    inputs = {os.path.realpath(path) for path in (*(path for job in jobs for path in job.paths), log) if path}
    suffix = f"{'-smoothed' if smoothed else ''}.{format or _Format.csv}"
    written: set[str] = set()

    def write(_: "Job", shot: "Shot") -> Line:
        plain, marked = output_names(shot, out, suffix)
        path = one_file or (marked if plain.name.casefold() in written else plain)
        written.add(path.name.casefold())
        if os.path.realpath(path) in inputs:
            raise VentlabError(f"{path}: is read by this command, and is never overwritten. Choose another --out.")
        values = smoothed_pressures(shot, settings) if smoothed else None
        return {"out": str(export_shot(shot, path, format=format, values=values, replace=force))}

    _write_each(jobs, write, as_json)


def _jobs(
    paths: list[str] | None, log: Path | None, setup: "Setup", reading: dict[str, Any], out: Path, *, one_file: bool
) -> list["Job"]:
    from ...analysis.archive.selection import Stated, select

    if not paths and log is None:
        stop("no shot was named. Name a trace or a folder, or a test log with --log.", WRONG_CALL)
    with errors_exit(WRONG_CALL):
        selection = select(paths or [], log, Stated(setup, reading), out)
    if paths and len(paths) == 2 and not os.path.lexists(paths[1]):
        tell(f'To write {paths[1]}, and not read it, give it as --out "{paths[1]}".')
    if one_file and len(selection.jobs) > 1:
        stop(f"{len(selection.jobs)} shots cannot all go into {out}. Give --out a folder.", WRONG_CALL)
    for notice in (*selection.notices, *(f"{name} is not in {log}, and was left out." for name in selection.unlogged)):
        tell(notice)
    return selection.jobs


def _write_each(jobs: list["Job"], write: Callable[["Job", "Shot"], Line], as_json: bool) -> None:
    from ...rigs import VentlabError
    from ...traces import load_shot

    def one(job: "Job") -> Line:
        if job.error:
            raise VentlabError(job.error)
        shot = load_shot(job.paths, rig=job.setup.rig, conditions=job.setup.conditions, **job.reading)
        return {"file": job.name, **write(job, shot), "warnings": list(shot.warnings)}

    _each(
        [(job.name, lambda job=job: one(job)) for job in jobs],
        print_json if as_json else _show_written,
        as_json=as_json,
    )


def _each(tasks: Sequence[tuple[str, Callable[[], Line]]], show: Callable[[Line], None], *, as_json: bool) -> None:
    """One bad file does not stop the others."""
    from ...rigs import VentlabError

    failed = False
    for name, task in tasks:
        try:
            show(task())
        except VentlabError as error:
            failed = True
            if as_json:
                print_json({"file": name, "error": str(error)})
            tell(f"Error: {error}")
    if failed:
        raise typer.Exit(FAILED)


def _show_written(line: Line) -> None:
    typer.echo(f"{line['file']} -> {line['out']}{'' if line.get('new', True) else ' (already there)'}")
    for warning in line["warnings"]:
        tell(f"  Warning: {warning}")


def _show_contents(line: Line) -> None:
    from ...rigs.text import plain

    def figure(value: float | None) -> str:
        return "-" if value is None else f"{value:.6g}"

    def cells(channel: Line) -> list[str]:
        step = f"{figure(channel['interval_s'])}{'' if channel['even'] or channel['interval_s'] is None else ' uneven'}"
        name = f"{channel['group']}/{channel['name']}" if several_groups and channel["group"] else channel["name"]
        ranges = (figure(channel[key]) for key in ("start_s", "min", "max"))
        return [plain(name), plain(channel["unit"] or "-"), f"{channel['samples']:,}", step, *ranges]

    several_groups = len({channel.get("group") for channel in line["channels"]}) > 1
    about = [line["format"], "simulated" if line["simulated"] else None, line.get("rig"), line["recorded_at"]]
    typer.echo(f"{line['file']}: {', '.join(filter(None, about))}")
    if line.get("conditions"):
        typer.echo(", ".join(f"{name} {value}" for name, value in line["conditions"].items()))
    for source in line.get("sources", ()):
        typer.echo(f"from {source['name']} ({source['format']}, SHA-256 {source['sha256'][:12]}...)")
    print_table(("Channel", "Unit", "Samples", "Step [s]", "Start [s]", "Min", "Max"), map(cells, line["channels"]))
    for warning in line["warnings"]:
        tell(f"Warning: {warning}")
