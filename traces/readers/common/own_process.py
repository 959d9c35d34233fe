"""Running a maker's library in a process of its own, because a damaged file can crash its compiled code.

The library sees only a copy of the file in a temporary folder, so it cannot write beside the data either.
"""

import pickle
import re
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ....rigs import VentlabError
from ....rigs.extras import require
from ... import limits
from .binary import damaged

_PATIENCE_S = 300  # several times what a file at the limits needs


def check_installed(module: str, extra: str, kind: str) -> None:
    """Without the second that importing it would take."""
    if not find_spec(module):
        require(module, extra, f"reading {kind} files")


def extracted(program: Path, data: bytes, copy_name: str, kind: str) -> dict[str, Any]:
    """What `program` finds in the file.

    It is run with the copy's name, the most channels and the most samples. It pickles plain values and arrays into
    the file "found"; their "size" is the counts of channels and of samples. It imports nothing of ventlab.
    """
    command = [sys.executable, "-P", program, copy_name, str(limits.MAX_CHANNELS), str(limits.MAX_SAMPLES)]
    try:
        with tempfile.TemporaryDirectory(prefix="ventlab-", ignore_cleanup_errors=True) as folder:
            Path(folder, copy_name).write_bytes(data)
            done = subprocess.run(command, cwd=folder, input=b"", capture_output=True, timeout=_PATIENCE_S, check=False)
            if done.returncode:
                said = re.findall(r"^[\w.]*(?:Error|Exception):.*", done.stderr.decode(errors="replace"), re.MULTILINE)
                raise damaged(kind, f"its library stopped{f' with {said[0].strip()[:200]}' if said else ''}")
            with Path(folder, "found").open("rb") as file:
                found = pickle.load(file)
    except subprocess.TimeoutExpired as error:
        raise damaged(kind, f"its library did not finish in {_PATIENCE_S} s") from error
    except OSError as error:
        raise VentlabError(
            f"a temporary copy could not be used ({error}). Make room in the temporary folder."
        ) from error
    limits.check_size(*found["size"])
    return found
