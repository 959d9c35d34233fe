"""Labels in a band above or below the traces, each with a line to its point. They cannot overlap or cover data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from ....traces.channel import Floats
from ..style import INK, MUTED, SMALL_PT, SMALLEST_PT
from ..text_size import LINE_SPACING, text_height_pt, text_width_pt

GAP_PT = 5.0  # at least, between level neighbours, and to the edge of the axes
UPRIGHT_GAP_PT = 1.5
BEND_PT = 12.0  # the height over which a line moves from its point's time to its label


@dataclass(frozen=True)
class Callout:
    text: str
    x: float
    y: float | None  # where its line starts; None for a line that stays in the band
    bold: bool = False
    dashed: bool = False
    brief: str | None = None  # shown instead of the text where the band is crowded


@dataclass(frozen=True)
class Band:
    """Callouts in the order of their points, set in a way that fits."""

    callouts: list[Callout]
    texts: list[str]
    size_pt: float
    upright: bool

    @classmethod
    def fitted(cls, callouts: Sequence[Callout], width_pt: float) -> "Band":
        """Level and whole if they fit side by side. Otherwise they are made smaller, then brief, then upright."""
        callouts = sorted(callouts, key=lambda callout: callout.x)
        whole, brief = [each.text for each in callouts], [each.brief or each.text for each in callouts]
        ways = [(whole, SMALL_PT, False), (whole, SMALLEST_PT, False), (brief, SMALL_PT, False)]
        ways += [(brief, SMALL_PT, True), (brief, SMALLEST_PT, True)]
        bands = [cls(callouts, *way) for way in ways]
        return next((band for band in bands if band.width_pt <= width_pt - GAP_PT), bands[-1])

    @property
    def sizes_pt(self) -> Floats:
        """The labels' widths and heights, as two rows."""
        sizes = [
            (text_width_pt(text, self.size_pt, bold=callout.bold), text_height_pt(text, self.size_pt))
            for callout, text in zip(self.callouts, self.texts, strict=True)
        ]
        return np.reshape(sizes, (-1, 2)).T[:: -1 if self.upright else 1]

    @property
    def width_pt(self) -> float:
        return float((self.sizes_pt[0] + (UPRIGHT_GAP_PT if self.upright else GAP_PT)).sum())

    @property
    def height_pt(self) -> float:
        return float(self.sizes_pt[1].max()) + BEND_PT + GAP_PT if self.callouts else 0.0


def most_callouts(width_pt: float) -> int:
    """How many labels of one line fit across this width, upright and in the smallest type."""
    return int((width_pt - GAP_PT) / (LINE_SPACING * SMALLEST_PT + UPRIGHT_GAP_PT))


def size_pt(axes: Axes) -> Floats:
    """The width and the height."""
    return np.multiply(axes.bbox.size, 72) / axes.figure.dpi


def spread(wanted: Floats, widths: Floats, low: float, high: float) -> Floats:
    """The centres nearest to `wanted` (ascending) at which boxes of these widths fit side by side in low..high.

    With the widths to its left taken off each centre, this is isotonic regression: pool neighbours that collide.
    SciPy has that too, but importing it would take longer than drawing the figure.

    >>> spread(np.array([5.0, 5.0]), np.array([2.0, 2.0]), 0, 10).tolist()
    [4.0, 6.0]
    """
    packed = np.cumsum(widths) - widths / 2
    pools: list[list[float]] = []
    for shift in wanted - packed:
        pools.append([shift])
        while len(pools) > 1 and sum(pools[-2]) / len(pools[-2]) > sum(pools[-1]) / len(pools[-1]):
            last = pools.pop()
            pools[-1] += last
    shifts = np.array([sum(pool) / len(pool) for pool in pools for _ in pool])
    return packed + np.clip(shifts, low, high - widths.sum())


def add_callouts(axes: Axes, above: Sequence[Callout], below: Sequence[Callout] = ()) -> None:
    """Widen the y axis by a band on each side that has callouts. Set both axes' limits to the data's first."""
    width_pt, height_pt = size_pt(axes)
    top, bottom = Band.fitted(above, width_pt), Band.fitted(below, width_pt)
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    x_per_pt, y_per_pt = (right - left) / width_pt, (high - low) / (height_pt - top.height_pt - bottom.height_pt)
    axes.set_xlim(left, right)
    axes.set_ylim(low - bottom.height_pt * y_per_pt, high + top.height_pt * y_per_pt)

    leaders: dict[bool, list[tuple[float, float]]] = {}  # one broken line for the solid ones, and one for the dashed
    for band, edge, outward in ((top, high, y_per_pt), (bottom, low, -y_per_pt)):
        if not band.callouts:
            continue
        widths_pt, inset = band.sizes_pt[0], x_per_pt * GAP_PT / 2
        gap_pt = min(2 * GAP_PT, (width_pt - GAP_PT - widths_pt.sum()) / len(widths_pt))
        wanted = np.array([callout.x for callout in band.callouts])
        centres = spread(wanted, (widths_pt + gap_pt) * x_per_pt, left + inset, right - inset)
        style = {"size": band.size_pt, "rotation": 90 * band.upright, "va": "bottom" if outward > 0 else "top"}
        for callout, text, centre in zip(band.callouts, band.texts, centres, strict=True):
            weight = "bold" if callout.bold else "normal"
            at = edge + (BEND_PT + 1.5) * outward
            axes.text(centre, at, text, ha="center", color=INK, weight=weight, clip_on=True, **style)
            xs = [callout.x, callout.x, centre, centre, np.nan]
            start = edge - 3 * outward if callout.y is None else callout.y
            ys = [start, edge, edge + (BEND_PT - 3) * outward, edge + BEND_PT * outward, np.nan]
            leaders.setdefault(callout.dashed, []).extend(zip(xs, ys, strict=True))
    for dashed, points in leaders.items():
        axes.plot(*np.transpose(points), color=MUTED, lw=0.5, ls=(0, (4, 2)) if dashed else "-", zorder=2.2)
