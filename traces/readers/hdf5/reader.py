"""An HDF5 file is a maker's if it has that maker's groups. Any other is taken as named arrays, like a MATLAB file."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...hints import Hints
from ...limits import MAX_CHANNELS
from ..arrays.variables import add_variables
from ..common.contents import Contents
from .elsys import is_elsys, read_elsys
from .keysight import is_keysight, read_keysight
from .tree import Place, Tree, attributes, is_group, opened, texts_of


def read_hdf5(data: bytes, hints: Hints) -> Contents:
    with opened(data, "HDF5") as tree:
        if is_elsys(tree):
            contents = read_elsys(tree, hints)
        elif is_keysight(tree):
            contents = read_keysight(tree, hints)
        else:
            contents = Contents("hdf5")
            add_variables(contents, _with_frames_named(dict(_variables(tree))), hints, separate_shots=True)
    contents.warn(*(f'"{"/".join(place)}" is a link to other data, and was left out' for place in tree.elsewhere))
    return contents


def _variables(tree: Tree) -> Iterator[tuple[Place, Any]]:
    """An attribute stands inside its group or dataset, as a field does in a struct."""
    for place, node in tree.nodes.items():
        stated = attributes(node)
        if not (is_group(node) or "is a netCDF dimension but not" in str(stated.get("NAME"))):
            yield from _dataset(tree, place, node)
        for name, value in stated.items():
            yield (
                (*place, name),
                [value] if isinstance(value, str) else value if isinstance(value, list) else np.array(value),
            )


def _dataset(tree: Tree, place: Place, dataset: Any) -> Iterator[tuple[Place, Any]]:
    if dataset.dtype.names:  # a table, with a field for each column
        table = tree.read(dataset)
        yield from (((*place, name), np.ascontiguousarray(table[name]).squeeze()) for name in dataset.dtype.names)
    elif dataset.dtype.kind in "biuf" and dataset.shape is not None and sum(size > 1 for size in dataset.shape) <= 2:
        yield place, tree.read(dataset).squeeze()
    else:
        is_short_list = dataset.dtype.kind in "SO" and (dataset.size or 0) <= MAX_CHANNELS
        yield place, texts_of(tree.read(dataset)) if is_short_list else None


def _with_frames_named(variables: dict[Place, Any]) -> dict[Place, Any]:
    """pandas saves a table as its index, and as blocks of columns with a list of names beside each."""
    for frame in [
        place[:-1] for place, value in variables.items() if place[-1] == "pandas_type" and value == ["frame"]
    ]:
        index, [index_name] = variables.get((*frame, "axis1")), variables.get((*frame, "axis1", "name"), ["N."])
        columns = {"index" if index_name == "N." else index_name: index}
        for block in range(int(variables[(*frame, "nblocks")])):
            names, values = (variables[(*frame, f"block{block}_{part}")] for part in ("items", "values"))
            if isinstance(values, np.ndarray):
                columns |= dict(zip(map(str, names), values.reshape(len(values), -1).T.copy(), strict=True))
        variables = {place: value for place, value in variables.items() if place[: len(frame)] != frame}
        variables |= {(*frame, name): values for name, values in columns.items()}
    return variables
