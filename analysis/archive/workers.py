"""Sharing tasks among this computer's cores. This process is a worker too, so none is waited for while it starts."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from .job import stamp
from .processing import Entry, Task, fail, process

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Finished = Generator[tuple[int, Entry]]  # a task's position and its entry, in any order
Work = Callable[[Task], Entry]

# Rough costs on one core. Only their ratios count.
_START_S, _SHOT_S, _BYTE_S = 0.5, 0.03, 1e-8
_DRAWING_START_S, _DRAWING_S = 0.7, 0.8
_QUEUED_A_WORKER = 3  # tasks, so that none waits while this process is busy with its own
_GC_THRESHOLD = 50_000  # as the command sets it, which a spawned worker does not inherit
_MOST_WORKERS = 61  # Windows' limit
_GLIBC_TRIM_THRESHOLD, _GLIBC_MMAP_THRESHOLD = -1, -3


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def keep_freed_memory() -> None:
    """For a process that does nothing but a batch. It cannot be undone, so a notebook's process is left alone."""
    if sys.platform == "linux":
        import ctypes

        # glibc hands every large array back to the system, and faulting them in again costs a fifth of a batch.
        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_GLIBC_MMAP_THRESHOLD, 32 << 20)
            mallopt(_GLIBC_TRIM_THRESHOLD, 256 << 20)


def workers_worth_starting(tasks: Sequence[Task], available: int) -> int:
    """This process included. Each must get at least as much work as its start-up costs."""
    drawing = any(task.wanted.report or task.wanted.figures for task in tasks)
    size = sum(sum(stamp(path)[:1]) for task in tasks for path in task.job.paths)
    work_s = len(tasks) * (_SHOT_S + drawing * _DRAWING_S) + size * _BYTE_S
    return max(1, min(available, int(work_s / (_START_S + drawing * _DRAWING_START_S))))


def on_this_computer(tasks: Sequence[Task], workers: int | None = None, work: Work = process) -> Finished:
    helpers = min(workers or workers_worth_starting(tasks, cores()), len(tasks), _MOST_WORKERS) - 1
    waiting = deque(enumerate(tasks))
    fruitless = 0
    while helpers > 0 and waiting and fruitless < 2:  # where workers cannot run at all, carry on without them
        lost: list[int] = []
        helped = yield from _share(waiting, lost, helpers, work)
        fruitless = 0 if helped else fruitless + 1
        for position in sorted(lost):
            yield position, _alone(tasks[position], work)
    for position, task in waiting:
        yield position, work(task)


def stopped(task: Task) -> Entry:
    return fail(
        task,
        f"{task.job.name}: the process analysing this shot was stopped, and again on a second try. "
        "If memory ran out, close other programs or add --workers 1; then run the same command again.",
    )


def _share(
    waiting: deque[tuple[int, Task]], lost: list[int], helpers: int, work: Work
) -> Generator[tuple[int, Entry], None, bool]:
    """Until the tasks run out or a worker dies. Returns whether any worker finished a task."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait

    running: dict[Future[Entry], int] = {}
    helped = broken = False
    with _pool(helpers) as pool:
        while running or (waiting and not broken):
            # Queues shorten towards the end, so that all finish together.
            while not broken and len(running) < min(helpers * _QUEUED_A_WORKER, helpers * (len(waiting) - 1)):
                try:
                    running[_submit(pool, work, waiting[0][1])] = waiting[0][0]
                    waiting.popleft()
                except (BrokenExecutor, OSError):
                    broken = True
            if waiting and not broken:
                position, task = waiting.popleft()
                yield position, work(task)
            else:
                wait(running, return_when=FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:
                position = running.pop(future)
                if isinstance(future.exception(), BrokenExecutor):
                    broken = True
                    lost.append(position)
                else:
                    helped = True
                    yield position, future.result()
    return helped


def _alone(task: Task, work: Work) -> Entry:
    """A dead worker takes its pool's tasks with it. Trying each in a process of its own finds the one at fault."""
    from concurrent.futures import BrokenExecutor

    try:
        with _pool(1) as pool:
            return _submit(pool, work, task).result()
    except BrokenExecutor:
        return stopped(task)


@contextmanager
def _pool(size: int) -> Generator["ProcessPoolExecutor"]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(size, get_context(_start_method()), _start_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _start_method() -> str:
    """A forked worker need not import again. But Windows cannot fork, and a process that has threads can deadlock."""
    alone = sys.platform == "linux" and len(list(Path("/proc/self/task").glob("*"))) == 1
    return "fork" if alone else "spawn"


def _submit(pool: "ProcessPoolExecutor", work: Work, task: Task) -> "Future[Entry]":
    """Submitting may start a worker, which inherits a blocked Ctrl-C and so cannot be caught half imported."""
    if not hasattr(signal, "pthread_sigmask"):
        return pool.submit(work, task)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(work, task)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    keep_freed_memory()
    gc.set_threshold(_GC_THRESHOLD)
    gc.freeze()  # or the parent waits while the collector walks every import at exit
