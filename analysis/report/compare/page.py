"""The page of a comparison, and its figures as files."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ....rigs import VentlabError, describe_conditions
from ...result.presentation import Presentation, presenting
from .. import confidence
from ..figure_files import figure_format, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...campaign.comparison_result import Comparison

_MOST_FIGURES = 4  # of each kind, so that the page stays of a size that a reader can take in
_CAPTIONS = {
    "curves": "The smoothed inside pressures, each on its own time from ignition.",
    "shifted": "The same curves, with each moved in time by its delay. What still differs is height and shape.",
}


def write_comparison_report(
    comparisons: Sequence["Comparison"],
    path: str | os.PathLike[str],
    *,
    failed: Sequence[tuple[str, str]] = (),
    presentation: Presentation | None = None,
) -> Path:
    """Write what `compare` returned as one HTML page. `failed` lists files to name there, each with its error."""
    from ..html_page import figure_html, write_page
    from . import plots, words

    with presenting(presentation):
        drawn = [figure_html(figure, name, _CAPTIONS[name.partition("_")[0]]) for name, figure in _figures(comparisons)]
        measured = comparisons[0].sides[0]
        return write_page(
            Path(path),
            "compare.html",
            comparisons=comparisons,
            measured=measured,
            conditions=describe_conditions(measured.result.conditions),
            failed=failed,
            figures=drawn,
            most_drawn=plots.MOST_OTHERS * _MOST_FIGURES,
            words=words,
            confidence=confidence,
        )


def save_comparison_figures(
    comparisons: Sequence["Comparison"],
    folder: str | os.PathLike[str],
    format: str = "png",
    *,
    presentation: Presentation | None = None,
) -> list[Path]:
    """Write the curves as they are and shifted by the delay, each with its data as CSV. Returns the figures' paths."""
    format = figure_format(format)
    with presenting(presentation):
        return [save_figure(figure, Path(folder, f"{name}.{format}")) for name, figure in _figures(comparisons)]


def _figures(comparisons: Sequence["Comparison"]) -> Iterator[tuple[str, "Figure"]]:
    from ..layout import mark_simulated
    from ..style import styled
    from .plots import MOST_OTHERS, curves_figure

    if len({comparison.measured_file for comparison in comparisons}) != 1:
        raise VentlabError("a comparison's page is about one measured shot. Give it what one call of compare returned.")
    for number, start in enumerate(range(0, len(comparisons), MOST_OTHERS)[:_MOST_FIGURES], 1):
        shown = comparisons[start : start + MOST_OTHERS]
        for name in _CAPTIONS:
            with styled():
                figure = curves_figure(shown, shifted=name == "shifted")
                if shown[0].sides[0].result.simulated:
                    mark_simulated(figure)
            yield f"{name}_{number}" if number > 1 else name, figure
