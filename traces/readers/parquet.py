"""Parquet tables that are not shot files, such as pandas and `ventlab export` write."""

from pathlib import Path

import numpy as np

from ...rigs import VentlabError
from ..hints import Hints
from ..limits import check_size
from .common.arrow import arrow_floats
from .common.column import Column
from .common.columns import add_columns
from .common.contents import Contents
from .common.labels import split_label

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def read_parquet(data: bytes, hints: Hints) -> Contents:
    import pyarrow as pa
    import pyarrow.parquet as pq

    columns = []
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        check_size(file.metadata.num_columns, file.metadata.num_columns * file.metadata.num_rows)
        kinds = (
            pa.types.is_floating,
            pa.types.is_integer,
            pa.types.is_decimal,
            pa.types.is_boolean,
            pa.types.is_timestamp,
            pa.types.is_duration,
        )
        names = [field.name for field in file.schema_arrow if any(kind(field.type) for kind in kinds)]
        others = [name for name in file.schema_arrow.names if name not in names]
        table = file.read(names, use_threads=False)  # a batch has a process on every core already
        for at, (field, column) in enumerate(zip(table.schema, table.columns, strict=True), 1):
            name, unit = split_label("" if field.name.startswith("__index_level") else field.name)
            if tick := getattr(field.type, "unit", None):
                ticks = np.array(column.cast(pa.int64()).drop_null().to_pylist(), np.int64)
                ticks -= ticks[:1] if pa.types.is_timestamp(field.type) else 0
                columns += [Column(name, "s", ticks * _SECONDS[tick], at, clock=True)] * (not column.null_count)
            else:
                floats = column if field.type == pa.float64() else column.cast(pa.float64(), safe=False)
                columns.append(Column(name, unit, arrow_floats(floats), at))
    except (pa.ArrowException, OSError, ValueError) as error:
        raise VentlabError(f"the Parquet file is damaged ({str(error)[:200]}). Restore it from a backup.") from error
    contents = Contents("parquet")
    contents.leave_out(*(f'"{name}", which does not hold numbers' for name in others))
    add_columns(contents, columns, hints)
    return contents


def is_table_of_files(path: Path, end: bytes) -> bool:
    """The file's end rules out most. Importing pyarrow starts a thread, after which a batch's workers cannot fork."""
    footer_bytes = int.from_bytes(end[-8:-4], "little") + 8
    if b"ventlab.checksum" in end or (footer_bytes <= len(end) and b"\x04file" not in end[-footer_bytes:]):
        return False
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        return "file" in pq.read_schema(path).names
    except (pa.ArrowException, OSError, ValueError):
        return False
