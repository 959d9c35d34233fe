"""The external flame's length and width against time, as Boeck, Bauwens and Dorofeev measured them."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from ....rigs.video import Video
from ...conditioning.sensor_health import ms
from ...result.flame import FlameFrame, FlameVideo
from .frames import numbered_frames

if TYPE_CHECKING:
    from .outline import Outline

# Light that never grows to this many pixels, or to this share of the largest flame, is a spark or a scrap of the cover.
_LEAST_FLAME_PX = 50
_LEAST_SHARE_OF_LARGEST = 0.01
# Light on the axis that was left out is worth a warning from this share of the largest flame's area.
_NOTABLE_STRAY_SHARE = 0.25
# A tip that is hidden behind a lamp matters only in a frame where the flame is nearly at its longest.
_NEARLY_LONGEST = 0.95
_FRAMES_FOR_SPEED = 5  # the flame's first speed is measured over these
_LAMP_MARGIN_PX = 4


@dataclass(frozen=True)
class _Seen:
    row: FlameFrame
    burst: int  # frames whose flames carry on from each other share this number
    area_px: int
    stray_px: int
    gap_m: float = 0.0  # from the vent to the nearest flame
    tip_is_hidden: bool = False
    # Of two flames that reach the same pixel, the one with more pixels that far out is the larger.
    tip_px: int = 0
    sides_px: int = 0


def measure_video(film: Video) -> FlameVideo:
    """Measure the flame outside the vent in each frame of a film. docs/video.md gives the method.

    >>> flame = measure_video(Video(path="frames", fps=500, scale=0.01, vent=(40, 120)))  # doctest: +SKIP
    >>> flame.flame_at_vent_s, flame.length_max_m, flame.frames[0].width_m  # doctest: +SKIP
    """
    seen = _follow(film, lifted=False)
    is_lifted = not any(each.area_px for each in seen) and any(each.stray_px >= _LEAST_FLAME_PX for each in seen)
    if is_lifted:
        seen = _follow(film, lifted=True)
    rows = [each.row for each in seen]
    warnings = numbered_frames(film.path)[1] if film.path.is_dir() else []
    burning = [each for each in seen if each.area_px]
    if not burning:
        warnings.append("no flame is seen outside the vent. If there was one, check the vent's pixel and the direction")
        return FlameVideo(film=film, warnings=warnings, frames=rows)
    longest = max(burning, key=lambda each: (each.row.length_m, each.tip_px)).row
    widest = max(burning, key=lambda each: (each.row.width_m, each.sides_px)).row
    exit_s, exit_sigma_s = _exit_s(burning, film.fps)
    length_doubt, width_doubt = _why_longer(seen, longest), _why_wider(rows, widest)
    warnings += [f"{length_doubt}, so its greatest length is a lower bound"] if length_doubt else []
    warnings += [f"{width_doubt}, so its greatest width is a lower bound"] if width_doubt else []
    return FlameVideo(
        film=film,
        flame_at_vent_s=exit_s,
        flame_at_vent_sigma_s=exit_sigma_s,
        length_max_m=longest.length_m,
        t_length_max_s=longest.time_s,
        length_is_lower_bound=bool(length_doubt),
        width_max_m=widest.width_m,
        t_width_max_s=widest.time_s,
        width_is_lower_bound=bool(width_doubt),
        is_lifted=is_lifted,
        warnings=warnings + _doubts_of_the_outline(seen, burning[0], is_lifted),
        frames=rows,
    )


def _follow(film: Video, *, lifted: bool) -> list[_Seen]:
    from .outline import outline_flame  # SciPy's image tools are slow to import, and most shots have no film

    seen, burst = [], 0
    for outline in outline_flame(film, lifted=lifted):
        burst += outline.is_new
        seen.append(_measure(outline, burst))
    least_px = max(_LEAST_FLAME_PX, _LEAST_SHARE_OF_LARGEST * max(each.area_px for each in seen))
    kept = []
    for _, group in groupby(seen, lambda each: each.burst):
        frames = list(group)
        is_flame = max(each.area_px for each in frames) >= least_px
        kept += frames if is_flame else [_dark(film, each.row.frame, each.burst, each.stray_px) for each in frames]
    return kept


def _dark(film: Video, frame: int, burst: int, stray_px: int) -> _Seen:
    row = FlameFrame(frame=frame, time_s=(frame - film.spark_frame) / film.fps, length_m=0, width_m=0, area_m2=0)
    return _Seen(row, burst, 0, stray_px)


def _measure(outline: "Outline", burst: int) -> _Seen:
    flame, view = outline.flame, outline.view
    dark = _dark(view.film, outline.frame, burst, outline.stray_px)
    rows, columns = np.flatnonzero(flame.any(axis=1)), np.flatnonzero(flame.any(axis=0))
    if not len(rows):
        return dark
    tip, area_px = int(columns[-1]), int(np.count_nonzero(flame))
    tip_is_hidden = bool(outline.hidden[flame[:, tip], tip + 1 : tip + 1 + _LAMP_MARGIN_PX].any())
    row = FlameFrame(
        frame=outline.frame,
        time_s=dark.row.time_s,
        length_m=round((tip + 0.5 - view.vent_column) * view.pixel_m, 9),
        width_m=round(int(rows[-1] + 1 - rows[0]) * view.pixel_m, 9),
        area_m2=area_px * view.pixel_m**2,
        length_is_lower_bound=tip_is_hidden or tip == flame.shape[1] - 1,
        width_is_lower_bound=bool(rows[0] == 0 or rows[-1] == flame.shape[0] - 1),
    )
    gap_m = max(int(columns[0]) - 0.5 - view.vent_column, 0) * view.pixel_m
    tip_px = 0 if row.length_is_lower_bound else int(flame[:, tip].sum())
    sides_px = 0 if row.width_is_lower_bound else int(flame[rows[[0, -1]]].sum())
    return _Seen(row, burst, area_px, outline.stray_px, gap_m, tip_is_hidden, tip_px, sides_px)


def _why_longer(seen: list[_Seen], longest: FlameFrame) -> str | None:
    for each in seen:
        if each.row.length_is_lower_bound and each.row.length_m >= _NEARLY_LONGEST * longest.length_m:
            cause = "a lamp hides the flame's tip" if each.tip_is_hidden else "the flame leaves the picture"
            return f"{cause} at {ms(each.row.time_s)}"
    return "the flame is still growing longer when the film ends" if longest is seen[-1].row else None


def _why_wider(rows: list[FlameFrame], widest: FlameFrame) -> str | None:
    if cut := next((row for row in rows if row.width_is_lower_bound), None):
        return f"the flame reaches the side of the picture at {ms(cut.time_s)}"
    return "the flame is still growing wider when the film ends" if widest is rows[-1] else None


def _exit_s(burning: list[_Seen], fps: float) -> tuple[float, float]:
    """When the flame left the vent, and the uncertainty. It left between two frames, unless it went unseen at first."""
    first, later = burning[0], burning[:_FRAMES_FOR_SPEED][-1].row
    time_s, length_m = first.row.time_s, first.row.length_m
    growth_m_s = (later.length_m - length_m) / (later.time_s - time_s) if later is not first.row else 0.0
    speed_m_s = max(growth_m_s, length_m / time_s)
    if speed_m_s <= 0:
        return time_s - 0.5 / fps, 1 / fps / math.sqrt(12)
    # A flame that grows slowly is too thin to tell from a spark in its first frames.
    was_too_thin = first.area_px < _LEAST_FLAME_PX and growth_m_s == speed_m_s
    unseen_s = max(length_m / speed_m_s - 1 / fps, 0.0) if was_too_thin else 0.0
    sigma_s = math.hypot(1 / fps / math.sqrt(12), unseen_s / 2, first.gap_m / speed_m_s)
    return time_s - 0.5 / fps - unseen_s, sigma_s


def _doubts_of_the_outline(seen: list[_Seen], first: _Seen, is_lifted: bool) -> list[str]:
    doubts = []
    if is_lifted:
        doubts.append(
            f"the flame is first seen {first.gap_m:.2g} m from the vent, so it left the vent earlier than is stated. "
            "Check the vent's pixel"
        )
    notable_px = _NOTABLE_STRAY_SHARE * max(each.area_px for each in seen)
    if stray := next((each for each in seen if each.stray_px > notable_px), None):
        doubts.append(
            f"from {ms(stray.row.time_s)} there is a large light on the axis that is not joined to the flame. "
            "It was left out, so check the outlines"
        )
    return doubts
