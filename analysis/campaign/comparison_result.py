"""What a comparison of two pressure traces hands back."""

from dataclasses import dataclass
from typing import Any

from pydantic import Field, PrivateAttr

from ...rigs import VentlabError
from ..result.finding import Finding
from ..result.result import Result
from ..result.settings import PeakName
from .delay import EventTrace


class PeakPair(Finding):
    """One named peak in the measured shot and in the other. What one of them lacks is null."""

    measured_bar: float | None = None
    """The peak's overpressure in the measured shot."""
    other_bar: float | None = None
    """Its overpressure in the other."""
    ratio: float | None = None
    """The other's over the measured."""
    measured_time_s: float | None = None
    """The peak's time in the measured shot, from ignition."""
    other_time_s: float | None = None
    """Its time in the other, with no shift."""
    delay_s: float | None = None
    """How much later this peak is in the other."""
    measured_confidence: float | None = None
    """The confidence in the name, in the measured shot."""
    other_confidence: float | None = None
    """The confidence in the name, in the other."""


@dataclass(frozen=True, eq=False)
class Side:
    """One of the traces in a comparison, without its samples."""

    name: str
    result: Result
    trace: EventTrace


class Comparison(Finding):
    """Another shot, or a CFD run, against a measured shot. A ratio is the other over the measured.

    The fields are those of `ventlab compare --json`. What cannot be worked out is None.
    """

    file: str
    """The other shot or run."""
    measured_file: str
    """The shot that it is compared with."""
    p_max_ratio: float | None = None
    """The ratio of the two maxima."""
    impulse_ratio: float | None = None
    """The ratio of the two impulses."""
    delay_s: float | None = None
    """How much later the other is: the shift that makes the two curves most alike in shape."""
    p_max_bar: float | None = None
    """The other's maximum overpressure."""
    measured_p_max_bar: float | None = None
    """The measured shot's maximum, through the same smoothing."""
    cause: PeakName | None = None
    """The cause of the other's maximum."""
    measured_cause: PeakName | None = None
    """The cause of the measured maximum."""
    same_cause: bool | None = None
    """Whether the two maxima have one cause. It is null unless both causes are sure."""
    peaks: dict[PeakName, PeakPair | None] = Field(default_factory=dict)
    """Each named peak side by side, or null where neither has it."""
    lowpass_hz: float | None = None
    """The cut-off of the low-pass that both went through."""
    window_ms: float | None = None
    """The length of the moving average that both went through, if one was asked for instead."""
    takes_measured_conditions: bool = False
    """Whether the other was taken to have the measured shot's conditions, because it states too few of its own."""
    warnings: list[str] = Field(default_factory=list)
    """What limits the comparison, and the warnings of the other's own analysis."""

    _sides: tuple[Side, Side] | None = PrivateAttr(default=None)

    @property
    def sides(self) -> tuple[Side, Side]:
        """The measured shot and the other, each with its `result` and its smoothed `trace`."""
        if self._sides is None:
            raise VentlabError("a stored comparison holds no traces. Compare the shots again to draw them.")
        return self._sides

    def with_sides(self, measured: Side, other: Side) -> "Comparison":
        copy = self.model_copy()
        copy._sides = measured, other
        return copy

    def to_dict(self) -> dict[str, Any]:
        """What `ventlab compare --json` prints."""
        return self.model_dump(mode="json")
