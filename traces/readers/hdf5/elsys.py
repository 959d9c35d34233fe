"""Elsys TPC5 files, from TranAX. Each trigger gives a block of each channel, and each block is a record of its own."""

from contextlib import suppress
from datetime import datetime

from ...hints import Hints
from ..common.contents import Contents
from ..common.labels import unit_symbol
from ..common.moments import later
from ..common.timebase import from_step
from .tree import Place, Tree, attributes

_SOURCE = "the block's sample rate and trigger sample"


def is_elsys(tree: Tree) -> bool:
    return any(_is_block(place) and "sampleRateHertz" in node.attrs for place, node in tree.nodes.items())


def _is_block(place: Place) -> bool:
    return len(place) == 6 and place[::2] == ("measurements", "channels", "blocks")


def read_elsys(tree: Tree, hints: Hints) -> Contents:
    blocks = list(filter(_is_block, tree.nodes))
    several_measurements = len({place[1] for place in blocks}) > 1
    records: dict[str, list[Place]] = {}
    for place in blocks:
        measurement = f"measurement {place[1].lstrip('0')} " * several_measurements
        records.setdefault(f"{measurement}block {place[5].lstrip('0')}", []).append(place)
    contents, parts = Contents("tpc5", "Elsys"), {}
    for title, places in hints.chosen(records).items():
        for place in places:
            _add_block(parts.setdefault(title, Contents("tpc5")), tree, place, hints)
    contents.add_parts(parts, separate_shots=True)
    return contents


def _add_block(part: Contents, tree: Tree, place: Place, hints: Hints) -> None:
    channel, block = attributes(tree.nodes[place[:4]]), attributes(tree.nodes[place])
    name = str(channel.get("name") or channel.get("ChannelName") or f"channel {place[3].lstrip('0')}")
    if (*place, "raw") in tree.nodes:
        values = tree.read(tree.nodes[(*place, "raw")])
        values = values & values.dtype.type(channel["analogMask"] & (2 ** (8 * values.itemsize) - 1))  # not its markers
        per_volt = channel.get("voltToPhysicalFactor", 1.0)
        offset = channel["binToVoltConstant"] * per_volt + channel.get("voltToPhysicalConstant", 0.0)
        scale = (float(offset), float(channel["binToVoltFactor"] * per_volt))
    elif (*place, "data") in tree.nodes:  # a calculated curve, already in its unit
        values, scale = tree.read(tree.nodes[(*place, "data")]), (0.0, 1.0)
    else:
        part.warn(f'"{name}" has a block with no samples, which was left out')
        return
    step_s, triggered_at = 1 / block["sampleRateHertz"], None
    with suppress(KeyError, ValueError):
        triggered_at = later(datetime.fromisoformat(block["startTime"]), block["triggerTimeSeconds"])
    base = from_step(step_s, -block.get("triggerSample", 0) * step_s, len(values), "s", hints, _SOURCE)
    part.add_signal(name, values, unit_symbol(str(channel.get("physicalUnit", ""))), base, scale, triggered_at)
