"""A file or folder for each format but the shot file. A format is known by its content, not its name.

It imports the Channel, hints and limits of traces, and rigs.
"""

from collections.abc import Callable

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from ..shot_file import MAGIC
from .catman import is_catman, read_catman
from .common.contents import Contents, NoTraceError
from .dewesoft.reader import is_dewesoft, read_dewesoft
from .famos.reader import is_famos, read_famos
from .hdf5.reader import read_hdf5
from .hdf5.tree import is_hdf5
from .lvm import is_lvm, read_lvm
from .matlab import is_matlab, read_matlab
from .mdf.reader import is_mdf, read_mdf
from .oscilloscopes.lecroy import is_lecroy, read_lecroy
from .oscilloscopes.tektronix_isf import is_tektronix_isf, read_tektronix_isf
from .oscilloscopes.tektronix_wfm import is_tektronix_wfm, read_tektronix_wfm
from .other_packages import added_reader
from .parquet import read_parquet
from .tdms import is_tdms, read_tdms
from .text.reader import read_text
from .unreadable import why_unreadable
from .windaq import is_windaq, read_windaq
from .workbook.cells import is_workbook
from .workbook.reader import read_workbook

Reader = Callable[[bytes, Hints], Contents]

HEAD_BYTES = 65_536  # every format is recognised within these

# Formats with a plain signature come before those that are known only by a plausible header.
_READERS: tuple[tuple[Callable[[bytes], bool], Reader], ...] = (
    (lambda data: data.startswith(MAGIC), read_parquet),
    (is_famos, read_famos),
    (is_tdms, read_tdms),
    (is_lvm, read_lvm),
    (is_mdf, read_mdf),
    (is_dewesoft, read_dewesoft),
    (is_lecroy, read_lecroy),
    (is_tektronix_wfm, read_tektronix_wfm),
    (is_tektronix_isf, read_tektronix_isf),
    (is_workbook, read_workbook),
    (lambda data: is_hdf5(data) and not is_matlab(data), read_hdf5),
    (is_windaq, read_windaq),
    (is_catman, read_catman),
    (is_matlab, read_matlab),
)


def may_hold_several_shots(data: bytes) -> bool:
    """From a file's start: whether its format has sheets, segments or blocks that are shots of their own."""
    return reader_of(data) in (read_workbook, read_hdf5, read_lecroy, read_tektronix_wfm)


def reader_of(data: bytes) -> Reader | None:
    """None for a text table, and for what is in no known format."""
    return next((read for recognises, read in _READERS if recognises(data)), None) or added_reader(data[:HEAD_BYTES])


def read_contents(data: bytes, hints: Hints) -> Contents:
    """The channels in these bytes. Its errors do not name the file."""
    with np.errstate(all="ignore"):  # a damaged file may hold any bit pattern
        contents = (reader_of(data) or _read_if_text)(data, hints)
    if not any(len(channel) for name, channel in contents.channels.items() if name not in contents.axes):
        left_out = "".join(f" Left out: {item}." for item in contents.left_out[:3])
        raise NoTraceError(f"there are no samples of any signal in it.{left_out} Check that this is the trace.")
    return contents


def _read_if_text(data: bytes, hints: Hints) -> Contents:
    if reason := why_unreadable(data):
        raise NoTraceError(reason)
    try:
        return read_text(data, hints)
    except VentlabError:
        if reason := why_unreadable(data, is_no_table=True):
            raise NoTraceError(reason) from None
        raise
