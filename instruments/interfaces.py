"""What the firing sequence may ask of the instruments. A real driver and its simulated twin both keep to this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..rigs import VentlabError

Codes = NDArray[np.int16]  # one row a channel
Identity = Mapping[str, Any]  # what JSON can hold; stored with each shot

BUFFER_S = 5.0  # how long a stream may go unread before it overruns
MEASURE_RATE_HZ = 2000.0


class InstrumentError(VentlabError):
    """An instrument failed or cannot be used."""


class DaqError(InstrumentError):
    """The card failed. After a read, `partial` holds the good samples that came first, and the stream is over."""

    def __init__(self, message: str, partial: Codes | None = None) -> None:
        super().__init__(message)
        self.partial = partial


class DaqOverrun(DaqError):
    """Samples were lost because they were not read in time. The card can be stopped and started again."""


class DaqUnplugged(DaqError):
    """The card no longer answers."""


class WatchdogExpired(InstrumentError):
    """The watchdog was not fed in time and has dropped the permit. That stays low until it is started again."""


class Clock(Protocol):
    @property
    def real_time(self) -> bool:
        """False where time moves only when someone sleeps. Such a clock serves one thread, so read the DAQ inline."""
        ...

    def now(self) -> float:
        """Seconds from an arbitrary start, never going back."""
        ...

    def sleep(self, seconds: float) -> None: ...


@dataclass(frozen=True)
class AnalogInput:
    name: str
    channel: str
    range_v: tuple[float, float] = (-10.0, 10.0)
    terminal: str = "differential"


@dataclass(frozen=True)
class Layout:
    """What the rows of a stream mean."""

    names: tuple[str, ...]
    scales: tuple[tuple[float, ...], ...]  # each row's polynomial from code to volts, constant term first
    rate_hz: float  # as the card really runs, which may not be what was asked

    def volts(self, codes: Codes) -> NDArray[np.float64]:
        rows = zip(codes.astype(np.float64), self.scales, strict=True)
        return np.array([np.polynomial.polynomial.polyval(row, scale) for row, scale in rows])


class Daq(Protocol):
    """Continuous acquisition of every sensor, in the rig file's order. One thread reads; stop it before `stop`."""

    def identity(self) -> Identity: ...

    def check(self, rate_hz: float | None = None) -> Layout:
        """What `start` would give, or a DaqError if the card cannot do it. The rate defaults to the rig file's."""
        ...

    def start(self, rate_hz: float | None = None) -> Layout: ...

    def waiting(self) -> int:
        """Samples a channel that `read` can give at once."""
        ...

    def read(self, count: int) -> Codes:
        """The next `count` samples of each channel in a new array, waiting for them. Ask for about 0.05 to 0.1 s."""
        ...

    def stop(self) -> None:
        """End the stream, if there is one. Never raises."""
        ...

    def measure(self, inputs: Sequence[AnalogInput], seconds: float) -> NDArray[np.float64]:
        """A short, slow record in volts, one row an input. A card that is streaming refuses: it runs one task."""
        ...

    def notes(self) -> tuple[str, ...]:
        """What the card warned of since `start`, to keep with the shot."""
        ...


@dataclass(frozen=True)
class GaugeReading:
    """An absolute pressure, or None and the reason. A reading that is stale is never a number."""

    time_s: float
    mbar: float | None
    problem: str | None = None


class Gauge(Protocol):
    """The gauge that mixtures are made by. One that shares the DAQ's card is stale while the DAQ streams."""

    def identity(self) -> Identity: ...

    def read(self) -> GaugeReading:
        """A new reading, or a stale one after half a second of silence. Never raises; the next call tries again."""
        ...

    def close(self) -> None: ...


class NoGauge:
    """In the gauge's place, on a rig that is filled against a gas analyser."""

    def identity(self) -> Identity:
        return {}

    def read(self) -> GaugeReading:
        return GaugeReading(0.0, None, "this rig has no mixing gauge.")

    def close(self) -> None:
        """There is nothing to let go of."""


@dataclass(frozen=True)
class AnalyserReading:
    """The percent of fuel by volume, or None and the reason."""

    time_s: float
    percent: float | None
    problem: str | None = None


class Analyser(Protocol):
    def identity(self) -> Identity: ...

    def read(self) -> AnalyserReading:
        """Never raises; the next call tries again."""
        ...


@dataclass(frozen=True)
class Inputs:
    """The switches, and when on the bench's clock they were asked for. One that the rig lacks is False."""

    time_s: float
    fuel_line_parked: bool
    doors_locked: bool
    valve_open: bool
    valve_closed: bool
    interlocks: Mapping[str, bool] = field(default_factory=dict)  # the rig's own, by name


@dataclass(frozen=True)
class Outputs:
    """True is active, whatever the line's polarity: valve driven open, ignition permitted, spark commanded."""

    valve: bool = False
    permit: bool = False
    fire: bool = False


SAFE = Outputs()  # the lines keep an open valve open, even so, while a flame may be burning
VENT_OPEN = Outputs(valve=True)


class Lines(Protocol):
    """The interlock's switches and outputs. Any call but `close` may raise InstrumentError, which means unsafe."""

    @property
    def can_fire(self) -> bool:
        """Whether a fire line is wired. If not, the spark comes from the rig's own button while the permit is high."""
        ...

    @property
    def vent_held_s(self) -> float:
        """How much longer the valve must stay open. The hold is counted from the permit's last moment."""
        ...

    def identity(self) -> Identity: ...

    def read(self) -> Inputs: ...

    def write(self, outputs: Outputs) -> None:
        """Set every output. SAFE is always taken; anything else needs a running watchdog, and `fire` needs `permit`.

        While the vent is held, the valve stays open whatever is asked. A later write shuts it.
        """
        ...

    def hold_vent(self) -> None:
        """A spark is possible now: hold the valve if it is open. Raising the permit does this too.

        From here on, an expiry of the watchdog leaves the valve open.
        """
        ...

    def start_watchdog(self) -> None:
        """Make the outputs safe, clear any expiry, and start counting `wiring.lines.watchdog_s`."""
        ...

    def feed_watchdog(self) -> None:
        """Call from the loop that checks the inputs. Raises WatchdogExpired if it is too late."""
        ...

    def stop_watchdog(self) -> None:
        """Drop the permit, wait while the vent is held, shut the valve, and stop counting."""
        ...

    def close(self) -> None:
        """As `stop_watchdog`, and then let go of the lines. Never raises."""
        ...
