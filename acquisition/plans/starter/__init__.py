"""Commented rig and plan files for a laboratory to start from."""

import os
from pathlib import Path

from ....rigs import VentlabError
from ....traces.safe_write import write_whole

NAMES = ("rig.toml", "plan.toml")


def write_starter_files(folder: Path) -> list[Path]:
    """Write both files or, if either is there already, neither."""
    paths = [folder / name for name in NAMES]
    if taken := [str(path) for path in paths if os.path.lexists(path)]:
        raise VentlabError(f"{' and '.join(taken)}: already there, so nothing was written. Give another folder.")
    for path in paths:
        write_whole(path, Path(__file__).with_name(path.name).read_bytes(), replace=False)
    return paths
