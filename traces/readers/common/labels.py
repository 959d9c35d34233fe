"""Column headings: which part is the name, and which the unit."""

import re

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


def is_unit(text: str) -> bool:
    """Whether this is a unit that a rig's sensors or clocks use."""
    return bool(bar_per(text) or seconds_per(text) or volts_per(text)) or text.lower() in _TEMPERATURES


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


def is_time_name(name: str) -> bool:
    return bool(_TIME_NAME.fullmatch(word_key(name)))


def word_key(text: str) -> str:
    """For comparing names whatever their case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", text).casefold()
