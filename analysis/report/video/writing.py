"""The files that `ventlab video` writes."""

import csv
import io
from pathlib import Path

from ....traces.safe_write import write_whole
from ...result.flame import FlameFrame, FlameVideo
from ...result.presentation import Presentation, presenting
from ..figure_files import figure_format, save_figure


def save_video_results(
    video: FlameVideo, folder: str | Path, format: str = "png", *, presentation: Presentation | None = None
) -> list[Path]:
    """Write a film's table against time, its plot and its strip of outlined frames, and return those three paths.

    The files are named after the film. `format` is that of the two figures: png, svg or pdf.
    """
    from .extent_plot import extent_figure
    from .strip import strip_figure

    format, film = figure_format(format), video.film.path.resolve()
    name = film.name if film.is_dir() else film.stem
    table = Path(folder) / f"{name}-flame.csv"
    write_whole(table, _table(video.frames), replace=True, sync=False)
    with presenting(presentation):
        plot = save_figure(extent_figure(video), table.with_name(f"{name}-plot.{format}"))
        strip = save_figure(strip_figure(video), table.with_name(f"{name}-strip.{format}"))
    return [table, plot, strip]


def _table(rows: list[FlameFrame]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(FlameFrame.model_fields)
    writer.writerows([f"{value:.9g}" if isinstance(value, float) else value for _, value in row] for row in rows)
    return text.getvalue().encode("ascii")
