"""How much room a text needs, known before anything is drawn."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Box = tuple[float, float, float]  # width, height and descent, in points

LINE_SPACING = 1.2  # times the size of the type
# Fitting letters to the pixels of a screen makes a small text up to this much wider than its outlines.
_HINTING = 1.03


def text_width_pt(text: str, size_pt: float, *, bold: bool = False) -> float:
    """Of its longest line. A dollar sign that `plain` has escaped counts as one letter."""
    lines = text.replace(r"\$", "$").split("\n")
    return _HINTING * size_pt * max(sum(_unit_letters(bold)(letter)[0] for letter in line) for line in lines)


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


def text_box_pt(text: str, font: FontProperties, ismath: Any) -> Box:
    """What Matplotlib's SVG renderer would answer, but for kerning, which the browser does anyway."""
    if ismath or not text:
        return text_to_path.get_text_width_height_descent(text, font, ismath)
    boxes = [*map(_letters(font), text)]
    descent = max(box[2] for box in boxes)
    return sum(box[0] for box in boxes), max(box[1] - box[2] for box in boxes) + descent, descent


@lru_cache(maxsize=64)
def _letters(font: FontProperties) -> Callable[[str], Box]:
    """Each letter is measured once, since laying out whole texts with the font library took a quarter of a report."""

    @lru_cache(maxsize=1024)
    def box(letter: str) -> Box:
        alone, between, bars = (
            text_to_path.get_text_width_height_descent(text, font, False) for text in (letter, f"|{letter}|", "||")
        )
        return between[0] - bars[0], alone[1], alone[2]

    return box


@cache
def _unit_letters(bold: bool) -> Callable[[str], Box]:
    return _letters(FontProperties(family=["DejaVu Sans"], size=1, weight="bold" if bold else "normal"))
