"""Flags that say how to read a trace file."""

from typing import Annotated, Any

from typer import Option

from .common import flag_group


def _reading(
    unit: Annotated[str | None, Option(metavar="kPa", help="Of pressure columns that state none.")] = None,
    mapping: Annotated[
        list[str] | None, Option("--map", metavar="PT1=COLUMN", help="A sensor's column, or time=COLUMN. Repeatable.")
    ] = None,
    rate_hz: Annotated[str | None, Option("--rate", metavar="HZ", help="Where the file gives no times.")] = None,
    time_unit: Annotated[str | None, Option(metavar="s|ms|us", help="Of a time column that states none.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Read only this sheet, or TDMS group.")] = None,
    decimal: Annotated[str | None, Option(metavar="point|comma", help="Where 1,234 could be either.")] = None,
) -> dict[str, Any]:
    from ...traces.hints import reading_keywords

    return reading_keywords(unit, ";".join(mapping or ()), rate_hz, time_unit, sheet, decimal)


reading_flags = flag_group("reading", _reading)
