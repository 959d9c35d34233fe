"""An archive's rows: from stored results at once, and from new analyses as they come in."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .....analysis.archive.processing import Entry, Task
from .....rigs import VentlabError
from .folder_listing import Listed, Listing, key_of, list_shots
from .stored_results import OWN_STORE, Stores
from .table_filters import CHOICES, Query, choices
from .table_rows import Row

ROWS_A_PAGE = 100


class Waiting(NamedTuple):
    listed: Listed
    task: Task
    scan_number: int


@dataclass(frozen=True)
class TablePage:
    """All that a browser is sent of the table."""

    cells: list[dict[str, Any]]
    number: int
    kept: int  # rows that pass the filters
    total: int
    waiting: int
    choices: dict[str, list[str]]
    problem: str | None  # with the search
    logs: list[str]
    notices: list[str]


class ArchiveTable:
    """Shared by every browser."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.listing = Listing()
        self.rows: dict[str, Row] = {}
        self._waiting: dict[str, Waiting] = {}
        self._scans = 0

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def scan(self) -> None:
        """Read the folder, its logs and its stored results again. No samples are read."""
        listing, stores = list_shots(self.folder), self._stores()
        self._scans += 1
        rows, waiting = {}, {}
        for key, listed in listing.shots.items():
            found = stores.find(listed)
            rows[key] = Row.of(listed, found if isinstance(found, Entry) else None)
            if isinstance(found, Task):
                waiting[key] = Waiting(listed, found, self._scans)
        newest_first = sorted(waiting, key=lambda key: (rows[key].date or "", key), reverse=True)
        self.listing, self.rows, self._waiting = listing, rows, {key: waiting[key] for key in newest_first}

    def page(self, query: Query, number: int, was_scanned: bool = False) -> TablePage:
        """The last page, if there are not so many."""
        if was_scanned and not self._scans:  # its process has been started again since
            self.scan()
        rows, problem = self.rows.values(), None
        try:
            kept = query.apply(rows)
        except VentlabError as error:
            kept, problem = [], str(error)
        number = min(number, max(-(-len(kept) // ROWS_A_PAGE), 1))
        cells = [row.cells() for row in kept[(number - 1) * ROWS_A_PAGE : number * ROWS_A_PAGE]]
        offered = {name: choices(rows, name) for name in CHOICES}
        logs = [key_of(self.folder, log) for log in self.listing.logs]
        return TablePage(
            cells, number, len(kept), len(rows), self.waiting, offered, problem, logs, self.listing.notices
        )

    def find(self, key: str) -> Listed:
        """As the folder and its logs stand now."""
        return list_shots(self.folder)[key]

    def report_of(self, key: str) -> Entry | Task:
        return self._stores().find(self.find(key), report=True)

    def stale_beside(self, key: str) -> Task | None:
        """What brings the result and report beside a shot up to date, if it has them and they are not."""
        found = self._stores().find(self.find(key))
        return found if isinstance(found, Task) and found.slot.folder.name != OWN_STORE else None

    def next_waiting(self, count: int) -> list[Waiting]:
        return list(islice(self._waiting.values(), count))

    def take(self, done: Sequence[Waiting], entries: Sequence[Entry]) -> None:
        """What was begun before the last scan is passed over: its file or conditions may have changed since."""
        for (listed, _, scan_number), entry in zip(done, entries, strict=True):
            if scan_number == self._scans and self._waiting.pop(listed.key, None):
                self.rows[listed.key] = Row.of(listed, entry)

    def _stores(self) -> Stores:
        return Stores(self.folder, self.folder / OWN_STORE)
