"""The pressure peaks, named and unnamed."""

from typing import Literal

from .finding import Basis, Finding


class Alternative(Finding):
    name: str
    confidence: float


class Peak(Finding):
    pressure_bar: float
    time_s: float
    form: Literal["peak", "shoulder"]
    basis: Basis
    evidence: str
    frequency_hz: float | None = None  # Pac only
    confidence: float | None = None


class UnnamedPeak(Finding):
    pressure_bar: float
    time_s: float

    explanation: str | None = None
