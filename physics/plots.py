"""The frame and colours that a model's figure and a fit's figure share. Importing it loads Matplotlib."""

import io
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, as in the reports.
INK, MUTED, SHADE, BLUE, VERMILION, GREEN = "#1a1a1a", "#5c5c5c", "#ececec", "#0072b2", "#d55e00", "#009e73"
LEGEND: dict[str, Any] = {"fontsize": 8, "edgecolor": "none", "framealpha": 0.95, "loc": "best"}
MS_PER_S = 1e3


class _ShownFigure(Figure):
    """Shows itself in a notebook that never imported pyplot."""

    def _repr_png_(self) -> bytes:
        return png(self, dpi=100)


def png(figure: Figure, dpi: int = 150) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=dpi)
    return file.getvalue()


def two_panels(title: str) -> tuple[Figure, Axes, Axes]:
    figure = _ShownFigure(figsize=(7.2, 6), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(5, 2))
    upper.set_title(title, loc="left", fontsize=10)
    upper.set_ylabel("Overpressure, bar")
    lower.set_xlabel("Time from ignition, ms")
    for axes in (upper, lower):
        axes.spines[["top", "right"]].set_visible(False)
    return figure, upper, lower


def footnote(figure: Figure, notes: tuple[str, ...]) -> None:
    """A figure travels without the text that was printed with it."""
    lines = [textwrap.fill(f"• {text}", 125, subsequent_indent="   ") for text in notes]
    figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=7, color=MUTED)
