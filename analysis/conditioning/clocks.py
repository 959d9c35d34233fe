"""Which sensors' times cannot be set against the inside pressure's."""

from collections.abc import Sequence

from ...traces import Shot
from ...traces.shot import LoggerClock
from ...traces.signals import Signal

# A logger that is placed no better than this could put an event on the wrong peak, even in a large room.
_LOOSEST_CLOCK_S = 0.01


def off_the_clock(shot: Shot, signals: Sequence[Signal], inside: str | None) -> list[str]:
    """The sensors of loggers that are not tied to the logger of the transducer named `inside`."""
    clocks = {
        signal.name: clock for clock in shot.loggers for signal in signals if signal.channel.name in clock.channels
    }
    if (own := clocks.get(inside or "")) is None:
        return []
    roles = {signal.name: signal.role for signal in signals}
    return [
        name
        for name, clock in clocks.items()
        if roles[name] not in ("spark", "inside", "dump") and not _are_tied(shot, own, clock)
    ]


def _are_tied(shot: Shot, one: LoggerClock, other: LoggerClock) -> bool:
    if one == other:
        return True
    if max(one.sigma_s, other.sigma_s) > _LOOSEST_CLOCK_S and "start time" in (one.lined_up_by, other.lined_up_by):
        return False
    if "nothing" not in (one.lined_up_by, other.lined_up_by):
        return True
    # Samples before t = 0 mean a trigger, which is usually shared. So is the clock of files that hold one channel each.
    triggered = all(shot[clock.channels[0]].span_s[0] < 0 for clock in (one, other))
    return triggered or len(shot.channels) == len(shot.sources)
