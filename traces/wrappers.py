"""Traces packed as .gz or .zip. They are unpacked in memory, so no name inside an archive ever reaches the disk."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Generator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..rigs import VentlabError
from ..rigs.text import printable
from . import limits
from .readers import reader_of
from .readers.workbook.cells import ZIP

GZIP = b"\x1f\x8b\x08"

_PIECE_BYTES = 1 << 22
_KEPT_UNCOUNTED_BYTES = 100_000_000  # past this, a .gz file is measured to its end before more memory is taken
_DAMAGE = (OSError, EOFError, ValueError, NotImplementedError, OverflowError, zlib.error, zipfile.BadZipFile)


def is_zip(data: bytes) -> bool:
    """Whether this is a plain zip file, and not a format that is built on one."""
    return data.startswith((ZIP, b"PK\x05\x06")) and not reader_of(data)


@contextmanager
def _unpacking(kind: str) -> Generator[None]:
    try:
        yield
    except VentlabError:
        raise
    except _DAMAGE as error:
        raise VentlabError(f"the {kind} file is damaged or cut off ({error}). Restore it from a backup.") from error


def gunzipped(data: bytes) -> bytes:
    pieces, size = [], 0
    with _unpacking(".gz"), gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        while piece := file.read(_PIECE_BYTES):
            limits.check_unpacked(size := size + len(piece))
            pieces = [*pieces, piece] if size <= _KEPT_UNCOUNTED_BYTES else []
        if size <= _KEPT_UNCOUNTED_BYTES:
            return b"".join(pieces)
        file.seek(0)
        return file.read(size)


def gunzipped_start(head: bytes, size: int) -> bytes:
    """As much as can be had from the start of a .gz file, up to `size`."""
    with suppress(zlib.error):
        return zlib.decompressobj(zlib.MAX_WBITS | 16).decompress(head, size)
    return b""


class ZipArchive:
    """Its members go by names that look like paths. Those are only ever looked up here."""

    def __init__(self, data: bytes) -> None:
        with _unpacking(".zip"):
            self._file = zipfile.ZipFile(io.BytesIO(data))
        members = [member for member in self._file.infolist() if not member.filename.endswith(("/", "\\"))]
        if len(members) > (limit := limits.MAX_ZIP_MEMBERS):
            raise VentlabError(f"it holds over the limit of {limit:,} files. Unpack it yourself first.")
        limits.check_unpacked(sum(member.file_size for member in members))
        self._members: dict[Path, zipfile.ZipInfo] = {}
        for member in sorted(members, key=lambda member: member.filename):
            name = Path(printable(member.filename).replace("\\", "/"))
            if self._members.setdefault(name, member) is not member:
                raise VentlabError(f'it holds two files named "{name.as_posix()}". Pack them under two names.')

    @property
    def names(self) -> list[Path]:
        return list(self._members)

    def read(self, name: Path, size: int | None = None) -> bytes:
        """The whole member, or its first `size` bytes."""
        member = self._members[name]
        if member.flag_bits & 1:
            raise VentlabError("it has a password. Unpack it yourself first.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack without a bound
            raise VentlabError("it is packed by an unusual method. Unpack it yourself first.")
        with _unpacking(".zip"), self._file.open(member) as file:
            return file.read(member.file_size + 1 if size is None else size)
