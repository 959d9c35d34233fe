"""The twin of the gas analyser."""

import numpy as np

from ..interfaces import AnalyserReading, Identity
from .world import World

NOISE_PERCENT = 0.002


class SimulatedAnalyser:
    def __init__(self, world: World) -> None:
        self._world, self._wiring = world, world.rig.wiring.analyser
        self._rng = np.random.default_rng(world.seed)

    def identity(self) -> Identity:
        return {"model": "simulated analyser", "accuracy_percent": self._wiring.accuracy_percent}

    def read(self) -> AnalyserReading:
        now_s, percent = self._world.clock.now(), self._world.fuel_percent + self._rng.normal(0, NOISE_PERCENT)
        if self._world.faults.keys() & {"gauge-lost", "daq-unplugged"}:
            return AnalyserReading(now_s, None, "the analyser does not answer. Check its cable and its power.")
        if percent > (self._wiring.full_scale_percent or np.inf):
            return AnalyserReading(now_s, None, "the analyser is over its range. Shut off the fuel.")
        return AnalyserReading(now_s, percent)
