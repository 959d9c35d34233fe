"""From the files and flags that `ventlab compare` is given to its comparisons."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...rigs import VentlabError
from ...traces import Shot
from ...traces.readers.common.labels import split_label, word_key
from ..archive.job import Job
from ..archive.processing import analysed, failure_message
from ..archive.selection import Stated, select
from .comparison import Reference
from .comparison_result import Comparison

# These say what happened to the laboratory's record, which a computed trace does not share.
_OF_THE_MEASURED_ONLY = ("prefiltered_hz", "offsets")


class Failed(NamedTuple):
    file: str
    error: str


class ComparedFiles:
    """Making one finds the shots. The samples of only two are held at a time."""

    def __init__(self, measured: str, others: Sequence[str], log: Path | None, stated: Stated, out: Path) -> None:
        # Files of different makers have different columns, so each takes only the pairs of --map that fit it.
        self._mapping = dict(stated.reading.get("mapping", {}))
        self._unused = dict(self._mapping)
        reading = {name: value for name, value in stated.reading.items() if name != "mapping"}
        first = select([measured], log, replace(stated, reading=reading), out)
        if len(first.jobs) > 1:
            raise VentlabError(
                f"{measured} holds {len(first.jobs)} shots, but the others are compared with one. "
                "Name its file, or choose its sheet with --sheet."
            )
        reading = {name: value for name, value in reading.items() if name not in _OF_THE_MEASURED_ONLY}
        rest = select(others, log, replace(stated, reading=reading), out)
        self.measured = first.jobs[0]
        self.others = [job for job in rest.jobs if job.name in others or job.own_path != self.measured.own_path]
        self.others = self.others or rest.jobs
        left_out = [f"{name} is not in {log}, and was left out." for name in rest.unlogged]
        self._notices = list(dict.fromkeys([*first.notices, *rest.notices, *left_out]))

    @property
    def notices(self) -> list[str]:
        """Complete once the comparisons are made."""
        unused = (f"{name}={column}" for name, column in self._unused.items())
        return [*self._notices, *(f"--map {pair} was not used, because no file has that column." for pair in unused)]

    def comparisons(self) -> Iterator[Comparison | Failed]:
        """One for each other shot. Raises if the measured shot cannot be analysed."""
        job = self.measured
        try:
            reference = Reference.of(self._load(job), job.name, job.settings, partial(analysed, job))
        except Exception as error:
            raise VentlabError(failure_message(job, error)) from error
        for job in self.others:
            try:
                yield reference.compared_with(self._load(job), job.name, partial(analysed, job))
            except Exception as error:
                yield Failed(job.name, failure_message(job, error))

    def _load(self, job: Job) -> Shot:
        shot = self._timed(job)
        for name, column in self._mapping.items():
            if name.lower() != "time" and (channel := _channel_named(shot, column)):
                shot = replace(shot, mapping={**shot.mapping, name: channel})
                self._unused.pop(name, None)
        return shot

    def _timed(self, job: Job) -> Shot:
        """With the time column that --map names, if this file has it."""
        for name, column in self._mapping.items():
            if name.lower() == "time":
                mapping = {**job.reading.get("mapping", {}), name: column}
                try:
                    shot = replace(job, reading={**job.reading, "mapping": mapping}).load()
                except VentlabError:
                    break
                self._unused.pop(name, None)
                return shot
        return job.load()


def _channel_named(shot: Shot, column: str) -> str | None:
    """As --map spells it: in any case, with or without its unit or group, or by its number if it has no heading."""
    names = [channel.name for channel in shot.channels]
    keys = (word_key(column), word_key(split_label(column)[0]), word_key(f"column {column}"))
    alike = (name for key in keys for name in names if key in (word_key(name), word_key(name.rpartition("/")[2])))
    return column if column in names else next(alike, None)
