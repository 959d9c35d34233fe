"""One shot under review: corrections that can be undone, a smoothing on trial, and saving."""

from dataclasses import dataclass
from pathlib import Path

from .....analysis.archive.corrections import corrections_path, write_corrections
from .....analysis.archive.job import Job
from .....analysis.pipeline import analyse
from .....analysis.report.wording import milliseconds
from .....analysis.result.result import Result
from .....analysis.result.settings import Corrections, PeakName, Settings
from .....rigs import VentlabError
from .....traces.safe_write import write_error

_TIME_PLACES = 7  # a fiftieth of a sample at 200 kHz


@dataclass(frozen=True)
class Step:
    what: str
    corrections: Corrections


class ShotEditor:
    """Nothing reaches the disk until `save`. A change that the analysis refuses leaves everything as it was.

    `result` follows every change; `stored` is what `ventlab analyse` would give now.
    """

    def __init__(self, job: Job) -> None:
        self.job, self.shot = job, job.load()
        self.settings = job.settings
        self.note = ""
        self.problem: str | None = None  # why the corrections file cannot be used
        self._on_disk = self._read_disk()
        self.saved = Corrections()
        try:
            if written := job.corrections():
                self.saved, self.note = written.for_shot(self.shot, job.settings), written.note
            self.stored = self._analyse(job.settings, self.saved)
        except VentlabError as error:
            self.stored = self._analyse(job.settings, None)
            self.saved, self.problem = Corrections(), str(error)
        self.result: Result = self.stored
        self.saved_note = self.note
        self._steps = [Step("", Corrections())]
        if self.saved != Corrections():
            self._steps.append(Step("the saved corrections", self.saved))
        self._at = len(self._steps) - 1

    @property
    def corrections(self) -> Corrections:
        return self._steps[self._at].corrections

    @property
    def on_trial(self) -> bool:
        """Whether the smoothing is another than the archive's."""
        return self.settings != self.job.settings

    @property
    def to_undo(self) -> str | None:
        return self._steps[self._at].what if self._at else None

    @property
    def to_redo(self) -> str | None:
        return self._steps[self._at + 1].what if self._at + 1 < len(self._steps) else None

    def set_arrival(self, probe: str, time_s: float | None) -> None:
        """None says that the flame never reached this probe."""
        what = f"no flame at {probe}" if time_s is None else f"{probe} at {milliseconds(time_s)} ms"
        self._change(what, arrivals_s=self._arrivals_but(probe) | {probe: _checked(time_s)})

    def reset_arrival(self, probe: str) -> None:
        self._change(f"{probe} back to automatic", arrivals_s=self._arrivals_but(probe))

    def set_peak(self, name: PeakName, time_s: float | None) -> None:
        """The analysis takes the nearest maximum, if there is one close by. None says that there was no such peak."""
        self._require_peaks()
        what = f"no {name}" if time_s is None else f"{name} at {milliseconds(time_s)} ms"
        self._change(what, peaks_s=self.corrections.peaks_s | {name: _checked(time_s)})

    def rename_peak(self, old: PeakName, new: PeakName) -> None:
        """A peak that had the new name loses it."""
        if (peak := self.result.peaks.get(old)) is None:
            raise VentlabError(f"there is no {old} to rename. Give {new} its time instead.")
        self._change(f"{old} renamed {new}", peaks_s=self.corrections.peaks_s | {old: None, new: _checked(peak.time_s)})

    def reset_peak(self, name: PeakName) -> None:
        others = {other: time_s for other, time_s in self.corrections.peaks_s.items() if other != name}
        self._change(f"{name} back to automatic", peaks_s=others)

    def reset_all(self) -> None:
        self._change("all back to automatic", arrivals_s={}, peaks_s={})

    def undo(self) -> None:
        self._go(max(self._at - 1, 0))

    def redo(self) -> None:
        self._go(min(self._at + 1, len(self._steps) - 1))

    def smooth(self, settings: Settings) -> None:
        """For this review only: a smoothing is no correction, and is never saved."""
        self.result = self._analyse(settings, self.corrections)
        self.settings = settings

    def save(self) -> None:
        """With no corrections and no note left, the file is removed. It can still be undone afterwards."""
        if self.problem:
            raise VentlabError(f"nothing was saved, to keep what the corrections file holds. {self.problem}")
        stored = self._analyse(self.job.settings, self.corrections) if self.on_trial else self.result
        if self._read_disk() != self._on_disk:
            raise VentlabError(
                f"the corrections of {self.shot.name} were changed elsewhere since you opened it, so nothing was "
                "saved. Reload the page to see them, then make your change again."
            )
        # A shot of several files keeps its corrections under whichever name they have.
        owner = next(iter(self._on_disk), self.job.own_path)
        if self.corrections != Corrections() or self.note:
            write_corrections(owner, self.corrections, self.note)
        else:
            _remove(corrections_path(owner))
        self._on_disk = self._read_disk()
        self.saved, self.saved_note, self.stored = self.corrections, self.note, stored

    def _analyse(self, settings: Settings, corrections: Corrections | None) -> Result:
        return analyse(self.shot, settings, corrections, video=self.job.video)

    def _arrivals_but(self, probe: str) -> dict[str, float | None]:
        """A file may spell a probe in any letter case."""
        return {name: t for name, t in self.corrections.arrivals_s.items() if name.casefold() != probe.casefold()}

    def _require_peaks(self) -> None:
        if self.result.outcome != "vented" or self.result.p_max_bar is None:
            raise VentlabError("only the pressure of a vented explosion has named peaks. Check the shot's conditions.")

    def _change(self, what: str, **tables: object) -> None:
        corrections = Corrections.checked(self.corrections.model_dump() | tables)
        if corrections != self.corrections:
            self.result = self._analyse(self.settings, corrections)
            self._steps[self._at + 1 :] = [Step(what, corrections)]
            self._at += 1

    def _go(self, at: int) -> None:
        self.result = self._analyse(self.settings, self._steps[at].corrections)
        self._at = at

    def _read_disk(self) -> dict[Path, bytes]:
        found = {}
        for path in dict.fromkeys((self.job.own_path, *(() if self.job.part else self.job.paths))):
            try:
                found[path] = corrections_path(path).read_bytes()
            except OSError:
                continue
        return found


def _checked(time_s: float | None) -> float | None:
    if time_s is not None and not time_s >= 0:
        raise VentlabError("nothing burns before ignition. Give a time of 0 ms or later.")
    return time_s if time_s is None else round(time_s, _TIME_PLACES)


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(path, error) from error
