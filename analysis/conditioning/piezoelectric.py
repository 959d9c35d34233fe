"""The charge that leaks from a piezoelectric transducer."""

import numpy as np

from ..signals.sampling import Trace


def leaked(reading: Trace, time_constant_s: float, from_s: float) -> Trace:
    """What must be added to the reading to give the pressure.

    The reading y follows dy/dt = dp/dt - y/τ, so p = y + ∫y dt/τ. Before `from_s` there is only noise to add up.
    """
    first = reading.index(from_s)
    burning, lost_bar = reading.values[first:], np.zeros(len(reading))
    lost_bar[first:] = (np.cumsum(burning) - burning / 2) * (reading.step_s / time_constant_s)
    return reading.with_values(lost_bar)
