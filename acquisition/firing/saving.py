"""From a finished capture to a shot file, away from the loop that checks the interlocks."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...instruments.interfaces import Clock
from ...rigs import VentlabError
from ...traces import Shot
from ..capture.quick_look import QuickLook, quick_look
from ..capture.shot_folder import Store
from .attempt import Attempt


@dataclass(frozen=True)
class Kept:
    look: QuickLook
    path: Path | None = None
    lost: str | None = None  # why the record is not whole
    disturbed: str | None = None  # why the pressure may not be that of a vented explosion
    disk_problem: str | None = None
    unsaved: Shot | None = None  # held for another try


def keep(attempt: Attempt, store: Store, *, spark_test: bool, **changes: Any) -> Kept:
    """Stop the card, and save the record if a spark was possible. `changes` are the shot's final fields."""
    capture = attempt.capture
    capture.close()
    if not attempt.spark_was_possible:
        store.discard(attempt.journal)
        return Kept(QuickLook())
    try:
        shot = capture.shot()
    except VentlabError as error:
        return Kept(QuickLook(), lost=str(error))
    disturbed = _valve_shut_early(attempt)
    shot = replace(shot, warnings=(*shot.warnings, *filter(None, [disturbed])), **changes)
    lost = capture.card_fault or ("the card stopped delivering samples" if shot.channels[0].gaps else None)
    kept = Kept(quick_look(shot), lost=lost, disturbed=disturbed, disk_problem=capture.disk_fault, unsaved=shot)
    if spark_test and not kept.look.ignited:
        store.discard(attempt.journal)
        return replace(kept, unsaved=None)
    return save(kept, store, attempt.journal)


def _valve_shut_early(attempt: Attempt) -> str | None:
    cut, capture = attempt.cut, attempt.capture
    if cut is None or cut.reason == capture.card_fault:
        return None
    after_s = 0.0 if capture.trigger is None else (cut.sample - capture.trigger) / capture.layout.rate_hz
    when = f"about {after_s:.2f} s after the spark" if after_s > 0 else "before the record ended"
    return f"the gate valve was told to shut {when} ({cut.reason.rstrip('.')}), which can raise the pressure"


def save(kept: Kept, store: Store, journal: Path) -> Kept:
    assert kept.unsaved
    saved = store.save(kept.unsaved, journal)
    return replace(kept, path=saved.path, disk_problem=saved.problem, unsaved=None if saved.path else kept.unsaved)


def in_background(clock: Clock, work: Callable[[], Kept]) -> Future[Kept]:
    """On a thread of its own, unless the clock serves only one thread."""
    if not clock.real_time:
        done: Future[Kept] = Future()
        done.set_result(work())
        return done
    pool = ThreadPoolExecutor(1, "ventlab saving")
    try:
        return pool.submit(work)
    finally:
        pool.shutdown(wait=False)
