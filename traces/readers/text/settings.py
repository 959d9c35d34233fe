"""The settings in a header: "key,value,value" in a row, or "key = value" in a cell."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

from ....rigs import VentlabError
from ....rigs.quantities import HERTZ, quantity
from ....rigs.text import plain
from ....rigs.units import seconds_per
from ..common.column import Sampling
from ..common.labels import split_label, stated_unit, word_key
from ..common.moments import parse_moment
from .cells import CellFormat
from .vendors import NO_VENDOR, Vendor, all_vendors

# The keys that anyone might use, by their role. Makers' own keys are in vendors/.
_USUAL_KEYS = {
    "names": "source channeldata channel channelname channelnames signalname",
    "units": "yunit units unit physicalunit engineeringunit engineeringunits eu einheit einheiten unité unidad",
    "time_unit": "horizontalunit xunit timeunit timeunits",
    "step": "sampleinterval samplinginterval sampleperiod samplingperiod xincrement tinterval wfincrement",
    "bare_step": "dt deltat timestep interval",  # an instrument's step is in seconds; these may not be
    "rate": "samplerate samplingrate samplingfrequency samplefrequency samplingfreq scanrate abtastrate rate fs",
    "start": "xorigin wfstartoffset t0 tstart",
    "middle": "",  # the time of the record's middle
    "division": "",  # the height of one division of the screen
    "zero_at": "",  # the date and the time of day of t = 0
}
_SHARED_ROLES = ("units", "time_unit", "step", "start")  # a maker's key for these means the same in anyone's file
_OTHER_KEYS = {"recordlength", "label", "labels", "model"}
_PAIR = re.compile(r"([^:=]{1,40})[:=][\s,;]*([^\s,;].{0,60})")
_LARGEST_TIME = 1e30


@dataclass(frozen=True)
class Setting:
    key: str  # as it is written
    values: list[str]
    unit: str = ""  # that the key gives, as in "Rate [Hz]"
    cells: list[str] = field(default_factory=list)  # its whole row, where a value may stand in its channel's column

    @property
    def source(self) -> str:
        return f'"{self.key}" in the header'


@cache
def _keys(vendor: Vendor, role: str) -> list[str]:
    others = [key for other in all_vendors() for key in other.keys.get(role, ())] if role in _SHARED_ROLES else []
    others = [key for key in others if word_key(key) not in _USUAL_KEYS["bare_step"].split()]
    return list(dict.fromkeys(map(word_key, (*vendor.keys.get(role, ()), *_USUAL_KEYS[role].split(), *others))))


def is_unit_key(text: str) -> bool:
    return word_key(text) in _keys(NO_VENDOR, "units")


def is_setting_key(text: str) -> bool:
    """Whether a row that starts with this is a setting, and so holds no headings."""
    key = word_key(split_label(text)[0])
    roles = ("time_unit", "step", "rate", "units")
    known = key in _OTHER_KEYS or any(key in _keys(NO_VENDOR, role) for role in roles)
    return text.endswith((":", "=")) or (known and key not in ("unit", "units"))


@dataclass
class Settings:
    vendor: Vendor = NO_VENDOR
    found: dict[str, list[Setting]] = field(default_factory=dict)

    def take(self, row: list[str]) -> None:
        """A key may be repeated along its row, before each channel's value."""
        row = [plain(plain(cell).lstrip("#%/! ").strip('"')) if cell.strip() != "%" else "%" for cell in row]
        cells = [cell for cell in row if cell]
        if len(cells) == 1 and (key := re.match(r"\w[\w -]{0,30}:", cells[0])) and cells[0].count(key[0]) > 1:
            self._keep(key[0], [value.strip(" ,;") for value in cells[0].split(key[0])[1:]])
        pairs: dict[str, list[str]] = {}
        for pair in filter(None, map(_PAIR.fullmatch, cells)):
            pairs.setdefault(pair[1], []).append(pair[2].rstrip(",; "))
        for key, values in pairs.items():
            self._keep(key, values)
        if len(cells) > 1:
            self._keep(cells[0], [cell for cell in cells[1:] if cell != cells[0]], row)

    def _keep(self, key: str, values: list[str], cells: list[str] | None = None) -> None:
        key = key.strip(":= ")
        name, unit = split_label(key)
        if values:
            self.found.setdefault(word_key(name), []).append(Setting(key, values, unit, cells or []))

    def each(self, role: str) -> Iterator[Setting]:
        """The maker's own keys come first."""
        if self.found:
            yield from (setting for key in _keys(self.vendor, role) for setting in self.found.get(key, ()))

    @property
    def time_unit(self) -> str:
        lone_units = (setting for setting in self.each("units") if len(set(setting.values)) == 1)
        stated = (stated_unit(setting.values[0]) for setting in (*self.each("time_unit"), *lone_units))
        return next(filter(seconds_per, stated), self.vendor.time_unit)

    @property
    def zero_at(self) -> datetime | None:
        parts = [self.found[key][0].values[0] for key in _keys(self.vendor, "zero_at") if key in self.found]
        return parse_moment(" ".join(parts)) if parts else None

    def numbers(self, role: str) -> list[float | None]:
        """One for each channel that the setting lists."""
        return next(([_number(value) for value in setting.values] for setting in self.each(role)), [])

    def sampling(self, channel: int = 0, channels: int = 0) -> Sampling | None:
        """For one of so many channels, where the header gives each its own; else for all of them."""
        unit = self.time_unit
        start = self._time("start", unit or "s", channel, channels)
        start_s = start.step * (seconds_per(start.unit) or 1) if start else 0.0
        step = self._time("step", unit or "s", channel, channels) or self._time("bare_step", unit, channel, channels)
        if step and step.step > 0:
            return Sampling(step.step, start_s / (seconds_per(step.unit) or 1), step.unit, step.source)
        for setting in self.each("rate"):
            beside = next((cell for cell in setting.values[1:2] if _number(cell) is None), "")
            try:
                rate_hz = quantity(setting.values[0], HERTZ, "rate", beside or setting.unit)
            except VentlabError:
                continue
            return Sampling(1 / rate_hz, start_s, "s", setting.source) if rate_hz > 0 else None
        return None

    def _time(self, role: str, usual_unit: str, channel: int, channels: int) -> Sampling | None:
        """A length of time, as the step of a Sampling."""
        for setting in self.each(role):
            text = setting.values[channel if len(setting.values) == channels else 0]
            number, unit = re.split(r"\s*(?=[a-zµμ]*$)", text[:64], maxsplit=1, flags=re.IGNORECASE)
            beside = next((cell for cell in setting.values[1:2] if seconds_per(cell)), "")
            unit, value = unit or beside or setting.unit or usual_unit, _number(number)
            if value is not None and abs(value) < _LARGEST_TIME and (not unit or seconds_per(unit)):
                return Sampling(value, unit=unit, source=setting.source)
        return None


def _number(text: str) -> float | None:
    return CellFormat("," if "," in text else ".").read(text)
