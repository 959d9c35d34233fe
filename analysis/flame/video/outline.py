"""Which pixels of each frame are flame: new light that starts at the vent, and is joined to the flame's body."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ....rigs import VentlabError
from ....rigs.video import Video
from .background import Background, NewLight, grown
from .frames import read_frames
from .view import Light, Mask, View

_BACKGROUND_FRAMES = 9
# The flame's edge is where its light has fallen to this share of its bright parts. Glare around it is fainter.
_EDGE_SHARE = 0.2
_BRIGHT_QUANTILE = 0.9
# Light starts at the vent if it comes within this share of the distance from the vent to the picture's far edge.
_NEAR_VENT_SHARE = 0.08
# Anything thinner than this share of the picture's longer side, or than 3 pixels, is a spark or its streak.
_SPARK_SHARE = 1 / 160
# A piece that has broken from the flame counts while it has this share of the largest piece's area.
_LEAST_PIECE_SHARE = 0.2
# A light beside the axis that is seen apart from the flame in so many frames is a lamp. Sparks move on.
_LAMP_FRAMES = 3


@dataclass(frozen=True, eq=False)
class Outline:
    frame: int
    view: View
    light: Light
    flame: Mask
    is_new: bool  # whether it does not carry on from the flame in the frame before
    hidden: Mask  # by lamps
    stray_px: int  # the largest patch of new light on the axis that is not joined to the flame


def outline_flame(film: Video, *, lifted: bool = False) -> Iterator[Outline]:
    """Each frame from the spark on. A `lifted` flame may begin anywhere on the axis, and not only at the vent."""
    first = max(film.spark_frame - _BACKGROUND_FRAMES, 0)
    with closing(read_frames(film.path, first)) as frames:
        # A flame needs time to reach the vent, so the spark's own frame serves if there is none before it.
        before = islice(frames, max(film.spark_frame - first, 1))
        picture = next(before, None)
        if picture is None:
            raise _too_short(film)
        view = View.of(film, picture)
        quiet = [view.light(each, index) for index, each in enumerate(chain([picture], before), first)]
        tracker = _Tracker(view, Background(quiet, in_counts=picture.dtype.kind != "f"), lifted=lifted)
        for index, light in enumerate(quiet, first):
            outline = tracker.outline(index, light)
            if index == film.spark_frame:
                yield outline
        index = None
        for index, picture in enumerate(frames, first + len(quiet)):
            yield tracker.outline(index, view.light(picture, index))
        if index is None:
            raise _too_short(film)


def _too_short(film: Video) -> VentlabError:
    count = sum(1 for _ in read_frames(film.path))
    if count < 2:
        return VentlabError(
            f"{film.path}: a film needs at least two frames, and this has {count}. "
            "If the frames are separate pictures, give their folder."
        )
    return VentlabError(
        f"{film.path}: the spark is said to be in frame {film.spark_frame}, but the film has only {count} frames. "
        "Count the film's first frame as 0, whatever its file is called."
    )


class _Tracker:
    """Follows the flame from each frame to the next, and learns where the lamps are."""

    def __init__(self, view: View, background: Background, *, lifted: bool) -> None:
        self._view, self._background = view, background
        shape = background.lamplight.shape
        rows, columns = np.indices(shape)
        ahead_px, aside_px = columns - view.vent_column, np.abs(rows - view.vent_row)
        self._spark_px = max(3, round(_SPARK_SHARE * max(shape)) | 1)
        near_px = max(2 * self._spark_px, _NEAR_VENT_SHARE * ahead_px.max())
        self._outside = ahead_px >= -0.5
        self._on_axis = self._outside & (aside_px <= near_px / 2)
        self._source = self._on_axis if lifted else self._outside & (np.hypot(ahead_px, aside_px) <= near_px)
        self._flame, self._flickering, self._lamps = (np.zeros(shape, bool) for _ in range(3))
        self._frames_lit = np.zeros(shape, np.int32)

    def outline(self, frame: int, light: Light) -> Outline:
        new = self._background.new_light(light, self._flame)
        expected = (self._source | self._flame) & ~self._lamps & (frame > self._view.film.spark_frame)
        glowing = new.smoothed[expected & (new.smoothed > new.least)]
        brightness = float(np.quantile(glowing, _BRIGHT_QUANTILE)) if len(glowing) else 0.0
        bright = new.above(_EDGE_SHARE * brightness) & self._outside
        # A light that came on after the spark is a lamp only for as long as it shines.
        self._frames_lit *= bright
        self._lamps = grown(self._flickering | (self._frames_lit >= _LAMP_FRAMES), 3)
        solid = self._without_sparks(bright & ~self._lamps)
        flame, stray_px, hidden = np.zeros_like(solid), 0, self._lamps
        if solid.any():
            self._learn_flickering_lamps(solid, new)
            solid &= ~self._lamps
            hidden = self._lamps | self._without_sparks(self._background.lamplight > (brightness / 2 or np.inf))
            # The flame may pass in front of a lamp, where it cannot be seen, and come out on the other side.
            pieces = _label(solid | (grown(hidden, self._spark_px) & self._outside)) * solid
            areas = _areas(pieces, expected)
            flame = ((areas > 0) & (areas >= _LEAST_PIECE_SHARE * areas.max()))[pieces]
            stray_px = self._learn_other_lights(pieces * ~flame)
            # Taking off the sparks also blunted the flame's tip and corners.
            flame = grown(flame, self._spark_px) & bright & ~self._lamps
        is_new, self._flame = not (flame & self._flame).any(), flame
        return Outline(frame, self._view, light, flame, is_new, hidden, stray_px)

    def _without_sparks(self, bright: Mask) -> Mask:
        return grown(~grown(~bright, self._spark_px), self._spark_px)

    def _learn_flickering_lamps(self, solid: Mask, new: NewLight) -> None:
        """A patch that stood out before the spark by more than it has now gained is a lamp that flickers."""
        patches = _label(solid)
        margins = np.bincount(patches[solid], (self._background.lamplight - new.smoothed)[solid])
        if (is_lamp := (margins > 0) & (_areas(patches, self._flame) == 0)).any():
            self._flickering |= is_lamp[patches]
            self._lamps |= is_lamp[patches]

    def _learn_other_lights(self, strays: NDArray[np.int32]) -> int:
        """Returns the area of the largest that lies on the axis, since that could be flame after all."""
        areas = _areas(strays, self._on_axis)
        self._frames_lit += (strays > 0) & (areas == 0)[strays]
        return int(areas.max())


def _label(mask: Mask) -> NDArray[np.int32]:
    labels = np.empty(mask.shape, np.int32)
    ndimage.label(mask, np.ones((3, 3)), output=labels)
    return labels


def _areas(labels: NDArray[np.int32], touching: Mask) -> NDArray[np.intp]:
    """The pixels in each labelled patch, or 0 for one that does not touch the mask."""
    areas = np.bincount(labels.ravel())
    areas[0] = 0
    return areas * (np.bincount(labels[touching], minlength=len(areas)) > 0)
