"""MATLAB .mat files: vectors or matrices, loose or in structs, with a time vector or a sample rate beside them."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from ..limits import MAX_FILE_BYTES, check_size
from .common.column import Column, Sampling
from .common.columns import add_columns
from .common.contents import Contents
from .common.labels import name_and_unit, split_label, word_key
from .common.time_columns import time_columns
from .text.settings import Settings

Place = tuple[str, ...]  # a variable's name, then the fields that lead down from it

_NAME_LISTS = (
    "names",
    "channels",
    "channelnames",
    "columns",
    "columnnames",
    "labels",
    "header",
    "headers",
    "colheaders",
)
_PLAIN_FIELDS = ("data", "values", "value", "y", "samples", "signal")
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
    variables = _load(data)
    arrays = {place: value for place, value in variables.items() if isinstance(value, np.ndarray) and value.size > 1}
    if not arrays:
        raise VentlabError(
            "the MATLAB file holds no vector or matrix of numbers. Only MATLAB can open a table or a timeseries: "
            "save its columns as plain variables."
        )
    check_size(samples=sum(array.size for array in arrays.values()))
    columns = {place: _columns(place, array, variables) for place, array in arrays.items()}
    check_size(channels=sum(map(len, columns.values())))
    every = [column for found in columns.values() for column in found]
    times = time_columns(every, hints)
    tables: dict[tuple[Any, ...], list[Column]] = {}
    for place, found in columns.items():
        for column in (column for column in found if column not in times):
            time = _nearest_time(place, column, times, columns)
            key = (".".join(place[:-1]), len(column.values), _sampling(place, variables), time)
            tables.setdefault(key, [time] if time else []).append(column)
    parts: dict[str, Contents] = {}
    for (title, _, sampling, _), table in tables.items():
        add_columns(parts.setdefault(title, Contents("mat")), table, hints, sampling)
    contents = Contents("mat")
    contents.add_parts(hints.chosen(parts))
    return contents


def _load(data: bytes) -> dict[Place, Any]:
    """Every array of real numbers, and every text as a list of strings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if data.startswith(b"MATLAB 7.3"):
                import h5py

                with h5py.File(io.BytesIO(data)) as file:
                    return dict(_hdf5_leaves((), file))
            from scipy.io import loadmat, whosmat

            _check_declared(whosmat(io.BytesIO(data)))
            _check_expansion(data)
            return dict(_leaves((), loadmat(io.BytesIO(data), simplify_cells=True)))
    except VentlabError:
        raise
    except Exception as error:  # both libraries raise whatever a damaged file happens to cause
        raise VentlabError(
            f"the MATLAB file cannot be read ({str(error)[:200] or type(error).__name__}). Restore it from a backup."
        ) from error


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
            if size > MAX_FILE_BYTES:
                raise VentlabError(f"it unpacks to over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. Save less in it.")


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
    elif array.dtype.kind in "biuf" and array.ndim <= 2:
        yield place, array


def _hdf5_leaves(place: Place, node: Any) -> Iterator[tuple[Place, Any]]:
    def text(dataset: Any) -> str:
        check_size(samples=dataset.size)
        return "".join(map(chr, dataset[()].ravel())).strip("\0 ")

    kind = node.attrs.get("MATLAB_class", b"")
    if hasattr(node, "keys"):
        for name in (name for name in node if not name.startswith("#") and len(place) < _MAX_DEPTH):
            # A link, or storage outside the file, would make one file's name read another's bytes.
            if type(node.get(name, getlink=True)).__name__ == "HardLink" and not getattr(node[name], "external", None):
                yield from _hdf5_leaves((*place, name), node[name])
        return
    check_size(samples=node.size)
    if kind == b"char":
        yield place, [text(node)]
    elif kind == b"cell":
        cells = [node.file[reference] for reference in node[()].ravel()]
        yield place, [text(cell) if cell.attrs.get("MATLAB_class") == b"char" else "" for cell in cells]
    elif node.dtype.kind in "biuf" and not {"MATLAB_empty", "MATLAB_object_decode"} & set(node.attrs):
        yield from _leaves(place, node[()].T.squeeze())


def _texts(variables: dict[Place, Any], scope: Place, keys: tuple[str, ...], count: int) -> list[str]:
    """A list of so many strings, in this struct, under one of these names."""
    for place, value in variables.items():
        if place[:-1] == scope and isinstance(value, list) and word_key(place[-1]) in keys and len(value) == count:
            return value
    return [""] * count


def _columns(place: Place, array: Any, variables: dict[Place, Any]) -> list[Column]:
    scope, name = place[:-1], place[-1]
    if array.ndim == 2:
        matrix = array if array.shape[0] < array.shape[1] else array.T
        check_size(channels=len(matrix))
        labels, units = (_texts(variables, scope, keys, len(matrix)) for keys in (_NAME_LISTS, ("units", "unit")))
        return [
            Column(split_label(label)[0], unit or split_label(label)[1], np.ascontiguousarray(row), at)
            for at, (label, unit, row) in enumerate(zip(labels, units, matrix, strict=True), 1)
        ]
    beside = tuple(word_key(form.format(name)) for form in ("{}unit", "{}units", "unit{}"))
    unit = _texts(variables, scope, beside, 1)[0] or _texts(variables, (*scope, "units"), (word_key(name),), 1)[0]
    if scope and name.lower() in _PLAIN_FIELDS:  # PT1.data, beside PT1.unit
        name = _texts(variables, scope, ("name", "label"), 1)[0] or scope[-1]
        unit = unit or _texts(variables, scope, ("unit", "units"), 1)[0]
    return [Column(*name_and_unit(name, unit), array)]


def _nearest_time(
    place: Place, column: Column, times: list[Column], columns: dict[Place, list[Column]]
) -> Column | None:
    """Of the same length, and in the same matrix or struct if there is one."""
    fitting = [
        (sum(mine == its for mine, its in zip(place, other, strict=False)), time)
        for other, found in columns.items()
        for time in found
        if time in times and len(time.values) == len(column.values)
    ]
    return max(fitting, key=lambda pair: pair[0])[1] if fitting else None


def _sampling(place: Place, variables: dict[Place, Any]) -> Sampling | None:
    """From scalars such as fs, dt and t0 in the structs that hold this variable, the innermost first."""
    settings = Settings()
    for other, value in sorted(variables.items(), key=lambda item: -len(item[0])):
        if isinstance(value, np.ndarray) and value.size == 1 and place[: len(other) - 1] == other[:-1]:
            settings.take([other[-1].removesuffix("_hz").removesuffix("_Hz"), f"{value.item():.17e}"])
    return settings.sampling()
