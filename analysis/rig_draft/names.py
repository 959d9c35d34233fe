"""What a channel's name suggests: laboratories name their sensors in much the same few ways."""

import re
from typing import TypeVar

from ...rigs.sensors import ProbeKind, Role

Meaning = TypeVar("Meaning")

_SPARK = r"spark\w*|ign|ignit\w+|trig\w*|sync\w*|fire|ttl|zünd\w*"
_PRESSURE = r"p|pt|ps|pg|pz|pint|pext|pin|pout|\w*press\w*|\w*druck|kistler|keller|kulite|pcb|piezo\w*|blast"
_PROBE = r"t|fp|flame\w*|probe"
_PROBE_KINDS: dict[ProbeKind, str] = {
    "ion": r"ip|ion|ioni[sz]\w+",
    "photodiode": r"pd|photo\w*|diode|pmt|light|optical",
    "switch": r"switch|comparator",
    "thermocouple": r"tc|thermo\w*|temp|temperatur\w*",
}
_PLACES: dict[Role, str] = {
    "dump": r"dump",
    "outside": r"out|outside|outer|ext|external|pext|pout|near|far|blast|field|aussen|außen",
    "inside": r"in|inside|inner|int|internal|pin|pint|vessel|chamber|innen",
    "wall": r"wall|wand",
    "vent": r"vent|exit|mouth",
}
_DISTANCE = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?)[ _]?(mm|cm|m)(?![^\W\d_])")
_METRES_PER = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}


def _has_word(name: str, pattern: str) -> bool:
    # A group or file before the slash names all of its channels alike, so it tells none of them apart.
    own = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.rpartition("/")[2])
    return any(re.fullmatch(pattern, word) for word in re.findall(r"[^\W\d_]+", own.casefold()))


def _first_meant(name: str, patterns: dict[Meaning, str]) -> Meaning | None:
    return next((meaning for meaning, pattern in patterns.items() if _has_word(name, pattern)), None)


def names_a_spark(name: str) -> bool:
    return _has_word(name, _SPARK)


def names_a_pressure(name: str) -> bool:
    return _has_word(name, _PRESSURE)


def names_a_probe(name: str) -> bool:
    return _has_word(name, _PROBE) or named_probe_kind(name) is not None


def named_probe_kind(name: str) -> ProbeKind | None:
    return _first_meant(name, _PROBE_KINDS)


def named_place(name: str) -> Role | None:
    return _first_meant(name, _PLACES)


def named_distance_m(name: str) -> float | None:
    """As in "TC 250 mm"."""
    found = _DISTANCE.search(name)
    return float(found[1].replace(",", ".")) * _METRES_PER[found[2]] if found else None
