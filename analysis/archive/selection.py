"""Which shots a call means, and under what conditions: flags override the log, and the log overrides the file."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...rigs import Setup, VentlabError
from ...traces.channel_files import Files
from ...traces.folders import find_shots, shot_path
from ...traces.logs.table import LogRow, is_log, read_log
from ..result.settings import Settings
from .campaign_files import is_summary_file
from .job import Coverage, Job

_LOG_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_LARGEST_LOG_BYTES = 500_000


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
    typed = {_identity(path): path for path in reversed(paths)}
    found = [files for files in find_shots(paths, stated.setup.rig) if not is_summary_file(files[0])]
    if out and not any(_within(Path(path, "_"), [_identity(out)]) for path in paths):
        found = [files for files in found if not _within(files[0], [_identity(out)])]
    loose = [stated.for_files(typed.get(_identity(shot_path(f)), str(shot_path(f))), f) for f in found]
    selection = _with_log(loose, set(typed), log, stated) if log else _without_log(loose, paths)
    if selection.jobs:
        return selection
    if log is None:
        raise VentlabError(f"no traces in {', '.join(paths)}. Check the path, or name the files.")
    if paths:
        raise VentlabError(f"{log} lists nothing in {', '.join(paths)}. Its file column counts from its own folder.")
    raise VentlabError(f"{log} lists no tests. Add a row for each shot.")


def _without_log(loose: list[Job], paths: Sequence[str]) -> Selection:
    """A log is never used unasked, but one that was forgotten would leave every shot without its conditions."""
    if len(paths) == 1 and _looks_like_a_log(Path(paths[0])) and _names_a_file(Path(paths[0])):
        raise VentlabError(f'{paths[0]} is a test log, not a trace. Give it as --log "{paths[0]}".')
    traces = {_identity(path) for job in loose for path in job.paths}
    near = [file for path in map(Path, paths) for file in (sorted(path.glob("*")) if os.path.isdir(path) else [path])]  # noqa: PTH112
    logs = [file for file in near if _identity(file) not in traces and _looks_like_a_log(file)]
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
    whole = not given or _within(log, folders)
    rows = [_found_in(folders, row) for row in rows]
    strays = _found_by_name(rows, loose)
    rows = [replace(row, paths=strays[at].paths) if at in strays else row for at, row in enumerate(rows)]
    chosen = [row for row in rows if whole or _is_asked_for(row, given, folders, log)]
    logged = {_identity(path) for row in chosen for path in row.paths}
    selection = Selection([stated.for_row(row) for row in chosen], log)
    if strays:
        at, job = next(iter(strays.items()))
        others = f", and {len(strays) - 1} more by their names alone" * (len(strays) > 1)
        selection.notices.append(f"{rows[at].file} of the log was taken to be {job.name}{others}.")
    if own := dict.fromkeys(f'"{heading}"' for row in chosen for heading in row.extra):
        selection.notices.append(f"Columns of {log} that are kept as text, and set no condition: {', '.join(own)}.")
    for job in loose:
        if any(_identity(path) in logged for path in job.paths):
            continue
        if any(_identity(path) in given for path in job.paths):
            selection.jobs.append(job)
            selection.notices.append(f"{job.name} is not in {log}, so it takes no conditions from there.")
        else:
            selection.unlogged.append(job.name)
    if folders and len(chosen) < len(rows):
        selection.notices.append(f"Rows of {log} outside the given folders were left out: {len(rows) - len(chosen)}.")
    return selection


def _found_in(folders: list[str], row: LogRow) -> LogRow:
    """A log kept apart from its traces may name them from the given folder, not from its own."""
    if not row.file or any(map(os.path.lexists, row.paths)):
        return row
    there = [path for folder in folders if os.path.lexists(path := Path(folder, row.file.replace("\\", "/")))]
    return replace(row, paths=(there[0],)) if len(there) == 1 else row


def _found_by_name(rows: list[LogRow], loose: list[Job]) -> dict[int, Job]:
    """Logs often leave the subfolder out. Such a name counts where one row has it, and one trace that has no row."""
    traces: defaultdict[str, list[Job]] = defaultdict(list)
    for job in loose:
        for name in {job.path.name.casefold(), job.path.stem.casefold()}:
            traces[name].append(job)
    claims: defaultdict[Files, list[tuple[int, Job]]] = defaultdict(list)
    for at, row in enumerate(rows):
        if len(found := traces.get(row.file.casefold(), ())) == 1 and not any(map(os.path.lexists, row.paths)):
            claims[found[0].paths].append((at, found[0]))
    logged = {_identity(path) for row in rows for path in row.paths} if claims else set()
    return dict(one[0] for files, one in claims.items() if len(one) == 1 and logged.isdisjoint(map(_identity, files)))


def _is_asked_for(row: LogRow, given: set[str], folders: list[str], log: Path) -> bool:
    if any(_identity(path) in given or _within(path, folders) for path in row.paths):
        return True
    # A row whose file is nowhere, and that names no other folder, may well belong to these.
    return bool(folders) and all(path.parent == log.parent and not os.path.lexists(path) for path in row.paths)


def _within(path: Path, folders: list[str]) -> bool:
    identity = _identity(path)
    return any(identity.startswith(folder.rstrip(os.sep) + os.sep) for folder in folders)


def _identity(path: str | Path) -> str:
    return os.path.normcase(os.path.abspath(path))  # noqa: PTH100 - resolving asks the disk about every folder
