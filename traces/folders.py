"""Finding the shots among the files and folders that a user names."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..rigs import Rig
from .channel_files import Files, group_channel_files, is_plainly_no_trace, shot_path
from .logs.table import is_log
from .readers import HEAD_BYTES, peek_channels
from .readers.parquet import is_table_of_files
from .readers.workbook.cells import is_workbook
from .shot_file import MAGIC

__all__ = ["find_shots", "shot_path"]

# A file with one of these is a shot even if it cannot be read, so that its failure is seen.
_TRACE_SUFFIXES = {".csv", ".tsv", ".asc", ".dat", ".raw", ".tdms", ".lvm", ".mat", ".xlsx", ".xls", ".parquet"}
_EXPORTS_FOLDER = "ventlab-exports"  # where export writes by default: the same shots again, perhaps smoothed
_LOG_HEAD_BYTES = 8192
_SMALL_WORKBOOK_BYTES = 500_000


def find_shots(paths: Iterable[str | os.PathLike[str]], rig: Rig | None = None) -> list[Files]:
    """Each shot as its files, for `load_shot`; `shot_path` gives them one name. Folders are searched to any depth.

    Logs, results and other files that hold no trace are passed over. A file that is named itself is kept, even if
    it is missing, unless it is a log among others. With a rig, its sensors' names mark channel files too.
    """
    given = [Path(path) for path in paths]
    files: dict[str, Path] = {}
    for path in given:
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
            found = list(_traces_in(path))
        else:
            found = [] if len(given) > 1 and _lists_tests(path) else [path]
        for file in found:
            files.setdefault(os.path.abspath(file), file)  # noqa: PTH100 - a link keeps its own name
    return group_channel_files(files.values(), rig)


def _traces_in(folder: Path) -> Iterator[Path]:
    """A folder that cannot be opened is given as if it were a trace, so that its failure is seen."""
    refused: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=refused.append):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__", _EXPORTS_FOLDER)))
        yield from filter(_holds_a_trace, (Path(parent, name) for name in sorted(names)))
    windows_own = ("System Volume Information", "$RECYCLE.BIN")
    yield from (Path(error.filename) for error in refused if Path(error.filename).name not in windows_own)


def _holds_a_trace(path: Path) -> bool:
    if is_plainly_no_trace(path) or _lists_tests(path):
        return False
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises where the folder may not be entered
        return path.suffix.lower() in _TRACE_SUFFIXES
    return path.suffix.lower() in _TRACE_SUFFIXES or bool(peek_channels(path))


def _lists_tests(path: Path) -> bool:
    """Whether this is a log or a table of results."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_LOG_HEAD_BYTES)
            if head.startswith(MAGIC):
                file.seek(max(0, path.stat().st_size - HEAD_BYTES))
                return is_table_of_files(path, file.read())
            if is_workbook(head):
                return path.stat().st_size < _SMALL_WORKBOOK_BYTES and is_log(head + file.read())
    except OSError:
        return False
    return is_log(head)
