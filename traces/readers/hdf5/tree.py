"""Walking an HDF5 file safely: nothing outside the file is opened, and no memory is taken on a header's word."""

import io
import math
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ...limits import MAX_FILE_BYTES, MAX_HDF5_OBJECTS, check_size, check_unpacked
from ..common.binary import reading, text_of

Place = tuple[str, ...]  # the names that lead down from the file's root

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SIGNATURE_AT = (0, 512, 1024, 2048, 4096)  # after a block that the writer may keep for itself
_DEEPEST = 12


def is_hdf5(data: bytes) -> bool:
    return any(data.startswith(_SIGNATURE, position) for position in _SIGNATURE_AT)


@dataclass
class Tree:
    nodes: dict[Place, Any]  # groups and datasets, each before those inside it
    elsewhere: list[Place]  # links, and datasets whose values are kept in other files
    samples_read: int = 0
    bytes_read: int = 0

    def read(self, dataset: Any) -> NDArray[Any]:
        if _is_elsewhere(dataset):
            raise VentlabError("it keeps some of its values in other files. Save them all in one.")
        size = math.prod(dataset.shape or ())
        self.samples_read += size
        self.bytes_read += max(size, math.prod(dataset.chunks or ())) * dataset.dtype.itemsize
        check_size(samples=self.samples_read)
        check_unpacked(self.bytes_read, MAX_FILE_BYTES)
        values = np.asarray(dataset[()])
        return values.astype(values.dtype.newbyteorder("="), copy=False)


def is_group(node: Any) -> bool:
    return hasattr(node, "keys")


def _is_elsewhere(node: Any) -> bool:
    return bool(getattr(node, "external", None) or getattr(node, "is_virtual", False))


@contextmanager
def opened(data: bytes, kind: str) -> Generator[Tree]:
    import h5py

    with reading(kind), h5py.File(io.BytesIO(data)) as file:
        tree, seen = Tree({}, []), set()
        waiting: list[tuple[Place, Any]] = [((), file["/"])]
        while waiting:
            place, node = waiting.pop()
            tree.nodes[place] = node
            if not is_group(node) or node in seen or len(place) == _DEEPEST:
                continue
            seen.add(node)
            if len(tree.nodes) + len(waiting) + len(node) > MAX_HDF5_OBJECTS:
                raise VentlabError(
                    f"it is over the limit of {MAX_HDF5_OBJECTS:,} groups and datasets. Save less in it."
                )
            # MATLAB keeps the contents of cell arrays in "#refs#", and the cells point there.
            for name in reversed([name for name in node if not name.startswith("#")]):
                if not isinstance(node.get(name, getlink=True), h5py.HardLink) or _is_elsewhere(node[name]):
                    tree.elsewhere.append((*place, name))
                elif not isinstance(node[name], h5py.Datatype):
                    waiting.append(((*place, name), node[name]))
        yield tree


def attributes(node: Any) -> dict[str, Any]:
    """Those that are a number or a text, or a list of texts."""
    found = {}
    for name in node.attrs:
        try:
            values = np.asarray(node.attrs[name]).ravel()
        except (OSError, TypeError):  # of a type that NumPy lacks
            continue
        if (texts := texts_of(values)) is not None:
            found[name] = texts[0] if len(texts) == 1 else texts
        elif values.dtype.kind in "biuf" and values.size == 1:
            found[name] = values.item()
    return found


def texts_of(values: NDArray[Any]) -> list[str] | None:
    if values.dtype.kind not in "SUO" or not all(isinstance(item, bytes | str) for item in values.flat):
        return None
    return [text_of(item if isinstance(item, bytes) else item.encode(errors="surrogateescape")) for item in values.flat]
