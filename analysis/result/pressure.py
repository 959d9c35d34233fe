"""What was read from the pressure, and how."""

from typing import Literal

from .finding import Finding


class RateOfRise(Finding):
    dpdt_bar_s: float
    time_s: float


class Smoothing(Finding):
    method: Literal["low-pass", "moving average"]
    automatic: bool
    lowpass_hz: float | None = None
    window_ms: float | None = None
    dpdt_lowpass_hz: float | None = None
    p_max_at_half_bar: float | None = None  # the smoothed maximum with the setting halved
    p_max_smoothed_bar: float | None = None
    p_max_at_twice_bar: float | None = None


class Baseline(Finding):
    """What was taken as zero overpressure."""

    method: Literal["before ignition", "as it stands", "absolute"]
    level_bar: float
    noise_bar: float


class TransducerReading(Finding):
    role: Literal["inside", "outside"]
    p_max_bar: float | None = None
    t_max_s: float | None = None
    impulse_bar_s: float | None = None
