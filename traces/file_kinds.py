"""Which files in a folder or an archive are traces, told from their names and from as little of them as will do."""

import re
from pathlib import PurePath

from ..rigs import VentlabError
from .hints import Hints
from .limits import ReadStart
from .logs.table import is_log
from .readers import read_contents, reader_of
from .readers.common.contents import NoTraceError
from .readers.workbook.cells import ZIP, is_workbook
from .shot_file import MAGIC
from .suffixes import SPARE_COPIES, STRUCTURED, TRACES, is_hidden, is_plainly_no_trace
from .wrappers import GZIP, gunzipped_start

PLAINLY_NO_TRACE = ""  # in place of a reason

_LONG_LIST = re.compile(rb"\[(?:\s*+-?\d[\d.eE+-]*+\s*+,){200}")
_FEWEST_SAMPLES = 100  # a log's own columns may look like a short trace
_LOG_HEAD_BYTES = 8192
_SMALL_WORKBOOK_BYTES = 500_000
_LONGEST_HEADER_BYTES = 1_000_000


def lists_tests(read: ReadStart) -> bool:
    """Whether this is a test log or a table of results, as text or as a workbook."""
    head = read(_LOG_HEAD_BYTES)
    if is_workbook(head):
        return len(whole := read(_SMALL_WORKBOOK_BYTES)) < _SMALL_WORKBOOK_BYTES and is_log(whole)
    return not head.startswith((ZIP, GZIP, MAGIC)) and is_log(head)


def _holds_a_long_trace(data: bytes) -> bool:
    try:
        channels = read_contents(data, Hints()).channels.values()
    except VentlabError:
        return False
    return any(channel.timed and len(channel) >= _FEWEST_SAMPLES for channel in channels)


def why_not_read(name: PurePath, read: ReadStart) -> str | None:
    """None for a file that is to be read as a trace, even if that will fail."""
    suffix = name.suffix.lower()
    if is_hidden(name) or (is_plainly_no_trace(name) and suffix not in SPARE_COPIES + STRUCTURED):
        return PLAINLY_NO_TRACE
    if lists_tests(read):
        is_both = is_workbook(read(_LOG_HEAD_BYTES)) and _holds_a_long_trace(read(None))
        return "it is a test log, with a trace on another sheet. Save that in a file of its own." * is_both
    if suffix in SPARE_COPIES:
        return "its name marks it as a spare copy. Name the file itself to read it."
    if suffix in TRACES:
        return None
    head = read(_LONGEST_HEADER_BYTES)
    if head.startswith(GZIP):
        inner = gunzipped_start(head, _LONGEST_HEADER_BYTES)
        is_read_whole = not inner or inner.startswith(GZIP)  # so that what is wrong with it is seen
        return None if is_read_whole else why_not_read(PurePath(name.stem), lambda size: inner[:size])
    if head.startswith(ZIP) or reader_of(head):
        return None
    if suffix in STRUCTURED:
        holds_samples = _LONG_LIST.search(head)
        return "ventlab reads no samples from JSON or XML. Save them as CSV." if holds_samples else PLAINLY_NO_TRACE
    try:
        read_contents(head, Hints())
    except NoTraceError as error:
        return str(error)
    except VentlabError:  # a table, but one that needs a flag or is damaged
        pass
    return None
