"""From a finished capture to a shot file, away from the loop that checks the interlocks."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...rigs import VentlabError
from ...traces import Shot
from ..capture.quick_look import QuickLook, quick_look
from ..capture.shot_folder import Store
from ..plans.progress import over_limit
from .attempt import Attempt, Cut
from .states import State

VALVE_MOVED = "the gate valve left its open position before the record ended, which can raise the pressure"


@dataclass(frozen=True)
class SavingResult:
    look: QuickLook
    path: Path | None = None
    lost: str | None = None  # why the record is not whole
    disturbed: str | None = None  # why the pressure may not be that of a vented explosion
    disk_problem: str | None = None
    unsaved: Shot | None = None  # held for another try

    @property
    def is_usable(self) -> bool:
        """A shot that passed the limit, or found the disk full, is still a whole record, and is not fired again."""
        return self.look.sparked and not (self.lost or self.disturbed or self.look.clipped)


def keep(attempt: Attempt, store: Store, *, spark_test: bool, **changes: Any) -> SavingResult:
    """Stop the card, and save the record if a spark was possible. `changes` are the shot's final fields."""
    capture = attempt.capture
    capture.close()
    if not attempt.spark_was_possible:
        store.discard(capture.journal_path)
        return SavingResult(QuickLook())
    try:
        shot = capture.shot()
    except VentlabError as error:
        return SavingResult(QuickLook(), lost=str(error))
    disturbed = VALVE_MOVED if attempt.valve_moved else None
    shot = replace(shot, warnings=(*shot.warnings, *filter(None, [disturbed])), **changes)
    lost = capture.card_fault or ("the card stopped delivering samples" if shot.channels[0].gaps else None)
    kept = SavingResult(quick_look(shot), lost=lost, disturbed=disturbed, disk_problem=capture.disk_fault, unsaved=shot)
    if spark_test and not kept.look.ignited:
        store.discard(capture.journal_path)
        return replace(kept, unsaved=None)
    return save(kept, store, capture.journal_path)


def faults_of_fired(kept: SavingResult, cut: Cut | None, limit_bar: float | None, *, spark_test: bool) -> str | None:
    """All that went wrong with a shot that ignited, in words."""
    look = kept.look
    tripped = cut and cut.state is State.TRIPPED and not cut.valve_switch_only and cut.reason != kept.lost
    faults = [
        cut and tripped and f"it tripped as it fired: {cut.reason.rstrip('.')}",
        over_limit(look.peak_bar, limit_bar),
        look.clipped and "the pressure passed the transducer's range",
        spark_test and "the vessel held fuel, and the spark test lit it",
        kept.disturbed,
        not look.sparked and "it ignited, but no spark signal was recorded",
        kept.lost and f"the record is not whole: {kept.lost}",
        kept.disk_problem,
    ]
    return "; ".join(dict.fromkeys(fault for fault in faults if fault)) or None


def save(kept: SavingResult, store: Store, journal: Path) -> SavingResult:
    assert kept.unsaved
    saved = store.save(kept.unsaved, journal)
    return replace(kept, path=saved.path, disk_problem=saved.problem, unsaved=None if saved.path else kept.unsaved)
