"""MATLAB .mat files: vectors or matrices, loose or in structs, with a time vector or a sample rate beside them."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from ..limits import MAX_CHANNELS, MAX_FILE_BYTES, check_size, check_unpacked
from .arrays.variables import Place, add_variables
from .common.binary import reading
from .common.contents import Contents
from .hdf5.tree import Tree, is_group, opened

_LONGEST_TEXT = 1000
_MAX_DEPTH = 6
_MAX_CELLS = 1_000_000
_COMPRESSED = 15


def is_matlab(data: bytes) -> bool:
    if data.startswith(b"MATLAB ") and data[126:128] in (b"IM", b"MI"):
        return True
    # Version 4, which PicoScope writes, has no signature: only five plausible integers and a name.
    kind, _, _, imaginary, name_size = struct.unpack("<5I", data[:20].ljust(20, b"\xff"))
    return kind <= 52 and imaginary <= 1 and 1 < name_size <= 64 and data[20:21].isalpha()


def read_matlab(data: bytes, hints: Hints) -> Contents:
    contents = Contents("mat")
    add_variables(contents, _load(data), hints)
    if not contents.channels:
        raise VentlabError(
            "the MATLAB file holds no vector or matrix of samples. Only MATLAB can open a table or a timeseries: "
            "save its columns as plain variables."
        )
    return contents


def _load(data: bytes) -> dict[Place, Any]:
    """Every array, and every text as a list of strings."""
    if data.startswith(b"MATLAB 7.3"):
        with opened(data, "MATLAB") as tree:
            return dict(_hdf5_leaves(tree))
    from scipy.io import loadmat, whosmat

    with reading("MATLAB"):
        _check_declared(whosmat(io.BytesIO(data)))
        _check_expansion(data)
        return dict(_leaves((), loadmat(io.BytesIO(data), simplify_cells=True)))


def _check_declared(variables: list[tuple[str, tuple[int, ...], str]]) -> None:
    """Memory for a variable is taken on its header's word."""
    check_size(samples=sum(math.prod(map(int, shape)) for _, shape, kind in variables if kind != "sparse"))
    if sum(math.prod(map(int, shape)) for _, shape, kind in variables if kind in ("cell", "struct")) > _MAX_CELLS:
        raise VentlabError(f"it is over the limit of {_MAX_CELLS:,} cells and structs. Save the trace as a matrix.")


def _check_expansion(data: bytes) -> None:
    position, size = 128, 0
    while data.startswith(b"MATLAB") and position + 8 <= len(data):
        kind, length = struct.unpack_from("<2I" if data[126:128] == b"IM" else ">2I", data, position)
        packed, position = data[position + 8 : position + 8 + length], position + 8 + length
        if len(packed) < length:
            raise ValueError("it is cut off")
        stream = zlib.decompressobj()
        while kind == _COMPRESSED and (piece := stream.decompress(packed, 1 << 24)):
            packed, size = stream.unconsumed_tail, size + len(piece)
            check_unpacked(size, MAX_FILE_BYTES)


def _leaves(place: Place, value: Any) -> Iterator[tuple[Place, Any]]:
    if len(place) > _MAX_DEPTH or (place and place[-1].startswith("__")):
        return
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves((*place, name), inner)
    elif isinstance(value, list) or (array := np.asarray(value)).dtype.kind in "OU":
        items = value if isinstance(value, list) else np.asarray(value).ravel().tolist()
        if any(isinstance(item, str) for item in items):
            yield place, [item.strip() if isinstance(item, str) else "" for item in items]
        elif len(items) > 1:
            for number, item in enumerate(items, 1):
                yield from _leaves((*place[:-1], f"{place[-1]}{number}"), item)
    else:
        yield place, array


def _hdf5_leaves(tree: Tree) -> Iterator[tuple[Place, Any]]:
    """Version 7.3 is HDF5, with matrices transposed and texts as numbers."""

    def text(dataset: Any) -> str:
        is_text = dataset.attrs.get("MATLAB_class") == b"char" and "MATLAB_empty" not in dataset.attrs
        return "".join(map(chr, tree.read(dataset).ravel()[:_LONGEST_TEXT])).strip("\0 ") if is_text else ""

    for place, node in tree.nodes.items():
        if is_group(node) or "MATLAB_empty" in node.attrs:
            continue
        kind = node.attrs.get("MATLAB_class", b"")
        if kind == b"char":
            yield place, [text(node)]
        elif kind == b"cell" and node.size <= MAX_CHANNELS:
            yield place, [text(node.file[reference]) for reference in tree.read(node).ravel()]
        elif node.dtype.kind in "biuf" and "MATLAB_object_decode" not in node.attrs:
            yield place, tree.read(node).T.squeeze()
        else:
            yield place, None
