"""Rows of short plain decimals, as most loggers write, in half the time that Arrow's general parser takes.

Each cell of up to eight characters and a sign is handled as one 64-bit word, all cells at once. The digits make a whole
number that is divided by a power of ten, and both are exact, so the result is the very float that `float` gives.
"""

import numpy as np
from numpy.typing import NDArray

from ...channel import Floats

_WORD = 8
_EACH_BYTE = 0x0101010101010101
_MOST_ODD = 0.08  # of the cells; each of those costs as much as ten others
# By the number of bits below the decimal mark, which is 64 where there is none; then the same for negative cells.
_POWERS = 10.0 ** np.maximum(7 - np.arange(65) // 8, 0)
_DIVISORS = np.concatenate([_POWERS, -_POWERS])


def read_short_decimals(block: memoryview, separator: str, decimal: str, width: int) -> Floats | None:
    """The block's columns, one a row; or None unless it is whole lines that each hold `width` numbers."""
    lead = bytes(block[:1024])
    if bytes(block[-1:]) != b"\n" or len(lead) > (_WORD + 2) * (lead.count(separator.encode()) + lead.count(b"\n")):
        return None
    padded = b"".join([bytes(_WORD), block, bytes(2 * _WORD - len(block) % _WORD)])
    text = np.frombuffer(padded, np.uint8, len(block), _WORD)
    if (cells := _cells(text, ord(separator), width)) is None:
        return None
    starts, ends = cells
    negative = text.take(starts) == ord("-")
    words = _words_at(np.frombuffer(padded, "<u8"), ends)  # thanks to the padding, each ends with its cell
    values, odd = _numbers(words, ends - starts - negative, negative, ord(decimal))
    if len(odd) > _MOST_ODD * len(values):
        return None
    spans = zip(starts[odd].tolist(), ends[odd].tolist(), strict=True)
    texts = [padded[_WORD + start : _WORD + end] for start, end in spans]
    if b"".join(texts).translate(None, f"0123456789+-eE{decimal}".encode()):
        return None
    try:
        values[odd] = [float(cell.replace(b",", b".")) for cell in texts]
    except ValueError:
        return None
    return values.reshape(-1, width).T


def _cells(text: NDArray[np.uint8], separator: int, width: int) -> tuple[NDArray[np.intp], NDArray[np.intp]] | None:
    breaks = text == ord("\n")
    ends = np.flatnonzero(breaks | (text == separator))
    line_ends = ends[width - 1 :: width]
    if len(ends) != width * np.count_nonzero(breaks) or not breaks[line_ends].all():
        return None
    starts = np.empty_like(ends)
    starts[0] = 0
    np.add(ends[:-1], 1, out=starts[1:])
    line_ends -= text[line_ends - 1] == ord("\r")
    return starts, ends


def _words_at(aligned: NDArray[np.uint64], offsets: NDArray[np.intp]) -> NDArray[np.uint64]:
    """The eight bytes from each offset, joined from two aligned words, which is quicker than an unaligned read."""
    index, bits = offsets >> 3, ((offsets & 7) << 3).view(np.uint64)
    words, following = aligned.take(index), aligned[1:].take(index)
    words >>= bits
    following <<= 64 - bits
    words |= following
    return words


def _numbers(
    words: NDArray[np.uint64], lengths: NDArray[np.intp], negative: NDArray[np.bool_], mark: int
) -> tuple[Floats, NDArray[np.intp]]:
    """The value of each word's last `length` characters, and which words are not digits with at most one mark."""
    words ^= ord("0") * _EACH_BYTE
    unused_bits = (64 - (lengths << 3)).view(np.uint64)
    words >>= unused_bits
    words <<= unused_bits
    marks = (words >> 4) & _EACH_BYTE  # 1 in the mark's byte, since no digit has that bit
    words ^= marks * (mark ^ ord("0"))
    marked = np.minimum(marks, 1)
    whole_part = marks - marked
    faults = (words | (words + 6 * _EACH_BYTE)) & (0xF0 * _EACH_BYTE)
    faults |= (words & (marks * 0xFF)) | (marks & whole_part)
    odd = np.flatnonzero((faults != 0) | (lengths > _WORD) | (lengths <= marked.view(np.int64)))
    words += (words & whole_part) * 0xFF  # moves those digits up a byte, over the mark
    # Neighbouring digits join into pairs, pairs into fours, and fours into the number.
    for bits, tens in ((8, 10), (16, 100), (32, 10_000)):
        lanes = words.view(f"<u{bits // 4}")
        lanes *= (tens << bits) + 1
        lanes >>= bits
    divisors = _DIVISORS.take(np.bitwise_count(marks - 1) + 65 * negative.view(np.uint8))
    return np.divide(words.view("<i8"), divisors, out=divisors), odd
