"""Which shots a folder holds, each under the conditions that the folder's test logs give it."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from .....analysis.archive.campaign_files import is_summary_file
from .....analysis.archive.job import Job
from .....analysis.archive.parts import each_part
from .....analysis.archive.selection import Stated
from .....rigs import VentlabError
from .....rigs.text import printable
from .....traces.folders import find_shots
from .....traces.limits import MAX_LOG_BYTES, read_bytes
from .....traces.logs.table import LogRow, is_log, read_log

DROPPED = "dropped"  # the folder that takes files dropped into the console
CONSOLE_LOG = "console-tests.csv"  # the log that takes conditions typed into it
_LOG_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}


@dataclass(frozen=True)
class Listed:
    key: str  # its path from the archive's folder; with a number after it, if a log lists the file again
    job: Job
    log: Path | None = None
    again: bool = False  # whether its file holds other listed shots too


@dataclass
class Listing:
    shots: dict[str, Listed] = field(default_factory=dict)
    logs: list[Path] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def __getitem__(self, key: str) -> Listed:
        """The only way from a name in a link to a file, so a link can open nothing but a listed shot."""
        if key not in self.shots:
            raise VentlabError(f'the archive holds no shot "{printable(key)}". It may have been moved or renamed.')
        return self.shots[key]


def key_of(folder: Path, path: Path) -> str:
    try:
        return printable(Path(os.path.relpath(path, folder)).as_posix())
    except ValueError:  # on another Windows drive
        return printable(path.as_posix())


def list_shots(folder: Path) -> Listing:
    """At any depth. A shot that no log lists is there too, with what its own file says."""
    found = [files for files in find_shots([folder]) if not is_summary_file(files[0])] if folder.is_dir() else []
    listing, stated = Listing(), Stated()
    logged: dict[str, Path] = {}
    uses: Counter[str] = Counter()

    def add(whole: Job, log: Path | None) -> None:
        for job in each_part([whole]):
            key = key_of(folder, job.path) + f" [{printable(job.part)}]" * bool(job.part)
            uses[key] += 1
            again = uses[key] > 1
            key += f" ({uses[key]})" * again
            listing.shots[key] = Listed(key, job, log, again or bool(job.part))

    for log in _logs(folder, {path for files in found for path in files}):
        try:
            rows = read_log(log)
        except VentlabError as error:
            listing.notices.append(f"This test log was not used: {error}")
            continue
        if _are_results(rows):
            continue
        listing.logs.append(log)
        overruled: Counter[Path] = Counter()
        for row in rows:
            firsts = {logged.setdefault(_identity(path), log) for path in row.paths} - {log}
            if firsts:
                overruled[min(firsts)] += 1
            elif row.paths:
                add(stated.for_row(row), log)
            elif row.error:
                listing.notices.append(row.error)
        listing.notices += [
            f"{key_of(folder, log)} lists {count} of the same shots as {key_of(folder, first)}, which was used."
            for first, count in overruled.items()
        ]
    for files in found:
        if not any(_identity(path) in logged for path in files):
            add(stated.for_files(files[0].name, files), None)
    return listing


def _logs(folder: Path, traces: set[Path]) -> list[Path]:
    """Those named `tests` come first, and the console's own last."""
    logs = [path for path in _files(folder) if path not in traces and _is_log(path)]
    return sorted(logs, key=lambda path: (path.name == CONSOLE_LOG, path.stem.lower() != "tests", path))


def _files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        # What is dropped in must not be able to change another shot's conditions.
        folders[:] = [n for n in folders if not n.startswith((".", "__")) and Path(parent, n) != folder / DROPPED]
        tables = (name for name in names if name[name.rfind(".") :].lower() in _LOG_SUFFIXES)
        yield from (Path(parent, name) for name in tables if not name.startswith((".", "~$")))


def _is_log(path: Path) -> bool:
    try:
        return not is_summary_file(path) and (path.stem.lower() == "tests" or is_log(read_bytes(path, MAX_LOG_BYTES)))
    except VentlabError:
        return False


def _are_results(rows: list[LogRow]) -> bool:
    """A copy of the results table has a log's columns too."""
    return any(row.extra.keys() >= {"outcome", "p_max_bar"} for row in rows)


def _identity(path: Path) -> str:
    return os.path.normcase(os.path.abspath(path))  # noqa: PTH100 - resolving asks the disk about every folder
