"""Keeping two processes off one rig. The system lets go of a lock when its process dies."""

import os
import re
import tempfile
from collections.abc import Generator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...instruments.inputs import device_of
from ...rigs import Rig, VentlabError
from ...traces.safe_write import write_error

_FOLDER_LOCK = ".ventlab.lock"


@contextmanager
def hold(path: Path, taken: str) -> Generator[None]:
    """Hold the lock file at `path`, or raise a VentlabError that says `taken`."""
    from filelock import FileLock, Timeout

    lock = FileLock(path, mode=0o666, thread_local=False)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        # On Windows, a lock file that another user's crash has left behind looks just the same.
        raise VentlabError(f"{taken} If none is running, delete {path}." if os.name == "nt" else taken) from None
    except OSError as error:
        raise write_error(path, error) from error
    try:
        yield
    finally:
        lock.release()


@contextmanager
def hold_rig(rig: Rig) -> Generator[None]:
    """Hold each of the rig's cards, so that two rig files for the same hardware exclude each other too."""
    wired = [sensor.channel for sensor in rig.sensors] + [item.line for item in rig.wiring.lines.outputs.values()]
    cards = {device_of(channel).casefold() for channel in wired if channel}
    # On Windows each user has a temporary folder of their own; ProgramData is shared.
    folder = Path(os.environ.get("PROGRAMDATA") or tempfile.gettempdir())
    taken = f"rig {rig.name} is in use by another ventlab process. Finish or close that one first."
    with ExitStack() as held:
        for card in sorted(cards or {rig.name.casefold()}):
            held.enter_context(hold(folder / f"ventlab-rig-{re.sub(r'[^a-z0-9]', '-', card)}.lock", taken))
        yield


def can_hold_folder(folder: Path) -> bool:
    """By trying, since on Windows os.access calls every folder writable."""
    try:
        (folder / _FOLDER_LOCK).open("ab").close()
    except OSError:
        return False
    return True


@contextmanager
def hold_folder(folder: Path) -> Generator[None]:
    """Hold a folder of shots: its numbering, its logbook and its journals have one writer."""
    taken = (
        f"{folder}: the rig is in use by another ventlab process, which writes here. Finish or close that one first."
    )
    with hold(folder / _FOLDER_LOCK, taken):
        yield
