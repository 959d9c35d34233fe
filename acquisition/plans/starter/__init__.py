"""Commented rig and plan files for a laboratory to start from, in a folder for each kind of rig.

It imports traces and rigs.
"""

import os
from pathlib import Path

from ....rigs import VentlabError
from ....traces.safe_write import write_whole

NAMES = ("rig.toml", "plan.toml")
STARTERS = {
    "leeds-10l": "a small vessel with a gate valve, filled by partial pressures",
    "fm-8m3": "a large vessel with no gate valve, filled against a gas analyser",
}


def write_starter_files(folder: Path, like: str = "leeds-10l") -> list[Path]:
    """Write a rig file and a plan like those of one of the `STARTERS`. If either is there already, write neither."""
    if (starter := like.strip().lower()) not in STARTERS:
        choices = " or ".join(f"{name} ({kind})" for name, kind in STARTERS.items())
        raise VentlabError(f'there is no starter rig named "{like}". Use {choices}.')
    paths = [folder / name for name in NAMES]
    if taken := [str(path) for path in paths if os.path.lexists(path)]:
        raise VentlabError(f"{' and '.join(taken)}: already there, so nothing was written. Give another folder.")
    for path in paths:
        write_whole(path, (Path(__file__).parent / starter / path.name).read_bytes(), replace=False)
    return paths
