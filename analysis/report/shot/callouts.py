"""Labels in a band above or below the traces, each with a line to its point. They cannot overlap or cover data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from ....traces.channel import Floats
from ..style import INK, MUTED, SMALL_PT

GAP_PT = 5.0  # at least, between neighbours, and to the edge of the axes
BEND_PT = 12.0  # the height over which a line moves from its point's time to its label
SMALLEST_PT = 5.5


@dataclass(frozen=True)
class Callout:
    text: str
    x: float
    y: float | None  # where its line starts; None for a line that stays in the band
    bold: bool = False
    dashed: bool = False


def spread(wanted: Floats, widths: Floats, low: float, high: float) -> Floats:
    """The centres nearest to `wanted` (ascending) at which boxes of these widths fit side by side in low..high.

    With the widths to its left taken off each centre, this is isotonic regression: pool neighbours that collide.

    >>> spread(np.array([5.0, 5.0]), np.array([2.0, 2.0]), 0, 10).tolist()
    [4.0, 6.0]
    """
    packed = np.cumsum(widths) - widths / 2
    pools: list[list[float]] = []
    for shift in wanted - packed:
        pools.append([shift])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            last = pools.pop()
            pools[-1] += last
    shifts = np.array([np.mean(pool) for pool in pools for _ in pool])
    return packed + np.clip(shifts, low, high - widths.sum())


def add_callouts(axes: Axes, above: Sequence[Callout], below: Sequence[Callout] = ()) -> None:
    """Widen the y axis by a band on each side that has callouts. Set both axes' limits to the data's first."""
    width_pt, height_pt = np.multiply(axes.bbox.size, 72) / axes.figure.dpi
    bands = [sorted(callouts, key=lambda callout: callout.x) for callouts in (above, below)]
    labels = [_labels(axes, band, width_pt - GAP_PT) for band in bands]
    top_pt, bottom_pt = (_sizes_pt(texts)[1].max() + BEND_PT + GAP_PT if texts else 0.0 for texts in labels)

    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    x_per_pt, y_per_pt = (right - left) / width_pt, (high - low) / (height_pt - top_pt - bottom_pt)
    axes.set(xlim=(left, right), ylim=(low - bottom_pt * y_per_pt, high + top_pt * y_per_pt))
    for band, texts, edge, outward in zip(bands, labels, (high, low), (y_per_pt, -y_per_pt), strict=True):
        if not band:
            continue
        wanted = np.array([callout.x for callout in band])
        inset = x_per_pt * GAP_PT / 2
        widths_pt = _sizes_pt(texts)[0]
        gap_pt = min(2 * GAP_PT, (width_pt - GAP_PT - widths_pt.sum()) / len(texts))
        centres = spread(wanted, (widths_pt + gap_pt) * x_per_pt, left + inset, right - inset)
        for callout, text, centre in zip(band, texts, centres, strict=True):
            text.set(position=(centre, edge + (BEND_PT + 1.5) * outward), va="bottom" if outward > 0 else "top")
            start = edge - 3 * outward if callout.y is None else callout.y
            xs = [callout.x, callout.x, centre, centre]
            ys = [start, edge, edge + (BEND_PT - 3) * outward, edge + BEND_PT * outward]
            axes.plot(xs, ys, color=MUTED, lw=0.5, ls=(0, (4, 2)) if callout.dashed else "-", zorder=2.2)


def _labels(axes: Axes, band: Sequence[Callout], room_pt: float) -> list[Text]:
    """Level if they fit side by side; otherwise smaller, and in the end upright."""
    texts = [
        axes.text(0, 0, item.text, ha="center", color=INK, weight="bold" if item.bold else "normal", clip_on=True)
        for item in band
    ]
    one_line = all("\n" not in item.text for item in band)
    for rotation, size_pt in ((r, s) for r in (0, 90) for s in (SMALL_PT, 6.5, SMALLEST_PT)):
        if one_line and rotation == 0 and size_pt < SMALL_PT:
            continue
        for text in texts:
            text.set(rotation=rotation, fontsize=size_pt)
        if not texts or (_sizes_pt(texts)[0] + GAP_PT).sum() <= room_pt:
            break
    return texts


def _sizes_pt(texts: Sequence[Text]) -> Floats:
    """Widths and heights, as two rows."""
    return np.array([np.multiply(text.get_window_extent().size, 72) / text.figure.dpi for text in texts]).T
