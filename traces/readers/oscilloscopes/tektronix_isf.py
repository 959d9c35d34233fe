"""Tektronix .isf files: for each channel, the instrument's reply to a query for its settings and its curve.

RigolWFM's reader of them loses the unit, takes unsigned samples for signed ones, and reads only one channel.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs.text import decode_part
from ...hints import Hints
from ...limits import check_size
from ..common.binary import damaged, samples_of
from ..common.contents import Contents
from ..common.labels import unit_symbol
from ..common.timebase import from_step
from .tektronix_wfm import PEAK_DETECT

_KIND = "Tektronix"
_START = re.compile(rb"[\s;]{0,4}:?(?:WFMP(?:RE)?|WFMO(?:UTPRE)?):", re.IGNORECASE)
_CURVE = re.compile(rb"[:;]CURVE? +(?:#([1-9]))?", re.IGNORECASE)
_SETTING = re.compile(r'(?:^|[;:])(\w{3,20}) +("[^"]*"|[^;]*)')
_LISTED_CODES = re.compile(rb"[-+\d., eE]*")
_SETTINGS_WITHIN_BYTES = 8192
# A key may be written in full or shortened, as YMULT or YMU.
_KEYS = ("BYT_NR", "BN_FMT", "BYT_OR", "WFID", "PT_FMT")
_KEYS += ("XUNIT", "XINCR", "XZERO", "PT_OFF", "YUNIT", "YMULT", "YOFF", "YZERO")
_NUMBER_KINDS = {"RI": "i", "RP": "u", "FP": "f"}


def is_tektronix_isf(data: bytes) -> bool:
    return bool(_START.match(data))


def read_tektronix_isf(data: bytes, hints: Hints) -> Contents:
    contents, position = Contents("tektronix-isf"), 0
    while _START.match(data, position):
        if not (curve := _CURVE.search(data, position, position + _SETTINGS_WITHIN_BYTES)):
            raise damaged(_KIND, "no curve follows its settings")
        pairs = _SETTING.findall(decode_part(data[position : curve.start()]))
        stated = {key: value.strip('" ') for name, value in pairs for key in _KEYS if key.startswith(name.upper())}
        try:
            codes, position = _codes(data, curve, stated)
            step, factor = float(stated["XINCR"]), float(stated["YMULT"])
            start, points_before = (float(stated.get(key, 0)) for key in ("XZERO", "PT_OFF"))
            zero, zero_code = (float(stated.get(key, 0)) for key in ("YZERO", "YOFF"))
        except (KeyError, ValueError, TypeError) as error:
            raise damaged(_KIND, f"a setting or a sample is missing or wrong: {str(error)[:80]}") from error
        base = from_step(step, start - points_before * step, len(codes), stated.get("XUNIT", "s"), hints)
        name = stated.get("WFID", "").partition(",")[0].strip()
        name = name.upper() if re.fullmatch(r"Ch\d", name) else name or "waveform"
        contents.add_signal(
            name, codes, unit_symbol(stated.get("YUNIT", "")), base, (zero - zero_code * factor, factor)
        )
        if stated.get("PT_FMT", "").upper().startswith("ENV"):
            contents.warn(PEAK_DETECT)
    if data[position:].strip(b"\r\n\0; "):
        contents.warn(f"{len(data) - position:,} bytes after the last curve were not understood, and were left out")
    return contents


def _codes(data: bytes, curve: re.Match[bytes], stated: dict[str, str]) -> tuple[NDArray[Any], int]:
    """The samples, and where they end."""
    if not curve[1]:  # a list in text
        stop = (_LISTED_CODES.match(data, curve.end()) or curve).end()
        check_size(samples=data.count(b",", curve.end(), stop))
        numbers = re.finditer(rb"[^,]+", data[curve.end() : stop])
        return np.fromiter((float(number[0]) for number in numbers), np.float64), stop
    start = curve.end() + int(curve[1])
    stop = start + int(data[curve.end() : start])
    if not start < stop <= len(data):
        raise damaged(_KIND, "it is cut off")
    order = "<" if stated.get("BYT_OR", "").upper() == "LSB" else ">"
    dtype = f"{order}{_NUMBER_KINDS[stated.get('BN_FMT', 'RI').upper()]}{int(stated['BYT_NR'])}"
    return samples_of(memoryview(data)[start:stop], dtype), stop
