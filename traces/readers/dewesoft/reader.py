"""Dewesoft's library opens only files on a disk, so it is given a copy in a temporary folder."""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from datetime import datetime
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ....rigs import VentlabError
from ....rigs.extras import require
from ... import limits
from ...hints import Hints
from ..common.binary import damaged, reading
from ..common.contents import Contents
from ..common.labels import unit_symbol
from ..common.moments import later
from ..common.timebase import Timebase, from_stamps
from ..workbook.cells import ZIP, has_member

_KIND = "Dewesoft"
_PATIENCE_S = 300  # a file at the limits takes under a minute


def is_dewesoft(data: bytes) -> bool:
    is_packed = data.startswith(ZIP) and has_member(data, "SETUP") and has_member(data, "DBDATA")
    return is_packed or data.startswith(b"MULTI_STREAM_FILE")


def read_dewesoft(data: bytes, hints: Hints) -> Contents:
    if not find_spec("dwdatareader"):
        require("dwdatareader", "dewesoft", "reading Dewesoft files")
    contents = Contents("dewesoft")
    with tempfile.TemporaryDirectory(prefix="ventlab-", ignore_cleanup_errors=True) as folder:
        found = _extracted(data, Path(folder))
        limits.check_size(*found["size"])
        began = later(datetime.fromisoformat(found["began"]), 0.0)
        for at, (name, unit, rate_hz) in enumerate(found["channels"]):
            stamps_s, values = np.load(Path(folder, f"{at}.npy"))
            if not len(values) or not np.isfinite(stamps_s).all():
                contents.leave_out(f'"{name}", which has no samples with times')
                continue
            own_times = Timebase(stamps_s=stamps_s, source="the file's time of each sample, in s")
            base = from_stamps(stamps_s, "s", hints) if rate_hz else own_times
            contents.add_signal(name, values.copy(), unit_symbol(unit), base, (0.0, 1.0), began)
    contents.leave_out(*(f'"{name}", which is no series of real numbers' for name in found["left_out"]))
    if unread := ", ".join(f'"{name}"' for name in found["unread"]):
        contents.warn(f"Dewesoft's library cannot decode these channels, which were left out: {unread}")
    return contents


def _extracted(data: bytes, folder: Path) -> dict[str, Any]:
    if data.startswith(ZIP):
        _check_packed(data)
    copy = "copy.dxz" if data.startswith(ZIP) else "copy.dxd"
    program, sizes = Path(__file__).with_name("extract.py"), (limits.MAX_CHANNELS, limits.MAX_SAMPLES)
    try:
        (folder / copy).write_bytes(data)
        done = subprocess.run(
            [sys.executable, "-P", program, copy, *map(str, sizes)],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE_S,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise damaged(_KIND, f"Dewesoft's library did not finish in {_PATIENCE_S} s") from error
    except OSError as error:
        raise VentlabError(f"a copy in {folder} could not be made or read ({error}). Make room there.") from error
    if done.returncode:
        said = re.findall(r"^[\w.]*Error.*", done.stderr.decode(errors="replace"), re.MULTILINE)
        raise damaged(_KIND, f"Dewesoft's library stopped{f' with {said[-1].strip()[:200]}' if said else ''}")
    return json.loads((folder / "found.json").read_text("utf-8"))


def _check_packed(data: bytes) -> None:
    """The library unpacks the file itself, so no name in it may be a path."""
    with reading(_KIND), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    if not all(re.fullmatch(r"\w+(\.\w+)?", member.orig_filename) for member in members):
        raise damaged(_KIND, "it holds a path, where only plain names belong")
    limits.check_unpacked(sum(member.file_size for member in members))
