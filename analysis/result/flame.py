"""When the flame passed each probe, and how fast it went."""

from pydantic import Field

from .finding import Basis, Finding


class Arrival(Finding):
    time_s: float
    sigma_s: float
    basis: Basis = "measured"


class FlameSpeed(Finding):
    first: str = Field(serialization_alias="from", validation_alias="from")  # a probe, or "spark"
    second: str = Field(serialization_alias="to", validation_alias="to")
    position_m: float
    speed_m_s: float
    sigma_m_s: float
    note: str | None = None
