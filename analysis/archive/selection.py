"""Which shots a call means, and under what conditions: flags override the log, and the log overrides the file."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...rigs import Setup, VentlabError
from ...traces.channel_files import Files
from ...traces.folders import Survey, shot_path, survey
from ...traces.logs.table import LogRow, is_log, read_log
from ..result.settings import Settings
from .campaign_files import is_summary_file
from .job import Coverage, Job
from .logged_files import found_by_name, found_in, is_asked_for, path_key, within
from .parts import each_part, parts_left_out

_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_LARGEST_LOG_BYTES = 500_000  # a larger file is not opened only to see whether it is a forgotten log


@dataclass(frozen=True)
class Selection:
    jobs: list[Job]
    log: Path | None = None
    unlogged: list[str] = field(default_factory=list)  # in the folders but not in the log, and so not analysed
    notices: list[str] = field(default_factory=list)
    passed_over: list[tuple[str, str]] = field(default_factory=list)  # files that may be traces, each with its reason

    @property
    def coverage(self) -> Coverage:
        return Coverage(self.log, self.unlogged, self.passed_over)


@dataclass(frozen=True)
class Stated:
    """What the caller gives for every shot."""

    setup: Setup = field(default_factory=Setup)
    reading: Mapping[str, Any] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

    def for_files(self, name: str, files: Files) -> Job:
        return Job(name, files, self.setup, self.reading, self.settings)

    def for_row(self, row: LogRow) -> Job:
        reading = {**row.reading, **self.reading}
        for pairs in {"mapping", "offsets"} & row.reading.keys() & self.reading.keys():
            reading[pairs] = {**row.reading[pairs], **self.reading[pairs]}
        remarks = ({"notes": row.notes} if row.notes else {}) | row.extra
        job = Job(row.file, row.paths, self.setup, reading, self.settings, remarks, row.error, row.video, row.warnings)
        try:
            conditions = row.conditions.overridden_by(self.setup.conditions)
        except VentlabError as error:
            return replace(job, error=f"{row.file}: the flags contradict line {row.line} of the log: {error}")
        return replace(job, setup=Setup(self.setup.rig or row.rig, conditions))


def select(paths: Sequence[str], log: Path | None, stated: Stated, out: Path | None = None) -> Selection:
    """In the log's order, then in the call's. A folder's files are in order of name.

    A search from above passes over `out`, whose files are an earlier run's copies of the same shots.
    """
    if not paths and log is None:
        raise VentlabError("nothing to analyse. Name a trace or a folder, or a test log with --log.")
    joined = {text: files for text in paths if (files := _joined_files(text))}
    typed = {path_key(path): path for path in reversed(paths)}
    typed |= {path_key(file): text for text, files in joined.items() for file in (*files, shot_path(files))}
    met = survey([path for path in paths if path not in joined], stated.setup.rig)
    skipped = [path_key(out)] if out and not any(within(Path(path, "_"), [path_key(out)]) for path in paths) else []

    def is_input(path: Path) -> bool:
        return not (is_summary_file(path) or within(path, skipped))

    found = [*joined.values(), *(files for files in met.shots if is_input(files[0]))]
    loose = [stated.for_files(typed.get(path_key(shot_path(f)), str(shot_path(f))), f) for f in found]
    selection = _with_log(loose, set(typed), log, stated) if log else _without_log(loose, paths)
    used = {path_key(path) for path in (log or "", *(path for job in selection.jobs for path in job.paths))}
    passed_over = [(path, why) for path, why in met.passed_over if is_input(path) and path_key(path) not in used]
    no_traces = [path for path in met.no_traces if is_input(path) and path_key(path) not in used]
    notices = Survey([], passed_over, no_traces).notices()
    notices += [] if log else _joined_unasked(loose, joined)
    if selection.jobs:
        jobs = each_part(selection.jobs)
        unlogged = [*selection.unlogged, *([] if "sheet" in stated.reading else parts_left_out(jobs))]
        reasons = [(str(path), why) for path, why in passed_over]
        return Selection(jobs, log, unlogged, [*notices, *selection.notices], reasons)
    if log is None:
        refusal = f"no traces in {', '.join(paths)}. Check the path, or name the files."
        raise VentlabError("\n".join([refusal, *notices]))
    if paths:
        raise VentlabError(f"{log} lists nothing in {', '.join(paths)}. Its file column counts from its own folder.")
    raise VentlabError(f"{log} lists no tests. Add a row for each shot.")


def _joined_files(text: str) -> Files:
    """The files of "A.csv + B.csv", which are one shot, as in a log. Empty for any other path."""
    names = [name.strip() for name in text.split(" + ")]
    return tuple(map(Path, names)) if len(names) > 1 and all(names) and not os.path.lexists(text) else ()


def _joined_unasked(jobs: list[Job], asked: Collection[str]) -> list[str]:
    """Such a shot is named after a file that does not exist, so say where the name came from."""
    unasked = [job for job in jobs if len(job.paths) > 1 and job.name not in asked]
    if not unasked:
        return []
    first, *others = unasked
    files = " + ".join(path.name for path in first.paths)
    more = f" Other shots that were joined like this: {len(others)}." * bool(others)
    return [f"{files} were joined into one shot, {first.name}, because they hold different sensors.{more}"]


def _without_log(loose: list[Job], paths: Sequence[str]) -> Selection:
    """A log is never used unasked, but one that was forgotten would leave every shot without its conditions."""
    if len(paths) == 1 and _looks_like_a_log(Path(paths[0])) and _names_a_file(Path(paths[0])):
        raise VentlabError(f'{paths[0]} is a test log, not a trace. Give it as --log "{paths[0]}".')
    traces = {path_key(path) for job in loose for path in job.paths}
    near = [file for path in map(Path, paths) for file in (sorted(path.glob("*")) if os.path.isdir(path) else [path])]  # noqa: PTH112
    logs = [file for file in near if path_key(file) not in traces and _looks_like_a_log(file)]
    return Selection(loose, notices=[f'For the conditions in its test log, add --log "{log}".' for log in logs])


def _looks_like_a_log(path: Path) -> bool:
    try:
        if path.suffix.lower() not in _LOG_SUFFIXES or path.stat().st_size > _LARGEST_LOG_BYTES:
            return False
        return not is_summary_file(path) and path.is_file() and is_log(path.read_bytes())
    except (OSError, ValueError):
        return False


def _names_a_file(log: Path) -> bool:
    try:
        return any(os.path.lexists(path) for row in read_log(log) if row.file for path in row.paths)
    except VentlabError:
        return False


def _with_log(loose: list[Job], given: set[str], log: Path, stated: Stated) -> Selection:
    rows = read_log(log, stated.setup.rig)
    folders = [path for path in given if Path(path).is_dir()]
    whole = not given or within(log, folders)
    rows = [found_in(folders, row) for row in rows]
    strays = found_by_name(rows, loose)
    rows = [replace(row, paths=strays[at].paths) if at in strays else row for at, row in enumerate(rows)]
    chosen = [row for row in rows if whole or is_asked_for(row, given, folders, log)]
    logged = {path_key(path) for row in chosen for path in row.paths}
    selection = Selection([stated.for_row(row) for row in chosen], log)
    if strays:
        at, job = next(iter(strays.items()))
        others = f", and {len(strays) - 1} more by their names alone" * (len(strays) > 1)
        selection.notices.append(f"{rows[at].file} of the log was taken to be {job.name}{others}.")
    if own := dict.fromkeys(f'"{heading}"' for row in chosen for heading in row.extra):
        selection.notices.append(f"Columns of {log} that are kept as text, and set no condition: {', '.join(own)}.")
    for job in loose:
        if any(path_key(path) in logged for path in job.paths):
            continue
        if any(path_key(path) in given for path in job.paths):
            selection.jobs.append(job)
            selection.notices.append(f"{job.name} is not in {log}, so it takes no conditions from there.")
        else:
            selection.unlogged.append(job.name)
    if folders and len(chosen) < len(rows):
        selection.notices.append(f"Rows of {log} outside the given folders were left out: {len(rows) - len(chosen)}.")
    return selection
