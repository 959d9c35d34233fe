"""The cells that never fail a row, since older logs may hold free text under the same headings."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ...rigs import Conditions, Rig, Setup, VentlabError
from ...rigs.fuel_names import check_fuel
from ..hints import reading_keywords
from .columns import Column, read_cell
from .file_names import LoggedFiles

_Value = TypeVar("_Value")
_DIRECTIONS = ("right", "left", "up", "down")
# The box comes first, since the spark must lie inside it.
_CONDITIONS = ("box_m", "phi", "spark_x_m", "duct_length_m", "duct_diameter_m", "obstacles", "obstacle_blockage")


@dataclass(frozen=True)
class LoggedVideo:
    """A shot's film, and what `ventlab video` must be told about it."""

    path: Path  # it may not exist
    fps: float
    scale_m_per_pixel: float
    vent_pixel: tuple[float, float]  # column and row, from the top left
    direction: str = "right"
    spark_frame: int | None = None


class LenientCells:
    """Reads one row's cells. Those that cannot be used gather in `unused`, with the reasons in `warnings`."""

    def __init__(self, cells: dict[Column, str], decimal: str | None) -> None:
        self._decimal = decimal
        self._cells: dict[str, tuple[Column, str]] = {}
        self.unused: dict[str, str] = {}
        self.warnings: list[str] = []
        for column, text in cells.items():
            if column.is_lenient and column.field:
                first, _ = self._cells.setdefault(column.field, (column, text))
                if first is not column:
                    self._keep_as_text(column, text, f'the column "{first.heading}" means the same.')

    def added_to(self, conditions: Conditions, rig: Rig | None) -> Conditions:
        """These conditions, and each further one that can be read and does not contradict them."""
        try:
            check_fuel(conditions.fuel, None)
        except VentlabError as error:
            self.warnings.append(f"The log's fuel is kept as a name only: {error}")

        def with_cell(column: Column, text: str) -> Conditions:
            stated = read_cell(column, text, self._decimal, from_workbook=False)
            more = Conditions.checked(conditions.model_dump(exclude_none=True) | stated)
            if rig or more.box_m:
                Setup(rig, more).check_spark_fits()
            return more

        for field in _CONDITIONS:
            conditions = self._read(field, with_cell) or conditions
        return conditions

    def reading(self) -> dict[str, Any]:
        """Keywords for `load_shot`."""

        def prefiltered(column: Column, text: str) -> dict[str, Any]:
            return reading_keywords(prefiltered=f"{column.number(text, self._decimal)!r} Hz")

        offsets = self._read("offset", lambda _, text: reading_keywords(offset=text))
        return (self._read("prefiltered", prefiltered) or {}) | (offsets or {})

    def video(self, files: LoggedFiles) -> LoggedVideo | None:
        """The film, if the row names one and gives all that is needed to measure it."""
        fps, scale = self._read("video_fps", self._positive), self._read("video_scale", self._positive)
        vent_pixel, direction = self._read("video_vent", _pixel), self._read("video_direction", _direction)
        spark_frame = self._read("video_spark_frame", self._frame)
        stated = [cell for field, cell in self._cells.items() if field.startswith("video")]
        all_read = not any(column.heading in self.unused for column, _ in stated)
        if "video" in self._cells and fps and scale and vent_pixel and all_read:
            path = files.find(self._cells["video"][1])
            return LoggedVideo(path, fps, scale, vent_pixel, direction or "right", spark_frame)
        if "video" in self._cells:
            self._keep_as_text(*self._cells["video"], "a film needs the columns video_fps, video_scale and video_vent.")
        self.unused |= {column.heading: text for column, text in stated}
        return None

    def _read(self, field: str, read: Callable[[Column, str], _Value]) -> _Value | None:
        if field not in self._cells:
            return None
        column, text = self._cells[field]
        try:
            return read(column, text)
        except VentlabError as error:
            self._keep_as_text(column, text, str(error).removeprefix(f"{column.heading}: ").removeprefix(f"{field}: "))
            return None

    def _keep_as_text(self, column: Column, text: str, reason: str) -> None:
        self.unused[column.heading] = text
        self.warnings.append(f'The log\'s "{column.heading}" is kept as text and not used: {reason.rstrip(".")}.')

    def _positive(self, column: Column, text: str) -> float:
        if not 0 < (value := column.number(text, self._decimal)) < float("inf"):
            raise VentlabError(f"it must be above 0, not {text[:40]}.")
        return value

    def _frame(self, column: Column, text: str) -> int:
        if not (value := column.number(text, self._decimal)).is_integer():
            raise VentlabError(f"a frame's number is a whole number, not {text[:40]}.")
        return int(value)


def _pixel(_: Column, text: str) -> tuple[float, float]:
    if not (found := re.fullmatch(r"\(?(\d{1,6}(?:\.\d+)?)\s*[,; ]\s*(\d{1,6}(?:\.\d+)?)\)?", text)):
        raise VentlabError(f'"{text[:40]}" is not a pixel. Write its column and row, as in "40 256".')
    return float(found[1]), float(found[2])


def _direction(_: Column, text: str) -> str:
    if text.lower() not in _DIRECTIONS:
        raise VentlabError(f'"{text[:40]}" is no direction. Use one of: {", ".join(_DIRECTIONS)}.')
    return text.lower()
