"""The twin of the interlock's digital lines."""

from contextlib import suppress

from ..interfaces import SAFE, Identity, Inputs, InstrumentError, Outputs, WatchdogExpired
from ..permits import check_outputs
from ..vent_hold import VentHold
from .world import World


class SimulatedLines:
    def __init__(self, world: World) -> None:
        self._world = world
        self._wiring = world.rig.wiring.lines
        self._hold = VentHold(world.rig, world.clock)
        self._watched = False

    @property
    def can_fire(self) -> bool:
        return self._wiring.fire is not None

    @property
    def vent_held_s(self) -> float:
        return self._hold.left_s

    def identity(self) -> Identity:
        return {"model": "simulated lines", "watchdog_s": self._wiring.watchdog_s}

    def read(self) -> Inputs:
        self._reach_card()
        return self._world.inputs

    def write(self, outputs: Outputs) -> None:
        check_outputs(outputs, watched=self._watched, can_fire=self.can_fire)
        self._reach_card()
        if outputs != SAFE:
            self._refuse_if_expired()
        self._hold.write(outputs, self._world.drive)
        if outputs.permit:
            self.hold_vent()

    def hold_vent(self) -> None:
        self._hold.restart()
        self._reach_card()
        self._world.on_expiry = Outputs(valve=self._hold.valve_open)

    def start_watchdog(self) -> None:
        self.stop_watchdog()
        self._world.on_expiry = SAFE
        self._world.set_watchdog(self._wiring.watchdog_s)
        self._watched = True

    def feed_watchdog(self) -> None:
        if not self._watched:
            raise InstrumentError("the watchdog is not running. Start it first.")
        self._reach_card()
        self._refuse_if_expired()
        self._world.set_watchdog(self._wiring.watchdog_s)

    def stop_watchdog(self) -> None:
        self._watched = False
        self.write(SAFE)
        self._hold.wait()
        self._world.set_watchdog(None)
        self.write(SAFE)

    def close(self) -> None:
        with suppress(InstrumentError):  # out of reach: the watchdog is left running, and drops the permit
            self.stop_watchdog()

    def _reach_card(self) -> None:
        if "daq-unplugged" in self._world.faults:
            raise InstrumentError("interlock lines: the card does not answer. Check its cable and its power.")

    def _refuse_if_expired(self) -> None:
        if self._world.watchdog_expired:
            raise WatchdogExpired("interlock lines: the watchdog was not fed in time, and has dropped the permit.")
