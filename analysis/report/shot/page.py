"""The page of one shot."""

from collections.abc import Sequence
from pathlib import Path

from ...peaks.phases import find_phases
from ...result.presentation import Presentation, presenting
from ...result.result import Result
from ..wording import hertz, ordinal
from . import facts
from .figures import figure_names, plot, shot_name
from .predictions import compare, parted_notes
from .record_view import at_least, ends_under_pressure, places
from .verdicts import CAUSES, verdict


def write_report(
    result: Result,
    path: str | Path,
    *,
    corrections: Sequence[str] = (),
    note: str = "",
    presentation: Presentation | None = None,
) -> Path:
    """Write one HTML file that needs no other and no network. An earlier report of that name is replaced.

    `corrections` says in words what a person changed in the result. It and the `note` are shown under the verdict.
    """
    with presenting(presentation):
        return _write(result, Path(path), corrections, note)


def _write(result: Result, path: Path, corrections: Sequence[str], note: str) -> Path:
    from ..html_page import figure_html, write_page

    return write_page(
        path,
        "shot.html",
        result=result,
        name=shot_name(result),
        summary=facts.summary(result),
        verdict=verdict(result),
        figures=figure_names(result),
        figure=lambda name, caption: figure_html(plot(result, name), name, caption),
        sign=lambda pressure_bar: at_least(result, pressure_bar),
        causes=CAUSES,
        corrections=corrections,
        note=note,
        phases=find_phases(result),
        comparison=compare(result),
        parted_notes=parted_notes,
        places=places(result),
        impulse_cut_short=ends_under_pressure(result),
        sections={
            "Conditions": facts.conditions(result),
            "Method and settings": facts.method(result),
            "Provenance": facts.provenance(result),
            "Stored with the shot": facts.details(result),
        },
        tick_sheet=facts.tick_sheet(result),
        hertz=hertz,
        ordinal=ordinal,
    )
