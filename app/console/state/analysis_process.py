"""Reading and analysing in other processes, so that the interpreter which guards the rig is never held up by them.

A workbook or a long table holds every thread of its process for seconds, and cannot be interrupted.
"""

import contextlib
import itertools
import logging
import multiprocessing
import signal
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from ....rigs import VentlabError

Made = TypeVar("Made")
Held = TypeVar("Held")

_KEYS = itertools.count()
_HELD: dict[int, Any] = {}  # in an analysis process: the object behind each Kept


class ProcessStopped(VentlabError):
    def __init__(self) -> None:
        super().__init__("the process that analyses shots was stopped. Memory may have run out. Reload the page.")


class AnalysisProcess:
    """Does one job at a time, in the order given. It starts at its first job, and again after it has been stopped.

    ProcessPoolExecutor is not used, because it can neither end a job that is under way nor start again.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._queue = ThreadPoolExecutor(1, name)
        self._running: tuple[BaseProcess, Any] | None = None
        self._closed = False

    def submit(self, work: Callable[..., Made], *arguments: Any) -> Future[Made]:
        """The work, its arguments and its answer must pickle. Any failure is a VentlabError."""
        return self._queue.submit(self._ask, work, arguments)

    def close(self) -> None:
        """End it at once, with the job that it is doing."""
        self._closed = True
        if running := self._running:
            running[0].kill()

    def _ask(self, work: Callable[..., Made], arguments: tuple[Any, ...]) -> Made:
        if self._closed:
            raise VentlabError("the console is closing.")
        process, pipe = self._running if self._running and self._running[0].is_alive() else self._start()
        try:
            pipe.send((work, arguments))
            answer, problem = pipe.recv()
        except (EOFError, OSError):
            process.kill()
            process.join()
            raise ProcessStopped from None
        if problem is not None:
            raise VentlabError(problem)
        return answer

    def _start(self) -> tuple[BaseProcess, Any]:
        context = multiprocessing.get_context("spawn")  # a fork would inherit the card, and other threads' locks
        ours, theirs = context.Pipe()
        with theirs:
            process = context.Process(target=_serve, args=[theirs], name=self._name, daemon=True)
            process.start()
        self._running = process, ours
        if self._closed:
            process.kill()
        return self._running


class Kept(Generic[Held]):
    """An object that stays in an analysis process with its samples, so that only small answers cross over.

    It is made at the first call. If the process is stopped, it is made again only if it `holds_no_changes`.
    """

    def __init__(
        self, process: AnalysisProcess, make: Callable[..., Held], *arguments: Any, holds_no_changes: bool = False
    ) -> None:
        self._process, self._key, self._holds_no_changes = process, next(_KEYS), holds_no_changes
        self._recipe: tuple[Callable[..., Held], tuple[Any, ...]] | None = make, arguments

    def submit(self, method: Callable[..., Made], *arguments: Any) -> Future[Made]:
        """`method` is given the object, and then the arguments."""
        recipe, self._recipe = self._recipe, self._recipe if self._holds_no_changes else None
        return self._process.submit(_call_held, self._key, recipe, method, arguments)

    def release(self) -> None:
        self._process.submit(_release, self._key)


def _call_held(key: int, recipe: Any, method: Callable[..., Made], arguments: tuple[Any, ...]) -> Made:
    if key not in _HELD:
        if recipe is None:
            raise ProcessStopped
        _HELD[key] = recipe[0](*recipe[1])
    return method(_HELD[key], *arguments)


def _release(key: int) -> None:
    _HELD.pop(key, None)


def _serve(pipe: Connection) -> None:
    """Until the console has gone. Ctrl-C reaches this process too, but only the console acts on it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(*pipe.recv()))


def _attempt(work: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, str | None]:
    """A fault of ventlab's own becomes a message too, so that no page is left waiting for ever."""
    try:
        return work(*arguments), None
    except VentlabError as error:
        return None, str(error)
    except Exception as error:
        logging.getLogger(__name__).exception("an analysis failed")
        return None, f"ventlab itself failed ({type(error).__name__}: {error}). Please report it, with the file."


# Each has its own queue, so that the operator waits for no reviewer, and no reviewer for a whole archive.
FIRED_SHOTS = AnalysisProcess("ventlab fired shots")
REVIEWS = AnalysisProcess("ventlab reviews")
ARCHIVE = AnalysisProcess("ventlab archive")
