"""One test's record: the samples as the instrument gave them, and all that is needed to understand them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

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


LinedUpBy = Literal["spark", "start time", "offset", "own clock", "same time axis", "nothing"]

# The keys of `Shot.details` that say how a shot was read.
LOGGERS, PREFILTERED_HZ = "loggers", "prefiltered_hz"

_HOW_LINED_UP: dict[LinedUpBy, str] = {
    "spark": "was lined up on the edge of its spark signal",
    "start time": "was lined up by the start time that it states",
    "offset": "was lined up by the offset that was given",
    "own clock": "keeps its own clock, which the others are put on",
    "same time axis": "were taken to come from one logger, since their time axes are the same",
    "nothing": "could not be lined up, and keeps its own clock",
}


@dataclass(frozen=True)
class LoggerClock:
    """How one of a shot's loggers was put on the shot's time axis."""

    file: str
    """The logger's file. Where a file holds several clocks, the channels' names follow."""
    lined_up_by: LinedUpBy
    """What tied its clock to the others."""
    shift_s: float
    """What was added to its times."""
    sigma_s: float
    """The uncertainty of that, as far as the record shows it."""
    channels: tuple[str, ...]
    """The channels that it recorded."""

    @property
    def sentence(self) -> str:
        """The same in words."""
        moved = f" Its times were moved by {self.shift_s * 1e3:+.3f} ms." if self.shift_s else ""
        return f"{self.file} {_HOW_LINED_UP[self.lined_up_by]}.{moved}"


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

    @property
    def loggers(self) -> list[LoggerClock]:
        """How its loggers were lined up; empty for a shot that was recorded on one clock."""
        return [LoggerClock(**each | {"channels": tuple(each["channels"])}) for each in self.details.get(LOGGERS, ())]

    @property
    def prefiltered_hz(self) -> float | None:
        """The cut-off of a low-pass that the record went through before it was saved."""
        return self.details.get(PREFILTERED_HZ)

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
