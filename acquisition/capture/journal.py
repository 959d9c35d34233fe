"""The journal: samples on disk as they arrive, so that a crash loses next to nothing.

docs/operating.md gives the format. Each record carries its own checksums, so damage costs only the records it touches.
"""

import contextlib
import json
import mmap
import os
import struct
import threading
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...rigs import VentlabError
from .recording import Block, Notes

JOURNAL_FORMAT = 1
JOURNAL_SUFFIX = ".journal"
SYNC_INTERVAL_S = 0.1

_SIGNATURE = b"ventlab journal "
_MARK = b"\xa5VJ\x5a"
_HEAD = struct.Struct("<4scQII")  # mark, kind, index of the first sample, length and checksum of the body
_CHECKSUM = struct.Struct("<I")
_NOTES, _SAMPLES = b"N", b"S"


class Journal:
    """Appends to an unbuffered file, which outlives a killed process. Every method may raise OSError."""

    def __init__(self, file: BinaryIO, notes: Notes) -> None:
        self._file = file
        self._closed = threading.Event()
        try:
            self._write(b"%s%d\n" % (_SIGNATURE, JOURNAL_FORMAT))
            self.note(notes.model_dump(mode="json"))
        except OSError:
            file.close()
            raise
        # Syncing guards against a power cut. It can take a second, and a killed process must not lose that much.
        self._syncing = threading.Thread(target=self._keep_synced, name="ventlab journal", daemon=True)
        self._syncing.start()

    def note(self, changes: dict[str, Any]) -> None:
        """Replace some of the notes."""
        self._record(_NOTES, 0, memoryview(json.dumps(changes).encode()))

    def append(self, block: Block) -> None:
        self._record(_SAMPLES, block.first, np.ascontiguousarray(block.samples).data.cast("B"))

    def close(self) -> None:
        self._closed.set()
        self._syncing.join()
        self._file.close()

    def _record(self, kind: bytes, first: int, body: memoryview) -> None:
        head = _HEAD.pack(_MARK, kind, first, len(body), zlib.crc32(body))
        self._write(head + _CHECKSUM.pack(zlib.crc32(head)))
        self._write(body)

    def _write(self, data: bytes | memoryview) -> None:
        left = memoryview(data)
        while left:  # an unbuffered file may take only a part
            left = left[self._file.write(left) :]

    def _keep_synced(self) -> None:
        """Through a file of its own, because on Windows a sync blocks every write to its descriptor."""
        with contextlib.suppress(OSError), Path(self._file.name).open("r+b", buffering=0) as same_file:
            closing = False
            while not closing:
                closing = self._closed.wait(SYNC_INTERVAL_S)
                with contextlib.suppress(OSError):  # some network shares cannot sync
                    os.fsync(same_file.fileno())


def read_journal(path: Path) -> tuple[Notes, list[Block]]:
    """All that can be trusted of a journal, however it ends. The blocks are views of the file, not copies."""
    try:
        with path.open("rb") as file:
            _check_signature(file.readline(64), path)
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        raise VentlabError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    values: dict[str, Any] = {}
    bodies: list[tuple[int, memoryview]] = []
    for kind, first, body in _records(data):
        if kind == _SAMPLES:
            bodies.append((first, body))
        elif kind == _NOTES:
            with contextlib.suppress(ValueError, TypeError, RecursionError):
                values |= json.loads(bytes(body))
    if "inputs" not in values:
        raise VentlabError(f"{path}: the journal's list of channels is lost, so its samples cannot be understood.")
    notes = Notes.checked(values, f"{path}: the journal's notes are damaged")
    frame_bytes = len(notes.inputs) * np.dtype(notes.dtype).itemsize
    blocks: list[Block] = []
    for first, body in bodies:
        if body and len(body) % frame_bytes == 0 and first >= (blocks[-1].stop if blocks else 0):
            blocks.append(Block(first, np.frombuffer(body, notes.dtype).reshape(len(notes.inputs), -1)))
    return notes, blocks


def _check_signature(line: bytes, path: Path) -> None:
    version = line.removeprefix(_SIGNATURE).strip()
    if not (line.startswith(_SIGNATURE) and version.isdigit()):
        raise VentlabError(f"{path}: not a ventlab journal, or cut off before it held anything.")
    if int(version) > JOURNAL_FORMAT:
        raise VentlabError(f"{path}: journal format {int(version)} is newer than this ventlab reads. Upgrade ventlab.")


def _records(data: mmap.mmap) -> Iterator[tuple[bytes, int, memoryview]]:
    view, at = memoryview(data), 0
    while 0 <= (at := data.find(_MARK, at)) <= len(data) - _HEAD.size - _CHECKSUM.size:
        _, kind, first, length, checksum = _HEAD.unpack_from(data, at)
        if (zlib.crc32(view[at : at + _HEAD.size]),) != _CHECKSUM.unpack_from(data, at + _HEAD.size):
            at += 1
            continue
        start = at + _HEAD.size + _CHECKSUM.size
        at = min(start + length, len(data))
        if at - start == length and zlib.crc32(view[start:at]) == checksum:
            yield kind, first, view[start:at]
