"""Frames turned so that the flame leaves the vent to the right, and made small enough to work on quickly."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.video import Video
from .frames import Picture

Light = NDArray[np.float32]
Mask = NDArray[np.bool_]

# Larger frames are averaged in blocks. A flame's edge is not sharper than this part of the picture.
_MOST_PIXELS_ACROSS = 800
_LEAST_PIXELS_AHEAD = 8
_QUARTER_TURNS = {"right": 0, "down": 1, "left": 2, "up": 3}


@dataclass(frozen=True)
class View:
    """Its rows run across the axis, and its columns along it."""

    film: Video
    picture_shape: tuple[int, ...]
    block: int  # the camera's pixels along each side of one of the view's
    vent_row: float
    vent_column: float

    @classmethod
    def of(cls, film: Video, picture: Picture) -> Self:
        (column, row), (height, width) = film.vent, picture.shape[:2]
        where = f"{film.path}: the vent at {column:g},{row:g}"
        if not (0 <= column <= width and 0 <= row <= height):
            raise VentlabError(
                f"{where} is outside the picture, which is {width} pixels wide and {height} high. "
                "Give the vent's column first and then its row, counted from the top left."
            )
        for _ in range(_QUARTER_TURNS[film.direction]):
            row, column, height, width = width - 1 - column, row, width, height
        if min(width - column, height) < _LEAST_PIXELS_AHEAD:
            raise VentlabError(
                f'{where} leaves no room in the picture for a flame that goes "{film.direction}". '
                "Check the vent's pixel and the direction."
            )
        block = min(math.ceil(max(height, width) / _MOST_PIXELS_ACROSS), math.ceil(height / _LEAST_PIXELS_AHEAD / 2))
        return cls(film, picture.shape, block, (row + 0.5) / block - 0.5, (column + 0.5) / block - 0.5)

    @property
    def pixel_m(self) -> float:
        return self.film.scale * self.block

    def light(self, picture: Picture, frame: int) -> Light:
        """Colours, rows and columns."""
        if picture.shape != self.picture_shape:
            raise VentlabError(
                f"{self.film.path}: frame {frame} differs from the frames before it in size or in colour. "
                "Keep only one film's frames together."
            )
        turned, block = np.moveaxis(np.rot90(picture, _QUARTER_TURNS[self.film.direction]), 2, 0), self.block
        rows, columns = turned.shape[1] // block, turned.shape[2] // block
        total = np.zeros((len(turned), rows, columns), np.float32)
        for down, along in np.ndindex(block, block):
            total += turned[:, down : rows * block : block, along : columns * block : block]
        return np.nan_to_num(total / np.float32(block**2), copy=False, posinf=0, neginf=0)

    def as_filmed(self, pixels: NDArray) -> NDArray:
        """Rows and columns of the view, turned back to the way that the camera saw them."""
        return np.rot90(pixels, -_QUARTER_TURNS[self.film.direction])
