"""Numbers and names as a reader should see them, in the unit and with the labels of the current presentation."""

import math
import re
from collections.abc import Iterable
from typing import Any

from ...rigs.units import bar_per
from ..result.presentation import current_presentation
from ..result.settings import PEAK_NAMES

NOTHING = "–"
TIME_LABEL = "Time from ignition (ms)"
PROBE_WORDS = {"thermocouple": "thermocouple", "ion": "ion probe", "photodiode": "photodiode", "switch": "switch"}
SMALL_PRESSURE_BAR = 0.01  # below this a pressure in bar is mostly zeros, so it is given in mbar

_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# "0.2 bar", "3 to 40 bar/s", "0.11 ± 0.02 bar", "0.3 and -0.1 bar"
_PRESSURES = rf"(?<![\w.])(?P<values>(?:{_NUMBER} (?:to|and|or|±) [-−]?)?{_NUMBER}) (?P<unit>m?bar)(?!\w)"
_PEAK = rf"(?<![\w-])(?P<peak>{'|'.join(PEAK_NAMES)})(?!\w|\.\w)"


def decimals(value: float, figures: int) -> int:
    """How many decimal places show `value` to so many significant figures. Negative from 10**figures up."""
    rounded = abs(float(f"{value:.{figures - 1}e}"))
    return figures - 1 - math.floor(math.log10(rounded)) if rounded else 0


def fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{max(places, 0)}f}"


def number(value: float | None, figures: int = 3) -> str:
    """To significant figures, and never with an exponent.

    >>> number(0.10642), number(0.07), number(1234.5), number(None)
    ('0.106', '0.0700', '1230', '–')
    """
    if value is None or not math.isfinite(value):
        return NOTHING
    return fixed(value, decimals(value, figures))


def with_sigma(value: float, sigma: float, most_figures: int = 6) -> str:
    """Both to the place that the uncertainty supports: two figures of it if the first is 1, otherwise one.

    >>> with_sigma(25.3349, 0.042), with_sigma(131.7, 12.4)
    ('25.33 ± 0.04', '132 ± 12')
    """
    if not 0 < sigma < math.inf:
        return number(value, 4)
    places = min(
        decimals(sigma, 2 if f"{sigma:e}" < "2" else 1), decimals(value, most_figures) if value else most_figures
    )
    return f"{fixed(value, places)} ± {fixed(max(sigma, 10.0**-places), places)}"


def pressure_unit(size_bar: float | None = None) -> str:
    """The unit that was chosen. If none was, it is bar, or mbar for pressures of a very small size."""
    return current_presentation().pressure_unit or ("mbar" if 0 < abs(size_bar or 0) < SMALL_PRESSURE_BAR else "bar")


def in_unit(pressure_bar: Any, unit: str | None = None) -> Any:
    """A pressure, a rate of rise or an array of them, in this unit or else in `pressure_unit()`."""
    return pressure_bar / (bar_per(unit or pressure_unit()) or 1.0)


def pressure_number(pressure_bar: float | None, sigma_bar: float | None = None, unit: str | None = None) -> str:
    """For a table whose heading gives the unit, which is `pressure_unit()` unless another is named."""
    if pressure_bar is None:
        return NOTHING
    value = in_unit(pressure_bar, unit)
    return with_sigma(value, in_unit(sigma_bar, unit), 4) if sigma_bar else number(value)


def pressure(pressure_bar: float | None, sigma_bar: float | None = None) -> str:
    """With its unit.

    >>> pressure(0.10642), pressure(0.10642, 0.004), pressure(0.0000485, 0.0001583)
    ('0.106 bar', '0.106 ± 0.004 bar', '0.05 ± 0.16 mbar')
    """
    unit = pressure_unit(pressure_bar)
    return NOTHING if pressure_bar is None else f"{pressure_number(pressure_bar, sigma_bar, unit)} {unit}"


def peak_label(name: str) -> str:
    """What the reader calls this peak."""
    return next((label for peak, label in current_presentation().peak_labels.items() if peak == name), name)


def reworded(text: str, names: Iterable[str | None] = ()) -> str:
    """A sentence of ours, such as a warning, with its pressures in the chosen unit and its peaks under their labels.

    Text in double quotes is left as it is, and so are `names`: a laboratory may well call a channel Pext.
    Apply it once only, since one peak's label may be another's name.
    """
    chosen = current_presentation()
    if not (chosen.pressure_unit or chosen.peak_labels):
        return text
    kept = [rf"(?<!\w){re.escape(name)}(?!\w)" for name in sorted(filter(None, names), key=len, reverse=True)]

    def replace(found: re.Match[str]) -> str:
        if found["peak"]:
            return peak_label(found["peak"])
        if not found["unit"] or chosen.pressure_unit in (None, found["unit"]):
            return found[0]
        factor = in_unit(bar_per(found["unit"]))
        return f"{re.sub(_NUMBER, lambda old: _converted(old[0], factor), found['values'])} {chosen.pressure_unit}"

    return re.sub("|".join(['"[^"]*"', _PRESSURES, *kept, _PEAK]), replace, text)


def _converted(digits: str, factor: float) -> str:
    """To as many figures as it had. A change to psi keeps two at least, or 1 bar would become 10 psi."""
    figures = len(digits.partition("e")[0].replace(".", "").lstrip("0"))
    is_power_of_ten = math.isclose(math.log10(factor), round(math.log10(factor)), abs_tol=1e-9)
    return number(float(digits) * factor, max(figures, 1 if is_power_of_ten else 2))


def milliseconds(time_s: float | None) -> str:
    """Three figures, and tenths below a second: peaks of a hydrogen shot are a millisecond apart."""
    if time_s is None:
        return NOTHING
    time_ms = 1e3 * time_s
    return fixed(time_ms, 2 if abs(time_ms) < 10 else 1 if abs(time_ms) < 1000 else 0)


def hertz(frequency_hz: float) -> str:
    value, unit = (frequency_hz / 1e3, "kHz") if frequency_hz >= 1e3 else (frequency_hz, "Hz")
    return f"{float(number(value)):g} {unit}"


def sentence(text: str) -> str:
    """With a capital and a full stop. A first word that may be a name or a symbol keeps its case.

    >>> sentence("the record ends early"), sentence("p1 is clipped."), sentence("ventlab failed")
    ('The record ends early.', 'p1 is clipped.', 'ventlab failed.')
    """
    text = re.sub(r"^(?!ventlab\b)(a|[a-z]{2,})(?=[:,]? |\.?$)", lambda word: word[0].capitalize(), text.strip())
    return text if text.endswith((".", "?", "!")) else f"{text}."


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def ordinal(index: int) -> str:
    return ("First", "Second")[index] if index < 2 else "Later"
