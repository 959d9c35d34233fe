"""The page of one shot."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ....rigs import VentlabError
from ...peaks.phases import find_phases
from ...result.peaks import SURE
from ...result.presentation import Presentation, current_presentation, presenting
from ...result.result import Result
from ..confidence import percent
from ..wording import listed, ordinal
from . import facts
from .condition_facts import conditions, summary
from .figures import draw, figure_names, shot_name
from .headline import bounded, headline
from .method_facts import how_probes_are_timed, method
from .peak_table import peak_unit, peak_words, told
from .predictions import compare, parted_notes
from .record_view import places, time_zero
from .transducers import transducer_rows
from .verdicts import verdict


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
    from ..style import styled

    with presenting(presentation), styled():  # once for all figures, as putting the style on is slow
        return _write(result, Path(path), corrections, note)


def _write(result: Result, path: Path, corrections: Sequence[str], note: str) -> Path:
    from ..html_page import figure_html, write_page

    def figure(name: str, caption: str) -> str:
        try:
            return figure_html(draw(result, name), name, caption)
        except VentlabError as error:  # a film is read again, and may have been moved since the analysis
            return f"A figure is missing here. {error}"

    return write_page(
        path,
        "shot.html",
        result=result,
        name=shot_name(result),
        summary=summary(result),
        verdict=verdict(result),
        figures=figure_names(result),
        figure=figure,
        headline=headline(result),
        peaks=peak_words(result),
        peak_unit=peak_unit(result),
        peak_labels=current_presentation().peak_labels,
        sure=percent(SURE),
        transducers=transducer_rows(result),
        corrections=corrections,
        note=note,
        phases=find_phases(result),
        comparison=compare(result),
        parted_notes=parted_notes,
        time_zero=time_zero(result),
        places=places(result),
        how_timed=how_probes_are_timed(result),
        conditions=conditions(result),
        sections={
            "Method and settings": method(result),
            "Provenance": facts.provenance(result),
            "Stored with the shot": facts.details(result),
        },
        tick_sheet=facts.tick_sheet(result),
        told=partial(told, result),
        bounded=bounded,
        listed=listed,
        ordinal=ordinal,
    )
