"""The corrections file beside a shot. docs/corrections.md gives the format."""

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from ...rigs import VentlabError
from ...rigs.files import read_toml
from ...rigs.record import Record
from ...traces import Shot
from ...traces.limits import read_bytes
from ...traces.safe_write import write_whole
from ..pipeline import analyse
from ..result.settings import PEAK_NAMES, Corrections, PeakName, Settings

CORRECTIONS_FORMAT = 1
SUFFIX = ".corrections.toml"
_TIME = re.compile(r"(\d+\.?\d*|\.\d+)\s*(s|ms)")


def _seconds(written: Any) -> float | None:
    text = written.strip().lower() if isinstance(written, str) else ""
    if written is False or text == "none":
        return None
    if found := _TIME.fullmatch(text):
        return float(found[1] + ("e-3" if found[2] == "ms" else ""))
    if isinstance(written, int | float) and written is not True and written >= 0:
        return written
    raise ValueError(f'{written!r} is no time after ignition; write seconds (0.0521), "52.1 ms" or "none"')


def _peak_name(written: Any) -> PeakName:
    for name in PEAK_NAMES:
        if str(written).strip().lower() == name.lower():
            return name
    raise ValueError(f'there is no peak "{written}"; use one of {", ".join(PEAK_NAMES)}')


_Time = Annotated[float | None, BeforeValidator(_seconds)]


class CorrectionsFile(Record):
    """As written. A rename has no time until the shot has been analysed."""

    format: int = CORRECTIONS_FORMAT
    note: str = ""
    arrivals: dict[str, _Time] = Field(default_factory=dict)
    peaks: dict[PeakName, _Time] = Field(default_factory=dict)
    rename: dict[PeakName, Annotated[PeakName, BeforeValidator(_peak_name)]] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, values: dict[str, Any]) -> dict[str, Any]:
        if (version := values.get("format", CORRECTIONS_FORMAT)) not in (CORRECTIONS_FORMAT, str(CORRECTIONS_FORMAT)):
            raise ValueError(
                f"this ventlab reads corrections of format = {CORRECTIONS_FORMAT}, not {version!r}; upgrade ventlab"
            )
        return values

    @field_validator("peaks", "rename", mode="before")
    @classmethod
    def _names_in_any_case(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        named = {_peak_name(name): value for name, value in table.items()}
        if len(named) < len(table):
            raise ValueError("a peak is listed twice; keep one line for it")
        return named

    @model_validator(mode="after")
    def _one_time_a_name(self) -> Self:
        names = [*self.peaks, *self.rename.values()]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"{twice} is set twice under [peaks] and [rename]; keep one")
        return self

    def in_words(self) -> list[str]:
        """Each change, for the report. What was taken away leaves no `manual` mark, so it would be unseen there."""

        def at(time_s: float) -> str:
            return f"set to {1e3 * time_s:.6g} ms"

        return [
            *(f"arrival at {name} {'removed' if t is None else at(t)}" for name, t in self.arrivals.items()),
            *(f"{name} {'removed' if t is None else at(t)}" for name, t in self.peaks.items()),
            *(f"{old} renamed {new}" for old, new in self.rename.items()),
        ]

    def for_shot(self, shot: Shot, settings: Settings | None = None) -> Corrections:
        """With each rename turned into the time of the peak that has the old name."""
        peaks_s: dict[PeakName, float | None] = dict.fromkeys(self.rename)
        if self.rename:
            found = analyse(shot, settings, Corrections(arrivals_s=self.arrivals)).peaks
            for old, new in self.rename.items():
                if (peak := found[old]) is None:
                    raise VentlabError(
                        f"{shot.name}{SUFFIX}: the analysis finds no {old} to rename. "
                        f"Remove that line, and give {new} its time under [peaks]."
                    )
                peaks_s[new] = peak.time_s
        return Corrections(arrivals_s=self.arrivals, peaks_s=peaks_s | self.peaks)


def corrections_path(shot_path: str | os.PathLike[str]) -> Path:
    """The shot's whole name is kept, since `test.001` and `test.002` are different shots."""
    return Path(os.fspath(shot_path) + SUFFIX)


def read_corrections_file(*shot_paths: Path) -> CorrectionsFile | None:
    """A shot spread over several files has one corrections file, named after any of them."""
    found = [corrections_path(path) for path in shot_paths if os.path.lexists(f"{path}{SUFFIX}")]
    if len(found) > 1:
        raise VentlabError(f"{found[0]} and {found[1].name} correct the same shot. Merge them into one.")
    if found:
        return CorrectionsFile.checked(read_toml(found[0]), str(found[0]))
    for path in shot_paths:
        # The two likely slips: the shot's extension left out, and the one that Notepad adds.
        for misnamed in (str(path).removesuffix(path.suffix) + SUFFIX, f"{path}{SUFFIX}.txt"):
            if os.path.lexists(misnamed):
                raise VentlabError(f"{misnamed}: to correct this shot, name it {path.name}{SUFFIX}.")
    return None


def read_corrections(shot: Shot, settings: Settings | None = None) -> Corrections:
    """What the file beside a loaded shot asks for, ready for `analyse`. Empty where there is no such file."""
    written = read_corrections_file(shot.path) if shot.path else None
    return written.for_shot(shot, settings) if written else Corrections()


def carry_corrections(sources: Iterable[Path], shot_path: Path) -> None:
    """Copy a trace's corrections to stand beside the shot file that was made from it."""
    for path in dict.fromkeys(map(corrections_path, sources)):
        if os.path.lexists(path):
            write_whole(corrections_path(shot_path), read_bytes(path), replace=False)


def write_corrections(shot_path: str | os.PathLike[str], corrections: Corrections, note: str | None = None) -> Path:
    """Replace the shot's corrections. Its note is kept unless a new one is given."""
    if note is None:
        note = earlier.note if (earlier := read_corrections_file(Path(shot_path))) else ""
    lines = [
        '# Times count from ignition, in seconds. "none" says that there was no such arrival or peak.',
        f"format = {CORRECTIONS_FORMAT}",
        f"note = {_quoted(note)}",
    ]
    tables = {"arrivals": corrections.arrivals_s, "peaks": corrections.peaks_s}
    written = {
        title: {name: "none" if time_s is None else time_s for name, time_s in times_s.items()}
        for title, times_s in tables.items()
    }
    path = corrections_path(shot_path)
    CorrectionsFile.checked(written, str(path))
    for title, table in written.items():
        lines += ["", f"[{title}]", *(f"{_key(name)} = {json.dumps(time)}" for name, time in table.items())]
    write_whole(path, "\n".join([*lines, ""]).encode("utf-8", "replace"), replace=True)
    return path


def _quoted(text: str) -> str:
    # JSON's strings are TOML's, but for DEL.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _quoted(name)
