"""How makers write the header above a table: a TOML file for each, with the fields of `Vendor`.

It imports nothing of ventlab. The one reader of tables, in the folder above, does what these files describe.
"""

import codecs
import re
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

_SIGN_WITHIN_BYTES = 8192
_HEADER_WITHIN_BYTES = 262_144
_NEEDLESSLY_QUOTED = re.compile(rb'"(?<![^,;\t\n]")([^",;\t\n]*)"(?= *[,;\t\r\n])')


@dataclass(frozen=True, eq=False)
class Vendor:
    """Patterns are regular expressions, in which ^ is the start of any line."""

    name: str = ""
    sign: str = ""  # a pattern that only this maker's files have near their start
    format: str = "text"
    code_pages: dict[str, list[str]] = field(default_factory=dict)  # each with words that show it
    rewrite: list[list[str]] = field(default_factory=list)  # pattern and replacement, for what no table would hold
    # The rows start below this pattern. Its groups "names" and "units" are the only lines that hold headings.
    headings: str = ""
    footer: str = ""  # the rows end above this pattern
    beside: str = ""  # the first key of settings that stand in three columns beside the samples, not above them
    # Under which keys the header states what. settings.py lists the roles.
    keys: dict[str, list[str]] = field(default_factory=dict)
    time_unit: str = ""  # of times that state none
    keep_unit_words: bool = False  # "Volt" stays so, and does not become V
    codes_per_division: float = 0.0  # for files with no times, whose numbers are the converter's codes
    probe_line: str = ""  # a pattern for the lines that list the probes, whose group is the probe's name

    def prepared(self, data: bytes) -> bytes:
        head = data[:_HEADER_WITHIN_BYTES]
        for page, words in self.code_pages.items():
            if any(word.encode(page) in head for word in words):
                data = data.decode(page, errors="replace").encode()
                break
        if self.sign:
            data = _unquoted(data)
        for pattern, replacement in self.rewrite:
            data = _compiled(pattern).sub(replacement.encode(), data)
        return data

    def find_headings(self, data: bytes) -> re.Match[bytes] | None:
        return _compiled(self.headings).search(data, 0, _HEADER_WITHIN_BYTES) if self.headings else None

    def table_end(self, data: bytes) -> int:
        found = _compiled(self.footer).search(data) if self.footer else None
        return found.start() if found else len(data)


def vendor_of(data: bytes) -> Vendor:
    """The maker whose sign the text bears, or an empty description."""
    head = _unquoted(data[:_SIGN_WITHIN_BYTES])
    return next((vendor for vendor in all_vendors() if _compiled(vendor.sign).search(head)), NO_VENDOR)


def _unquoted(data: bytes) -> bytes:
    """Without the mark of UTF-8 and the needless quotes that a spreadsheet adds when it saves a file again."""
    data = data.removeprefix(codecs.BOM_UTF8)
    return _NEEDLESSLY_QUOTED.sub(rb"\1", data) if b'"' in data[:_SIGN_WITHIN_BYTES] else data


@cache
def all_vendors() -> list[Vendor]:
    return [Vendor(**tomllib.loads(path.read_text("utf-8"))) for path in sorted(Path(__file__).parent.glob("*.toml"))]


@cache
def _compiled(pattern: str) -> re.Pattern[bytes]:
    return re.compile(pattern.encode(), re.MULTILINE)


NO_VENDOR = Vendor()
