"""Traces for a zoomable chart: kept whole here, and handed out a window at a time."""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from .....analysis.report.thinning import thin
from .....traces.channel import Floats

Span = tuple[float, float]
Panel = Literal["pressure", "burning", "probes"]

# Two points for each pixel, the lowest and the highest, draw just what all the samples would.
_LEAST_POINTS, _MOST_POINTS = 200, 8000


@dataclass(frozen=True, eq=False)
class Line:
    label: str
    time_s: Floats
    values: Floats
    colour: str
    panel: Panel = "pressure"
    unit: str = "bar"
    width_px: float = 1.0
    dashed: bool = False
    hidden: bool = False  # until its entry in the legend is clicked
    is_samples: bool = False  # the instrument's own, neither smoothed nor resampled
    group: str = ""  # lines of one group share an entry in the legend

    def window(self, span_s: Span, points: int) -> tuple[Floats, Floats, int]:
        """The span and one sample beyond each end, thinned with no peak lost; and how many samples that was."""
        first = max(int(np.searchsorted(self.time_s, span_s[0], "left")) - 1, 0)
        stop = int(np.searchsorted(self.time_s, span_s[1], "right")) + 1
        time_s = self.time_s[first:stop]
        return *thin(time_s, self.values[first:stop], points), len(time_s)


def whole_span(lines: Sequence[Line]) -> Span:
    return min(float(line.time_s[0]) for line in lines), max(float(line.time_s[-1]) for line in lines)


class HasLines(Protocol):
    lines: list[Line]


def windows_of(shown: HasLines, span_s: Span, pixels: float) -> list[dict[str, Any]]:
    return packed_windows(shown.lines, span_s, pixels)


def packed_windows(lines: Sequence[Line], span_s: Span, pixels: float) -> list[dict[str, Any]]:
    """Each line's window for the browser, as little-endian floats in base 64: JSON is slow, and has no NaN."""
    if not (all(map(math.isfinite, (*span_s, pixels))) and span_s[0] < span_s[1]):
        span_s, pixels = whole_span(lines), 0
    points = min(max(2 * int(pixels), _LEAST_POINTS), _MOST_POINTS)
    packed = []
    for line in lines:
        time_s, values, samples = line.window(span_s, points)
        packed.append({"ms": _packed(1e3 * time_s, "<f8"), "values": _packed(values, "<f4"), "samples": samples})
    return packed


def _packed(values: Floats, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()
