"""The shot that was just fired, over the earlier repeats of its test."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .....analysis.archive.job import Job, stamp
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
        self._lock = threading.Lock()

    def latest(self, shot_file: Path, earlier: Sequence[Path]) -> tuple[Result, Chart]:
        """Of `earlier`, oldest first, the last few are drawn. One that cannot be read is left out."""
        result, repeats = self._analysed(shot_file), []
        for path in [path for path in earlier if path != shot_file][-MOST_REPEATS:]:
            with suppress(VentlabError):
                repeats.append(self._kept.get(_version(path)) or Repeat.of(self._analysed(path)))
        return result, latest_chart(result, repeats)

    def _analysed(self, path: Path) -> Result:
        version, result = _version(path), analysed(Job(path.name, (path,)))
        with self._lock:
            self._kept = dict([*self._kept.items(), (version, Repeat.of(result))][-_MOST_KEPT:])
        return result


def _version(path: Path) -> tuple[object, ...]:
    """Corrections do not count: they move no smoothed trace."""
    return path, *stamp(path)
