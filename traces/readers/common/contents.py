"""What a reader found in one file."""

from dataclasses import dataclass, field, replace
from typing import Any

from ...channel import Channel
from ...limits import check_size


@dataclass
class Contents:
    format: str
    channels: dict[str, Channel] = field(default_factory=dict)
    # By channel: what the file itself states, where the channel has it otherwise. `ventlab info` shows this.
    stated: dict[str, dict[str, Any]] = field(default_factory=dict)
    axes: set[str] = field(default_factory=set)  # channels that are only the others' time
    untimed: dict[str, str] = field(default_factory=dict)  # why a channel has no times, and the way out
    warnings: list[str] = field(default_factory=list)
    simulated: bool = False
    recorded_at: str | None = None
    samples: int = 0

    def add(self, channel: Channel, problem: str | None = None, **stated: Any) -> str:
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
        return name

    def add_parts(self, parts: dict[str, "Contents"]) -> None:
        """Take in sheets or groups. Where they share a channel's name, the part's own name goes before it."""
        names = [name.casefold() for part in parts.values() for name in part.channels if name not in part.axes]
        clash = len(set(names)) < len(names)
        for title, part in parts.items():
            for name, channel in part.channels.items():
                full = f"{title}/{name}" if title and (clash or (name in part.axes and len(parts) > 1)) else name
                stated = {"name": name, "group": title or None} | part.stated[name]
                full = self.add(replace(channel, name=full), part.untimed.get(name), **stated)
                self.axes |= {full} if name in part.axes else set()
            self.warn(*part.warnings)
            self.simulated |= part.simulated

    def warn(self, *warnings: str) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
