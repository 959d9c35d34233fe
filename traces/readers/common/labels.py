"""Column headings: which part is the name, and which the unit."""

import re
from functools import lru_cache

from ....rigs.text import plain
from ....rigs.units import bar_per, seconds_per, volts_per

_BRACKETED = re.compile(r"(.*?)\s?(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}|<([^<>]*)>)")
_BEFORE_A_UNIT = re.compile(r"\s+in\s+|\s*[/,:]\s*|[\s_.-]+")
_TEMPERATURES = {"°c", "degc", "deg c", "°f", "degf", "kelvin", "celsius"}
_TIME_NAME = re.compile(
    r"t|x|xaxis|xvalue|secs?|seconds?|(elapsed|rel|relative|abs|absolute|test|sample|date|run)?time(stamps?|s|axis)?\d*"
    r"|time(from|since|after|elapsed|rel).*|elapsed|tout|zeit|temps|tiempo|tempo|tijd|tid|czas|aika|время|时间|時間"
)
# After a name, these are more often its end than a unit: T1_min, P_atm, P_v, P_S.
_NO_BARE_UNITS = {"min", "h", "mb", "atm", "v", "s", "voltage"}
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_MAX_LABEL = 200
_TIME_WORD = re.compile(r"(?<![a-z])(?:time|timestamps?|zeit|temps|tiempo|elapsed)(?![a-z])|時間|时间|время")
_SYMBOL = r"(?:[pnuµμmckM]?(?:N|Nm|m|g|A|W|J|Hz|C|V|Pa|bar|s|l|L|Ohm|Ω|ε)|K|%|°|deg|rad|rpm|ppm|lbf?|in|min|h|1)"
_ANY_UNIT = re.compile(rf"{_SYMBOL}(?:\^?[23²³])?(?:[/*· ]{_SYMBOL}(?:\^?[23²³])?){{0,2}}")
_SYMBOLS = {"volt": "V", "volts": "V", "second": "s", "seconds": "s", "amp": "A", "ampere": "A"}
_SYMBOLS |= dict.fromkeys(("degc", "deg c", "ﾟc", "゜c", "℃"), "°C")
_NO_UNIT = ("-", "none", "n/a", "unknown", "value", "***")
_remembered = lru_cache(maxsize=1024)  # every file of an archive has the same headings


@_remembered
def is_unit(text: str) -> bool:
    """Whether this is a unit that a rig's sensors or clocks use."""
    return bool(bar_per(text) or seconds_per(text) or volts_per(text)) or text.lower() in _TEMPERATURES


def may_be_unit(text: str) -> bool:
    """Whether this could be any physical unit. "N" and "A" could also be names, so the place must decide."""
    return is_unit(unit_symbol(text)) or not stated_unit(text) or bool(_ANY_UNIT.fullmatch(text))


def stated_unit(text: str) -> str:
    """What a field for a unit says: "(kPa)" and "Pressure (kPa)" say kPa, and "None" says nothing."""
    text = plain(text)
    if is_unit(inner := split_label(text)[1]) and text.endswith((")", "]")):
        return inner
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]", "{}") else text
    return "" if text.lower() in _NO_UNIT else text


def unit_symbol(text: str) -> str:
    """The usual symbol for a unit that an instrument spells in its own way: V for "Volt"."""
    unit = stated_unit(text)
    return _SYMBOLS.get(unit.lower(), unit)


def unit_ratio(unit: str, other: str) -> float | None:
    """How many of `other` make one `unit`; None unless both measure the same thing."""
    if unit == other:
        return 1.0
    sizes = ((per(unit), per(other)) for per in (seconds_per, bar_per, volts_per))
    return next((size / other_size for size, other_size in sizes if size and other_size), None)


@_remembered
def split_label(label: str) -> tuple[str, str]:
    """The name and the unit. Brackets may hold any unit; without them it must be a known one.

    >>> [split_label(label) for label in ("p [kPa]", "p_kPa", "p (mbar)", "t / ms", "pressure_Vacuum")]
    [('p', 'kPa'), ('p', 'kPa'), ('p', 'mbar'), ('t', 'ms'), ('pressure_Vacuum', '')]
    """
    label = " ".join(plain(label[:_MAX_LABEL]).translate(_WIDE_BRACKETS).split())
    if glued := re.fullmatch(r"(CH\d)(m?V)", label):  # Rigol
        return glued[1], glued[2]
    if len(label) > 2 and is_unit(label) and label.isalpha() and label.lower() not in _NO_BARE_UNITS:
        return label, label
    bracketed = _BRACKETED.fullmatch(label)
    name, unit = (bracketed[1], "".join(bracketed.groups("")[1:]).strip()) if bracketed else (label, "")
    if is_unit(unit):
        return name.rstrip(" _/,"), unit
    for gap in _BEFORE_A_UNIT.finditer(label):
        before, after = label[: gap.start()], label[gap.end() :]
        if before and not re.search(r"[\[(]", before) and _is_bare_unit(after, before):
            # "dpdt_bar_s" is neither in bars nor in seconds.
            per_second = re.search(r"[_ ]s$", after) or (gap[0] in ("/", "_") and is_unit(split_label(before)[1]))
            return (label, "") if per_second else (before, after.rstrip("._"))
    return name.rstrip(" _/,"), unit


def _is_bare_unit(text: str, name: str) -> bool:
    if is_time_name(name) and name != "T" and text.lower() in ("s", "min"):
        return True
    if (name[-1].isdigit() or len(name) > 3) and text in ("v", "K", "C"):
        return name[-1].isdigit() or text == "v"
    return is_unit(text) and (text in ("V", "s") or text.lower() not in _NO_BARE_UNITS)


def name_and_unit(name: str, unit: str) -> tuple[str, str]:
    """For formats that keep the unit apart, though people still write it in the name."""
    short, in_name = split_label(name)
    if is_unit(in_name) and (not unit or word_key(unit) == word_key(in_name)):
        return short or name, unit or in_name
    return name, unit


@_remembered
def is_time_name(name: str) -> bool:
    return bool(_TIME_NAME.fullmatch(word_key(name)))


@_remembered
def mentions_time(name: str) -> bool:
    """For longer names, such as "Data1_time_PT1" and "Time 1 - default sample rate"."""
    return bool(_TIME_WORD.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


@_remembered
def word_key(text: str) -> str:
    """For comparing names whatever their case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()
