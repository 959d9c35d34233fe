"""The shot file: one Parquet file, complete in itself. docs/shot-file.md gives the format."""

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..rigs import Conditions, Rig, VentlabError
from .channel import Channel
from .limits import check_size
from .safe_write import write_whole
from .shot import Shot, Source
from .version import software_version

FORMAT_VERSION = 1
MAGIC = b"PAR1"
_METADATA_KEY = b"ventlab"
_CHECKSUM_KEY = b"ventlab.checksum"
_CHECKSUM_LEAD = b"file-sha256:"
_BLANK_CHECKSUM = b"0" * 64
# The checksum is the last entry of the footer, and only a few bytes for each of the columns follow it.
_TAIL_BYTES = 65_536
_PLAIN_FIELDS = ("pressure_unit", "trigger_s", "simulated", "recorded_at")


def save_shot(shot: Shot, path: str | os.PathLike[str]) -> Path:
    """Write a new shot file. An existing file is never replaced."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not shot.channels:
        raise VentlabError(f"{path}: a shot with no channels cannot be stored.")
    _check_size(path, len(shot.channels), max(map(len, shot.channels)))
    columns, described = _columns(shot)
    rows = max(len(column) for column in columns.values())
    table = pa.table({name: _padded(column, rows) for name, column in columns.items()})
    wide = [name for name, column in columns.items() if column.dtype.itemsize > 1]
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(
        sink,
        table.schema,
        compression="zstd",
        use_dictionary=False,
        use_byte_stream_split=wide,  # pyright: ignore[reportArgumentType]
        write_statistics=False,
        store_schema=False,
    ) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata(
            {_METADATA_KEY: json.dumps(_metadata(shot, described)), _CHECKSUM_KEY: _CHECKSUM_LEAD + _BLANK_CHECKSUM}
        )
    data = bytearray(sink.getvalue())
    at = _checksum_position(data)
    data[at : at + 64] = _checksum(data, at)
    write_whole(Path(path), data, replace=False)
    return Path(path)


def is_shot_file(data: bytes) -> bool:
    """Whether these bytes are, or were before some damage, a shot file. A whole Parquet table of other make is not."""
    starts, ends = data.startswith(MAGIC), data.endswith(MAGIC)
    if not (starts and ends):
        return starts or (ends and _CHECKSUM_LEAD in data)
    return _CHECKSUM_LEAD in (tail := data[-_TAIL_BYTES:]) or _CHECKSUM_KEY in tail


def parse_shot_file(data: bytes, path: Path) -> Shot:
    """The shot that these bytes hold. They are checked before anything in them is believed."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    at = _checksum_position(data)
    if at < 0 or data[at : at + 64] != _checksum(data, at):
        fault = "its checksum does not match" if data.endswith(MAGIC) else "its end is cut off"
        raise VentlabError(f"{path}: the shot file is damaged or was changed: {fault}. Restore it from a backup.")
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        metadata = json.loads(file.metadata.metadata[_METADATA_KEY])
        if metadata["format_version"] > FORMAT_VERSION:
            raise VentlabError(
                f"{path}: shot format {metadata['format_version']} is newer than this ventlab reads. Upgrade ventlab."
            )
        described = metadata["channels"]
        _check_size(path, len(described), file.metadata.num_rows)
        names = {channel[key] for channel in described for key in ("name", "stamps_column")}
        indices = [index for index, name in enumerate(file.schema_arrow.names) if name in names]
        table = file.reader.read_all(column_indices=indices)
        return _shot(metadata, [_channel(table, channel) for channel in described], path, data[at : at + 64].decode())
    except (pa.ArrowException, KeyError, TypeError, ValueError) as error:
        raise VentlabError(f"{path}: not a shot file that ventlab wrote ({error}). Restore the original.") from error


def _check_size(path: str | os.PathLike[str], channels: int, rows: int) -> None:
    try:
        check_size(channels, channels * rows)
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error


def _checksum_position(data: bytes | bytearray) -> int:
    found = data.rfind(_CHECKSUM_LEAD)
    return found + len(_CHECKSUM_LEAD) if found >= 0 else -1


def _checksum(data: bytes | bytearray, at: int) -> bytes:
    """Over every byte, with the checksum's own digits as zeros: metadata is as easily damaged as samples."""
    view = memoryview(data)
    digest = hashlib.sha256(view[:at])
    digest.update(_BLANK_CHECKSUM)
    digest.update(view[at + 64 :])
    return digest.hexdigest().encode()


