"""Teledyne LeCroy's .trc files: one channel, as one record or as a sequence of segments."""

import re
from datetime import datetime
from typing import Any

from ....rigs import VentlabError
from ...hints import Hints
from ...limits import check_size
from ..common.binary import damaged, reading, samples_of, text_of
from ..common.contents import Contents
from ..common.moments import later
from ..common.timebase import from_step
from .headers import parsed

_KIND = "LeCroy"
# The descriptor may follow the prefix of a reply over the network, such as "C1:WF ALL,#9000200350".
_DESCRIPTOR = re.compile(rb"[ -~]{0,50}?(?=WAVEDESC\0)")
_BYTE_ORDER_AT = 34
_INPUTS = 8  # higher sources are memories and results of arithmetic


def is_lecroy(data: bytes) -> bool:
    return bool(_DESCRIPTOR.match(data))


def read_lecroy(data: bytes, hints: Hints) -> Contents:
    data = data[data.index(b"WAVEDESC") :]
    template, is_little = text_of(data[16:32]), data[_BYTE_ORDER_AT : _BYTE_ORDER_AT + 1] == b"\1"
    if not re.fullmatch(r"LECROY_(1_0|2_\d)", template):
        raise VentlabError(f'it is a LeCroy file of the unknown template "{template}". Save the trace as text.')
    is_early = template == "LECROY_1_0"
    with reading(_KIND):
        file = parsed(data, f"lecroy_{'1_0' if is_early else '2_3'}_{'le' if is_little else 'be'}_trc", _KIND)
        header, segments = file.wavedesc, max(1, file.wavedesc.subarray_count)
        check_size(samples=header.wave_array_count)
        codes = samples_of(file.wave_array_1 or b"", f"{'<' if is_little else '>'}i{2 if header.is_16bit else 1}")
        triggers = [(at.trigger_time, at.trigger_offset) for at in file.trigtime_array or ()] if segments > 1 else []
    if segments > len(codes):
        raise damaged(_KIND, "it claims more segments than samples")
    triggers = triggers or [(0.0, header.horiz_offset)] * segments
    if len(codes) < header.wave_array_count or header.wave_array_count < 1 or header.wave_array_count % len(triggers):
        raise damaged(_KIND, "its samples are fewer than its header says")
    rows = codes[: header.wave_array_count].reshape(len(triggers), -1)
    first = 0
    if len(triggers) == 1 and 0 <= header.first_valid_pnt < header.last_valid_pnt:  # the rest is padding
        first, rows = header.first_valid_pnt, rows[:, header.first_valid_pnt : header.last_valid_pnt + 1]

    source = int(header.wave_source) - is_early
    name = text_of(header.trace_label) or (f"C{source + 1}" if 0 <= source < _INPUTS else "trace")
    scale = (-(header.acq_vert_offset if is_early else header.vertical_offset), header.vertical_gain)
    contents, parts = Contents("lecroy"), {}
    titles = {f"segment {at + 1}" if len(triggers) > 1 else "": at for at in range(len(triggers))}
    check_size(channels=len(titles := hints.chosen(titles)))
    for title, at in titles.items():
        (after_first_s, start), step = triggers[at], header.horiz_interval
        base = from_step(step, start + first * step, rows.shape[1], text_of(header.hor_unit), hints)
        parts[title] = Contents("lecroy")
        triggered_at = later(_moment(header.trigger_time), after_first_s)
        parts[title].add_signal(name, rows[at], text_of(header.vert_unit), base, scale, triggered_at)
    contents.add_parts(parts, separate_shots=True)
    if header.wave_array_2_len > 0:
        contents.warn("the file has a second array, such as the floor of an envelope, which was left out")
    if getattr(header, "sparsing_factor", 1) > 1:
        contents.warn(f"only one sample in {header.sparsing_factor} was saved; check the step that ventlab info shows")
    return contents


def _moment(stamp: Any) -> datetime | None:
    try:
        return later(datetime(stamp.year, stamp.months, stamp.days, stamp.hours, stamp.minutes), stamp.seconds)
    except ValueError:
        return None
