"""The firing sequence on a thread of its own, which guards the outputs. It waits on no disk, screen or browser."""

import contextlib
import math
import queue
import threading
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path

from ...instruments import Bench, open_bench, simulated_bench
from ...instruments.interfaces import Clock
from ...rigs import Conditions, VentlabError
from ..capture.rig_lock import hold_folder, hold_rig
from ..capture.shot_folder import Store
from ..plans.forecast import Forecast
from ..plans.plan import Plan
from ..simulation.rehearsal import Rehearsal
from .sequence import Sequence
from .states import AT_REST, Command, Refused, State
from .status import Status

LIVE_PERIOD_S = 0.02
SLOW_PERIOD_S = 0.2

_Request = tuple[Callable[[], None], Future[None]]


class Controller:
    """Read `status` and call any method from any thread. `control` makes one."""

    def __init__(
        self, sequence: Sequence, clock: Clock, rehearsal: Rehearsal | None, *, unattended: bool, speed: float
    ) -> None:
        self._sequence, self._clock, self._unattended, self._speed = sequence, clock, unattended, speed
        self._requests: queue.SimpleQueue[_Request | None] = queue.SimpleQueue()
        self._aborts: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._bell = threading.Lock()  # released to wake the loop
        self._closing = False
        self.rehearsal = rehearsal  # a simulated rig's switches and faults
        self.failure: BaseException | None = None  # what stopped the loop, if something did
        self.status: Status = sequence.status()
        self._thread = threading.Thread(target=self._run, name="ventlab sequence")
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def send(
        self,
        command: Command | str,
        *,
        step: int | None = None,
        reason: str | None = None,
        percent: float | None = None,
    ) -> None:
        """Wait until the sequence has carried out a command, and `status` shows it. Raises Refused, with the reason.

        Pass the `step_number` that the person saw as `step`. `reason` is recorded for a disarm, abandon or abort.
        Where the status `wants_reading`, a tick needs the analyser's reading as `percent`.
        """
        if command not in tuple(Command):
            raise Refused(f'"{command}" is no command. Use one of: {", ".join(self.status.commands)}.')
        if command == Command.ABORT:
            self.abort(reason or "aborted by the operator")
            with contextlib.suppress(Refused):  # only to wait for it
                self._ask(lambda: None)
        else:
            self._ask(partial(self._sequence.do, Command(command), step=step, reason=reason, percent=percent))

    def abort(self, reason: str) -> None:
        """Goes ahead of every other command and returns at once, so a signal handler may call it."""
        self._aborts.put(reason)
        self._post(None)

    def change_operator(self, name: str) -> None:
        self._ask(partial(self._sequence.change_operator, name))

    def close(self) -> None:
        """Abort any test under way, and wait until the vent's hold is over and the data is saved."""
        self._closing = True
        self.abort("the program was closed")
        while self.running:
            with contextlib.suppress(KeyboardInterrupt):  # Ctrl-C must not cut the shutdown short
                self._thread.join(0.1)

    def _post(self, request: _Request | None) -> None:
        """Takes no lock, so a signal handler may call it in the middle of another call."""
        self._requests.put(request)
        with contextlib.suppress(RuntimeError):  # rung already
            self._bell.release()

    def _ask(self, action: Callable[[], None]) -> None:
        answer: Future[None] = Future()
        self._post((action, answer))
        while not wait([answer], SLOW_PERIOD_S).done:
            if not self.running:
                raise Refused("the sequence has stopped. Start ventlab again.")
        answer.result()

    def _run(self) -> None:
        try:
            self._loop()
        except BaseException as error:
            self._sequence.make_safe()
            self.failure = error
            # One try at saving; if that fails too, the journal is left for `ventlab recover`.
            with contextlib.suppress(Exception):
                self._closing, self._unattended = True, False
                self.abort(f"ventlab failed: {error!r}")
                self._loop()
        finally:
            self._sequence.close()

    def _loop(self) -> None:
        while not (self._closing and self._sequence.state in AT_REST):
            request = self._wait()
            aborted = self._take_aborts()
            if request:
                self._answer(*request, overtaken=aborted or self._closing)
            self._sequence.step()
            self._publish()
            if self.rehearsal and self._unattended:
                self.rehearsal.command(self._sequence, self.status)
                self._publish()

    def _wait(self) -> _Request | None:
        """One period, or until a request comes. Simulated time runs fast, but never while a person is to act."""
        status = self.status
        period_s = LIVE_PERIOD_S if status.live or status.state is State.SAVING else SLOW_PERIOD_S
        for_person = status.at_rest or (status.waits_for_person and not self._unattended)
        # Not SimpleQueue.get(timeout): in Python 3.11 it waits for ever if this thread is held up past the timeout.
        if self._requests.empty():
            self._bell.acquire(timeout=period_s / (1 if self._clock.real_time or for_person else self._speed))
        request = None if self._requests.empty() else self._requests.get_nowait()
        if not (request or self._clock.real_time):
            self._clock.sleep(period_s)
        return request

    def _take_aborts(self) -> bool:
        aborted = False
        while not self._aborts.empty():
            self._sequence.do(Command.ABORT, reason=self._aborts.get_nowait())
            self._publish()
            aborted = True
        return aborted

    def _answer(self, action: Callable[[], None], answer: Future[None], *, overtaken: bool) -> None:
        try:
            if overtaken:
                raise Refused("an abort came first.")
            action()
        except Refused as refusal:
            self._publish()
            answer.set_exception(refusal)
        else:
            self._publish()
            answer.set_result(None)

    def _publish(self) -> None:
        status = self._sequence.status()
        self.status = self.rehearsal.work(status) if self.rehearsal else status


@contextlib.contextmanager
def control(
    plan: Plan,
    folder: Path,
    *,
    operator: str,
    simulate: bool = False,
    faults: Iterable[str] = (),
    unattended: bool = False,
    speed: float = math.inf,
    forecasts: Mapping[Conditions, Forecast] | None = None,
    bench: Bench | None = None,
) -> Generator[Controller]:
    """Take hold of the plan's rig and its folder of shots. Leaving the block aborts, saves, and lets go of both.

    With `simulate`, simulated hands do the manual work at up to `speed` times real time, and with `unattended` they
    also tick, arm and fire. `forecasts` come from `review_plan`. `bench` takes the place of the rig's own instruments.
    """
    faults, simulate = tuple(faults), bench.simulated if bench else simulate
    if (faults or unattended) and not simulate:
        raise VentlabError("faults and unattended firing are for a simulated rig only. Add --simulate.")
    with contextlib.ExitStack() as held:
        if not simulate:
            held.enter_context(hold_rig(plan.rig))
        bench = held.enter_context(bench or (simulated_bench if simulate else open_bench)(plan.rig))
        held.enter_context(hold_folder(folder))
        rehearsal = Rehearsal(bench.world, folder, faults) if bench.world else None
        store = rehearsal.store if rehearsal else Store(folder, simulated=False)
        sequence = Sequence(bench, plan, store, operator, forecasts or {})
        controller = Controller(sequence, bench.clock, rehearsal, unattended=unattended, speed=speed)
        held.callback(controller.close)
        yield controller
    if controller.failure:
        raise controller.failure
