"""When the flame passed each probe, how fast it went, and how large it grew outside the vent."""

from pydantic import Field

from ...rigs.video import Video
from .finding import Basis, Finding


class Arrival(Finding):
    """When the middle of the flame's front passed a probe."""

    time_s: float
    """The time from ignition."""
    sigma_s: float
    """The standard uncertainty, which covers the front's thickness, the noise and the sampling."""
    basis: Basis = "measured"
    """Whether the time was measured, or set by a correction ("manual")."""


class FlameSpeed(Finding):
    """The flame's mean speed between two places on the axis."""

    first: str = Field(serialization_alias="from", validation_alias="from")
    """The probe that the flame passed first, or "spark"."""
    second: str = Field(serialization_alias="to", validation_alias="to")
    """The probe that it passed next."""
    position_m: float
    """The point halfway between the two, from the closed end."""
    speed_m_s: float
    """The distance between the two, divided by the time that the flame took."""
    sigma_m_s: float
    """The standard uncertainty, from the two times and the two positions."""
    note: str | None = None
    """Says so if probes between the two were passed over."""


class FlameFrame(Finding):
    """The external flame in one frame of a film."""

    frame: int
    """The frame's place in the film, from 0."""
    time_s: float
    """The time from the spark."""
    length_m: float
    """The distance from the vent to the flame's tip, along the axis. It is 0 where there is no flame."""
    width_m: float
    """The flame's extent across the axis."""
    area_m2: float
    """The area of the flame in the picture."""
    length_is_lower_bound: bool = False
    """Whether the flame runs out of the picture at its far end, or a lamp hides its tip."""
    width_is_lower_bound: bool = False
    """Whether the flame runs out of the picture at a side."""


class FlameVideo(Finding):
    """The external flame, measured from a film. Times are from the spark, and are null if no flame is seen."""

    film: Video
    """The film and the camera's settings."""
    flame_at_vent_s: float | None = None
    """When the flame left the vent. This is usually half a frame before the first frame that shows it."""
    flame_at_vent_sigma_s: float | None = None
    """The uncertainty of that time. It is large if the flame was first seen far from the vent."""
    length_max_m: float | None = None
    """The flame's greatest length, from the vent."""
    t_length_max_s: float | None = None
    """When the flame has that length. If it leaves the picture, this is when it leaves."""
    length_is_lower_bound: bool = False
    """Whether the flame left the picture, or was still growing when the film ended, so that it may have been longer."""
    width_max_m: float | None = None
    """The flame's greatest width."""
    t_width_max_s: float | None = None
    """When the flame has that width."""
    width_is_lower_bound: bool = False
    """Whether the flame may have been wider than the film shows."""
    is_lifted: bool = False
    """Whether the flame is never seen at the vent itself, but only further along the axis."""
    warnings: list[str] = Field(default_factory=list)
    """What a reader should know before trusting these numbers."""
    frames: list[FlameFrame] = Field(default_factory=list, exclude=True, repr=False)
    """The table against time, with a row for each frame from the spark on. It is left out of the JSON."""
