"""`ventlab video`: the external flame's length and width, from a high-speed film."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..flags.common import Json, flag_group
from ..flags.presentation import Figures
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, print_table, tell

if TYPE_CHECKING:
    from ...analysis.result.flame import FlameVideo
    from ...rigs.video import Video

commands = typer.Typer()


def _film(
    path: Annotated[Path, Argument(metavar="PATH", help="A folder of numbered frames, a TIFF stack or a video file.")],
    fps: Annotated[float, Option(metavar="HZ", help="The frames that the camera took in a second.")],
    scale: Annotated[float, Option(metavar="M_PER_PIXEL", help="The size of a pixel in the plane of the axis.")],
    vent: Annotated[str, Option(metavar="X,Y", help="The vent's pixel: its column and its row, from the top left.")],
    direction: Annotated[
        str, Option(metavar="WAY", help="The way that the flame leaves the vent: right, left, up or down.")
    ] = "right",
    spark_frame: Annotated[int, Option(metavar="N", help="The frame of the spark. The first frame is 0.")] = 0,
) -> "Video":
    stated = dict(locals())
    from ...rigs.video import Video

    return Video.checked(stated)


@commands.command()
@flag_group("film", _film)
def video(
    out: Annotated[Path, Option(metavar="DIR", help="Takes all that is written.")] = Path("ventlab-results"),
    figures: Figures = None,
    figure_width: Annotated[str | None, Option(metavar="90mm", help="Draw each figure at exactly this width.")] = None,
    as_json: Json = False,
    *,
    film: "Video",
) -> None:
    """Measure the flame outside the vent in a high-speed film.

    It writes a table of the flame's length and width against time, a plot, and a strip of frames with the outline
    drawn. Look at the strip before you trust the numbers.
    """
    from ...analysis.archive.job import figures_wanted
    from ...analysis.flame.video.extent import measure_video
    from ...analysis.report.video.writing import save_video_results
    from ...analysis.result.presentation import Presentation

    with errors_exit(WRONG_CALL):
        presentation = Presentation.typed(figure_width)
        format = figures_wanted(figures, presentation) or "png"
    with errors_exit(FAILED if film.path.exists() else WRONG_CALL):
        flame = measure_video(film)
        table, plot, strip = save_video_results(flame, out, format, presentation=presentation)
    if as_json:
        written = {"table": str(table), "plot": str(plot), "strip": str(strip)}
        print_json({"file": str(film.path), **flame.model_dump(mode="json", exclude={"film"}), **written})
        return
    _show(flame)
    typer.echo(f"Wrote {table} and {plot}.\nCheck the outlines in {strip}.")


def _show(flame: "FlameVideo") -> None:
    from ...analysis.report.wording import milliseconds, number, sentence, with_sigma

    if flame.flame_at_vent_s is not None:
        rows = [
            ("Leaves the vent", "", with_sigma(1e3 * flame.flame_at_vent_s, 1e3 * (flame.flame_at_vent_sigma_s or 0)))
        ]
        for name, size_m, time_s, is_lower_bound in (
            ("Greatest length", flame.length_max_m, flame.t_length_max_s, flame.length_is_lower_bound),
            ("Greatest width", flame.width_max_m, flame.t_width_max_s, flame.width_is_lower_bound),
        ):
            rows.append((name, "at least " * is_lower_bound + number(size_m), milliseconds(time_s)))
        print_table(("External flame", "Size (m)", "Time from the spark (ms)"), rows)
    for warning in flame.warnings:
        tell(f"Warning: {sentence(warning)}")
