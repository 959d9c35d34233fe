"""A number with its unit, as people type it: "10 %", "9,5", "50 kHz", "35 mbar"."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from .errors import VentlabError
from .text import plain
from .units import bar_per

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


@dataclass(frozen=True)
class Measure:
    """One kind of quantity. `factor` gives how much of the base unit a unit is, or None if it is of another kind."""

    example: str
    factor: Callable[[str], float | None]
    zeros: tuple[tuple[str, float], ...] = ()  # units whose zero is not the base unit's
    often_thousands: bool = False


def _key(unit: str) -> str:
    return re.sub(r"[\s^._()\[\]°]", "", unit.lower()).replace("²", "2").replace("³", "3")


def _units(*groups: tuple[float, str]) -> Callable[[str], float | None]:
    factors = {name: factor for factor, names in groups for name in names.split()}
    return lambda unit: factors.get(_key(unit))


COUNT = Measure("5.4", _units((1, "-")))
RATIO = Measure("1.05", _units((1, "-")))
WHOLE_NUMBER = Measure("2", _units((1, "-")))
PERCENT = Measure("10 %", _units((1, "% vol% %vol %v/v v/v% vol-% %v percent pct")))
FRACTION = Measure("0.8 or 80 %", _units((1, "-"), (0.01, "% percent pct")))
METRES = Measure("0.1 m or 100 mm", _units((1, "m"), (0.01, "cm"), (1e-3, "mm"), (0.0254, "in inch"), (0.3048, "ft")))
SQUARE_METRES = Measure("0.01 m2", _units((1, "m2"), (1e-4, "cm2"), (1e-6, "mm2"), (0.3048**2, "ft2")))
CUBIC_METRES = Measure(
    "0.01 m3 or 10 L",
    _units((1, "m3"), (1e-3, "l dm3 litre litres liter liters"), (1e-6, "cm3 ml"), (0.3048**3, "ft3")),
)
BAR = Measure("0.035 bar or 35 mbar", bar_per)
KELVIN = Measure("293 K or 20 °C", _units((1, "k c degc")), (("c", 273.15), ("degc", 273.15)))
HERTZ = Measure(
    "50000 or 50 kHz", _units((1, "hz s/s sa/s 1/s"), (1e3, "k khz ks/s ksa/s"), (1e6, "mhz ms/s msa/s")), (), True
)
FRAME_RATE = Measure("2000 or 2 kHz", _units((1, "fps hz 1/s frames/s"), (1e3, "k kfps khz")), (), True)
METRES_PER_PIXEL = Measure("0.002 or 2 mm/px", _units((1, "m m/px m/pixel"), (1e-3, "mm mm/px mm/pixel")))


def quantity(text: str, measure: Measure, what: str, unit: str = "", decimal: str | None = None) -> float:
    """In the base unit. `unit` serves where the text has none, and `decimal` is the file's mark, if that is known.

    >>> quantity("9,5 L", CUBIC_METRES, "volume")
    0.0095
    """
    unreadable = VentlabError(f'{what}: "{text[:40]}" cannot be read. Write it in the form {measure.example}.')
    if not (found := _NUMBER_AND_UNIT.fullmatch(unicodedata.normalize("NFKC", plain(text)))):
        raise unreadable
    digits, unit = re.sub("[ '’]", "", found[1]), found[2] or unit
    if grouped := _MAYBE_THOUSANDS.fullmatch(digits):
        mark = grouped[1]
        if (measure.often_thousands and not found[2]) or (mark == "," and decimal != ","):
            either = f"{digits.replace(mark, '')} or {digits.replace(mark, '.').rstrip('0').rstrip('.')}"
            raise VentlabError(f'{what}: "{text}" could be {either}. Write it in one of those ways.')
    if "," in digits and "." in digits:
        digits = digits.replace("," if digits.rfind(",") < digits.rfind(".") else ".", "")
    if (factor := measure.factor(unit) if unit else 1.0) is None:
        raise VentlabError(f'{what}: "{unit[:40]}" is not one of its units. Write it in the form {measure.example}.')
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        raise unreadable from None
    # Rounded, so that 35 mbar and 0.035 bar are the same condition.
    return float(f"{value * factor + dict(measure.zeros).get(_key(unit), 0.0):.14g}")


def box_sides_m(text: str, unit: str = "", decimal: str | None = None) -> tuple[float, float, float]:
    """A box's length, width and height. The last side's unit serves for those that have none.

    >>> box_sides_m("460 x 460 x 300 cm")
    (4.6, 4.6, 3.0)
    """
    sides = [side.strip() for side in re.split("[xX×*]", plain(text)[:200])]
    if len(sides) != 3:
        raise VentlabError(f'"{text[:40]}" is not a length, a width and a height. Write it in the form 4.6x4.6x3.')
    unit = last[2] if (last := _NUMBER_AND_UNIT.fullmatch(sides[-1])) and last[2] else unit
    length_m, width_m, height_m = (quantity(side, METRES, "a side of the box", unit, decimal) for side in sides)
    return length_m, width_m, height_m