def _columns(shot: Shot) -> tuple[dict[str, NDArray[Any]], list[dict[str, Any]]]:
    times: dict[str, NDArray[Any]] = {}
    taken = {channel.name for channel in shot.channels}

    def time_column(time_s: NDArray[Any]) -> str:
        for name, stored in times.items():
            if stored is time_s or np.array_equal(stored, time_s, equal_nan=True):
                return name
        name = f"time_{len(times) + 1}_s" if times else "time_s"
        while name in taken:
            name += "_"
        times[name] = time_s
        return name

    # Only for people who open the file in pandas, where the channels are evenly sampled.
    if (longest := max(shot.channels, key=len)).timed:
        time_column(longest.time_s)
    described = [
        {
            "name": channel.name,
            "unit": channel.unit,
            "samples": len(channel),
            "dtype": channel.samples.dtype.name,
            "scale": [float(term) for term in channel.scale],
            "interval_s": channel.interval_s,
            "start_s": channel.start_s,
            "stamps_column": None if channel.stamps_s is None else time_column(channel.stamps_s),
            "gaps": channel.gaps,
        }
        for channel in shot.channels
    ]
    return times | {channel.name: channel.samples for channel in shot.channels}, _plain(described)


def _plain(value: Any) -> Any:
    def convert(item: Any) -> Any:
        return item.tolist() if isinstance(item, np.generic | np.ndarray) else str(item)

    return json.loads(json.dumps(value, default=convert))


def _padded(column: NDArray[Any], rows: int) -> Any:
    import pyarrow as pa

    # Straight from the buffer: pa.array would import pandas.
    native = np.ascontiguousarray(column, dtype=column.dtype.newbyteorder("="))
    data = np.packbits(native, bitorder="little") if native.dtype.kind == "b" else native
    array = pa.Array.from_buffers(pa.from_numpy_dtype(native.dtype), len(native), [None, pa.py_buffer(data)])
    return array if len(array) == rows else pa.concat_arrays([array, pa.nulls(rows - len(array), array.type)])


def _unpadded(table: Any, name: str, count: int, dtype: str) -> NDArray[Any]:
    column = table.column(table.column_names.index(name))
    if count == 0:
        return np.empty(0, dtype)
    array = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if dtype == "bool":
        return np.unpackbits(np.frombuffer(array.buffers()[1], np.uint8), count=count, bitorder="little").astype(bool)
    return np.frombuffer(array.buffers()[1], dtype, count)


def _metadata(shot: Shot, channels: list[dict[str, Any]]) -> dict[str, Any]:
    return _plain(
        {
            "format_version": FORMAT_VERSION,
            "software": shot.software or software_version(),
            "channels": channels,
            "rig": shot.rig.model_dump(mode="json") if shot.rig else None,
            "conditions": shot.conditions.model_dump(mode="json", exclude_none=True),
            "mapping": dict(shot.mapping),
            "devices": dict(shot.devices),
            "tick_sheet": [dict(tick) for tick in shot.tick_sheet],
            "details": dict(shot.details),
            "warnings": shot.warnings,
            "sources": [asdict(source) for source in shot.sources],
        }
        | {name: getattr(shot, name) for name in _PLAIN_FIELDS}
    )


def _channel(table: Any, described: dict[str, Any]) -> Channel:
    count, stamps = described["samples"], described["stamps_column"]
    return Channel(
        name=described["name"],
        samples=_unpadded(table, described["name"], count, described["dtype"]),
        unit=described["unit"],
        interval_s=described["interval_s"],
        start_s=described["start_s"],
        stamps_s=None if stamps is None else _unpadded(table, stamps, count, "float64"),
        scale=tuple(described["scale"]),
        gaps=tuple((first, stop) for first, stop in described["gaps"]),
    )


def _shot(metadata: dict[str, Any], channels: list[Channel], path: Path, sha256: str) -> Shot:
    return Shot(
        channels=tuple(channels),
        rig=Rig.checked(metadata["rig"], f"{path}: its rig") if metadata["rig"] else None,
        conditions=Conditions.checked(metadata["conditions"], f"{path}: its conditions"),
        tick_sheet=tuple(metadata["tick_sheet"]),
        warnings=tuple(metadata["warnings"]),
        sources=tuple(Source(**source) for source in metadata["sources"]),
        path=path,
        sha256=sha256,
        **{name: metadata[name] for name in (*_PLAIN_FIELDS, "software", "mapping", "devices", "details")},
    )
