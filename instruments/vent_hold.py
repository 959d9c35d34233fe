"""The vent hold: from the moment a spark is possible until the burn is surely over, the gate valve is not shut.

It lives in the lines themselves, real and simulated, so that no caller can get round it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from ..rigs import Rig
from .interfaces import Clock, Outputs

# A flame at its lean limit burns at about 0.05 m/s, and the expanding gas carries it along four times as fast.
SLOWEST_FLAME_M_S = 0.2
# Even in a small vessel, the relay must drop out, the ignition box discharge, and the gas drawn back in burn.
SHORTEST_DEFAULT_HOLD_S = 3.0


def default_vent_hold_s(rig: Rig) -> float:
    """Time for the slowest flame to cross the vessel."""
    crossing_m = max(rig.vessel.axis_m, rig.vessel.volume_m3 ** (1 / 3))
    return max(SHORTEST_DEFAULT_HOLD_S, crossing_m / SLOWEST_FLAME_M_S)


def vent_hold_s(rig: Rig) -> float:
    """A rig file that asks for a longer record expects a longer burn, so the hold is never shorter than that."""
    return max(rig.procedure.vent_hold_s or default_vent_hold_s(rig), rig.procedure.post_trigger_s or 0.0)


class VentHold:
    """Counted on the clock and not from the spark signal, which a card delivers late or never."""

    def __init__(self, rig: Rig, clock: Clock) -> None:
        self._clock, self._hold_s = clock, vent_hold_s(rig)
        self._permit_may_be_high = False
        self._until_s = -math.inf
        self.valve_open = False  # as last driven

    @property
    def left_s(self) -> float:
        if not self.valve_open:
            return 0.0
        return self._hold_s if self._permit_may_be_high else max(0.0, self._until_s - self._clock.now())

    def restart(self) -> None:
        self._until_s = self._clock.now() + self._hold_s

    def write(self, outputs: Outputs, send: Callable[[Outputs], None]) -> None:
        """Send these outputs to the card, but with the valve left open while it is held."""
        # A write that fails may still have reached the card. So "high" is noted before it, and "low" only after it.
        self._permit_may_be_high |= outputs.permit
        valve = outputs.valve or self.left_s > 0
        self.valve_open |= valve
        send(replace(outputs, valve=valve))
        self.valve_open = valve
        if self._permit_may_be_high and not outputs.permit:
            self.restart()
            self._permit_may_be_high = False

    def wait(self) -> None:
        """Until the hold is over. The permit must have been written low."""
        while self.valve_open and (left_s := self._until_s - self._clock.now()) > 0:
            self._clock.sleep(max(left_s, 1e-3))
