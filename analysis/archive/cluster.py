"""The same tasks on a Dask cluster, whose workers see the archive and the output folder under the same paths."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, cast

from ...rigs import VentlabError
from ...rigs.extras import require
from ..result.result import ANALYSIS_VERSION
from .processing import Task, process
from .workers import Finished, stopped

if TYPE_CHECKING:
    from distributed import Client

TIMEOUT_S = 10
_IN_FLIGHT = 500  # tasks: enough for a large cluster, and the scheduler's memory stays flat


@contextmanager
def connected(address: str) -> Generator["Client"]:
    require("distributed", "dask", "--scheduler")
    from distributed import Client

    try:
        client = Client(address, timeout=TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise VentlabError(
            f"no Dask scheduler answers at {address}. Give the address that it printed, such as tcp://HOST:8786, "
            "or drop --scheduler."
        ) from error
    with client:
        yield client


def check_workers(client: "Client", folder: str) -> None:
    """Refuse a cluster that would wait for ever, give other numbers, or write where nobody looks."""
    try:
        client.wait_for_workers(1, timeout=TIMEOUT_S)
    except TimeoutError as error:
        raise VentlabError("the Dask cluster has no workers. Start some, or drop --scheduler.") from error
    try:
        versions = _answers(client, _version)
    except Exception as error:
        raise VentlabError(f"a Dask worker cannot run ventlab ({error}). Install this ventlab on each.") from error
    if set(versions) != {ANALYSIS_VERSION}:
        raise VentlabError("a Dask worker has another version of ventlab's analysis. Install this ventlab on each.")
    if not all(_answers(client, os.path.isdir, folder)):
        raise VentlabError(f"a Dask worker cannot see {folder}. Choose an --out on a disk that all of them share.")


def on_cluster(tasks: Sequence[Task], client: "Client") -> Finished:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker, as_completed

    waiting = enumerate(tasks)
    positions = {}
    running = as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for position, task in islice(waiting, count):
            future = client.submit(process, _absolute(task), pure=False)
            positions[future.key] = position
            running.add(future)

    submit(_IN_FLIGHT)
    for future in running:
        position = positions.pop(future.key)
        try:
            entry = replace(future.result(), slot=tasks[position].slot)
        except KilledWorker:
            entry = stopped(tasks[position])
        except (CancelledError, OSError) as error:
            raise VentlabError("the Dask scheduler was lost. Run the same command again to carry on.") from error
        submit(1)
        yield position, entry


def _answers(client: "Client", question: Callable[..., object], *arguments: str) -> list[object]:
    """One from each worker."""
    return list(cast("dict[str, object]", client.run(question, *arguments)).values())


def _version() -> int:
    return ANALYSIS_VERSION


def _absolute(task: Task) -> Task:
    """A worker has a working folder of its own."""
    job = replace(task.job, paths=tuple(path.absolute() for path in task.job.paths))
    return replace(task, job=job, slot=replace(task.slot, folder=task.slot.folder.absolute()))
