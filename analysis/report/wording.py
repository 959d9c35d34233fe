"""Numbers and names as a reader should see them."""

import math
import re

NOTHING = "–"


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

    >>> sentence("the record ends early"), sentence("p1 is clipped.")
    ('The record ends early.', 'p1 is clipped.')
    """
    text = re.sub(r"^(a|[a-z]{2,})(?= )", lambda word: word[0].capitalize(), text.strip())
    return text if text.endswith((".", "?", "!")) else f"{text}."


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def ordinal(index: int) -> str:
    return ("First", "Second")[index] if index < 2 else "Later"
