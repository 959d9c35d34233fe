"""The one thread that writes a run's files, so that a slow disk holds up neither the interlocks nor the card."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ...instruments.interfaces import Clock

T = TypeVar("T")


class DiskWorker:
    """Jobs are done in the order given. Simulated time serves one thread, so there each is done at once."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._thread = ThreadPoolExecutor(1, "ventlab disk")

    def submit(self, job: Callable[[], T]) -> Future[T]:
        if self._clock.real_time:
            return self._thread.submit(job)
        done: Future[T] = Future()
        done.set_result(job())
        return done

    def finish(self) -> None:
        """Wait for the jobs that are left."""
        self._thread.shutdown()
