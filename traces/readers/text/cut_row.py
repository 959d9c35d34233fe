"""Whether a table's last row was cut off, as by a full disk or a copy that stopped."""

import re

from ....rigs.text import decode_part
from .cells import is_value
from .dialect import Dialect

_ROWS_COMPARED = 20
_COMPARED_WITHIN_BYTES = 8192


def before_cut_row(data: bytes, start: int, stop: int, dialect: Dialect) -> int:
    """Where the whole rows end. With no line end after it, "10" may be what is left of "101325"."""
    ended = data.endswith(b"\n", start, stop)
    if not (last_start := data.rfind(b"\n", start, stop - ended) + 1):
        return stop
    *earlier, last = decode_part(data[max(start, last_start - _COMPARED_WITHIN_BYTES) : stop - ended]).split("\n")
    last = dialect.split(last)
    if ended and len(last) > dialect.filled[-1]:
        return stop
    earlier = list(map(dialect.split, earlier))
    earlier = [row for row in earlier[1:][-_ROWS_COMPARED:] if dialect.is_row(row)]
    if not earlier or not any(re.match(r"\s*[-+.\d]", cell) for cell in last[:1] + last[-1:]):
        return stop
    at = len(last) - 1
    if len(last) < min(map(len, earlier)):
        return last_start
    if ended:
        return stop
    above = [row[at].strip() for row in earlier if at < len(row) and is_value(row[at])]
    if at >= len(dialect.formats) or not (cell_format := dialect.formats[at]) or len(above) < len(earlier):
        return stop
    value, before = cell_format.read(last[at]), [cell_format.read(cell) or 0.0 for cell in above]
    lengths = {len(cell.lstrip("+-")) for cell in above}
    shorter = len(last[at].strip().lstrip("+-")) < min(lengths)
    spread = max(before) - min(before)
    astray = value is None or not min(before) - spread <= value <= max(before) + spread
    lost_exponent = all("e" in cell.lower() for cell in above) and astray
    lost_digits = shorter and (astray or len(lengths) == 1 or last[at].endswith((".", ",")))
    return last_start if lost_exponent or lost_digits else stop
