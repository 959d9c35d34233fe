"""imc FAMOS files (format 2, .dat and .raw) as channels. Integer samples stay integers, beside their scaling."""

import contextlib
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....rigs import VentlabError
from ....rigs.units import seconds_per
from ...hints import Hints
from ...limits import check_size
from ..common.contents import Contents
from ..common.labels import name_and_unit
from ..common.timebase import Timebase, from_stamps, from_step
from .keys import damaged
from .layout import Buffer, Component, Field, Layout, Packing

_DTYPES = {1: "u1", 2: "i1", 3: "<u2", 4: "<i2", 5: "<u4", 6: "<i4", 7: "<f4", 8: "<f8", 11: "<u2", 13: "V6"}
_EVEN, _XY = (1,), (2, 3)


class _NoTraceError(Exception):
    """A channel that is sound, but cannot be read as a trace. The file's others still can."""


def is_famos(data: bytes) -> bool:
    return data.startswith((b"|CF,", b"|imc3"))


def read_famos(data: bytes, hints: Hints) -> Contents:
    if not data.startswith(b"|CF,2,"):
        raise VentlabError(
            f"a FAMOS file that starts {data[:8]!r}, but only format 2 is read. Save it as format 2 (imc2), or as CSV."
        )
    layout, contents = Layout(data), Contents("famos")
    parts: dict[str, Contents] = {}
    left_out = []
    for number, field in enumerate(layout.fields, 1):
        for component in (component for component in field.components if not component.is_x):
            names = [(layout.decode(name), bit) for name, bit, _ in component.names] or [(f"channel {number}", 0)]
            group = layout.decode(layout.groups.get(component.names[0][2], b"")) if component.names else ""
            try:
                _add(parts.setdefault(group, Contents("famos")), layout, field, component, names, hints)
            except _NoTraceError as reason:
                left_out.append(f'"{names[0][0]}" {reason}')
            check_size(sum(len(part.channels) for part in parts.values()), sum(part.samples for part in parts.values()))
    contents.add_parts(hints.chosen({title: part for title, part in parts.items() if part.channels}))
    if not contents.channels:
        found = f"channel {left_out[0]}" if left_out else "it ends before any channel"
        raise VentlabError(f"the FAMOS file holds no trace: {found}. Save the trace from FAMOS as a plain channel.")
    contents.warn(*(f"channel {reason}, and was left out" for reason in left_out))
    if not layout.closed:
        contents.warn("the program that wrote the file never closed it, so its end may be missing")
    return contents


def _add(
    contents: Contents, layout: Layout, field: Field, component: Component, names: list[tuple[str, int]], hints: Hints
) -> None:
    if field.refusal or component.axis.events or field.kind not in _EVEN + _XY:
        raise _NoTraceError(
            field.refusal or ("holds several triggered events" if component.axis.events else "is complex")
        )
    samples = _samples(layout, component)
    base, stated = _timebase(layout, field, component, len(samples), hints)
    scale = component.scale or (0.0, 1.0)
    if samples.dtype.kind == "f" and scale != (0.0, 1.0):
        contents.warn(
            f'channel "{names[0][0]}" has a scaling, which FAMOS allows only for integers; it was not applied'
        )
        scale = (0.0, 1.0)
    stated_unit = layout.decode(component.unit)
    for stated_name, bit in names if component.digital else names[:1]:
        values = samples
        if component.digital and bit:
            if samples.dtype.kind == "f" or bit > 8 * samples.itemsize:
                raise damaged(f'channel "{stated_name}" is bit {bit} of a word that has no such bit')
            values, scale = ((samples >> (bit - 1)) & 1).astype(np.uint8), (0.0, 1.0)
        name, unit = name_and_unit(stated_name or f"channel {len(contents.channels) + 1}", stated_unit)
        trigger = _trigger(layout, component)
        contents.add_signal(name, values, unit, base, scale, trigger, name=stated_name, unit=unit, **stated)


