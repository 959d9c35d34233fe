"""`ventlab info`, `convert` and `export`: what a file holds, and the same shot in another format."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..flags.common import Json, condition_flags, smoothing_flags
from ..flags.reading import reading_flags
from ..terminal.file_contents import show_contents
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop, tell

if TYPE_CHECKING:
    from ...analysis import Settings
    from ...analysis.archive.job import Job
    from ...rigs import Setup
    from ...traces import Shot
    from ...traces.folders import Survey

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
    """Show what a file holds.

    It gives each channel's unit, times and range. It says where these came from, and what was left out.
    """
    from ...traces.folders import survey
    from ...traces.listing import describe_file
    from ...traces.opening import zipped_shots

    def described(name: str, part: str | None) -> Line:
        line = describe_file(Path(name), reading | ({"sheet": part} if part else {}))
        return line | ({"file": f"{name} [{part}]"} if part else {})

    tasks, notices = [], []
    for path in paths:
        found = _without_results(survey([path])) if os.path.isdir(path) else survey([path])  # noqa: PTH112
        names = [str(file) for files in found.shots for file in files]
        if not names:
            stop("\n".join([f"no traces in {path}. Check the path, or name the files.", *found.notices()]), WRONG_CALL)
        for name in [path] if names == [str(Path(path))] else names:
            parts = [] if "sheet" in reading else zipped_shots(Path(name)) or []
            tasks += [(name, partial(described, name, part)) for part in (parts if len(parts) > 1 else [None])]
        notices += found.notices()
    try:
        _each(tasks, print_json if as_json else show_contents, as_json=as_json)
    finally:
        for notice in notices:
            tell(notice)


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
    """Keep traces as shot files.

    Each holds every sample, the conditions, and the source's name and hash.
    A shot file is never overwritten. Run the same command again, and only what is missing is converted.
    """
    from ...analysis.archive.corrections import carry_corrections
    from ...traces.conversion import convert_shot

    def store(job: "Job", shot: "Shot") -> Line:
        path, new = convert_shot(shot, out, dict(job.remarks), job.part)
        if new:
            carry_corrections([job.own_path] if job.part else (job.path, *job.paths), path)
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
    """Write shots as tables for other programs.

    Pressures are in bar, thermocouples in mV, and time in seconds.
    """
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

    def write(job: "Job", shot: "Shot") -> Line:
        plain, marked = output_names(shot, out, suffix, job.part)
        path = one_file or (marked if plain.name.casefold() in written else plain)
        written.add(path.name.casefold())
        if os.path.realpath(path) in inputs:
            raise VentlabError(f"{path}: is read by this command, and is never overwritten. Choose another --out.")
        values = smoothed_pressures(shot, settings) if smoothed else None
        return {"out": str(export_shot(shot, path, format=format, values=values, replace=force))}

    _write_each(jobs, write, as_json)


def _without_results(found: "Survey") -> "Survey":
    from ...analysis.archive.campaign_files import is_summary_file

    results = [files for files in found.shots if is_summary_file(files[0])]
    shots = [files for files in found.shots if files not in results]
    return replace(found, shots=shots, no_traces=[*found.no_traces, *(file for files in results for file in files)])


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
    def one(job: "Job") -> Line:
        shot = job.load()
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
