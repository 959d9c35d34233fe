"""HDF5 files from Keysight's Infiniium and InfiniiVision oscilloscopes, with one record or with segments."""

import re
from typing import Any

from ...hints import Hints
from ...limits import check_size
from ..common.contents import Contents
from ..common.labels import unit_symbol
from ..common.timebase import from_step
from .tree import Place, Tree, attributes, is_group

_SEGMENT = re.compile(r"Seg(\d{1,9})Data$")


def _waveforms(tree: Tree) -> list[Place]:
    """A channel's group holds its settings, and a dataset named "Channel 1Data" or "Channel 1 Seg1Data"."""
    return [
        place
        for place, node in tree.nodes.items()
        if len(place) > 1
        and place[-1].endswith("Data")
        and not is_group(node)
        and ("XInc" in node.attrs or "XInc" in tree.nodes[place[:-1]].attrs)
    ]


def is_keysight(tree: Tree) -> bool:
    return bool(_waveforms(tree))


def read_keysight(tree: Tree, hints: Hints) -> Contents:
    records: dict[int, list[tuple[Place, Any]]] = {}  # by segment: each dataset, and which of its rows
    for place in _waveforms(tree):
        shape, segment = tree.nodes[place].shape, _SEGMENT.search(place[-1])
        if len(shape) == 2:
            check_size(channels=shape[0])
            for row in range(shape[0]):
                records.setdefault(row + 1, []).append((place, row))
        else:
            records.setdefault(int(segment[1]) if segment else 1, []).append((place, ...))
    titled = {f"segment {number}" if len(records) > 1 else "": records[number] for number in sorted(records)}
    contents, parts, arrays = Contents("hdf5", "Keysight"), {}, {}
    for title, waveforms in hints.chosen(titled).items():
        part = parts[title] = Contents("hdf5")
        for place, row in waveforms:
            if place not in arrays:
                arrays[place] = tree.read(tree.nodes[place])
            stated = attributes(tree.nodes[place[:-1]]) | attributes(tree.nodes[place])
            _add(part, place[-2], arrays[place][row], stated, hints)
    contents.add_parts(parts, separate_shots=True)
    return contents


def _add(part: Contents, name: str, values: Any, stated: dict[str, Any], hints: Hints) -> None:
    scale = (0.0, 1.0)
    if values.dtype.kind != "f":  # floats are in their unit already
        factor = float(stated.get("YInc") or 1.0)
        scale = (stated.get("YOrg", 0.0) - stated.get("YReference", 0) * factor, factor)
    start, unit = stated.get("SegmentedXOrg", stated.get("XOrg", 0.0)), unit_symbol(stated.get("XUnits", "s"))
    base = from_step(stated["XInc"], start, len(values), unit, hints, '"XOrg" and "XInc" in the file')
    part.add_signal(name, values, unit_symbol(stated.get("YUnits", "")), base, scale)
