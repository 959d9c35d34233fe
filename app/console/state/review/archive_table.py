"""An archive's rows: from stored results at once, and from new analyses as they come in."""

import tempfile
import threading
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

from .....analysis.archive.processing import Entry, Task
from .folder_listing import Listed, Listing, list_shots
from .stored_results import OWN_STORE, Stores
from .table_rows import Row

Waiting = tuple[Listed, Task]


class Shelf:
    """Shared by every browser. `rows` is replaced whole and never changed, so any thread may read it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.listing = Listing()
        self.rows: dict[str, Row] = {}
        self._waiting: dict[str, Waiting] = {}
        self._lock = threading.Lock()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @cached_property
    def spare(self) -> tempfile.TemporaryDirectory[str]:
        """Takes results where the archive is read-only."""
        return tempfile.TemporaryDirectory(prefix="ventlab-", ignore_cleanup_errors=True)

    def close(self) -> None:
        if "spare" in vars(self):
            self.spare.cleanup()

    def scan(self) -> None:
        """Read the folder, its logs and its stored results again. No samples are read."""
        with self._lock:
            listing, stores = list_shots(self.folder), self._stores()
            rows, waiting = {}, {}
            for key, listed in listing.shots.items():
                found = stores.find(listed)
                rows[key] = Row.of(listed, found if isinstance(found, Entry) else None)
                if isinstance(found, Task):
                    waiting[key] = listed, found
            newest_first = sorted(waiting, key=lambda key: (rows[key].date or "", key), reverse=True)
            self.listing, self.rows, self._waiting = listing, rows, {key: waiting[key] for key in newest_first}

    def find(self, key: str) -> Listed:
        """As the folder and its logs stand now."""
        return list_shots(self.folder)[key]

    def stored(self, key: str, *, report: bool = False) -> Entry | Task:
        return self._stores().find(self.find(key), report=report)

    def stale_beside(self, key: str) -> Task | None:
        """What brings the result and report beside a shot up to date, if it has them and they are not."""
        found = self.stored(key)
        return found if isinstance(found, Task) and found.slot.folder.name != OWN_STORE else None

    def next_waiting(self, count: int) -> list[Waiting]:
        with self._lock:
            return list(islice(self._waiting.values(), count))

    def take(self, done: Sequence[Waiting], entries: Sequence[Entry]) -> None:
        """What was begun before the last scan is passed over: its file or conditions may have changed since."""
        with self._lock:
            rows = dict(self.rows)
            for waiting, entry in zip(done, entries, strict=True):
                listed = waiting[0]
                if self._waiting.get(listed.key) is waiting:
                    del self._waiting[listed.key]
                    rows[listed.key] = Row.of(listed, entry)
            self.rows = rows

    def _stores(self) -> Stores:
        return Stores(self.folder, self.folder / OWN_STORE)
