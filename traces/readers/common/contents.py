"""What a reader found in one file, and what it decided on the way."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from numpy.typing import NDArray

from ....rigs import VentlabError
from ...channel import Channel
from ...limits import check_size
from .timebase import Timebase

_MOST_REMARKS = 200  # a damaged file can give one for every few bytes


class NoTraceError(VentlabError):
    """The file is not a damaged or unclear trace: there is no sign of a trace in it at all."""


@dataclass
class Contents:
    format: str
    layout: str | None = None  # whose way of writing the format this is
    channels: dict[str, Channel] = field(default_factory=dict)
    # By channel, for `ventlab info`: `time_from`, `unit_from`, and what the file states where the channel differs.
    stated: dict[str, dict[str, Any]] = field(default_factory=dict)
    axes: set[str] = field(default_factory=set)  # channels that are only the others' time
    untimed: dict[str, str] = field(default_factory=dict)  # why a channel has no times, and the way out
    zero_at: dict[str, datetime] = field(default_factory=dict)  # by channel: what the wall clock read at its t = 0
    left_out: list[str] = field(default_factory=list)  # rows, columns and sheets that are no channel, and why
    shots: list[str] = field(default_factory=list)  # the sheets or groups, where each is a shot of its own
    warnings: list[str] = field(default_factory=list)
    simulated: bool = False
    samples: int = 0

    @property
    def recorded_at(self) -> str | None:
        """The wall time of the earliest channel's t = 0, in ISO 8601."""
        return min(self.zero_at.values(), key=_without_zone).isoformat() if self.zero_at else None

    @property
    def late_s(self) -> dict[str, float]:
        """How long after `recorded_at` a channel's own t = 0 lies, for those where it is later."""
        moments = {name: _without_zone(moment) for name, moment in self.zero_at.items()}
        first = min(moments.values(), default=datetime.min)
        return {name: (moment - first).total_seconds() for name, moment in moments.items() if moment > first}

    def add(self, channel: Channel, problem: str | None = None, zero_at: datetime | None = None, **stated: Any) -> str:
        """Keep a channel, under a name that no other has, and return that name."""
        self.samples += len(channel)
        check_size(len(self.channels) + 1, self.samples)
        name, copy = channel.name, 1
        while name in self.channels:
            copy += 1
            name = f"{channel.name} #{copy}"
        if copy > 1:
            self.warn(f'several channels are named "{channel.name}"; that name means the first of them')
        self.channels[name] = replace(channel, name=name)
        self.stated[name] = stated
        if problem:
            self.untimed[name] = problem
        if zero_at:
            self.zero_at[name] = zero_at
        return name

    def add_signal(
        self,
        name: str,
        samples: NDArray[Any],
        unit: str,
        base: Timebase,
        scale: tuple[float, ...] = (0.0, 1.0),
        zero_at: datetime | None = None,
        unit_from: str = "the file's description of the channel",
        /,
        **stated: Any,
    ) -> str:
        """Keep samples on a time base, with all that is to be said about that time base."""
        self.warn(*(base.warnings if len(samples) else ()))
        sources = {"time_from": base.source or None, "unit_from": unit_from if unit else None}
        return self.add(base.channel(name, samples, unit, scale), base.problem, zero_at, **sources, **stated)

    def add_parts(self, parts: dict[str, "Contents"], *, separate_shots: bool = False) -> None:
        """Take in sheets or groups. Where they share a channel's name, the part's own name goes before it.

        With `separate_shots`, parts that share a name are different shots, so their clocks do not line them up.
        """
        names = [name.casefold() for part in parts.values() for name in part.channels if name not in part.axes]
        clash = len(set(names)) < len(names)
        apart = clash and separate_shots and len(parts) > 1
        for title, part in parts.items():
            for name, channel in part.channels.items():
                full = f"{title}/{name}" if title and (clash or (name in part.axes and len(parts) > 1)) else name
                stated = {"name": name, "group": title or None} | part.stated[name] | ({"name": full} if apart else {})
                zero_at = None if apart else part.zero_at.get(name)
                full = self.add(replace(channel, name=full), part.untimed.get(name), zero_at, **stated)
                self.axes |= {full} if name in part.axes else set()
            self.warn(*part.warnings)
            self.leave_out(*(f'in "{title}", {item}' if title and len(parts) > 1 else item for item in part.left_out))
            self.simulated |= part.simulated
            self.layout = self.layout or part.layout
        if apart:
            self.shots = list(parts)
            self.warn(f'the file holds {len(parts)} records; --sheet "{next(iter(parts))}" picks the first of them')

    def warn(self, *warnings: str) -> None:
        """For what may change a result. Results repeat these."""
        _extend(self.warnings, warnings)

    def leave_out(self, *items: str) -> None:
        """For what holds no signal. Only `ventlab info` lists these."""
        _extend(self.left_out, items)


def _extend(remarks: list[str], more: tuple[str, ...]) -> None:
    for remark in more:
        if remark not in remarks and len(remarks) <= _MOST_REMARKS:
            remarks.append(remark if len(remarks) < _MOST_REMARKS else "there are more of these, which are not listed")


def _without_zone(moment: datetime) -> datetime:
    return moment.replace(tzinfo=None)
