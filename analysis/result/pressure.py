"""What was read from the pressure, and how."""

from typing import Literal

from pydantic import Field

from .finding import Finding


class RateOfRise(Finding):
    """A maximum of the slope of a closed vessel's pressure."""

    dpdt_bar_s: float
    """The slope."""
    time_s: float
    """The time from ignition."""


class Smoothing(Finding):
    """How the pressure was smoothed, and how much that matters."""

    method: Literal["low-pass", "moving average"]
    """The kind of smoothing. Neither kind shifts anything in time."""
    automatic: bool
    """Whether ventlab chose the setting."""
    lowpass_hz: float | None = None
    """The cut-off of the low-pass."""
    window_ms: float | None = None
    """The width of the moving average."""
    dpdt_lowpass_hz: float | None = None
    """The cut-off for the rate of rise, if that has one of its own."""
    dpdt_by_cutoff: list[tuple[float, float]] = Field(default_factory=list)
    """Closed vessels: pairs of a cut-off in Hz and the steepest slope in bar/s, which show the plateau."""
    p_max_at_half_bar: float | None = None
    """The smoothed maximum with the cut-off or the window halved."""
    p_max_smoothed_bar: float | None = None
    """The smoothed maximum. It leaves out an acoustic peak."""
    p_max_at_twice_bar: float | None = None
    """The smoothed maximum with the cut-off or the window doubled."""


class Baseline(Finding):
    """What was taken as zero overpressure."""

    method: Literal["before ignition", "as it stands", "absolute"]
    """How the zero was found."""
    level_bar: float
    """The reading that was taken off every sample."""
    noise_bar: float
    """The standard deviation of the samples about it."""


class TransducerReading(Finding):
    """What one transducer measured. The numbers are null if it is dead, or shows only noise."""

    role: Literal["inside", "outside", "dump"]
    """Where the transducer is."""
    p_max_bar: float | None = None
    """Its highest overpressure."""
    t_max_s: float | None = None
    """The time of that, from ignition."""
    impulse_bar_s: float | None = None
    """The area above zero, up to the first return to zero after the maximum. A closed vessel has none."""
    p_max_is_lower_bound: bool = False
    """Whether clipping, a gap or the record's end may hide a higher pressure."""
    x_m: float | None = None
    """Its distance along the axis from the closed end, as the rig file gives it."""
    r_m: float | None = None
    """Its distance from the axis."""
    distance_m: float | None = None
    """Outside the vessel: its distance from the middle of the vent, or of the duct's mouth."""
    time_constant_s: float | None = None
    """The time constant with which a piezoelectric transducer's leak was undone."""
