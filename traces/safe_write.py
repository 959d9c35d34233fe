"""Writing a file so that a crash leaves all of it or none of it."""

import contextlib
import errno
import os
import secrets
import sys
import time
from collections.abc import Callable
from pathlib import Path

from ..rigs import VentlabError

PARTIAL_SUFFIX = ".partial"

_WINDOWS = sys.platform == "win32"
# Windows renames no file that is open, and virus scanners and indexers open each new one for a moment.
_PAUSES_S = (0.01, 0.03, 0.1, 0.3, 0.6)
_WINDOWS_LONGEST_PATH = 259  # characters, unless long paths have been switched on


def write_whole(path: Path, data: bytes | bytearray | memoryview, *, replace: bool, sync: bool = True) -> None:
    """Write beside `path`, sync, then rename. Without `replace`, an existing file is an error and stays untouched.

    `sync=False` is for what can be made again, such as results and reports.
    """
    partial = path.with_name(f".{secrets.token_hex(6)}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.write(data)
            if sync:
                file.flush()
                os.fsync(file.fileno())
        if replace:
            patiently(partial.replace, path)
        else:
            _rename_if_free(partial, path)
        if sync:
            _sync_folder(path.parent)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_error(path: Path, error: OSError) -> VentlabError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return VentlabError(f"{path}: the disk is full. Free some space, or choose another folder with --out.")
    longest = max(len(str(Path(name).absolute())) for name in (path, error.filename or path))
    if _WINDOWS and longest > _WINDOWS_LONGEST_PATH and not isinstance(error, PermissionError):
        return VentlabError(
            f"{path}: cannot be written, as Windows allows a path only {_WINDOWS_LONGEST_PATH} characters. "
            "Choose a shorter folder with --out, or switch on long paths in Windows."
        )
    return VentlabError(
        f"{path}: cannot be written ({error.strerror or error}). Close it if it is open, or choose another --out."
    )


def patiently(rename: Callable[[Path], object], path: Path) -> None:
    for pause_s in _PAUSES_S if _WINDOWS else ():
        try:
            rename(path)
            return
        except PermissionError:
            time.sleep(pause_s)
    rename(path)


def _rename_if_free(partial: Path, path: Path) -> None:
    try:
        # A link fails if the name is taken, where a POSIX rename would replace the file.
        os.link(partial, path)
        return
    except FileExistsError:
        pass
    except OSError:  # FAT sticks and some network shares have no links
        if not os.path.lexists(path):
            patiently(partial.rename, path)
            return
    raise VentlabError(f"{path}: already exists, and is never overwritten. Choose another name.")


def _sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Windows cannot open a folder, and needs no such step
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
