"""What truly happened in a simulated explosion, before any sensor saw it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Explosion:
    """Arrays follow `time_s`, which counts from the spark in uneven steps. Pressures are above the initial one."""

    time_s: Floats
    inside_bar: Floats  # without the acoustic oscillation
    acoustic_bar: Floats  # that oscillation's amplitude
    acoustic_cycles: Floats  # and its phase
    outside_bar: Floats  # just beyond the vent
    dump_bar: Floats
    unburnt_k: Floats
    burnt_k: Floats
    unburnt_kg: Floats
    burnt_kg: Floats
    vented_kg: Floats  # less what was drawn back in
    arrivals_s: Mapping[str, float | None]  # by probe name; None where the flame never came
    flame_at_vent_s: float | None  # at the vent's end of the vessel, even a closed one
    burst_s: float | None  # when a cover began to tear
    untested: tuple[str, ...] = ()  # what this test has, such as "a duct", that the twin was never checked on

    @property
    def duration_s(self) -> float:
        """Until the gas has burnt and the pressure is settling."""
        return float(self.time_s[-1])

    @property
    def p_max_bar(self) -> float:
        """The highest pressure inside, the acoustic amplitude included."""
        return float(np.max(self.inside_bar + self.acoustic_bar))
