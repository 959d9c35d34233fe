"""A shot as a table in engineering units, for other programs. `load_shot` reads each of these back."""

import csv
import hashlib
import io
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..rigs import VentlabError
from .channel import Channel, Floats
from .limits import read_bytes
from .readers.common.columns import SIMULATED_COLUMN
from .readers.tdms import SIMULATED_PROPERTY
from .safe_write import write_whole
from .shot import Shot
from .shot_file import is_shot_file
from .signals import Signal, find_signals

Values = Callable[[Signal], Floats]

_SHEET_ROWS = 1_048_576


@dataclass(frozen=True, eq=False)
class _Block:
    """Channels that share their times."""

    time_s: Floats
    channels: list[Channel]


def export_shot(
    shot: Shot,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    values: Values | None = None,
    replace: bool = False,
) -> Path:
    """Write csv, parquet, tdms or xlsx; without `format`, by the path's extension.

    `values` gives a signal's values where they are not to be the raw ones. Even with `replace`, a shot file and the
    shot's own source are never written over.
    """
    path = Path(path)
    format = (format or path.suffix.lstrip(".")).lower()
    if format not in _WRITERS:
        raise VentlabError(f'{path}: "{format}" is no format for export. Use {", ".join(_WRITERS)}.')
    if os.path.lexists(path) and _is_a_record(path, shot):
        raise VentlabError(f"{path}: is a shot's record, and is never overwritten. Choose another --out.")
    if os.path.lexists(path) and not replace:
        raise VentlabError(f"{path}: already exists. Add --force to replace it, or choose another --out.")
    data = _WRITERS[format](_blocks(shot, values or (lambda signal: signal.values)), shot.simulated)
    write_whole(path, data, replace=replace, sync=False)
    return path


def _is_a_record(path: Path, shot: Shot) -> bool:
    data = read_bytes(path)
    return is_shot_file(data) or hashlib.sha256(data).hexdigest() in {source.sha256 for source in shot.sources}


def _blocks(shot: Shot, values: Values) -> list[_Block]:
    """Time counts from the trigger, since a table has no other place to keep that."""
    blocks: list[_Block] = []
    zero_s = shot.trigger_s or 0.0
    for signal in find_signals(shot, others=True):
        own, time_s = signal.channel, signal.time_s - zero_s
        start_s = own.start_s - zero_s
        channel = Channel(signal.name, values(signal), signal.unit, own.interval_s, start_s)
        block = next((block for block in blocks if np.array_equal(block.time_s, time_s)), None)
        if block is None:
            blocks.append(block := _Block(time_s, []))
        block.channels.append(channel)
    return blocks


def _columns(blocks: list[_Block], simulated: bool) -> dict[str, Floats]:
    """Each block after a time column of its own, all padded with NaN to one length."""
    rows = max(len(block.time_s) for block in blocks)
    named = []
    for number, block in enumerate(blocks, 1):
        named.append((f"time {number}" if number > 1 else "time", "s", block.time_s.round(14) + 0.0))
        named += [(" ".join(channel.name.split()), channel.unit, channel.samples) for channel in block.channels]
    # As a column, the mark survives any program that the table passes through.
    named += [(SIMULATED_COLUMN, "", np.ones(rows))] * simulated
    columns: dict[str, Floats] = {}
    for name, unit, values in named:
        while (heading := f"{name} [{' '.join(unit.split())}]" if unit else name) in columns:
            name += "'"
        columns[heading] = np.pad(values, (0, rows - len(values)), constant_values=np.nan)
    return columns


def _arrow_table(columns: dict[str, Floats]) -> Any:
    """With nulls for NaN. Straight from the buffers: `pyarrow.array` would import pandas."""
    import pyarrow as pa

    def array(values: Floats) -> Any:
        buffers = (np.packbits(~np.isnan(values), bitorder="little"), values)
        return pa.Array.from_buffers(pa.float64(), len(values), [pa.py_buffer(buffer) for buffer in buffers])

    return pa.Table.from_arrays([array(values) for values in columns.values()], list(columns))


def _csv(blocks: list[_Block], simulated: bool) -> bytes:
    import pyarrow.csv

    columns = _columns(blocks, simulated)
    header = io.StringIO()
    # A spreadsheet would run a heading that starts like a formula.
    csv.writer(header, lineterminator="\n").writerow(re.sub(r"^(?=[-=+@])", "'", heading) for heading in columns)
    sink = io.BytesIO()
    sink.write(header.getvalue().encode("utf-8" if header.getvalue().isascii() else "utf-8-sig"))
    table = _arrow_table({heading: _tidied(values) for heading, values in columns.items()})
    pyarrow.csv.write_csv(table, sink, pyarrow.csv.WriteOptions(include_header=False))
    return sink.getvalue()


def _tidied(values: Floats) -> Floats:
    """To 13 figures of the largest value, so that scaling does not turn 1.0032 into 1.0032000000000001."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    return values.round(12 - int(np.floor(np.log10(largest)))) if 1e-30 < largest < 1e12 else values


def _parquet(blocks: list[_Block], simulated: bool) -> bytes:
    import pyarrow.parquet as pq

    sink = io.BytesIO()
    pq.write_table(_arrow_table(_columns(blocks, simulated)), sink, compression="zstd")
    return sink.getvalue()


def _xlsx(blocks: list[_Block], simulated: bool) -> bytes:
    from xlsxwriter import Workbook

    if (rows := max(len(block.time_s) for block in blocks)) >= _SHEET_ROWS:
        raise VentlabError(f"{rows:,} samples a channel do not fit a sheet. Use --format csv, parquet or tdms.")
    columns, sink = _columns(blocks, simulated), io.BytesIO()
    with Workbook(sink, {"constant_memory": True}) as book:
        sheet = book.add_worksheet("shot")
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(columns) - 1, 13)
        for at, heading in enumerate(columns):
            sheet.write_string(0, at, heading)
        for row, values in enumerate(np.column_stack(list(columns.values())), 1):
            for at in np.flatnonzero(np.isfinite(values)).tolist():
                sheet.write_number(row, at, float(values[at]))
    return sink.getvalue()


def _tdms(blocks: list[_Block], simulated: bool) -> bytes:
    from nptdms import ChannelObject, RootObject, TdmsWriter

    objects: list[RootObject | ChannelObject] = [RootObject({SIMULATED_PROPERTY: simulated})]
    for number, block in enumerate(blocks, 1):
        group = f"shot {number}" if number > 1 else "shot"
        if any(channel.interval_s is None for channel in block.channels):
            objects.append(ChannelObject(group, "time", block.time_s, {"unit_string": "s"}))
        for channel in block.channels:
            timing = {"wf_increment": channel.interval_s, "wf_start_offset": float(channel.start_s)}
            properties = {"unit_string": channel.unit} | (timing if channel.interval_s else {})
            objects.append(ChannelObject(group, channel.name, channel.samples, properties))
    sink = io.BytesIO()
    with TdmsWriter(sink) as writer:
        writer.write_segment(objects)
        return sink.getvalue()


_WRITERS = {"csv": _csv, "parquet": _parquet, "tdms": _tdms, "xlsx": _xlsx}
EXPORT_FORMATS = tuple(_WRITERS)
