"""Text with a channel in each row, as LabVIEW saves an array unless it is told to transpose it."""

from itertools import zip_longest

from ....rigs import VentlabError
from ....rigs.text import decode_part
from ...limits import MAX_SIDEWAYS_BYTES
from .cells import is_value

_MOST_LINES = 64
_FEWEST_SAMPLES = 200  # more than the channels of a short table that is the right way up


def with_samples_in_rows(data: bytes) -> bytes:
    """The same table with a sample in each row. Any other text is returned as it is."""
    end = 0
    for _ in range(_MOST_LINES):
        if not (end := data.find(b"\n", end) + 1):
            break
    else:
        return data
    mark = next((mark for mark in (b"\t", b";", b",", b" ") if data.count(mark) >= _FEWEST_SAMPLES), b"\n")
    lines = data.splitlines()
    long = [line for line in lines if line.count(mark) >= _FEWEST_SAMPLES - 1]
    if not long or not all(_ends_in_numbers(line, mark) for line in long):
        return data
    if len(data) > MAX_SIDEWAYS_BYTES:
        raise VentlabError(
            f"with a channel in each row, the limit is {MAX_SIDEWAYS_BYTES / 1e6:g} MB. Save one sample a row."
        )
    rows = [line.rstrip(mark).split(None if mark == b" " else mark) for line in long]
    titles = [line for line in lines if line not in long]
    # The same separator, so that a comma means what it meant.
    return b"\n".join([*titles, *map(mark.join, zip_longest(*rows, fillvalue=b"")), b""])


def _ends_in_numbers(line: bytes, mark: bytes) -> bool:
    """A row of names does not, so a wide table with its heading stays as it is."""
    cells = [cell for cell in line.rstrip(mark + b" ")[-400:].split(mark)[1:] if cell.strip()]
    return bool(cells) and all(is_value(decode_part(cell).strip('"')) for cell in cells)
