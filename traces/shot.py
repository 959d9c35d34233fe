"""One test's record: the samples as the instrument gave them, and all that is needed to understand them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..rigs import Conditions, Rig, Setup, VentlabError
from .channel import Channel
from .signals import find_signals

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Source:
    """The file that a shot was first read from."""

    name: str
    format: str
    sha256: str


@dataclass(frozen=True, eq=False)
class Shot:
    """Use `dataclasses.replace` for a copy with other conditions; the samples are shared and read-only."""

    channels: tuple[Channel, ...]
    rig: Rig | None = None
    conditions: Conditions = field(default_factory=Conditions)
    mapping: Mapping[str, str] = field(default_factory=dict)  # sensor or role -> channel, where their names differ
    pressure_unit: str | None = None  # for pressure channels that state none
    trigger_s: float | None = None  # on the channels' time axis
    simulated: bool = False
    recorded_at: str | None = None  # ISO 8601
    software: str | None = None
    devices: Mapping[str, Any] = field(default_factory=dict)
    tick_sheet: tuple[Mapping[str, Any], ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)  # anything else that JSON can hold
    warnings: tuple[str, ...] = ()  # from capture or reading; results repeat them
    sources: tuple[Source, ...] = ()
    path: Path | None = None  # where it was loaded from; not stored
    sha256: str | None = None  # of what was loaded; not stored

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))
        names = [channel.name for channel in self.channels]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise VentlabError(f'two channels are named "{twice}". Rename one.')

    def __getitem__(self, name: str) -> Channel:
        for channel in self.channels:
            if channel.name == name:
                return channel
        raise KeyError(f"no channel {name!r}; there are {', '.join(channel.name for channel in self.channels)}")

    def __repr__(self) -> str:
        return f"<Shot {self.name}: {', '.join(channel.name for channel in self.channels)}>"

    @property
    def name(self) -> str:
        return self.path.name if self.path else "shot"

    @property
    def setup(self) -> Setup:
        return Setup(self.rig, self.conditions)

    def to_frame(self) -> "pd.DataFrame":
        """Each sensor in engineering units, indexed by the record's own time. Slower channels leave NaN."""
        import pandas as pd

        columns = [
            pd.Series(signal.values, index=signal.time_s, name=f"{signal.name} [{signal.unit}]".removesuffix(" []"))
            for signal in find_signals(self, others=True)
        ]
        if not all(column.index.equals(columns[0].index) for column in columns):
            columns = [pd.Series(column.groupby(column.index.to_numpy().round(12)).mean()) for column in columns]
        return pd.concat(columns, axis=1, sort=False).rename_axis("time [s]").sort_index(kind="stable")
