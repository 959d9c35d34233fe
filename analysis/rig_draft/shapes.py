"""The little that is measured of each channel to guess its role."""

from dataclasses import dataclass

import numpy as np

from ...rigs.sensors import ProbeKind
from ...traces.channel import Channel, shifted
from ...traces.signals import Signal
from ...traces.spark_edges import spark_attempts
from ..conditioning.time_zero import PICKUP_BLANKING_S
from ..flame.kinds import guess_probe_kind
from ..signals.sampling import Trace, evenly, median

# Few enough blocks to average the noise away, and enough to keep an ion probe's brief pulse.
_BLOCKS = 500
# A logic signal keeps within this share of its height of one level or the other.
_NEAR_A_LEVEL = 0.15
_MOST_BETWEEN_LEVELS = 0.3


@dataclass(frozen=True)
class LogicEdge:
    time_s: float
    falls_back: bool


@dataclass(frozen=True, eq=False)
class Shape:
    channel: Channel
    swing: Trace
    """Coarse, and counted from the level at the start."""
    edge: LogicEdge | None
    """The first edge, if the channel keeps to two levels."""
    probe_kind: ProbeKind | None

    @property
    def name(self) -> str:
        return self.channel.name

    @property
    def height(self) -> float:
        return float(np.abs(self.swing.values).max())

    @property
    def half_height_s(self) -> float:
        """When the channel last rose through half of its height before it reached the top."""
        size = np.abs(self.swing.values)
        below = np.flatnonzero(size[: int(size.argmax()) + 1] < self.height / 2)
        return self.swing.time_at(below[-1] if len(below) else 0)


def shape_of(channel: Channel, spark_s: float = 0.0) -> Shape | None:
    """With times from the spark. None for a channel that holds too few numbers, or only one value."""
    signal = Signal(shifted(channel, -spark_s), None, channel.unit)
    trace = evenly(signal)
    if trace is None or np.ptp(trace.values) == 0:
        return None
    coarse = trace.bridged(-2 * trace.step_s, PICKUP_BLANKING_S).averaged(len(trace) // _BLOCKS)
    swing = coarse.with_values(coarse.values - median(coarse.values[:3]))
    return Shape(channel, swing, _logic_edge(trace), guess_probe_kind(signal))


def _logic_edge(trace: Trace) -> LogicEdge | None:
    if not (pulses := spark_attempts(trace.values, trace.step_s)):
        return None
    start, stop = pulses[0]
    rest = median(trace.values[:start] if start else trace.values[stop:])
    share = (trace.values - rest) / (median(trace.values[start:stop]) - rest)
    moved = share[np.abs(share) > _NEAR_A_LEVEL]
    if np.mean(np.abs(moved - 1) > _NEAR_A_LEVEL) > _MOST_BETWEEN_LEVELS:
        return None
    return LogicEdge(trace.time_at(start), stop < len(trace))
