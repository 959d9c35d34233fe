"""Flags that say how to read a trace file."""

from typing import Annotated, Any

from typer import Option

from .common import flag_group

_UNIT = Option(metavar="kPa", help="The unit of pressure columns that do not state one.")
_MAP = Option("--map", metavar="PT1=COLUMN", help="Pair a sensor, or time, with a column. Give it once for each pair.")
_RATE = Option("--rate", metavar="HZ", help="Samples per second, for a file that gives no times.")
_TIME_UNIT = Option(metavar="s|ms|us", help="The unit of a time column that does not state one.")
_SHEET = Option(metavar="NAME", help="Read only this sheet of a workbook, or this group of a TDMS file.")
_DECIMAL = Option(metavar="point|comma", help="The decimal mark, for a file in which 1,234 could be read either way.")
_OFFSET = Option(
    "--offset",
    metavar="FILE=SECONDS",
    help="For a logger that recorded no spark: the seconds to add to its times, so that they count from the spark.",
)
_PREFILTERED = Option(
    "--prefiltered", metavar="HZ", help="The cut-off of a low-pass that the record went through before it was saved."
)


def _reading(
    unit: Annotated[str | None, _UNIT] = None,
    mapping: Annotated[list[str] | None, _MAP] = None,
    rate_hz: Annotated[str | None, _RATE] = None,
    time_unit: Annotated[str | None, _TIME_UNIT] = None,
    sheet: Annotated[str | None, _SHEET] = None,
    decimal: Annotated[str | None, _DECIMAL] = None,
    offsets: Annotated[list[str] | None, _OFFSET] = None,
    prefiltered_hz: Annotated[str | None, _PREFILTERED] = None,
) -> dict[str, Any]:
    from ...traces.hints import reading_keywords

    pairs, offset_pairs = ";".join(mapping or ()), ";".join(offsets or ())
    return reading_keywords(unit, pairs, rate_hz, time_unit, sheet, decimal, offset_pairs, prefiltered_hz)


reading_flags = flag_group("reading", _reading)
