"""How much room a text needs, known before anything is drawn."""

from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

LINE_SPACING = 1.2  # times the size of the type
_MEASURED_AT_PT = 100
# Fitting letters to the pixels of a screen makes a small text up to this much wider than its outlines.
_HINTING = 1.03


def text_width_pt(text: str, size_pt: float, *, bold: bool = False) -> float:
    """Of its longest line. A dollar sign that `plain` has escaped counts as one letter."""
    lines = text.replace(r"\$", "$").split("\n")
    return _HINTING * size_pt * max(sum(_advance(letter, bold) for letter in line) for line in lines)


def text_height_pt(text: str, size_pt: float) -> float:
    return LINE_SPACING * size_pt * (text.count("\n") + 1)


def wrapped(text: str, width_pt: float, size_pt: float) -> list[str]:
    """Broken at spaces into lines that fit the width. A number stays with its per cent sign."""
    lines: list[str] = []
    for word in text.replace(" %", "\N{NO-BREAK SPACE}%").split(" "):
        if lines and text_width_pt(f"{lines[-1]} {word}", size_pt) <= width_pt:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines]


@lru_cache(maxsize=4096)
def _advance(letter: str, bold: bool) -> float:
    """Letter by letter, since laying out each whole text with the font library took a tenth of a report's time."""
    font = FontProperties(family=["DejaVu Sans"], size=_MEASURED_AT_PT, weight="bold" if bold else "normal")
    with_it, without = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in (f"|{letter}|", "||"))
    return (with_it - without) / _MEASURED_AT_PT
