"""Finding the shots among the files and folders that a user names."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ..rigs import Rig, VentlabError
from .channel_files import Files, group_channel_files, shot_path
from .file_kinds import PLAINLY_NO_TRACE, lists_tests, why_not_read
from .limits import read_start
from .logger_files import group_logger_files
from .opening import parts_of, zipped_shots
from .readers import HEAD_BYTES
from .readers.parquet import is_table_of_files
from .shot_file import MAGIC
from .suffixes import TRACES, is_plainly_no_trace

__all__ = ["Survey", "find_shots", "parts_of", "shot_path", "survey"]

_EXPORTS_FOLDER = "ventlab-exports"  # where export writes by default: the same shots again, perhaps smoothed
_SYSTEM_FOLDERS = ("__MACOSX", "__pycache__", "System Volume Information", "$RECYCLE.BIN")


@dataclass(frozen=True)
class Survey:
    """Every file that was met is in one of these lists."""

    shots: list[Files] = field(default_factory=list)
    passed_over: list[tuple[Path, str]] = field(default_factory=list)  # may hold a trace; each with the reason
    no_traces: list[Path] = field(default_factory=list)  # logs, results, settings, pictures and documents

    def notices(self) -> list[str]:
        """What to tell the user of the files that are not read."""
        counted = f"Other files that hold no trace, such as logs, pictures and documents: {len(self.no_traces):,}."
        return [f"{path} was not read: {reason}" for path, reason in self.passed_over] + [counted] * bool(
            self.no_traces
        )


def find_shots(paths: Iterable[str | os.PathLike[str]], rig: Rig | None = None) -> list[Files]:
    """Each shot as its files, for `load_shot`; `shot_path` gives them one name. Folders are searched to any depth.

    Logs, results and other files that hold no trace are passed over; `survey` lists those too. A file that is named
    itself is kept, even if it is missing, unless it is a log among others. With a rig, its sensors' names mark channel
    files too.
    """
    return survey(paths, rig).shots


def survey(paths: Iterable[str | os.PathLike[str]], rig: Rig | None = None) -> Survey:
    """The shots, as `find_shots` gives them, and what was passed over."""
    given = [Path(path) for path in paths]
    met: dict[str, tuple[Path, str | None]] = {}
    for path in given:
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
            found = _reasons_in(path)
        else:
            found = {path: PLAINLY_NO_TRACE if len(given) > 1 and _lists_tests(path) else None}
        for file, reason in found.items():
            key = os.path.abspath(file)  # noqa: PTH100 - a link keeps its own name
            if key not in met or (reason is None and met[key][1] is not None):
                met[key] = file, reason
    traces = [file for file, reason in met.values() if reason is None]
    return Survey(
        group_logger_files(group_channel_files(traces, rig), rig, given),
        [(file, reason) for file, reason in met.values() if reason],
        [file for file, reason in met.values() if reason == PLAINLY_NO_TRACE],
    )


def _reasons_in(folder: Path) -> dict[Path, str | None]:
    """Why each file is not read; None for a trace. What cannot be opened counts as a trace, so its failure is seen."""
    reasons: dict[Path, str | None] = {}
    refused: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=refused.append):
        reasons |= {path: _why_not_read(path) for path in (Path(parent, name) for name in sorted(names))}
        folders[:] = sorted(name for name in folders if not name.startswith((".", _EXPORTS_FOLDER, *_SYSTEM_FOLDERS)))
        for inner in [Path(parent, name) for name in folders]:
            if inner.name.startswith("__") or os.path.islink(inner):  # noqa: PTH114 - as for is_dir
                kind = 'its name starts with "__"' if inner.name.startswith("__") else "it is a link"
                reasons[inner] = f"the folder was not searched, because {kind}. Name the folder itself to search it."
                folders.remove(inner.name)
    return reasons | dict.fromkeys(Path(error.filename) for error in refused)


def _why_not_read(path: Path) -> str | None:
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises where the folder may not be entered
        if is_plainly_no_trace(path):
            return PLAINLY_NO_TRACE
        return (
            None if path.suffix.lower() in TRACES else "it is no ordinary file, or a link that leads nowhere. Check it."
        )
    try:
        if (reason := why_not_read(path, partial(read_start, path))) is not None:
            return reason
        if _is_parquet_of_results(path):
            return PLAINLY_NO_TRACE
    except (OSError, VentlabError):
        return PLAINLY_NO_TRACE if is_plainly_no_trace(path) else None
    return "the archive holds no trace." if zipped_shots(path) == [] else None


def _lists_tests(path: Path) -> bool:
    try:
        return _is_parquet_of_results(path) or lists_tests(partial(read_start, path))
    except (OSError, VentlabError):
        return False


def _is_parquet_of_results(path: Path) -> bool:
    if read_start(path, len(MAGIC)) != MAGIC:
        return False
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - HEAD_BYTES))
        return is_table_of_files(path, file.read())
