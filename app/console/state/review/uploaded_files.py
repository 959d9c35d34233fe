"""Taking files that someone drops into the console."""

import re
import shutil
import unicodedata
from collections.abc import Sequence
from datetime import date
from itertools import count
from pathlib import Path, PureWindowsPath

from .....rigs import VentlabError
from .....traces.folders import find_shots, shot_path
from .....traces.limits import MAX_FILE_BYTES
from .....traces.safe_write import write_error, write_whole
from .....traces.suffixes import is_plainly_no_trace
from .folder_listing import DROPPED, key_of

_LONGEST_STEM = 60  # in bytes; Windows allows 260 characters for a whole path
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """The last part of a name, fit for any file system and for a log's cell.

    >>> safe_name("../../rig/shot 7.csv"), safe_name("C:nul.txt"), safe_name("a;b*.dat")
    ('shot 7.csv', '_nul.txt', 'a_b_.dat')
    """
    name = re.sub(r"[^\w .()-]", "_", unicodedata.normalize("NFC", PureWindowsPath(name).name)).strip(" .")
    stem, suffix = (name[: -len(found[0])], found[0]) if (found := re.search(r"\.\w{1,12}$", name)) else (name, "")
    stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore").rstrip(" .") or "shot"
    return "_" * bool(_WINDOWS_DEVICE.match(stem)) + stem + suffix


def drop_saved(folder: Path, files: Sequence[tuple[str, Path]]) -> list[str]:
    """As `drop_files`, for files that the server has put aside on the disk."""
    return drop_files(folder, [(name, path.read_bytes()) for name, path in files])


def drop_files(folder: Path, files: Sequence[tuple[str, bytes]]) -> list[str]:
    """Keep the files, byte for byte, in a new folder of their own. Returns the key of each shot among them.

    So nothing is overwritten, and the channel files of one drop are never joined with another's.
    """
    named: dict[str, bytes] = {}
    for written, data in files:
        name = safe_name(written)
        if is_plainly_no_trace(Path(name)):
            raise VentlabError(f"{name} is no trace, so nothing was kept. Drop only the files that hold samples.")
        if not 0 < len(data) <= MAX_FILE_BYTES:
            raise VentlabError(f"{name} is empty or over {MAX_FILE_BYTES / 1e9:g} GB, so nothing was kept.")
        if name.casefold() in map(str.casefold, named):
            raise VentlabError(f"two of the files are named {name}, so nothing was kept. Drop them one at a time.")
        named[name] = data
    own = _new_folder(folder / DROPPED)
    try:
        for name, data in named.items():
            write_whole(own / name, data, replace=False)
        shots = find_shots([own])
        if others := sorted(named.keys() - {path.name for paths in shots for path in paths}):
            raise VentlabError(
                f"{others[0]} holds no trace that ventlab knows, so nothing was kept. Drop only the files that hold "
                "samples; a test log belongs in the archive's own folder."
            )
    except VentlabError:
        shutil.rmtree(own, ignore_errors=True)
        raise
    return [key_of(folder, shot_path(paths)) for paths in shots]


def _new_folder(parent: Path) -> Path:
    path = parent
    try:
        parent.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            path = parent / f"{date.today()}-{number}"
            try:
                path.mkdir()
            except FileExistsError:
                continue
            break
    except OSError as error:
        raise write_error(path, error) from error
    return path
