"""Tektronix .wfm files, versions 1 to 3: one channel, as one record or as the frames of FastFrame.

The maker's tm_data_types would install numba and its compiler, for a header and one array.
"""

import re
from datetime import UTC, datetime

from ....rigs import VentlabError
from ...hints import Hints
from ...limits import check_size
from ..common.binary import damaged, reading, samples_of, text_of
from ..common.contents import Contents
from ..common.moments import later
from ..common.timebase import from_step
from .headers import parsed

_KIND = "Tektronix"
_SIGNATURE = re.compile(rb"(\x0f\x0f|\xf0\xf0):WFM#00([123])")
_DTYPES = dict(enumerate(("i2", "i4", "u4", "u8", "f4", "f8", "u1", "i1")))
_VECTOR, _DIGITAL = 2, 6  # kinds of data; the others are measurements and pictures of the screen
_ENVELOPE = 1
_NOTES_WITHIN_BYTES = 4096  # of the file's end

PEAK_DETECT = "the oscilloscope was in peak-detect or envelope mode, so its samples are minima and maxima by turns"


def is_tektronix_wfm(data: bytes) -> bool:
    return bool(_SIGNATURE.match(data))


def read_tektronix_wfm(data: bytes, hints: Hints) -> Contents:
    is_little, is_early = data.startswith(b"\x0f"), data[9:10] == b"1"
    with reading(_KIND):
        file = parsed(data, f"tektronix_wfm_00{1 if is_early else 2}_{'le' if is_little else 'be'}_wfm", _KIND)
        about, header = file.static_file_info, file.wfm_header
        frames = [(header.curve, header.update_spec)]
        if about.n_fast_frames_minus_1 and not is_early:
            frames += zip(file.frame_curve_objects, file.frame_update_specs, strict=True)
    vertical, horizontal = header.exp_dim1, header.imp_dim1
    if header.data_type not in (_VECTOR, _DIGITAL) or b"IQ_centerFrequency" in data[-_NOTES_WITHIN_BYTES:]:
        raise VentlabError("it is a Tektronix file of I and Q, or of the screen. Save the channel itself.")
    dtype = f"{'<' if is_little else '>'}{_DTYPES.get(int(vertical.format), 'V0')}"
    if int(dtype[-1]) != about.num_bytes_per_point or not about.num_bytes_per_point:
        raise damaged(_KIND, "its samples are of no known kind")

    contents, parts = Contents("tektronix-wfm"), {}
    titles = {f"frame {at + 1}" if len(frames) > 1 else "": at for at in range(len(frames))}
    check_size(channels=len(titles := hints.chosen(titles)))
    for title, at in titles.items():
        curve, trigger = frames[at]
        frame_at = about.byte_offset_to_curve_buffer + at * header.curve.end_of_curve_buffer_offset
        start, stop = frame_at + curve.data_start_offset, frame_at + curve.postcharge_start_offset
        if not 0 < start < stop <= len(data) or curve.postcharge_start_offset > header.curve.end_of_curve_buffer_offset:
            raise damaged(_KIND, "it is cut off, or a length in it is wrong")
        codes = samples_of(memoryview(data)[start:stop], dtype)
        base = from_step(horizontal.dim_scale, horizontal.dim_offset, len(codes), text_of(horizontal.units), hints)
        triggered_at = later(datetime.fromtimestamp(0, UTC), trigger.gmt_sec + trigger.frac_sec)
        part = parts[title] = Contents(contents.format)
        if header.data_type == _DIGITAL and codes.dtype.kind != "f":
            for bit in range(8):
                part.add_signal(f"D{bit}", (codes >> bit) & 1, "", base, (0.0, 1.0), triggered_at)
        else:
            name, scale = text_of(about.waveform_label) or "waveform", (vertical.dim_offset, vertical.dim_scale)
            part.add_signal(name, codes, text_of(vertical.units), base, scale, triggered_at)
    contents.add_parts(parts, separate_shots=True)
    if vertical.storage_type == _ENVELOPE:
        contents.warn(PEAK_DETECT)
    if about.n_fast_frames_minus_1 and is_early:
        contents.warn(f"only the first of {about.n_fast_frames_minus_1 + 1:,} frames was read")
    return contents