def _timebase(
    layout: Layout, field: Field, component: Component, count: int, hints: Hints
) -> tuple[Timebase, dict[str, float | None]]:
    """With the axis as the file states it, where that is not known to be in seconds."""
    axis, x0 = component.axis, _buffers(layout, component)[0].x0
    if field.kind in _EVEN:
        start, unit = x0 if axis.start is None else axis.start, layout.decode(axis.unit)
        stated = {} if seconds_per(unit) else {"interval_s": axis.step, "start_s": start, "x_unit": unit}
        return from_step(axis.step, start, count, unit, hints), dict(stated)
    if not (track := next((other for other in field.components if other.is_x), None)):
        raise damaged("XY data has no time track")
    codes = _samples(layout, track)
    offset, factor = track.scale if track.scale and codes.dtype.kind != "f" else (0.0, 1.0)
    stamps = codes.astype(np.float64) * factor + offset + (x0 if axis.shifts_track else 0.0)
    if len(stamps) != count or not np.isfinite(stamps).all():
        raise damaged(f"the time track does not give a time to each of {count:,} values")
    base = from_stamps(stamps, layout.decode(track.unit), hints)
    return base, {"interval_s": None} | ({"start_s": float(stamps[0])} if base.problem and count else {})


def _buffers(layout: Layout, component: Component) -> list[Buffer]:
    if component.packing is None or component.packing.buffer not in layout.buffers:
        raise damaged("a channel does not say where its samples are")
    return layout.buffers[component.packing.buffer]


def _trigger(layout: Layout, component: Component) -> datetime | None:
    with contextlib.suppress(OverflowError):
        if component.trigger:
            return component.trigger + timedelta(seconds=_buffers(layout, component)[0].added_s)
    return None


def _samples(layout: Layout, component: Component) -> NDArray[Any]:
    buffers, packing = list(dict.fromkeys(_buffers(layout, component))), component.packing
    if packing is None or packing.number_type not in _DTYPES:
        raise _NoTraceError("is text or a reduced recording")
    if any(buffer.new_event for buffer in buffers[1:]):
        raise _NoTraceError("holds several triggered events")
    if packing.mask:
        raise _NoTraceError("has masked bits, whose scaling the format leaves unclear")
    dtype = np.dtype(_DTYPES[packing.number_type])
    if packing.width != dtype.itemsize or (packing.gap and not packing.run):
        raise damaged(f"numbers of type {packing.number_type} cannot be packed as the file says")
    if sum(buffer.filled for buffer in buffers) > sum(map(len, layout.blocks.values())):
        raise damaged("a channel claims more bytes than the file holds; it may be cut off")
    parts = [_unlaced(_filled_bytes(layout, buffer), packing) for buffer in buffers]
    raw = parts[0] if len(parts) == 1 else np.concatenate(parts)  # no copy, however many channels claim the bytes
    if dtype.kind == "V":
        return np.pad(raw.reshape(-1, 6), ((0, 0), (0, 2))).view("<u8").ravel()
    return raw.view(dtype)


def _filled_bytes(layout: Layout, buffer: Buffer) -> NDArray[np.uint8]:
    block = layout.blocks.get(buffer.block, b"")
    if buffer.start + buffer.size > len(block) or max(buffer.filled, buffer.oldest) > buffer.size:
        raise damaged("a channel's samples lie outside the data that the file holds; it may be cut off")
    stored = np.frombuffer(block, np.uint8)[buffer.start : buffer.start + buffer.size]
    if buffer.oldest + buffer.filled <= buffer.size:
        return stored[buffer.oldest : buffer.oldest + buffer.filled]
    return np.concatenate([stored[buffer.oldest :], stored[: buffer.oldest + buffer.filled - buffer.size]])


def _unlaced(stored: NDArray[np.uint8], packing: Packing) -> NDArray[np.uint8]:
    """One channel's bytes, from runs of its values that alternate with other channels'."""
    stored = stored[packing.offset :]
    if packing.gap:
        own = packing.run * packing.width
        whole = len(stored) - len(stored) % (own + packing.gap)
        runs = stored[:whole].reshape(-1, own + packing.gap)[:, :own].ravel() if whole else stored[:0]
        stored = np.concatenate([runs, stored[whole:][:own]])
    return stored[: len(stored) - len(stored) % packing.width]
