"""From the name in a log's `file` cell to files on disk."""

import os
import re
import unicodedata
from fnmatch import fnmatch
from pathlib import Path

from ...rigs import Rig
from ..channel_files import Files, group_channel_files, shot_path
from ..suffixes import is_plainly_no_trace


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


class LoggedFiles:
    """Logs are typed on Windows, so letter case, the slant of a slash and the extension may all differ from disk."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries: dict[Path, dict[str, list[Path]]] = {}
        self._shots: dict[tuple[Path, str], dict[Path, Files]] = {}

    def find(self, name: str) -> Path:
        """The path that exists under this name; failing that, the path as written."""
        relative = Path(name.replace("\\", "/"))
        path = self._folder
        for part in relative.parts:
            matches = [path / part] if os.path.lexists(path / part) else self._listing(path).get(_key(part), [])
            if len(matches) != 1:
                return self._folder / relative
            path = matches[0]
        return path

    def named(self, cell: str) -> Files:
        """One file, or the files of one shot: a list with semicolons, a pattern, a folder or their common name."""
        if not cell:
            return ()
        path = self.find(cell)
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
            return self._traces(path) or (path,)
        if os.path.lexists(path):
            return (path,)
        if len(names := [name for name in re.split(r"\s*[;|\n]\s*|\s\+\s", cell) if name]) > 1:
            return tuple(self.find(name) for name in names)
        if "*" in path.name:
            return tuple(f for f in self._traces(path.parent) if fnmatch(_key(f.name), _key(path.name))) or (path,)
        return self._channel_groups(path.parent, None).get(path, (path,))

    def with_other_channels(self, paths: Files, rig: Rig | None, logged: set[Path]) -> Files:
        """A row that names one channel's file means the whole shot, unless the others have rows of their own."""
        if len(paths) != 1:
            return paths
        group = self._channel_groups(paths[0].parent, rig).get(paths[0], paths)
        return group if logged.isdisjoint(set(group) - set(paths)) else paths

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        """By name in any case; traces also without their extension."""
        if folder not in self._entries:
            try:
                paths = sorted(folder.iterdir())
            except (OSError, ValueError):
                paths = []
            listing = self._entries[folder] = {}
            for path in paths:
                listing.setdefault(_key(path.name), []).append(path)
                if path.suffix and not is_plainly_no_trace(path):
                    listing.setdefault(_key(path.stem), []).append(path)
        return self._entries[folder]

    def _traces(self, folder: Path) -> Files:
        paths = {path for paths in self._listing(folder).values() for path in paths}
        return tuple(sorted(path for path in paths if not is_plainly_no_trace(path) and path.is_file()))

    def _channel_groups(self, folder: Path, rig: Rig | None) -> dict[Path, Files]:
        """Each shot of several files, by each of its files and by its common name."""
        key = (folder, rig.name if rig else "")
        if key not in self._shots:
            groups = [group for group in group_channel_files(self._traces(folder), rig) if len(group) > 1]
            self._shots[key] = {
                name: group for group in groups for name in (*group, shot_path(group), shot_path(group).with_suffix(""))
            }
        return self._shots[key]
