"""Which file a log's row means, where the log and its traces do not lie as it says."""

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from ...traces.channel_files import Files
from ...traces.logs.table import LogRow
from .job import Job


def found_in(folders: list[str], row: LogRow) -> LogRow:
    """A log kept apart from its traces may name them from the given folder, not from its own."""
    if not row.file or any(map(os.path.lexists, row.paths)):
        return row
    there = [path for folder in folders if os.path.lexists(path := Path(folder, row.file.replace("\\", "/")))]
    return replace(row, paths=(there[0],)) if len(there) == 1 else row


def found_by_name(rows: list[LogRow], loose: list[Job]) -> dict[int, Job]:
    """Logs often leave the subfolder out. Such a name counts where one row has it, and one trace that has no row."""
    traces: defaultdict[str, list[Job]] = defaultdict(list)
    for job in loose:
        for name in {job.path.name.casefold(), job.path.stem.casefold()}:
            traces[name].append(job)
    claims: defaultdict[Files, list[tuple[int, Job]]] = defaultdict(list)
    for at, row in enumerate(rows):
        if len(found := traces.get(row.file.casefold(), ())) == 1 and not any(map(os.path.lexists, row.paths)):
            claims[found[0].paths].append((at, found[0]))
    logged = {path_key(path) for row in rows for path in row.paths} if claims else set()
    return dict(one[0] for files, one in claims.items() if len(one) == 1 and logged.isdisjoint(map(path_key, files)))


def is_asked_for(row: LogRow, given: set[str], folders: list[str], log: Path) -> bool:
    if any(path_key(path) in given or within(path, folders) for path in row.paths):
        return True
    # A row whose file is nowhere, and that names no other folder, may well belong to these.
    return bool(folders) and all(path.parent == log.parent and not os.path.lexists(path) for path in row.paths)


def within(path: Path, folders: list[str]) -> bool:
    identity = path_key(path)
    return any(identity.startswith(folder.rstrip(os.sep) + os.sep) for folder in folders)


def path_key(path: str | Path) -> str:
    return os.path.normcase(os.path.abspath(path))  # noqa: PTH100 - resolving asks the disk about every folder
