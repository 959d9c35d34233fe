"""A file or folder for each format but the shot file. A format is known by its content, not its name.

It imports the Channel, hints and limits of traces, and rigs.
"""

from pathlib import Path

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from ..limits import read_bytes
from ..shot_file import MAGIC
from .common.contents import Contents
from .famos.reader import is_famos, read_famos
from .lvm import is_lvm, read_lvm
from .matlab import is_matlab, read_matlab
from .parquet import read_parquet
from .tdms import is_tdms, read_tdms
from .text.reader import read_text
from .workbook.cells import is_workbook
from .workbook.reader import read_workbook

HEAD_BYTES = 65_536

_READERS = (
    (is_famos, read_famos),
    (is_tdms, read_tdms),
    (is_workbook, read_workbook),
    (is_matlab, read_matlab),
    (lambda data: data.startswith(MAGIC), read_parquet),
    (is_lvm, read_lvm),
)


def read_contents(data: bytes, hints: Hints) -> Contents:
    """The channels in these bytes. Its errors do not name the file."""
    read = next((read for recognises, read in _READERS if recognises(data)), read_text)
    with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
        contents = read(data, hints)
    if not any(len(channel) for name, channel in contents.channels.items() if name not in contents.axes):
        raise VentlabError("there are no samples of any signal in it. Check that this is the trace.")
    return contents


def peek_channels(path: Path) -> list[str]:
    """The names of a file's channels, from as little of it as will do; none if it cannot be read."""
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        binary = any(recognises(head) for recognises, read in _READERS if read is not read_lvm)
        contents = read_contents(read_bytes(path) if binary else head, Hints())
    except (OSError, VentlabError):
        return []
    return [name for name in contents.channels if name not in contents.axes]
