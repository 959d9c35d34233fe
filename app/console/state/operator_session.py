"""Who has control of the rig. Every command from a browser passes through here, and is checked here."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass

from ....acquisition import Command, Controller, Refused, State, Status
from .analysis_gate import AnalysisGate

SILENCE_LIMIT_S = 3.0
ANSWER_WITHIN_S = 30.0  # after which a request for control is granted, so that a forgotten tab locks nobody out
STALL_S = 5.0  # the sequence gives a new status at least five times a second
_WATCH_PERIOD_S = 0.05


@dataclass(eq=False)
class Viewer:
    """One open page. `tab` outlives a reload; `browser` is shared by a browser's tabs."""

    browser: str
    place: str
    tab: str | None = None  # known once it connects
    connected: bool = False
    shown_s: float = -math.inf  # when the newest state that it is known to have drawn was sent


class OperatorSession:
    """Any thread may call any method. With no `controller`, control only decides who may edit the archive."""

    def __init__(
        self,
        controller: Controller | None,
        silence_limit_s: float = SILENCE_LIMIT_S,
        now: Callable[[], float] = time.monotonic,
    ) -> None:
        self.controller, self.silence_limit_s, self.now = controller, silence_limit_s, now
        self.holder: Viewer | None = None
        self.asker: Viewer | None = None
        self.closed = False
        self._asked_s = 0.0
        self._armed_from: Viewer | None = None
        self.arming = False  # ARM is pressed, and the sequence has not yet taken it
        self._tabs_seen: set[str] = set()
        self._latest: tuple[Status | None, float] = (None, now())
        self._lock = threading.RLock()
        self.gate = AnalysisGate(self._rig_is_busy)

    def arrive(self, viewer: Viewer, tab: str) -> None:
        """A reloaded tab keeps control, and a new one gets it if it is free. A watcher has to ask."""
        with self._lock:
            viewer.tab, viewer.connected = tab, True
            free = self.holder is None or not self.holder.connected
            if self._is_holders_tab(viewer) or (free and tab not in self._tabs_seen):
                self._give_to(viewer)
            self._tabs_seen.add(tab)

    def leave(self, viewer: Viewer) -> None:
        with self._lock:
            viewer.connected = False
            if viewer is self._armed_from:  # even if it is back at once
                self._armed_from = None
            if viewer is self.asker:
                self.asker = None

    def hear(self, viewer: Viewer, shown_s: float) -> None:
        if viewer.shown_s < shown_s <= self.now():
            viewer.shown_s = shown_s

    def controls(self, viewer: Viewer) -> bool:
        return viewer is self.holder and viewer.connected

    def may_edit(self, viewer: Viewer) -> bool:
        """Any tab of the controlling browser may change the archive, and anyone may while control is free."""
        holder = self.holder
        return holder is None or not holder.connected or holder.browser == viewer.browser

    def ask_for_control(self, viewer: Viewer) -> None:
        """It passes at once if it is free, or held by another tab of the same browser."""
        with self._lock:
            if not viewer.connected or viewer is self.holder:
                return
            self._refuse_while_live()
            if self.may_edit(viewer):
                self._give_to(viewer)
            elif self.asker is None:
                self.asker, self._asked_s = viewer, self.now()
            elif self.asker is not viewer:
                raise Refused("another browser has asked for control already.")

    def answer(self, viewer: Viewer, *, hand_over: bool) -> None:
        with self._lock:
            self.require_control(viewer)
            if hand_over and self.asker:
                self._refuse_while_live()
                self._give_to(self.asker)
            self.asker = None

    @property
    def seconds_to_answer(self) -> float:
        return max(0.0, self._asked_s + ANSWER_WITHIN_S - self.now())

    def require_control(self, viewer: Viewer) -> None:
        if self.closed:
            raise Refused("the console is closing.")
        if not self.controls(viewer):
            raise Refused("this page only watches. Take control first.")

    def rig_for(self, viewer: Viewer) -> Controller:
        self.require_control(viewer)
        if self.controller is None:
            raise Refused("this console has no rig.")
        return self.controller

    def command(
        self, viewer: Viewer, command: Command, *, step: int | None, shown_s: float, percent: float | None = None
    ) -> None:
        """Wait for the sequence to carry it out. `step` and `shown_s` are of the state that the person clicked on."""
        with self._lock:
            controller = self.rig_for(viewer)
            if command is Command.DISARM:  # never too late
                step = None
            elif not 0 <= self.now() - shown_s <= self.silence_limit_s:
                # A browser keeps the clicks made while it is cut off, and sends them all when it is back.
                raise Refused(f"cannot {command}: the page was out of date. Look again, then repeat it.")
            elif step is None and not controller.status.at_rest:
                raise Refused(f"cannot {command}: the sequence has moved on to another step.")
            if command is Command.FIRE and controller.status.live and (why := self._unattended()):
                raise Refused(f"cannot fire: {why}.")
            if command is Command.ARM and self.arming:
                raise Refused("ARM has been pressed already.")
            if arming := command is Command.ARM and not self._live:
                self._armed_from, self.arming = viewer, True
                self.hear(viewer, shown_s)
        try:
            controller.send(command, step=step, percent=percent)
        finally:
            if arming:
                self.arming = False

    def sequence_is_silent(self) -> bool:
        """Whether its status has stopped coming, so that what a screen shows of the rig cannot be trusted."""
        if self.controller is None:
            return False
        if (status := self.controller.status) is not self._latest[0]:
            self._latest = (status, self.now())
        return self.now() - self._latest[1] > STALL_S or not self.controller.running

    def abort(self, reason: str) -> None:
        """Needs no control, since it can only withhold ignition. It takes no lock, so a signal handler may call it."""
        if self.controller:
            self.controller.abort(reason)

    def close(self, reason: str) -> None:
        self.closed = True
        self.abort(reason)

    def check(self) -> None:
        """Disarm a rig that nobody is watching, and grant a request that nobody answers."""
        controller = self.controller
        if controller and Command.DISARM in controller.status.commands and (why := self._unattended()):
            with contextlib.suppress(Refused):  # it has just left the armed states by itself
                controller.send(Command.DISARM, reason=f"disarmed, because {why}")
        with self._lock:
            if self._live:
                self.asker = None
            elif self.asker and self.seconds_to_answer == 0:
                self._give_to(self.asker)

    @contextlib.contextmanager
    def watched(self) -> Generator[None]:
        """Keep checking on a thread of its own, so that a stalled web server disarms the rig too."""
        done = threading.Event()

        def watch() -> None:
            try:
                while not done.wait(_WATCH_PERIOD_S):
                    self.check()
            finally:
                self.close("the console was closed")

        thread = threading.Thread(target=watch, name="ventlab session")
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def _unattended(self) -> str | None:
        viewer = self._armed_from
        if viewer is None or not self.controls(viewer):
            return "the controlling page was closed, reloaded or cut off"
        if self.now() - viewer.shown_s > self.silence_limit_s:
            return f"the controlling page was hidden, or did not answer, for {self.silence_limit_s:g} s"
        return None

    @property
    def _live(self) -> bool:
        return self.arming or bool(self.controller and self.controller.status.live)

    def _rig_is_busy(self) -> bool:
        return self._live or bool(self.controller and self.controller.status.state is State.SAVING)

    def _refuse_while_live(self) -> None:
        if self._live:
            raise Refused("control cannot change hands while the rig is armed.")

    def _is_holders_tab(self, viewer: Viewer) -> bool:
        return self.holder is not None and (self.holder.browser, self.holder.tab) == (viewer.browser, viewer.tab)

    def _give_to(self, viewer: Viewer) -> None:
        if not self._is_holders_tab(viewer):
            self.asker = None
        self.holder = viewer
