"""Rebuilding the shots that a crash left in their journals."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path

from ...rigs import Conditions, VentlabError
from ...traces import Shot, save_shot
from ...traces.safe_write import PARTIAL_SUFFIX
from ...traces.shot_file import MAGIC, parse_shot_file
from .journal import read_journal
from .logbook import Logbook
from .quick_look import quick_look
from .recording import assemble
from .rig_lock import can_hold_folder, hold_folder
from .shot_folder import SHOT_SUFFIX, default_folder, journals_in

USED_SUFFIX = ".recovered"
RECOVERED_WARNING = "recovered from its journal after a crash; the record and its tick sheet may end early"


@dataclass(frozen=True)
class Recovery:
    journal: Path
    file: Path | None = None
    note: str | None = None
    error: str | None = None

    def to_dict(self) -> dict[str, str | None]:
        """What `ventlab recover --json` prints."""
        ending = {"error": self.error} if self.error else {"note": self.note}
        return {"journal": str(self.journal), "file": self.file and str(self.file)} | ending


def places_to_look(given: list[Path], out: Path | None) -> list[Path]:
    """The paths given, or else every folder that a run started here may have written to."""
    if missing := [str(path) for path in given if not path.exists()]:
        raise VentlabError(f"{', '.join(missing)}: no such journal or folder. Give the folder that the run wrote to.")
    usual = [out, Path(), default_folder(simulated=False), default_folder(simulated=True)]
    return given or [folder for folder in usual if folder and folder.is_dir()]


def recover(path: Path, out: Path | None = None) -> list[Recovery]:
    """Make a shot file, in `out` or beside it, of one journal or of each in a folder. No journal is deleted."""
    folder = path if path.is_dir() else path.parent
    if not (journals := journals_in(path) if path.is_dir() else [path]):
        return []
    # A folder that cannot be written cannot be locked, and has no run writing to it either.
    with contextlib.nullcontext() if out and not can_hold_folder(folder) else hold_folder(folder):
        _remove_half_written(folder)
        return [_recover_one(journal, out or folder) for journal in journals]


def _recover_one(journal: Path, out: Path) -> Recovery:
    try:
        shot = _rebuild(journal)
        if shot is None:
            _put_away(journal)
            return Recovery(journal, note="holds no samples: the run stopped before a spark was permitted")
        path, note = journal.with_suffix(SHOT_SUFFIX), "was already saved"
        if not _same_shot(path, shot):
            path = save_shot(shot, _free_name(out / f"{journal.stem}-recovered{SHOT_SUFFIX}"))
            note = "; ".join(shot.warnings[1:]) or None
        _log(shot, journal, path)
    except VentlabError as error:
        return Recovery(journal, error=str(error) if journal.name in str(error) else f"{journal}: {error}")
    _put_away(journal)
    return Recovery(journal, path, note)


def _rebuild(journal: Path) -> Shot | None:
    """A function of its own, so that the file is no longer mapped when it is renamed, which Windows forbids."""
    if journal.stat().st_size == 0:
        return None
    notes, blocks = read_journal(journal)
    if not blocks:
        return None
    shot = assemble(notes, blocks)
    return replace(shot, warnings=(RECOVERED_WARNING, *shot.warnings), details={**shot.details, "recovered": True})


def _same_shot(path: Path, shot: Shot) -> bool:
    try:
        return parse_shot_file(path.read_bytes(), path).recorded_at == shot.recorded_at
    except (OSError, VentlabError):
        return False


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in range(1, 10_000))
    return next((name for name in names if not name.exists()), path)


def _log(shot: Shot, journal: Path, path: Path) -> None:
    """So that the plan's pressure limit sees this shot too, and a whole one is not fired again."""
    if shot.rig is None or "planned" not in shot.details or shot.details.get("spark_test"):
        return
    logbook = Logbook(journal.parent, shot.rig.name, simulated=shot.simulated)
    if any(entry.file and Path(entry.file).stem == journal.stem for entry in logbook.entries):
        return
    look = quick_look(shot)
    logbook.add(
        "shot",
        plan=plan if isinstance(plan := shot.details.get("plan"), str) else None,
        conditions=Conditions.checked(shot.details["planned"], str(journal)),
        file=path.name if path.parent == journal.parent else str(path.absolute()),
        good=look.sparked and look.ignited and not (look.clipped or shot.channels[0].gaps),
        peak_bar=look.peak_bar,
        reason="recovered after a crash",
    )


def _put_away(journal: Path) -> None:
    with contextlib.suppress(OSError):
        journal.rename(_free_name(journal.with_name(journal.name + USED_SUFFIX)))


def _remove_half_written(folder: Path) -> None:
    for path in folder.glob(f".*{PARTIAL_SUFFIX}"):
        with contextlib.suppress(OSError):
            with path.open("rb") as file:
                start = file.read(len(MAGIC))
            if start in (MAGIC, b""):
                path.unlink()
