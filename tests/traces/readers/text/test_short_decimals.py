"""The quick reader gives exactly what `float` gives, or declines."""

import itertools
import struct

import numpy as np
import pytest

from ventlab.traces.readers.text.short_decimals import read_short_decimals

PLAIN_ROWS = "1.5,-2\n" * 10


def read(text, separator=",", decimal=".", width=2):
    return read_short_decimals(memoryview(text.encode("latin-1")), separator, decimal, width)


@pytest.mark.parametrize(("separator", "decimal", "end"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\r\n")])
def test_every_length_and_place_of_the_mark(separator, decimal, end):
    rng = np.random.default_rng(0)
    cells = []
    for _ in range(30_000):
        digits = "".join(rng.choice(list("0123456789"), rng.integers(1, 8)))
        at = rng.integers(0, len(digits) + 2)
        cells.append("-" * rng.integers(2) + (f"{digits[:at]}.{digits[at:]}" if at <= len(digits) else f"9{digits}"))
    cells[::50] = rng.choice(["1e-05", "-123456.789", "+3", "-0.0", "123456789", "2.5E+3"], 600).tolist()
    text = "".join(separator.join(cells[at : at + 3]).replace(".", decimal) + end for at in range(0, len(cells), 3))
    assert read(text, separator, decimal, 3).T.tobytes() == np.array([float(cell) for cell in cells]).tobytes()


def test_no_cell_of_any_characters_is_misread():
    short = ["".join(each) for size in range(4) for each in itertools.product("09.-/:e _\r\xb1", repeat=size)]
    for cell in [*short, *(f"1{chr(code)}2" for code in range(256)), *(f"1.{chr(code)}2" for code in range(256))]:
        if (columns := read(f"{PLAIN_ROWS}{cell},7\n")) is not None:
            assert struct.pack("d", columns[0, -1]) == struct.pack("d", float(cell)), cell
            assert columns.shape == (2, 11)


@pytest.mark.parametrize("last", ["1\n", "1,2,3\n", "1\n2,3,4\n", "\n", "1,\n", "1,2", "1,nan\n", '"1",2\n', "1,1_0\n"])
def test_what_is_not_a_whole_row_of_numbers_is_declined(last):
    assert read(PLAIN_ROWS) is not None
    assert read(PLAIN_ROWS + last) is None


def test_a_point_is_no_mark_in_a_file_of_decimal_commas():
    assert read("1,5;2\n" * 20 + "1.234;2\n", ";", ",") is None
