"""What readers of binary formats share: fields in order, texts of fixed width, and the libraries' many errors."""

import struct
import warnings
from collections.abc import Generator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ....rigs import VentlabError
from ....rigs.text import decode_part, plain


def damaged(kind: str, cause: str) -> VentlabError:
    return VentlabError(f"the {kind} file cannot be read ({cause}). Restore it from a backup, or export it as CSV.")


@contextmanager
def reading(kind: str) -> Generator[None]:
    """Around a library, which raises whatever a damaged file happens to cause."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (VentlabError, MemoryError):
        raise
    except Exception as error:
        raise damaged(kind, str(error)[:200] or type(error).__name__) from error


def text_of(field: bytes) -> str:
    """A text that ends at its first zero byte."""
    return plain(decode_part(field.partition(b"\0")[0]))


def samples_of(data: bytes | memoryview, dtype: DTypeLike) -> NDArray[Any]:
    """In this computer's byte order, which shot files need."""
    stored = np.dtype(dtype)
    return np.frombuffer(data, stored, len(data) // stored.itemsize).astype(stored.newbyteorder("="), copy=False)


class Fields:
    """Reads little-endian fields one after another, and never past the end."""

    def __init__(self, data: bytes | memoryview, kind: str, position: int = 0) -> None:
        self._data, self._kind, self.position = memoryview(data), kind, position

    def take(self, size: int) -> memoryview:
        if min(size, self.position) < 0 or self.position + size > len(self._data):
            raise damaged(self._kind, "it is cut off, or a length in it is wrong")
        self.position += size
        return self._data[self.position - size : self.position]

    def numbers(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def counted(self, layout: str = "h") -> memoryview:
        """The bytes that follow their own count."""
        return self.take(*self.numbers(layout))

    def text(self) -> str:
        return text_of(bytes(self.counted()))
