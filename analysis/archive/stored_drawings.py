"""A shot's page and figures, and whether those beside its stored result are the ones that are wanted."""

from typing import Any

from ...rigs import VentlabError
from ..result import drawing
from ..result.result import Result
from .job import Wanted
from .result_cache import CacheSlot, CannotStore, Stored, figure_files, remove

DRAWING_KEYS = ("figures", "figures_look", "page_look")  # where a stored result records them


def are_drawn(slot: CacheSlot, wanted: Wanted, stored: Stored) -> bool:
    if wanted.figures:
        names = stored["figures"].get(wanted.figures)
        if names is None or stored.get("figures_look", {}) != _look(wanted):
            return False
        if not all((slot.figures_folder / name).exists() for name in names):
            return False
    return not wanted.report or (stored.get("page_look", {}) == _look(wanted) and slot.report_path.exists())


def drop_other_looks(slot: CacheSlot, wanted: Wanted, stored: Stored) -> None:
    """Remove what is about to be drawn in another width, unit or set of labels, and note the new look."""
    look = _look(wanted)
    if wanted.report and stored.get("page_look", {}) != look:
        remove(slot.report_path)
        stored["page_look"] = look
    if wanted.figures and stored.get("figures_look", {}) != look:
        remove(*figure_files(slot.figures_folder))
        stored |= {"figures": {}, "figures_look": look}


def draw(slot: CacheSlot, wanted: Wanted, stored: Stored, result: Result, note: str) -> None:
    if not (wanted.report or wanted.figures):
        return
    reports, look = drawing.reports(), wanted.presentation
    try:
        if wanted.report:
            changes = stored["corrections"]
            reports.write_report(result, slot.report_path, corrections=changes, note=note, presentation=look)
        if wanted.figures:
            saved = reports.save_figures(result, slot.figures_folder, wanted.figures, stem=slot.stem, presentation=look)
            stored["figures"][wanted.figures] = [path.name for path in saved]
            slot.write(stored)
    except VentlabError as error:
        if isinstance(error.__cause__, OSError):
            raise CannotStore(str(error)) from error
        raise


def _look(wanted: Wanted) -> dict[str, Any]:
    return wanted.presentation.model_dump(mode="json", exclude_defaults=True)
