"""A rig's instruments together."""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from ..rigs import Rig
from .interfaces import Analyser, Clock, Daq, Gauge, Identity, Lines

if TYPE_CHECKING:
    from .simulated.world import World


@dataclass(frozen=True)
class Bench:
    """Use it in a `with` block, so that the outputs are left safe whatever happens."""

    rig: Rig
    daq: Daq
    gauge: Gauge
    lines: Lines
    clock: Clock
    world: "World | None" = None  # the simulated laboratory: its hand valves, doors, fire button and faults
    analyser: Analyser | None = None  # None too where its readings are typed

    @property
    def simulated(self) -> bool:
        return self.world is not None

    def identities(self) -> dict[str, Identity]:
        """For a shot's `devices`."""
        devices = {"daq": self.daq, "gauge": self.gauge, "analyser": self.analyser, "lines": self.lines}
        return {name: identity for name, device in devices.items() if device and (identity := device.identity())}

    def close(self) -> None:
        """Outputs first, which waits while the vent is held open. Each step runs even if the one before it failed."""
        with ExitStack() as steps:
            steps.callback(self.gauge.close)
            steps.callback(self.daq.stop)
            steps.callback(self.lines.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
