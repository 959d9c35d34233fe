"""A few frames with the flame's outline drawn on them, so that a person can check what was measured."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....rigs import VentlabError
from ...flame.video.outline import Outline, outline_flame
from ...result.flame import FlameVideo
from ..figure_files import keep_data
from ..layout import notes_below
from ..style import SKY, SMALL_PT, figure_width_in, is_narrow, new_figure, plain, styled
from ..wording import milliseconds, number

_FRAMES_IN_STRIP = 9
_GAP_IN, _TITLE_IN = 0.06, 0.2
_TALLEST_FRAME_IN = 2.6
_NARROWEST_PANEL_IN = 1.35  # a title needs this much
# A few hot pixels or sparks must not darken the whole strip.
_WHITE_QUANTILE = 0.999


def strip_figure(video: FlameVideo) -> Figure:
    """The flame's exit and its greatest length and width, with other frames between them."""
    rows = video.frames
    burning = [index for index, row in enumerate(rows) if row.area_m2]
    labels: dict[float, str] = {}
    if burning:
        labels[rows[max(burning[0] - 1, 0)].time_s] = "Before"
        named = {"exit": rows[burning[0]].time_s, "longest": video.t_length_max_s, "widest": video.t_width_max_s}
        for time_s in filter(None, named.values()):
            labels[time_s] = ", ".join(name for name in named if named[name] == time_s).capitalize()
    span = rows[burning[0] : burning[-1] + 1] if burning else rows
    candidates_s = np.array([row.time_s for row in span])
    for _ in range(_FRAMES_IN_STRIP - len(labels)):
        # The next frame is the one that is furthest from all those chosen so far.
        distances_s = np.abs(candidates_s[:, None] - list(labels)).min(axis=1, initial=np.inf)
        labels.setdefault(float(candidates_s[distances_s.argmax()]), "")
    return _figure(video, sorted(labels.items()))


def frames_figure(video: FlameVideo, moments: Mapping[str, float]) -> Figure:
    """The frame nearest to each labelled time from the spark. A time that the film does not cover is left out."""
    return _figure(video, sorted((time_s, label) for label, time_s in moments.items()))


def _figure(video: FlameVideo, moments: list[tuple[float, str]]) -> Figure:
    film = video.film
    wanted = [(film.spark_frame + round(time_s * film.fps), label) for time_s, label in moments]
    shown: list[tuple[Outline, str]] = []
    # The flame is followed from frame to frame, so the film is read again from the spark.
    for outline in outline_flame(film, lifted=video.is_lifted) if wanted else ():
        shown += [(outline, label) for frame, label in wanted if frame == outline.frame]
        if outline.frame >= wanted[-1][0]:
            break
    if not shown:
        raise VentlabError(f"{film.path}: the film has no frame at these times. Check its rate and its spark frame.")
    view = shown[0][0].view
    high_px, wide_px = view.as_filmed(shown[0][0].flame).shape
    columns = (2 if is_narrow() else 3) + 2 * (high_px > wide_px)
    columns = max(1, min(columns, int(figure_width_in() / _NARROWEST_PANEL_IN)))
    panel_in = (figure_width_in() - _GAP_IN) / columns - _GAP_IN
    high_in = min(panel_in * high_px / wide_px, _TALLEST_FRAME_IN)
    black = min(float(outline.light.min()) for outline, _ in shown)
    white = max(float(np.quantile(outline.light, _WHITE_QUANTILE)) for outline, _ in shown)
    with styled():
        figure = new_figure(math.ceil(len(shown) / columns) * (high_in + _TITLE_IN) + _GAP_IN)
        width_in, height_in = figure.get_size_inches()
        for place, (outline, label) in enumerate(shown):
            row, column = divmod(place, columns)
            left_in, bottom_in = _GAP_IN + column * (panel_in + _GAP_IN), height_in - (row + 1) * (high_in + _TITLE_IN)
            axes = figure.add_axes(
                (left_in / width_in, bottom_in / height_in, panel_in / width_in, high_in / height_in)
            )
            _draw(axes, video, outline, label, black, white)
        size = f"{number(wide_px * view.pixel_m)} m wide and {number(high_px * view.pixel_m)} m high"
        notes_below(figure, [f"Each frame is {size}. The line is the flame's outline, and the cross marks the vent."])
        return figure


def _draw(axes: Axes, video: FlameVideo, outline: Outline, label: str, black: float, white: float) -> None:
    view, film = outline.view, video.film
    time_s = (outline.frame - film.spark_frame) / film.fps
    picture = np.clip((view.as_filmed(np.moveaxis(outline.light, 0, 2)) - black) / (white - black or 1.0), 0, 1)
    axes.imshow(np.broadcast_to(picture, (*picture.shape[:2], 3)))
    is_dark = any(row.frame == outline.frame and not row.area_m2 for row in video.frames)
    if outline.flame.any() and not is_dark and time_s > (video.flame_at_vent_s or math.inf):
        for colour, width_pt in (("black", 1.4), (SKY, 0.7)):
            axes.contour(view.as_filmed(outline.flame), [0.5], colors=colour, linewidths=width_pt)
    vent = [(pixel + 0.5) / view.block - 0.5 for pixel in film.vent]
    axes.plot(*vent, "P", ms=5, color="white", mec="black", mew=0.5, clip_on=False, scalex=False, scaley=False)
    axes.set_title(": ".join(filter(None, [plain(label, 24), f"{milliseconds(time_s)} ms"])), size=SMALL_PT, pad=2.5)
    axes.set_anchor("W")
    axes.set_axis_off()
    keep_data(axes, label or "frame", frame=outline.frame, time_s=time_s)
