"""The pressure peaks, named and unnamed, and how sure each name is."""

from typing import Literal

from pydantic import Field

from .finding import Basis, Finding

# From this confidence up, a name is stated. Below it, the name is shown as a question.
SURE = 0.8


def is_sure(confidence: float | None) -> bool:
    """A result stored before confidences were given has none, and its names are shown as they were then."""
    return confidence is None or confidence >= SURE


class Alternative(Finding):
    """Another name that a peak might have."""

    name: str
    """One of the six peaks, or "ringing" for a maximum that has none of their causes."""
    confidence: float
    """The probability that this name is the right one instead."""


class Peak(Finding):
    """One named peak of the inside pressure."""

    pressure_bar: float
    """The smoothed overpressure. For Pac, the oscillation's amplitude is added."""
    time_s: float
    """From ignition."""
    form: Literal["peak", "shoulder"]
    """A shoulder has no clear maximum of its own. With none at all, it is read at the time of its event."""
    basis: Basis
    """Measured if a sensor saw its event, manual if it rests on a person's correction, and otherwise inferred."""
    evidence: str
    """The heaviest evidence for the name, as a phrase."""
    frequency_hz: float | None = None
    """The frequency of the oscillation, for Pac only."""
    confidence: float | None = None
    """The share of such names that prove right. It is 1 for a name that a person gave."""
    alternatives: list[Alternative] = Field(default_factory=list)
    """Other names for this peak, the likeliest first."""
    settled_by: str | None = None
    """For an unsure name, the sensor or condition that would help most, such as "a flame probe at the vent"."""
    evidence_for: list[str] = Field(default_factory=list)
    """What speaks for the name, the heaviest first."""
    evidence_against: list[str] = Field(default_factory=list)
    """What speaks against the name, the heaviest first."""


class UnnamedPeak(Finding):
    """A prominent maximum that has none of the six names."""

    pressure_bar: float
    """The smoothed overpressure."""
    time_s: float
    """From ignition."""
    explanation: str | None = None
    """One of "ringing", "part of Pext" and the like, "perhaps a cover", "name removed by a correction" and
    "unexplained"."""
    evidence: str | None = None
    """Why it is explained so, as a phrase."""
