"""One column of numbers, before it is known to be a time or a signal."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from numpy.typing import NDArray


@dataclass(frozen=True)
class Sampling:
    """A header's word on when the rows were taken."""

    step: float
    start: float = 0.0
    unit: str = "s"
    source: str = "the step that the file states"


@dataclass(frozen=True, eq=False)
class Column:
    name: str  # empty if the file gives none
    unit: str
    values: NDArray[Any]
    position: int = 0  # from 1
    clock: bool = False  # times of day, as seconds since the first
    began: datetime | None = None  # a clock's first reading, where its date is known
    unit_from: str = "its heading"
    sampling: Sampling | None = None  # where the file gives this column a step of its own
    scale: tuple[float, float] = (0.0, 1.0)  # the offset and the factor that turn its values into its unit

    @property
    def label(self) -> str:
        return self.name or f"column {self.position}"
