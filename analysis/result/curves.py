"""The traces behind a result."""

from dataclasses import dataclass, field

from ...traces import Shot
from ...traces.channel import Floats


@dataclass(frozen=True, eq=False)
class Curve:
    """An evenly sampled trace, in time from ignition, with its level before ignition taken off."""

    name: str
    unit: str
    time_s: Floats
    values: Floats


@dataclass(frozen=True, eq=False)
class Curves:
    """The traces behind a result, for drawing. Raw ones still hold the spark's pickup, and NaN in gaps.

    Where no transducer was inside the vessel, `raw` and `smoothed` are NaN throughout.
    """

    shot: Shot
    raw: Curve
    smoothed: Curve  # may be sampled more coarsely than `raw`
    outside_raw: Curve | None = None
    outside: Curve | None = None  # smoothed
    probes: dict[str, Curve] = field(default_factory=dict)
    transducers: dict[str, Curve] = field(default_factory=dict)  # each one that shows the explosion, smoothed
    pickup_s: tuple[float, float] | None = None  # the span left out of the analysis
    event_s: tuple[float, float] | None = None  # the span worth zooming to
    burning_rate: Curve | None = None  # inferred from the vessel's balance
