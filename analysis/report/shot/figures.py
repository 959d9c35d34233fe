"""Which figures a shot has, and how to get them as objects or as files."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ....rigs import VentlabError
from ...peaks.phases import find_phases
from ...result.presentation import Presentation, presenting
from ...result.result import Result
from ..figure_files import figure_format, save_figure
from ..wording import listed
from .predictions import compare
from .record_view import has_pressure
from .rig_layout import has_layout
from .transducers import blast_points

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Kind(NamedTuple):
    draw: Callable[[Result], "Figure"]
    possible: Callable[[Result], object]
    needs: str


def _kinds() -> dict[str, _Kind]:
    from .blast_plot import blast_figure
    from .film_plots import filmed_peaks, flame_extent_figure, peak_frames_figure
    from .flame_speed_plot import flame_speeds_figure
    from .prediction_plot import predictions_figure
    from .pressure_plot import phases_figure, pressure_figure, record_figure
    from .probe_plot import probes_figure
    from .rate_plot import rate_of_rise_figure
    from .rig_plot import rig_figure
    from .spectrogram import can_show_frequencies, spectrogram_figure

    return {
        "pressure": _Kind(pressure_figure, has_pressure, "an inside pressure"),
        "record": _Kind(record_figure, has_pressure, "an inside pressure"),
        "rate_of_rise": _Kind(
            rate_of_rise_figure,
            lambda result: result.smoothing and len(result.smoothing.dpdt_by_cutoff) > 1,
            "an explosion in a closed vessel",
        ),
        "phases": _Kind(phases_figure, find_phases, "a small, choked vent and a maximum after the external explosion"),
        "frames": _Kind(peak_frames_figure, filmed_peaks, "a film that covers a named peak"),
        "flame_extent": _Kind(flame_extent_figure, lambda result: result.video and result.video.frames, "a film"),
        "probes": _Kind(probes_figure, lambda result: result.curves.probes, "flame probes"),
        "flame_speeds": _Kind(
            flame_speeds_figure, lambda result: result.all_speeds, "flame arrivals at probes that a rig file places"
        ),
        "spectrogram": _Kind(
            spectrogram_figure,
            lambda result: has_pressure(result) and result.outcome != "no_ignition" and can_show_frequencies(result),
            "an explosion's pressure, recorded in some hundreds of evenly spaced samples or more",
        ),
        "predictions": _Kind(
            predictions_figure,
            lambda result: compare(result).predictions,
            "a vented explosion whose vessel, vent and mixture are known",
        ),
        "rig": _Kind(
            rig_figure,
            lambda result: has_layout(result.curves.shot.setup),
            "the vessel's shape (--rig or --box), and a vent, a spark or a sensor to place in it",
        ),
        "blast": _Kind(blast_figure, blast_points, "outside transducers at two distances or more, each with its x_m"),
    }


def figure_names(result: Result) -> list[str]:
    """The figures that this shot has the data for."""
    return [name for name, kind in _kinds().items() if kind.possible(result)]


def plot(result: Result, what: str = "pressure", *, presentation: Presentation | None = None) -> "Figure":
    """One of the report's figures, as a Matplotlib figure.

    They are pressure, record, rate_of_rise, phases, frames, flame_extent, probes, flame_speeds, spectrogram,
    predictions, rig and blast.
    """
    kinds = _kinds()
    if what not in kinds:
        raise VentlabError(f'there is no figure "{what}". The figures are {listed(list(kinds))}.')
    if not kinds[what].possible(result):
        raise VentlabError(
            f"{shot_name(result)} has no {what} figure, which needs {kinds[what].needs}. "
            f"It has {listed(figure_names(result))}."
        )
    with presenting(presentation):
        return draw(result, what)


def draw(result: Result, name: str) -> "Figure":
    """A figure that the shot is known to have."""
    from ..layout import mark_simulated
    from ..style import styled

    with styled():
        figure = _kinds()[name].draw(result)
        if result.simulated:
            mark_simulated(figure)
    return figure


def save_figures(
    result: Result,
    folder: str | Path,
    format: str = "png",
    *,
    stem: str | None = None,
    presentation: Presentation | None = None,
) -> list[Path]:
    """Write each figure that the shot has as STEM-NAME.FORMAT, and return those paths.

    Beside each goes its data, as STEM-NAME.csv. The stem is the shot file's unless one is given.
    """
    format, stem = figure_format(format), stem or Path(shot_name(result)).stem
    return [
        save_figure(plot(result, name, presentation=presentation), Path(folder) / f"{stem}-{name}.{format}")
        for name in figure_names(result)
    ]


def shot_name(result: Result) -> str:
    return Path(result.file).name if result.file else result.curves.shot.name
