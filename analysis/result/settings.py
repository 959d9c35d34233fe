"""What a user may choose about an analysis, and correct by hand."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from ...rigs.record import Record

PeakName = Literal["Pburst", "Pfv", "Pext", "Pmfa", "Prev", "Pac"]
PEAK_NAMES: tuple[PeakName, ...] = ("Pburst", "Pfv", "Pext", "Pmfa", "Prev", "Pac")


class Settings(Record):
    """With neither a window nor a cut-off, the smoothing follows the trace."""

    window_ms: PositiveFloat | None = None
    """The width of a centred moving average."""
    lowpass_hz: PositiveFloat | None = None
    """The cut-off of a low-pass."""
    dpdt_lowpass_hz: PositiveFloat | None = None
    """The cut-off of a low-pass for the rate of rise alone."""
    preset: Literal["boeck"] | None = None
    """The filters of Boeck, Bauwens and Dorofeev: 200 Hz, and 80 Hz for the rate of rise."""

    @model_validator(mode="after")
    def _one_smoothing(self) -> Self:
        if sum(choice is not None for choice in (self.window_ms, self.lowpass_hz, self.preset)) > 1:
            raise ValueError("give one smoothing: a moving average, a low-pass or a preset")
        return self


class Corrections(Record):
    """Times in seconds from ignition. None says that there was no such arrival or peak."""

    arrivals_s: dict[str, float | None] = Field(default_factory=dict)
    """When the flame passed a probe, by the probe's name."""
    peaks_s: dict[PeakName, float | None] = Field(default_factory=dict)
    """The time of a peak, by its name."""
