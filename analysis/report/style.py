"""How every figure looks. Build one inside `with styled():`, from `new_figure`, and pass users' text through `plain`.

Colours are Okabe and Ito's, which colour-blind readers can tell apart. No meaning rests on colour alone.
"""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, cast

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.rcsetup import cycler
from matplotlib.textpath import text_to_path

from ...rigs.text import printable

INK, MUTED, FAINT, SHADE = "#1a1a1a", "#5c5c5c", "#b5b5b5", "#ececec"
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

WIDTH_IN = 7.2  # an A4 page between its margins, so a point in a figure is a point on paper
SMALL_PT = 7.5

_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "text.color": INK,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # saves a search for its place
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),  # an exponent in the corner is easily missed
    "grid.color": SHADE,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": SMALL_PT,
    "ytick.labelsize": SMALL_PT,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "legend.fontsize": SMALL_PT,
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # text stays text: small, searchable and editable
    "pdf.fonttype": 42,  # publishers refuse Type 3
}
# Matplotlib's settings are global, and the console draws from several threads.
_DRAWING = threading.Lock()
_IN_STYLE = ContextVar("in_style", default=False)


@contextmanager
def styled() -> Iterator[None]:
    """The report's style, whatever the user's own matplotlib settings are. They are back afterwards."""
    if _IN_STYLE.get():
        yield
        return
    with _DRAWING, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name in a script that the bundled font lacks is still drawn by the browser.
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from")
        entered = _IN_STYLE.set(True)
        try:
            yield
        finally:
            _IN_STYLE.reset(entered)


class ReportFigure(Figure):
    """Keeps its style when it is drawn later, and shows itself in a notebook that never imported pyplot."""

    def draw(self, renderer: RendererBase) -> None:
        with styled():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=130)


def new_figure(height_in: float, width_in: float = WIDTH_IN, **options: Any) -> Figure:
    """A figure that pyplot does not hold on to, so a long batch frees each one."""
    figure = ReportFigure(figsize=(width_in, height_in), **options)
    FigureCanvasAgg(figure)
    return figure


def figure_bytes(figure: Figure, format: str, *, dpi: int = 300, salt: str = "figure") -> bytes:
    """The figure as a file. It holds no date, so one figure always gives the same bytes."""
    undated = {"svg": dict.fromkeys(("Date", "Creator", "Type", "Format")), "pdf": {"CreationDate": None}}
    file = io.BytesIO()
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}):
        figure.savefig(file, format=format, dpi=dpi, metadata=undated.get(format))
    return file.getvalue()


def plain(text: str, longest: int = 40) -> str:
    """A user's text, fit for a figure: on one line, cut in the middle if it is long, and never read as mathtext."""
    text = " ".join(printable(text).split())
    if len(text) > longest:
        tail = (longest - 1) // 2
        text = f"{text[: longest - 1 - tail]}…{text[-tail:]}"
    return text.replace("$", r"\$")


def fitted(text: str, width_in: float) -> str:
    """As `plain`, with as much kept as fits this width in small type."""
    font = FontProperties(size=SMALL_PT)
    cuts = (plain(text, longest) for longest in range(30, 4, -1))
    return next(
        (cut for cut in cuts if text_to_path.get_text_width_height_descent(cut, font, False)[0] < 72 * width_in), "…"
    )


def new_axes(height_in: float, *, left_in: float = 0.7, right_in: float = 0.15, top_in: float = 0.3) -> Axes:
    """One axes with fixed margins: quicker than a layout engine, and labels can be placed before drawing."""
    bottom_in = 0.45
    width, height = (WIDTH_IN - left_in - right_in) / WIDTH_IN, (height_in - bottom_in - top_in) / height_in
    axes = new_figure(height_in).add_axes((left_in / WIDTH_IN, bottom_in / height_in, width, height))
    axes.yaxis.set_label_coords((0.2 - left_in) / (width * WIDTH_IN), 0.5)
    axes.xaxis.set_label_coords(0.5, -0.26 / (height * height_in))
    return axes


def figure_of(axes: Axes) -> Figure:
    return cast(Figure, axes.figure)  # never a subfigure here


def legend_above(axes: Axes) -> None:
    """In as few rows as fit the figure's width."""
    entries = len(axes.get_legend_handles_labels()[1])
    for rows in range(1, entries + 1):
        spacing = {"borderaxespad": 0.1, "columnspacing": 1.4, "labelspacing": 0.25}
        legend = axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=-(-entries // rows), **spacing)
        if legend.get_window_extent().x1 <= 0.97 * axes.figure.bbox.x1:  # a browser sets the text a little wider
            return
