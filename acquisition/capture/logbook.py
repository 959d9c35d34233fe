"""The logbook: what was done on a rig, one JSON object a line, so that the next run knows where this one stopped."""

import json
import os
from concurrent.futures import Future
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, ValidationError

from ...rigs import Conditions, VentlabError
from ...rigs.record import Record
from ...traces.safe_write import write_error
from .disk_worker import DiskWorker

LOGBOOK_FORMAT = 1
LOGBOOK_NAME = "logbook.jsonl"

Event = Literal["spark_test", "fuel_in", "shot", "purged", "tick_sheet"]


class Entry(Record):
    model_config = ConfigDict(extra="ignore")

    format: int = LOGBOOK_FORMAT
    time: datetime
    rig: str
    simulated: bool
    event: Event
    operator: str | None = None
    plan: str | None = None
    conditions: Conditions | None = None  # as planned
    file: str | None = None  # relative to the logbook, where it is beside it
    good: bool | None = None
    peak_bar: float | None = None
    reason: str | None = None
    ambient_mbar: float | None = None
    steps: tuple[dict[str, Any], ...] | None = None


class Logbook:
    """One rig's entries. Simulated and real ones share a file, but neither ever sees the other."""

    def __init__(self, folder: Path, rig: str, *, simulated: bool, disk: DiskWorker | None = None) -> None:
        self._disk = disk
        self._last_write: Future[None] | None = None
        self.path = folder / LOGBOOK_NAME
        self._whose = {"rig": rig, "simulated": simulated}
        self.problems: list[str] = []
        self.entries = [entry for entry in self._read() if (entry.rig, entry.simulated) == (rig, simulated)]

    def add(self, event: Event, **facts: Any) -> None:
        """With a `disk`, it returns at once. A failure to write goes into `problems`, so that the run can go on."""
        now = datetime.now().astimezone().replace(microsecond=0)
        self.entries.append(entry := Entry(time=now, event=event, **self._whose, **facts))
        # In ASCII, since a name from a foreign file system may hold what UTF-8 cannot.
        line = json.dumps(entry.model_dump(mode="json", exclude_none=True), separators=(",", ":")).encode()
        if self._disk:
            self._last_write = self._disk.submit(lambda: self._append(line))
        else:
            self._append(line)

    @property
    def writing(self) -> bool:
        return self._last_write is not None and not self._last_write.done()

    def _append(self, line: bytes) -> None:
        try:
            with self.path.open("ab+") as file:
                file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
                after_torn_line = b"" if file.read(1) in (b"", b"\n") else b"\n"
                file.write(after_torn_line + line + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            problem = f"The next run will not know what this one did. {write_error(self.path, error)}"
            self.problems += [problem] * (problem not in self.problems)

    def latest(self, *events: Event) -> Entry | None:
        return next((entry for entry in reversed(self.entries) if entry.event in events), None)

    @property
    def spark_tested_today(self) -> bool:
        tested = self.latest("spark_test")
        return tested is not None and bool(tested.good) and tested.time.astimezone().date() == datetime.now().date()

    @property
    def unpurged(self) -> Entry | None:
        """The last filling, if no purge has followed it."""
        entry = self.latest("fuel_in", "purged")
        return entry if entry and entry.event == "fuel_in" else None

    def _read(self) -> list[Entry]:
        try:
            lines = self.path.read_bytes().splitlines()
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise VentlabError(f"{self.path}: cannot be read ({error.strerror}). Choose another --out.") from error
        entries = []
        for number, line in enumerate(lines, 1):
            try:
                values = json.loads(line)
                if values["format"] > LOGBOOK_FORMAT:
                    raise VentlabError(f"{self.path}: written by a newer ventlab than this one. Upgrade ventlab.")
                entries.append(Entry.model_validate(values))
            except (ValidationError, ValueError, TypeError, KeyError, RecursionError):
                self.problems += [f"{self.path}: line {number} is damaged, and was passed over."] * bool(line.strip())
        return entries
