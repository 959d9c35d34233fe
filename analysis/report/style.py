"""How every figure looks. Build one inside `with styled():`, from `new_figure`, and pass users' text through `plain`.

No meaning rests on colour alone.
"""

import io
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, cast

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ...rigs.text import printable
from ..result.presentation import current_presentation
from .colours import BLUE as BLUE
from .colours import COLOURS, INK, MUTED
from .colours import FAINT as FAINT
from .colours import GREEN as GREEN
from .colours import ORANGE as ORANGE
from .colours import PURPLE as PURPLE
from .colours import SHADE as SHADE
from .colours import SKY as SKY
from .colours import VERMILION as VERMILION
from .quick_axes import QuickAxes
from .text_size import LINE_SPACING, text_box_pt, text_width_pt

MARKERS = ("o", "s", "^", "D", "v", "P", "X")
# In grey the colours look alike, so lines that share a frame also differ in their dashes.
DASHES: tuple[Any, ...] = (
    "-",
    (0, (4, 1.2)),
    (0, (1, 1)),
    (0, (5, 1, 1, 1)),
    (0, (2, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
    (0, (8, 2)),
)

WIDTH_IN = 7.2  # an A4 page between its margins, so a point in a figure is a point on paper
NARROW_IN = 5.0  # below this, as in one column of a journal, a figure needs a layout of its own
SMALL_PT, SMALLEST_PT = 7.5, 6.5  # journals ask for 6 to 7 points at least
BOTTOM_IN = 0.45  # under a panel, for its ticks and its label
MM_PER_IN = 25.4
Box = tuple[float, float, float, float]  # left, bottom, width and height, in inches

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

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.series: list[dict[str, Any]] = []  # what `keep_data` was told
        self.is_for_print = current_presentation().figure_width_mm is not None

    def draw(self, renderer: RendererBase) -> None:
        if hasattr(renderer, "writer") and not self.is_for_print:  # SVG, as for a page
            vars(renderer)["get_text_width_height_descent"] = text_box_pt
        # The fonts are embedded after this returns. If the kind of font differed, the letters would be wrong.
        settings = matplotlib.rcParams
        kinds_of_font = settings["pdf.fonttype"], settings["ps.fonttype"]
        with styled():
            settings["pdf.fonttype"], settings["ps.fonttype"] = kinds_of_font
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return figure_bytes(self, "png", dpi=130)


def figure_width_in() -> float:
    """The width to lay a figure out at. Type keeps its size in points whatever the width."""
    width_mm = current_presentation().figure_width_mm
    return width_mm / MM_PER_IN if width_mm else WIDTH_IN


def is_narrow() -> bool:
    return figure_width_in() < NARROW_IN


def line_style(index: int) -> dict[str, Any]:
    """The colour and dashes of one of several lines."""
    return {"color": COLOURS[index % len(COLOURS)], "ls": DASHES[index % len(DASHES)]}


def new_figure(height_in: float, width_in: float | None = None, **options: Any) -> Figure:
    """A figure that pyplot does not hold on to, so a long batch frees each one."""
    figure = ReportFigure(figsize=(width_in or figure_width_in(), height_in), **options)
    FigureCanvasAgg(figure)
    return figure


def figure_bytes(figure: Figure, format: str, *, dpi: int = 300, salt: str = "figure") -> bytes:
    """The figure as a file. It holds no date, so one figure always gives the same bytes."""
    undated = {"svg": dict.fromkeys(("Date", "Creator", "Type", "Format")), "pdf": {"CreationDate": None}}
    file = io.BytesIO()
    is_for_print, width_in = isinstance(figure, ReportFigure) and figure.is_for_print, figure.get_figwidth()
    # A picture has a whole number of pixels, so the resolution gives way a little to keep the width exact.
    exact_dpi = (math.ceil(dpi * width_in) + 1e-6) / width_in if is_for_print and format == "png" else dpi
    with styled():
        matplotlib.rcParams["svg.hashsalt"] = salt
        figure.savefig(file, format=format, dpi=exact_dpi, metadata=undated.get(format))
    if is_for_print and format == "svg":
        from .svg_fonts import with_fonts

        return with_fonts(file.getvalue())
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
    cuts = (plain(text, longest) for longest in range(30, 4, -1))
    return next((cut for cut in cuts if text_width_pt(cut, SMALL_PT) < 72 * width_in), plain(text, 4))


def new_axes(height_in: float, *, left_in: float = 0.7, right_in: float = 0.15, top_in: float = 0.3) -> Axes:
    """One axes with fixed margins: quicker than a layout engine, and labels can be placed before drawing."""
    box = (left_in, BOTTOM_IN, figure_width_in() - left_in - right_in, height_in - BOTTOM_IN - top_in)
    return add_axes(new_figure(height_in), box)


def add_axes(figure: Figure, box: Box, *, label_left_in: float = 0.2, **options: Any) -> Axes:
    """A panel whose y label stands at `label_left_in` from the figure's left edge."""
    (left_in, bottom_in, width_in, height_in), (wide_in, high_in) = box, figure.get_size_inches()
    shares = (left_in / wide_in, bottom_in / high_in, width_in / wide_in, height_in / high_in)
    axes = figure.add_axes(QuickAxes(figure, shares, **options))
    axes.yaxis.set_label_coords((label_left_in - left_in) / width_in, 0.5)
    axes.xaxis.set_label_coords(0.5, -0.26 / height_in)
    return axes


def box_in(axes: Axes) -> Box:
    left, bottom, width, height = (float(pixels) / axes.figure.dpi for pixels in axes.bbox.bounds)
    return left, bottom, width, height


def grow(figure: Figure, *, top_in: float = 0.0, bottom_in: float = 0.0) -> None:
    """Add room above or below. The panels and the figure's own texts keep their size, and their place between."""
    old_in = figure.get_figheight()
    new_in = old_in + top_in + bottom_in
    for axes in figure.axes:
        left, bottom, width, height = axes.get_position().bounds
        axes.set_position((left, (bottom * old_in + bottom_in) / new_in, width, height * old_in / new_in))
    for text in figure.texts:
        text.set_y((text.get_position()[1] * old_in + bottom_in) / new_in)
    figure.set_size_inches(figure.get_figwidth(), new_in, forward=False)


def figure_of(axes: Axes) -> Figure:
    return cast(Figure, axes.figure)  # never a subfigure here


def legend_above(axes: Axes) -> None:
    """In as few rows as fit the figure's width. The figure grows if they need more room than there is above."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return
    figure, (left_in, bottom_in, width_in, height_in) = figure_of(axes), box_in(axes)
    start_in = min(left_in, 0.05) if is_narrow() else left_in
    room_pt = 0.97 * 72 * figure.get_figwidth() - 72 * start_in  # a browser sets the text a little wider
    size_pt = SMALL_PT - 0.5 * is_narrow()
    spacing: dict[str, Any] = {"handlelength": 1.8, "handletextpad": 0.5, "columnspacing": 1.2}  # in ems
    widths_pt = [text_width_pt(label, size_pt) + size_pt * sum(spacing.values()) for label in labels]

    def fits(columns: int) -> bool:
        return sum(column.max() for column in np.array_split(widths_pt, columns)) - size_pt <= room_pt

    choices = (math.ceil(len(labels) / rows) for rows in range(1, len(labels) + 1))
    columns = next(filter(fits, choices), 1)
    rows_in = math.ceil(len(labels) / columns) * (LINE_SPACING + 0.2) * size_pt / 72 + 0.12
    if (lacking_in := rows_in - (figure.get_figheight() - bottom_in - height_in)) > 0:
        grow(figure, top_in=lacking_in)
    place = {"loc": "lower left", "bbox_to_anchor": ((start_in - left_in) / width_in, 1), "borderaxespad": 0.1}
    axes.legend(handles, labels, ncols=columns, fontsize=size_pt, labelspacing=0.25, **place, **spacing)
