"""Each fired shot's result and report, written whether or not a browser is open."""

import importlib
import threading
from dataclasses import dataclass
from pathlib import Path

from ....acquisition import Controller
from ....rigs import VentlabError
from ...terminal.output import tell
from .analysis_gate import Turns

_PERIOD_S = 0.1
_HEAD_START_S = 2.0  # for the trace on the screen, which is wanted first


@dataclass(frozen=True)
class Report:
    page: Path | None
    remarks: list[str]  # such as a sensor to look at before the next shot


class Reports:
    def __init__(self) -> None:
        self._written: dict[Path, Report] = {}
        self._finishing = threading.Event()
        self._thread: threading.Thread | None = None

    def of(self, shot_file: Path) -> Report | None:
        return self._written.get(shot_file)

    def follow(self, controller: Controller, turns: Turns) -> None:
        self._thread = threading.Thread(
            target=self._follow, args=[controller, turns], name="ventlab reports", daemon=True
        )
        self._thread.start()

    def finish(self) -> None:
        """Once the sequence has stopped, so that a shot saved on the way out gets its report too."""
        self._finishing.set()
        if self._thread:
            self._thread.join()

    def _follow(self, controller: Controller, turns: Turns) -> None:
        # Loaded now, or the first shot's trace would wait for them.
        for module in ("ventlab.analysis.pipeline", "ventlab.analysis.archive"):
            importlib.import_module(module)
        finishing = False
        while not finishing:
            finishing = self._finishing.wait(_PERIOD_S)
            for outcome in controller.status.outcomes:
                if outcome.fired and outcome.file and outcome.file not in self._written:
                    self._finishing.wait(_HEAD_START_S)
                    with turns.job() as granted:
                        if granted or finishing:
                            self._written[outcome.file] = _write(outcome.file)


def _write(shot_file: Path) -> Report:
    from ....analysis.archive import analyse_stored

    try:
        result, page = analyse_stored(shot_file)
    except VentlabError as error:
        tell(f"Error: the shot is saved, but has no report. {error}")
        return Report(None, [f"the shot is saved, but has no report. {error}"])
    tell(f"Shot: {shot_file}\nReport: {page}")
    return Report(page, result.warnings)
