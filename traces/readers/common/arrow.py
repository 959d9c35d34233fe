"""Arrow's columns as NumPy's arrays."""

from typing import Any

import numpy as np

from ...channel import Floats


def arrow_floats(column: Any) -> Floats:
    """A float64 column with NaN for its nulls. Straight from the buffers: `to_numpy` would import pandas."""
    array = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if not len(array):
        return np.empty(0)
    valid, data = array.buffers()
    values = np.frombuffer(data, np.float64, len(array), 8 * array.offset)
    if not array.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[array.offset :][: len(array)]
    return np.where(bits, values, np.nan)
