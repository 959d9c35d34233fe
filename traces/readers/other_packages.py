"""Readers that other packages add, through the entry points of the group "ventlab.readers".

Such an entry point names a module, or any object, with two functions:

    recognises(head: bytes) -> bool          whether a file that starts so is in its format
    read(data: bytes) -> Iterable[Channel]   the channels of the whole file

They are asked after ventlab's own binary formats, and before its reader of text tables.
"""

import logging
from collections.abc import Callable
from functools import cache, partial
from importlib.metadata import entry_points
from typing import Any

from ...rigs import VentlabError
from ..hints import Hints
from .common.contents import Contents
from .common.timebase import from_rate

GROUP = "ventlab.readers"


def added_reader(head: bytes) -> Callable[[bytes, Hints], Contents] | None:
    for name, reader in installed_readers().items():
        try:
            if reader.recognises(head):
                return partial(_read, name, reader)
        except Exception as error:  # another package's fault must not stop other formats from being read
            _report(name, repr(error))
    return None


@cache
def installed_readers() -> dict[str, Any]:
    readers = {}
    for point in entry_points(group=GROUP):
        try:
            readers[point.name] = point.load()
        except Exception as error:
            _report(point.name, repr(error))
    return readers


@cache
def _report(name: str, error: str) -> None:
    logging.getLogger(__name__).warning('The added reader "%s" failed (%s). Update or remove its package.', name, error)


def _read(name: str, reader: Any, data: bytes, hints: Hints) -> Contents:
    contents, source = Contents(name), f'the added reader "{name}"'
    try:
        for channel in reader.read(data):
            if channel.timed:
                contents.add(channel, time_from=source, unit_from=source if channel.unit else None)
            else:
                base = from_rate(hints)
                contents.add_signal(channel.name, channel.samples, channel.unit, base, channel.scale, None, source)
    except (VentlabError, MemoryError):
        raise
    except Exception as error:
        raise VentlabError(f"{source} failed ({error!r}). Check the file, or update that reader's package.") from error
    return contents
