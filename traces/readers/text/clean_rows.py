"""A block of rows in which nothing is wrong, parsed all at once."""

from typing import Any

import numpy as np

from ...channel import Floats
from ..common.arrow import arrow_floats
from .cells import CellFormat
from .dialect import SPACES, Dialect
from .short_decimals import read_short_decimals


def read_clean(block: memoryview, dialect: Dialect, wanted: list[int]) -> list[Floats] | None:
    """The wanted columns; None if any cell or row is not as the dialect says."""
    formats = {at: cell_format for at in wanted if (cell_format := dialect.formats[at])}
    special = {at: cell_format for at, cell_format in formats.items() if not cell_format.is_plain}
    marks = {formats[at].decimal for at in dialect.filled if at not in special} or {"."}
    if len(marks) > 1:
        return None
    decimal = marks.pop()
    if dialect.separator == SPACES:
        block = memoryview(b"\n".join(b" ".join(line.split()) for line in bytes(block).splitlines()))
    columns = None if special else read_short_decimals(block, dialect.separator, decimal, len(dialect.formats))
    if columns is None:
        return _read_by_arrow(block, dialect, decimal, wanted, special)
    return [columns[at] for at in wanted]


def _read_by_arrow(
    block: memoryview, dialect: Dialect, decimal: str, wanted: list[int], special: dict[int, CellFormat]
) -> list[Floats] | None:
    """In a `special` column, such as a stamp that stays the same for a whole second, each text is read once."""
    import pyarrow as pa
    from pyarrow import csv

    names = [str(at) for at in range(len(dialect.formats))]
    texts = {names[at]: pa.dictionary(pa.int32(), pa.string()) for at in special}
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(block)),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            # In a column of text, a stray quote would swallow the rows after it unseen.
            csv.ParseOptions(delimiter=dialect.separator, quote_char=all(dialect.formats) and '"'),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.float64()) | texts,
                include_columns=[names[at] for at in wanted],
                null_values=["", " "],
                decimal_point=decimal,
            ),
        )
    except pa.ArrowInvalid:
        return None
    values = []
    for at, column in zip(wanted, table.columns, strict=True):
        if (read := _read_texts(column, special[at]) if at in special else arrow_floats(column)) is None:
            return None
        values.append(read)
    if len(wanted) > 1 and (special or all(column.null_count for column in table.columns)):
        filled = ~np.isnan(values).all(axis=0)
        return [column[filled] for column in values]
    return values


def _read_texts(column: Any, cell_format: CellFormat) -> Floats | None:
    if column.num_chunks != 1 or not len(array := column.chunk(0)):
        return None
    distinct = [cell_format.read(text.strip('"')) for text in array.dictionary.to_pylist()]
    indices = np.frombuffer(array.indices.buffers()[1], np.int32, len(array), 4 * array.offset)
    return None if None in distinct else np.array(distinct, np.float64)[indices]
