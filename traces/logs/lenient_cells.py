"""The cells that never fail a row, since older logs may hold free text under the same headings."""

from collections.abc import Callable
from typing import Any, TypeVar

from ...rigs import Conditions, Rig, Setup, VentlabError
from ...rigs.fuel_names import check_fuel
from ...rigs.video import Video
from ..hints import reading_keywords
from .columns import Column, read_cell
from .file_names import LoggedFiles

_Value = TypeVar("_Value")
# The box comes first, since the spark must lie inside it.
_CONDITIONS = ("box_m", "phi", "spark_x_m", "duct_length_m", "duct_diameter_m", "obstacles", "obstacle_blockage")
_VIDEO_NEEDS = ("video_fps", "video_scale", "video_vent")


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
            if text in ("0", "1") and not column.unit:
                raise VentlabError(f"{text} may mean yes or no. Give the filter's cut-off, such as 200 Hz.")
            return reading_keywords(prefiltered_hz=f"{column.number(text, self._decimal)!r} Hz")

        offsets = self._read("offset", lambda _, text: reading_keywords(offsets=text))
        return (self._read("prefiltered", prefiltered) or {}) | (offsets or {})

    def video(self, files: LoggedFiles) -> Video | None:
        """The film, if the row names one and gives all that is needed to measure it."""
        cells = {field: cell for field, cell in self._cells.items() if field.startswith("video")}

        def film(_: Column, name: str) -> Video:
            if missing := [field for field in _VIDEO_NEEDS if field not in cells]:
                raise VentlabError(f"to measure the film, also fill in {', '.join(missing)}")
            camera = {
                field.removeprefix("video_"): column.number(text, self._decimal) if column.holds_numbers else text
                for field, (column, text) in cells.items()
                if field != "video"
            }
            return Video.checked(camera | {"path": files.find(name)})

        if not (video := self._read("video", film)):
            self.unused |= {column.heading: text for column, text in cells.values()}
        return video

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
