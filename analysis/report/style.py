"""How every figure looks. Build one inside `with styled():`, from `new_figure`, and pass users' text through `plain`.

Colours are Okabe and Ito's, which colour-blind readers can tell apart. No meaning rests on colour alone.
"""

import base64
import io
import math
import re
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
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.rcsetup import cycler
from matplotlib.textpath import text_to_path

from ...rigs.text import printable
from ..result.presentation import current_presentation

INK, MUTED, FAINT, SHADE = "#1a1a1a", "#5c5c5c", "#b5b5b5", "#ececec"
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK)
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
SMALL_PT = 7.5
MM_PER_IN = 25.4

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
        with styled():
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
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}):
        figure.savefig(file, format=format, dpi=exact_dpi, metadata=undated.get(format))
        return _with_fonts(file.getvalue()) if is_for_print and format == "svg" else file.getvalue()


def _with_fonts(svg: bytes) -> bytes:
    """With the letters that it uses embedded, so that its text stays text and looks the same on any computer."""
    from fontTools import subset
    from fontTools.ttLib import TTFont

    letters = "&<>" + "".join(re.findall(r">([^<>]+)</t(?:ext|span)>", svg.decode("utf-8")))
    faces = ""
    for weight in ("normal", "bold"):
        subsetter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
        subsetter.options.drop_tables += ["FFTM", "GSUB", "GPOS", "GDEF", "MATH", "kern"]
        subsetter.populate(text=letters)
        packed = io.BytesIO()
        with TTFont(str(findfont(FontProperties(weight=weight))), recalcTimestamp=False) as font:
            subsetter.subset(font)
            font.flavor = "woff"
            font.save(packed)
        source = f"url(data:font/woff;base64,{base64.b64encode(packed.getvalue()).decode()})"
        faces += f"@font-face{{font-family:'DejaVu Sans';font-weight:{weight};src:{source}}}"
    return svg.replace(b"</style>", faces.encode() + b"</style>", 1)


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
    bottom_in, width_in = 0.45, figure_width_in()
    width, height = (width_in - left_in - right_in) / width_in, (height_in - bottom_in - top_in) / height_in
    axes = new_figure(height_in).add_axes((left_in / width_in, bottom_in / height_in, width, height))
    axes.yaxis.set_label_coords((0.2 - left_in) / (width * width_in), 0.5)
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
