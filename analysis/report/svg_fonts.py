"""Fonts inside an SVG file, so that its text stays text and looks the same on any computer."""

import base64
import io
import re

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.font_manager import FontProperties, findfont

_FAMILY = "DejaVu Sans"
_UNUSED_TABLES = ["FFTM", "GSUB", "GPOS", "GDEF", "MATH", "kern"]


def with_fonts(svg: bytes) -> bytes:
    """Only the letters that the figure uses are embedded."""
    letters = "&<>" + "".join(re.findall(r">([^<>]+)</t(?:ext|span)>", svg.decode("utf-8")))
    faces = "".join(_font_face(letters, weight) for weight in ("normal", "bold"))
    return svg.replace(b"</style>", faces.encode() + b"</style>", 1)


def _font_face(letters: str, weight: str) -> str:
    subsetter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
    subsetter.options.drop_tables += _UNUSED_TABLES
    subsetter.populate(text=letters)
    packed = io.BytesIO()
    with TTFont(str(findfont(FontProperties(family=[_FAMILY], weight=weight))), recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(packed)
    source = f"url(data:font/woff;base64,{base64.b64encode(packed.getvalue()).decode()})"
    return f"@font-face{{font-family:'{_FAMILY}';font-weight:{weight};src:{source}}}"
