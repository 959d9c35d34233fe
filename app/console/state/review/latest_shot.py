"""The shot that was just fired, over the earlier repeats of its test."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from .....analysis.archive import analyse_stored
from .....analysis.archive.job import Job, stamp
from .....analysis.report.shot.verdicts import verdict
from .....analysis.result.result import Result
from .....rigs import VentlabError
from .charts import Chart, Repeat, latest_chart
from .loading import analysed

MOST_REPEATS = 5
_MOST_KEPT = 12


class Repeats:
    """Each shot's smoothed trace is kept for the next one, whose chart then needs one analysis only."""

    def __init__(self) -> None:
        self._kept: dict[tuple[object, ...], Repeat] = {}

    def latest(self, shot_file: Path, earlier: Sequence[Path]) -> tuple[Result, Chart]:
        """Of `earlier`, oldest first, the last few are drawn. One that cannot be read is left out."""
        result, repeats = self._analysed(shot_file), []
        for path in [path for path in earlier if path != shot_file][-MOST_REPEATS:]:
            with suppress(VentlabError):
                repeats.append(self._kept.get(_version(path)) or Repeat.of(self._analysed(path)))
        return result, latest_chart(result, repeats)

    def _analysed(self, path: Path) -> Result:
        version, result = _version(path), analysed(Job(path.name, (path,)))
        self._kept = dict([*self._kept.items(), (version, Repeat.of(result))][-_MOST_KEPT:])
        return result


class LatestShot:
    """Stays in the process of the fired shots, for as long as a page shows it."""

    def __init__(self, shot_file: Path, earlier: Sequence[Path]) -> None:
        result, self._chart = _repeats().latest(shot_file, earlier)
        self._verdict, self._warnings, self.lines = verdict(result), result.warnings, self._chart.lines

    def view(self) -> tuple[str, list[str], dict[str, Any]]:
        return self._verdict, self._warnings, self._chart.described()


def warm_up() -> None:
    """Being asked for this makes a process import the analysis, so that the first shot's trace does not wait for it."""


def write_report_beside(shot_file: Path) -> tuple[Path | None, list[str]]:
    """Gives the report's path, and the shot's warnings."""
    result, page = analyse_stored(shot_file)
    return page, result.warnings


@cache
def _repeats() -> Repeats:
    return Repeats()


def _version(path: Path) -> tuple[object, ...]:
    """Corrections do not count: they move no smoothed trace."""
    return path, *stamp(path)
