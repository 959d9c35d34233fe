"""Text files, in whatever encoding they were saved."""

import codecs
import locale
import re
import unicodedata

from .errors import VentlabError

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\0\x1a\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_TYPOGRAPHIC = str.maketrans("\u00a0\u2007\u2009\u202f\u3000\u2212\u2013\u2011", "     ---", _INVISIBLE)
_CONTROLS = re.compile(r"\x1b\[[\d;]*[A-Za-z]|[\x01-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
# A code page shows itself in the words that decide how a trace is read.
_TELLING_WORDS = {
    "cp932": ("μs", "時間"),
    "gbk": ("μs", "时间"),
    "cp1251": ("кПа", "МПа", "бар", "Время"),
    "cp850": ("µs", "µV", "°C"),
    "mac_roman": ("°C",),
}
_WESTERN = "cp1252"
_OTHER_SCRIPT = re.compile(rb"[\x81-\x9f\xa1-\xff]{4}")  # no Western word has four accented letters together
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_IN_A_RUN = re.compile("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]")


def wide_encoding(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 that these bytes are in, with or without a mark; None where ASCII stands as itself."""
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return None if mark == codecs.BOM_UTF8 else encoding
    head = data[:2000]
    even, odd, half = head[0::2].count(0), head[1::2].count(0), len(head) / 2
    if max(even, odd) > 0.7 * half and min(even, odd) < 0.1 * half:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes, *, strict: bool = False) -> str:
    """UTF-16 or UTF-32 if it is; else UTF-8; else this computer's code page, or the Western one.

    With `strict`, text in another script whose code page cannot be told is an error, where it would come out garbled.
    """
    if encoding := wide_encoding(data):
        return data.decode(encoding, errors="replace").lstrip("\ufeff")
    return decode_part(data, strict=strict)


def decode_part(data: bytes, *, strict: bool = False) -> str:
    """Lines from text in which ASCII stands as itself. Stray bytes in them are not taken for a mark of UTF-16."""
    while data.startswith(codecs.BOM_UTF8):
        data = data[len(codecs.BOM_UTF8) :]
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("utf-8", errors="surrogateescape")
    if re.search("[\x80-\ud7ff]", text) and not _STRAY_IN_A_RUN.search(text):  # UTF-8, touched by an old editor
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(_WESTERN, errors="replace"), text)
    encoding = _code_page(data)
    if strict and encoding == _WESTERN and (foreign := _OTHER_SCRIPT.search(data)):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise VentlabError(f"line {line} is in a code page that this computer does not use. Save the file as UTF-8.")
    return data.decode(encoding, errors="replace")


def _code_page(data: bytes) -> str:
    own = locale.getencoding().lower()
    if own.startswith("cp") and own not in (_WESTERN, "cp65001"):
        return own
    told = (page for page, words in _TELLING_WORDS.items() if any(word.encode(page) in data for word in words))
    return next(told, _WESTERN)


def plain(text: str) -> str:
    """Trimmed, with ordinary spaces and minus signs, and nothing invisible."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return _CONTROLS.sub("", unicodedata.normalize("NFC", text)).translate(_TYPOGRAPHIC).strip()


_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Without control characters, or the stray surrogates of a file name in another encoding."""
    return _UNPRINTABLE.sub("\ufffd", text)
