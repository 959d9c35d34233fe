"""How large a file may be. docs/limits.md lists these figures."""

import math
from collections.abc import Callable
from pathlib import Path

from ..rigs import VentlabError

ReadStart = Callable[[int | None], bytes]  # gives so many of a file's first bytes, or all of them

MAX_FILE_BYTES = 2_000_000_000
MAX_CHANNELS = 1024
MAX_SAMPLES = 250_000_000  # in all the channels of one shot
MAX_LINE_BYTES = 1_000_000
MAX_SIDEWAYS_BYTES = 20_000_000  # of text with a channel in each row
MAX_UNPACKED_BYTES = 1_000_000_000  # of all that is packed: a workbook, a .zip, a .gz, the blocks of an MDF file
MAX_ZIP_MEMBERS = 10_000
MAX_LVM_SEGMENTS = 200_000  # counted once for each channel, since each has its own times in each
MAX_HDF5_OBJECTS = 20_000
MAX_MARKUP_BYTES = 100_000_000  # of a workbook that is really HTML or XML
MAX_WORKBOOK_CELLS = 30_000_000  # in the rectangles that its sheets span
MAX_LOG_BYTES = 20_000_000
MAX_LOG_ROWS = 100_000


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The whole of an ordinary file. Its size is checked before any of it is read."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise VentlabError(f"{path}: is not an ordinary file. Give the path of a file.")
        if size > limit:
            raise VentlabError(
                f"{path}: {math.ceil(size / 1e6):,} MB is over the limit of {limit / 1e6:,.0f} MB. Split the file."
            )
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise VentlabError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}). Check the path.") from error


def read_start(path: Path, size: int | None) -> bytes:
    """So many of an ordinary file's first bytes, or all of them."""
    try:
        if size is not None and path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    except (OSError, ValueError):
        pass
    return read_bytes(path)  # which also says what is wrong


def check_unpacked(size: int, limit: int | None = None) -> None:
    if size > (limit := limit or MAX_UNPACKED_BYTES):
        raise VentlabError(
            f"it unpacks to over the limit of {limit / 1e6:,.0f} MB. Save less in it, or save the trace as plain CSV."
        )


def check_size(channels: int = 0, samples: int = 0) -> None:
    """Refuse a count before any memory is taken for it."""
    if channels > MAX_CHANNELS:
        raise VentlabError(f"{channels:,} channels is over the limit of {MAX_CHANNELS:,}. Save only those you need.")
    if samples > MAX_SAMPLES:
        raise VentlabError(f"{samples:,} samples is over the limit of {MAX_SAMPLES:,}. Save only the explosion.")
