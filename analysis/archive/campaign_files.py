"""The files that describe a whole call, the results table and the campaign page, and whether they are current."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ...rigs import VentlabError
from ...traces.safe_write import write_whole
from ...traces.version import software_version
from ..result import drawing
from .job import digest, stamp
from .processing import Entry
from .result_cache import remove

TABLES = ("results.csv", "results.parquet", "results.xlsx")
PAGE = "campaign.html"
_MARK = ".ventlab-results.json"


def is_summary_file(path: Path) -> bool:
    return path.name in (*TABLES, PAGE) and path.with_name(_MARK).exists()


class CampaignFiles:
    """A hidden file marks the folder's tables as ventlab's, and records what each was made from."""

    def __init__(self, out: Path, inputs: Iterable[Path]) -> None:
        """Raises if writing here would replace a file of the user's."""
        self.out = out
        self._made: dict[str, Any] = {}
        read = {os.path.realpath(path) for path in inputs if path.name.lower() in TABLES}
        for path in (out / name for name in (*TABLES, PAGE)):
            if os.path.realpath(path) in read or (os.path.lexists(path) and not is_summary_file(path)):
                raise VentlabError(f"{path} would be replaced by the results. Choose another folder with --out.")
        try:
            self._made = dict(json.loads((out / _MARK).read_bytes()))
        except (OSError, ValueError, TypeError):
            self._claim_folder()
        self.had_page = (out / PAGE).exists()

    @property
    def stands(self) -> bool:
        """Whether an earlier call's campaign page is there, and no result has changed since."""
        return PAGE in self._made and (self.out / PAGE).exists()

    def withdraw(self) -> None:
        """As soon as one result changes, so that an interrupted run leaves no table that disagrees with it."""
        if self._made:
            remove(*(self.out / name for name in (*TABLES, PAGE)))
            self._made = {}

    def write(self, entries: Sequence[Entry], log: Path | None, unlogged: Sequence[str], *, page: bool) -> Path | None:
        """Make what is missing or out of date. Returns the page's path, if there is a current one."""
        contents = _digest(entries)
        page_contents = digest([contents, log, unlogged])
        if not self._is_current(PAGE, page_contents):
            remove(self.out / PAGE)
        if stale := [name for name in TABLES if not self._is_current(name, contents)]:
            from .results_table import Table

            remove(*(self.out / name for name in stale))
            table = Table.of(entries)
            for name, make in zip(TABLES, (table.as_csv, table.as_parquet, table.as_xlsx), strict=True):
                if name in stale:
                    write_whole(self.out / name, make(), replace=True, sync=False)
                    self._record(name, contents)
        if page and not (self.out / PAGE).exists():
            drawing.reports().write_campaign_report(entries, log, unlogged, self.out / PAGE)
            self._record(PAGE, page_contents)
        return self.out / PAGE if (self.out / PAGE).exists() else None

    def _claim_folder(self) -> None:
        if self.out.is_file():
            raise VentlabError(f"{self.out} is a file. Give --out a folder.")
        try:
            self._save()
        except VentlabError as error:
            if isinstance(cause := error.__cause__, PermissionError):
                raise VentlabError(
                    f"{self.out}: this folder may not be written to ({cause.strerror}). Choose another with --out."
                ) from cause
            raise

    def _is_current(self, name: str, contents: str) -> bool:
        return self._made.get(name) == [contents, *stamp(self.out / name)]

    def _record(self, name: str, contents: str) -> None:
        self._made[name] = [contents, *stamp(self.out / name)]
        self._save()

    def _save(self) -> None:
        write_whole(self.out / _MARK, json.dumps(self._made).encode(), replace=True, sync=False)


def _digest(entries: Sequence[Entry]) -> str:
    total = hashlib.sha256(software_version().encode())
    for entry in entries:
        total.update(ascii((entry.name, entry.remarks, entry.error, entry.slot.stem, bool(entry.report_path))).encode())
        total.update((entry.result_json + entry.thumbnail_json).encode())
    return total.hexdigest()
