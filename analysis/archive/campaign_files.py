"""The files that describe a whole call, such as its tables and its page, and whether they are current."""

import hashlib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...rigs import VentlabError
from ...traces.safe_write import write_whole
from ...traces.version import software_version
from ..result import drawing
from .job import Coverage, Wanted, digest, stamp
from .processing import Entry
from .result_cache import FIGURES_SUFFIX, CannotStore, figure_files, remove

TABLES = ("results.csv", "results.parquet", "results.xlsx")
REPEATS = ("repeats.csv", "repeats.docx", "repeats.tex")
PAGE = "campaign.html"
FIGURES = f"campaign{FIGURES_SUFFIX}"
_MARK = ".ventlab-results.json"
_OWN = "own"  # in the mark: which of REPEATS are ventlab's. A folder may hold a user's file of that name.
_DRAWN_FROM = "figures of"  # in the mark: the results that FIGURES show


def is_summary_file(path: Path) -> bool:
    """Whether ventlab wrote this about other files, so that it is no trace."""
    if path.parent.name.endswith(FIGURES_SUFFIX):
        return True
    return path.name in (*TABLES, *REPEATS, PAGE) and path.with_name(_MARK).exists()


@dataclass(frozen=True)
class Order:
    """What the campaign's report is asked to write."""

    names: Sequence[str]  # among REPEATS, PAGE and FIGURES
    wanted: Wanted


class CampaignFiles:
    """A hidden file marks the folder's tables as ventlab's, and records what each was made from."""

    def __init__(self, out: Path, inputs: Iterable[Path]) -> None:
        """Raises if writing here would replace a file of the user's."""
        self.out = out
        read = {os.path.realpath(path) for path in inputs if path.name.lower() in (*TABLES, *REPEATS)}
        for path in (out / name for name in (*TABLES, PAGE)):
            if os.path.realpath(path) in read or (os.path.lexists(path) and not is_summary_file(path)):
                raise VentlabError(f"{path} would be replaced by the results. Choose another folder with --out.")
        self._made = _read_mark(out / _MARK)
        claimed = self._made.pop(_OWN, None)
        free = [name for name in REPEATS if name in (claimed or ()) or not os.path.lexists(out / name)]
        self.repeats = [name for name in free if os.path.realpath(out / name) not in read]
        if self.repeats != claimed:
            self._claim_folder()
        self.had_page = (out / PAGE).exists()

    @property
    def stands(self) -> bool:
        """Whether an earlier call's campaign page is there, and no result has changed since."""
        return PAGE in self._made and (self.out / PAGE).exists()

    def withdraw(self) -> None:
        """As soon as one result changes, so that an interrupted run leaves no table that disagrees with it."""
        if self._made:
            self._remove([*TABLES, *self.repeats, PAGE, FIGURES])
            self._made = {}

    def write(self, entries: Sequence[Entry], coverage: Coverage, wanted: Wanted) -> Path | None:
        """Make what is missing or out of date. Returns the page's path, if there is a current one."""
        results = _digest(entries)
        grouped = digest([results, wanted.by, wanted.presentation])
        contents = dict.fromkeys(TABLES, results) | dict.fromkeys(self.repeats, grouped)
        contents |= {PAGE: digest([grouped, coverage]), FIGURES: digest([grouped, wanted.figures])}
        stale = [name for name in contents if self._made.get(name) != self._state(name, contents[name])]
        if not wanted.figures and self._made.get(_DRAWN_FROM) == results:
            stale = [name for name in stale if name != FIGURES]  # made for a paper, and still true
        held = self._remove(stale)
        stale = [name for name in stale if name not in held]
        self._write_tables(entries, [name for name in TABLES if name in stale])
        is_campaign = len(entries) > 1 or bool(coverage.unlogged)
        drawn = {PAGE: wanted.report or wanted.campaign, FIGURES: wanted.figures}
        asked = [*self.repeats, *(name for name in drawn if drawn[name] and is_campaign)]
        if names := [name for name in asked if name in stale]:
            drawing.reports().write_campaign_report(entries, coverage, self.out, Order(names, wanted))
        if made := [name for name in stale if name in (*TABLES, *names)]:
            self._made |= {name: self._state(name, contents[name]) for name in made}
            self._made |= {_DRAWN_FROM: results} if FIGURES in made else {}
            self._save()
        if held:
            raise VentlabError(
                f"{next(iter(held.values()))} Then run the same command again. The shots' results are kept, but "
                f"{' and '.join(held)} could not be brought up to date."
            )
        return self.out / PAGE if (self.out / PAGE).exists() else None

    def _write_tables(self, entries: Sequence[Entry], names: Sequence[str]) -> None:
        if names:
            from .results_table import Table

            table = Table.of(entries)
            for name, make in zip(TABLES, (table.as_csv, table.as_parquet, table.as_xlsx), strict=True):
                if name in names:
                    write_whole(self.out / name, make(), replace=True, sync=False)

    def _paths(self, name: str) -> list[Path]:
        return figure_files(self.out / name) if name == FIGURES else [self.out / name]

    def _remove(self, names: Iterable[str]) -> dict[str, CannotStore]:
        """Returns those that stay. On Windows, a table that is open in Excel must not stop hours of analysis."""
        held = {}
        for name in names:
            try:
                remove(*self._paths(name))
            except CannotStore as error:
                held[name] = error
        return held

    def _state(self, name: str, contents: str) -> list[Any]:
        return [contents, *(number for path in self._paths(name) for number in stamp(path))]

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

    def _save(self) -> None:
        write_whole(self.out / _MARK, json.dumps(self._made | {_OWN: self.repeats}).encode(), replace=True, sync=False)


def _read_mark(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _digest(entries: Sequence[Entry]) -> str:
    total = hashlib.sha256(software_version().encode())
    for entry in entries:
        total.update(ascii((entry.name, entry.remarks, entry.error, entry.slot.stem, bool(entry.report_path))).encode())
        total.update((entry.result_json + entry.thumbnail_json).encode())
    return total.hexdigest()
