"""A high-speed film of the flame outside the vent, and how the camera was set."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, NonNegativeInt, PositiveFloat

from .record import AnyCase, Record

Direction = Literal["right", "left", "up", "down"]


def _column_and_row(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    parts = re.split(r"[\s,;]+", value.strip("()[] "))
    if len(parts) != 2:
        raise ValueError(f'"{value}" is not a pixel; give its column and its row, such as 40,120')
    return parts


class Video(Record):
    """Where a film is, and what is needed to turn its frames into seconds and its pixels into metres."""

    path: Path
    """A folder of numbered frames, a TIFF stack or a video file."""
    fps: PositiveFloat
    """The frames that the camera took in a second. This is not the rate at which the file plays."""
    scale: PositiveFloat
    """The size of one pixel in metres, in the plane of the vessel's axis."""
    vent: Annotated[tuple[float, float], BeforeValidator(_column_and_row)]
    """The pixel at the middle of the vent: its column and its row, counted from the top left."""
    direction: Annotated[Direction, AnyCase] = "right"
    """The way that the flame leaves the vent in the picture."""
    spark_frame: NonNegativeInt = 0
    """The frame in which the spark fires. The film's first frame is 0, whatever its file is called."""
