"""The keys of an imc FAMOS file: a row of records, each `|XY,version,length,body;`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ....rigs import VentlabError

MAX_KEYS = 200_000

_KEY_START = re.compile(rb"\|([A-Za-z]{2}), *(\d{1,9}) *, *(\d{1,20}) *,")
_BETWEEN_KEYS = re.compile(rb"[ \t\r\n\0\x1a]*")
_FIELD = re.compile(rb"([^,]{0,64})(?:,|\Z)")


def damaged(fault: str) -> VentlabError:
    return VentlabError(f"the FAMOS file is damaged: {fault}. Restore it from a backup, copying it as binary.")


@dataclass
class Key:
    """Its fields are taken from the front, one after another."""

    name: str
    version: int
    body: memoryview
    position: int

    def real(self) -> float:
        found = _FIELD.match(self.body)
        try:
            value = float(found[1]) if found else math.nan
        except ValueError:
            value = math.nan
        if not (found and math.isfinite(value)):
            raise damaged(f"key {self.name} at byte {self.position} lacks a number")
        self.body = self.body[found.end() :]
        return value

    def count(self) -> int:
        value = self.real()
        if not (0 <= value < 2**53 and value.is_integer()):
            raise damaged(f"key {self.name} at byte {self.position} has {value:g} for a count")
        return int(value)

    def counts(self, number: int) -> list[int]:
        return [self.count() for _ in range(number)]

    def raw(self, size: int) -> bytes:
        if size > len(self.body):
            raise damaged(f"key {self.name} at byte {self.position} is shorter than its own fields")
        taken, self.body = bytes(self.body[:size]), self.body[size + 1 :]
        return taken

    def text(self) -> bytes:
        """By its count, since units hold commas. Some writers add quotes that the count leaves out."""
        size = self.count()
        if self.body[:1] == b'"' and self.body[size + 1 : size + 2] == b'"':
            return self.raw(size + 2)[1:-1]
        return self.raw(size)


def read_keys(data: bytes) -> Iterator[Key]:
    """Walked by length, because every mark that might be searched for also occurs in the samples."""
    position = 0
    for _ in range(MAX_KEYS):
        if position == len(data):
            return
        if not (start := _KEY_START.match(data, position)):
            raise damaged(f"no key starts at byte {position}")
        name, end = start[1].decode(), start.end() + int(start[3])
        if end >= len(data):
            raise damaged(f"it is cut off inside key {name}, {end + 1 - len(data):,} bytes short")
        if data[end] != ord(";"):
            raise damaged(f"key {name} at byte {position} does not end where its length says")
        yield Key(name, int(start[2]), memoryview(data)[start.end() : end], position)
        position = gap.end() if (gap := _BETWEEN_KEYS.match(data, end + 1)) else end + 1
    raise VentlabError(f"the FAMOS file is over the limit of {MAX_KEYS:,} keys. Save fewer channels in it.")
