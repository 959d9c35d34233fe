"""The folder that shots go to: their names, their journals, and a way out when its disk is full."""

import contextlib
import re
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from ...rigs import VentlabError
from ...traces import Shot, save_shot
from .journal import JOURNAL_SUFFIX

SHOT_SUFFIX = ".parquet"


def default_folder(*, simulated: bool) -> Path:
    return Path("ventlab-simulated" if simulated else "ventlab-shots")


def journals_in(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"*{JOURNAL_SUFFIX}"))


@dataclass(frozen=True)
class Saved:
    path: Path | None
    problem: str | None = None


class Store:
    def __init__(self, folder: Path, *, simulated: bool) -> None:
        self.folder = folder
        self._prefix = "simulated" if simulated else "shot"
        self.unnumbered_journal = folder / f"{self._prefix}-unnumbered{JOURNAL_SUFFIX}"  # if it cannot be listed

    def next_journal(self, used: Iterable[str] = ()) -> Path:
        """Shots are only numbered: their conditions are inside them. `used` names those since moved elsewhere."""
        names = [*(Path(name).name for name in used), *(path.name for path in self.folder.iterdir())]
        numbers = [int(found[1]) for name in names if (found := re.match(rf"(?i){self._prefix}-(\d+)\.", name))]
        return self.folder / f"{self._prefix}-{max(numbers, default=0) + 1:04d}{JOURNAL_SUFFIX}"

    def create(self, journal: Path) -> BinaryIO:
        return journal.open("xb", buffering=0)

    def discard(self, journal: Path) -> None:
        with contextlib.suppress(OSError):  # `ventlab recover` clears away one that is left
            journal.unlink()

    def save(self, shot: Shot, journal: Path) -> Saved:
        """Beside its journal, or failing that among the temporary files, which may be on another disk."""
        path = journal.with_suffix(SHOT_SUFFIX)
        try:
            self._write(shot, path)
        except VentlabError as error:
            try:
                rescued = save_shot(shot, Path(tempfile.mkdtemp(prefix="ventlab-rescued-")) / path.name)
            except (VentlabError, OSError):
                return Saved(None, f"{error} The shot is only in memory; {journal} holds what reached the disk.")
            return Saved(rescued, f"{error} The shot was saved as {rescued} instead: move it somewhere lasting.")
        self.discard(journal)
        return Saved(path)

    def _write(self, shot: Shot, path: Path) -> None:
        save_shot(shot, path)
