"""A figure as a file, and the numbers that it shows as a CSV file beside it."""

import csv
import io
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ...rigs import VentlabError
from ...rigs.text import printable
from ...traces.safe_write import write_whole
from .wording import listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .style import ReportFigure

FORMATS = ("png", "svg", "pdf")
_FORMULA_STARTS = ("=", "+", "-", "@")


def figure_format(typed: str) -> str:
    """One of FORMATS, from a name such as "PNG" or ".pdf"."""
    format = typed.lower().removeprefix(".")
    if format not in FORMATS:
        raise VentlabError(f'figures cannot be saved as "{format}". The formats are {listed(list(FORMATS))}.')
    return format


def keep_data(drawn_on: "Axes | Figure", series: str, **columns: Any) -> None:
    """Remember what was drawn, for the figure's CSV file. A column is a sequence, or one value for all its rows.

    Name each column with its unit, and give it in bar and seconds whatever the axes show: `time_s`, `pressure_bar`.
    """
    cast("ReportFigure", drawn_on.figure).series.append({"series": series, **columns})


def save_figure(figure: "Figure", path: Path) -> Path:
    """Write the figure in the format of the path's suffix, and its data beside it with the suffix .csv."""
    from .style import figure_bytes

    write_whole(path, figure_bytes(figure, figure_format(path.suffix)), replace=True, sync=False)
    write_whole(path.with_suffix(".csv"), figure_csv(figure), replace=True, sync=False)
    return path


def figure_csv(figure: "Figure") -> bytes:
    """A row for each point. The first column names its series; a column that a series does not have is empty."""
    all_series = cast("ReportFigure", figure).series
    names = list(dict.fromkeys(["series", *(name for series in all_series for name in series)]))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, names))
    for series in all_series:
        columns = np.broadcast_arrays(*(np.array(series.get(name), dtype=object, ndmin=1) for name in names))
        writer.writerows(zip(*(map(_cell, column) for column in columns), strict=True))
    # Excel needs the byte-order mark to read anything but ASCII. Other programs are better off without it.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any) -> Any:
    if isinstance(value, float | np.floating):
        return f"{value:.9g}" if math.isfinite(value) else ""
    if isinstance(value, str):  # a spreadsheet runs a cell that starts like a formula, even in quotes
        return "'" * value.lstrip().startswith(_FORMULA_STARTS) + printable(value)
    return value
