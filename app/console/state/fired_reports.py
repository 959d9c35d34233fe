"""Each fired shot's result and report, written whether or not a browser is open."""

import contextlib
import threading
from dataclasses import dataclass
from pathlib import Path

from ....acquisition import Controller
from ....rigs import VentlabError
from ...terminal.output import tell
from .analysis_gate import AnalysisGate
from .analysis_process import FIRED_SHOTS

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

    def follow(self, controller: Controller, gate: AnalysisGate) -> None:
        self._thread = threading.Thread(
            target=self._follow, args=[controller, gate], name="ventlab reports", daemon=True
        )
        self._thread.start()

    def finish(self) -> None:
        """Once the sequence has stopped, so that a shot saved on the way out gets its report too."""
        self._finishing.set()
        if self._thread:
            self._thread.join()

    def _follow(self, controller: Controller, gate: AnalysisGate) -> None:
        from .review.latest_shot import warm_up  # here, so that the console starts without waiting for it

        finishing = warm = False
        while not finishing:
            finishing = self._finishing.wait(_PERIOD_S)
            if not (warm or finishing or controller.status.at_rest):  # a console that never fires needs no process
                warm = True
                FIRED_SHOTS.submit(warm_up)
            for outcome in controller.status.outcomes:
                if outcome.fired and outcome.file and outcome.file not in self._written:
                    self._finishing.wait(_HEAD_START_S)
                    # At the end it is written here, since a closed terminal ends the other process too.
                    if finishing or not (gate.is_shut() or self._finishing.is_set()):
                        self._write(outcome.file, here=finishing)

    def _write(self, shot_file: Path, *, here: bool) -> None:
        from .review.latest_shot import write_report_beside as write

        try:
            page, warnings = write(shot_file) if here else FIRED_SHOTS.submit(write, shot_file).result()
        except VentlabError as error:
            if self._finishing.is_set() and not here:
                return  # the last pass tries again
            page, warnings = None, [f"the shot is saved, but has no report. {error}"]
        self._written[shot_file] = Report(page, warnings)
        with contextlib.suppress(OSError):  # the terminal may have been closed
            tell(f"Shot: {shot_file}\nReport: {page}" if page else f"Error: {warnings[0]}")
