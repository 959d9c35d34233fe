"""A whole simulated bench."""

from collections.abc import Iterable

from ...rigs import Rig
from ..bench import Bench
from ..clock import FastClock
from ..interfaces import Clock, NoGauge
from ..required_settings import has_wired_analyser
from .analyser import SimulatedAnalyser
from .daq import SimulatedDaq
from .gauge import SimulatedGauge
from .lines import SimulatedLines
from .world import World


def simulated_bench(rig: Rig, *, clock: Clock | None = None, faults: Iterable[str] = (), seed: int = 0) -> Bench:
    """Twins of the rig's instruments around one `World`, for any rig, wired or not.

    Time is fast and repeatable unless `clock` is a `RealClock`.
    """
    world = World(rig, clock or FastClock(), seed)
    for fault in faults:
        world.set_fault(fault)
    daq = SimulatedDaq(world)
    gauge = NoGauge() if rig.procedure.uses_analyser else SimulatedGauge(world, daq)
    analyser = SimulatedAnalyser(world) if has_wired_analyser(rig) else None
    return Bench(rig, daq, gauge, SimulatedLines(world), world.clock, world, analyser)
