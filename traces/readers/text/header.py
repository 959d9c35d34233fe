"""What the lines above a text table say: names, units, and the settings that oscilloscopes write there."""

import re
from dataclasses import dataclass, field

from ....rigs import VentlabError
from ....rigs.quantities import HERTZ, quantity
from ....rigs.text import plain
from ....rigs.units import seconds_per
from ..common.columns import Sampling
from ..common.labels import is_time_name, is_unit, split_label, word_key
from .cells import CellFormat, is_value
from .dialect import SPACES, Dialect, is_comment

STEP_KEYS = (
    "sampleinterval",
    "samplinginterval",
    "increment",
    "xinc",
    "xincrement",
    "tinc",
    "tinterval",
    "hresolution",
)
LOOSE_STEP_KEYS = ("dt", "deltat", "timestep", "interval")  # an instrument's step is in seconds; these may not be
RATE_KEYS = ("samplerate", "samplingrate", "samplingfrequency", "samplefrequency", "scanrate", "rate", "fs")
START_KEYS = ("xorg", "xorigin", "hoffset", "t0", "tstart", "start")
_NAME_KEYS = ("source", "channeldata", "channel", "channelname", "tracename")
_VERTICAL_UNIT_KEYS = ("verticalunits", "verticalunit", "vertunits", "vunit", "yunits", "yunit")
_UNIT_KEYS = (*_VERTICAL_UNIT_KEYS, "units", "unit")
_TIME_UNIT_KEYS = (
    "horizontalunits",
    "horizontalunit",
    "horzunits",
    "hunit",
    "xunits",
    "xunit",
    "timeunit",
    "timeunits",
)
_SETTING_KEYS = {*STEP_KEYS, *RATE_KEYS, *_UNIT_KEYS, *_TIME_UNIT_KEYS, "recordlength", "label", "labels", "model"}
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}")
_BRACKETS = "()[]{} "


@dataclass
class Settings:
    """Values by their key, each with the unit that the key gave."""

    found: dict[str, tuple[list[str], str]] = field(default_factory=dict)

    def take(self, cells: list[str]) -> None:
        """From "key,value,value", which may repeat along the row, and from cells that read "key = value"."""
        cells = [text for cell in cells if (text := plain(cell).lstrip("#%/! "))]
        for cell in cells:
            if pair := re.fullmatch(r"([^:=]{1,40})[:=][\s,;]*([^\s,;].{0,40})", cell):
                self._keep(pair[1], [pair[2].rstrip(",; ")])
        if len(cells) > 1:
            self._keep(cells[0], [cell for cell in cells[1:] if cell != cells[0]])

    def _keep(self, key: str, values: list[str]) -> None:
        name, unit = split_label(key.rstrip(":= "))
        # Siglent writes "CH1:V CH2:V" in one cell.
        values = [part for value in values for part in re.findall(r"CH\d:(\S+)", value) or [value]]
        self.found.setdefault(word_key(name), (values, unit))

    def values(self, keys: tuple[str, ...]) -> list[str]:
        return next((self.found[key][0] for key in keys if key in self.found), [])

    def for_each(self, count: int) -> tuple[list[str], list[str]]:
        """A name and a unit for each of so many signals; empty where the settings give none."""
        names, units = self.values(_NAME_KEYS), self.values(_UNIT_KEYS)
        if len(units) == count + 1 and seconds_per(units[0]):
            units = units[1:]
        if len(units) == 1 and (count == 1 or self.values(_VERTICAL_UNIT_KEYS)):
            units = units * count
        return names if len(names) == count else [""] * count, units if len(units) == count else [""] * count

    @property
    def time_unit(self) -> str:
        return next((unit for unit in self.values(_TIME_UNIT_KEYS) if seconds_per(unit)), "")

    @property
    def sampling(self) -> Sampling | None:
        start = self._time(START_KEYS, self.time_unit or "s")
        start_s = start[0] * (seconds_per(start[1]) or 1) if start else 0.0
        step = self._time(STEP_KEYS, self.time_unit or "s") or self._time(LOOSE_STEP_KEYS, self.time_unit)
        if step and step[0] > 0:
            return Sampling(step[0], start_s / (seconds_per(step[1]) or 1), step[1])
        for values, unit in (self.found[key] for key in RATE_KEYS if self.found.get(key, ([],))[0]):
            try:
                rate_hz = quantity(values[0], HERTZ, "rate", "".join(values[1:2]) or unit)
            except VentlabError:
                continue
            return Sampling(1 / rate_hz, start_s) if rate_hz > 0 else None
        return None

    def _time(self, keys: tuple[str, ...], usual_unit: str) -> tuple[float, str] | None:
        for values, key_unit in (self.found[key] for key in keys if self.found.get(key, ([],))[0]):
            number, unit = re.split(r"\s*(?=[a-zµμ]*$)", values[0], maxsplit=1, flags=re.IGNORECASE)
            unit = unit or next((cell for cell in values[1:2] if seconds_per(cell)), "") or key_unit or usual_unit
            value = CellFormat("," if "," in number else ".").read(number)
            if value is not None and abs(value) < 1e30 and (not unit or seconds_per(unit)):
                return value, unit
        return None


def read_header(lines: list[str], dialect: Dialect, settings: Settings) -> dict[int, tuple[str, str]]:
    """The name and unit of each column that has a heading. Settings that are met on the way go into `settings`."""
    lines = _with_broken_cells_joined(lines)
    lines = [line for line in lines if re.search(r"[^\s,;|\"=*_`-]", line) and not line.lower().startswith("sep=")]
    rows = [_cells(line, dialect) for line in lines]
    for line, row in zip(lines, rows, strict=True):
        settings.take([line] if dialect.separator == SPACES else row)
        settings.take(re.split(r"[,;\t]", line))
    names_at, units = _find_headings(lines, rows, dialect)
    names = [] if names_at is None else rows[names_at]
    # Rigol puts its time base to the right of the table: the keys among the names, and the values among the units.
    for key, value in list(zip(names, units, strict=False))[dialect.filled[-1] + 1 :]:
        settings.take([key, value])
    labels = {}
    for at in range(len(dialect.formats)):
        label, below = ("".join(row[at : at + 1]) for row in (names, units))
        name, unit = split_label(label)
        below = (
            "" if is_value(below) or below.strip(_BRACKETS) in ("-", "Sequence", "Value") else below.strip(_BRACKETS)
        )
        if below and not is_unit(unit):
            name, unit = label, below
        labels[at] = (name, unit)
    return labels


def _with_broken_cells_joined(lines: list[str]) -> list[str]:
    """A spreadsheet's heading may have its unit on a second line of the same cell."""
    joined: list[str] = []
    for line in lines:
        if joined and '"' in line and joined[-1].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', joined[-1][-200:]):
            joined[-1] += f" {line}"
        else:
            joined.append(line)
    return joined


def _cells(line: str, dialect: Dialect) -> list[str]:
    if is_comment(line) and not re.match(r"\s*#\s*[,;\t]", line):
        line = line.lstrip("#%/! ")
    if dialect.separator != SPACES:
        cells = dialect.split(line)
    else:
        ways = (
            re.findall(r'"([^"]*)"', line),
            re.split(r"\s{2,}|\t", line.strip()),
            re.findall(r"[^\s\[(]+(?:\s?(?:\[[^\]]*\]|\([^)]*\)|/ \S+))?|\[[^\]]*\]|\([^)]*\)", line),
            re.split("[,;]", line),
        )
        cells = next((way for way in ways if len(way) == len(dialect.formats)), ways[2])
    # A leading apostrophe is how a name that looks like a formula is kept as text.
    cells = [re.sub(r"^'(?=[-=+@])|^'(.*)'$", r"\1", plain(cell)) for cell in cells]
    named = [cell for cell in cells if cell]
    if len(named) == len(cells) == len(dialect.formats) + 1 and word_key(cells[0]) in ("signal", "name", "names"):
        return cells[1:]  # a key before the names
    if len(named) == len(dialect.filled) and len(cells) < dialect.filled[-1] + 1:  # lined up by runs of tabs
        return [named[dialect.filled.index(at)] if at in dialect.filled else "" for at in range(len(dialect.formats))]
    return cells


def _find_headings(lines: list[str], rows: list[list[str]], dialect: Dialect) -> tuple[int | None, list[str]]:
    """Which row holds the names, and the row of units, going up from the table."""
    units: list[str] = []
    for at in reversed(range(len(rows))):
        row = rows[at]
        if _is_a_setting(row):
            continue
        if not units and _holds_units(row, dialect):
            units = ["" if word_key(cell) in ("unit", "units") else cell for cell in row]
        elif _holds_names(row, dialect, exactly=is_comment(lines[at]) or dialect.separator == SPACES):
            above = rows[at - 1] if at else []
            if _starts_with_time(above) and not _starts_with_time(row) and _holds_names(above, dialect, exactly=True):
                continue  # a second row of description
            return at, units or (above if _holds_units(above, dialect) and not _is_a_setting(above) else [])
        elif _starts_with_time(row) and not is_comment(lines[at]) and len(row) > 1 and at >= len(rows) - 2:
            raise VentlabError(
                f"the header has {sum(map(bool, row))} names, but the rows have {len(dialect.filled)} numbers. "
                "Give each column a name; with decimal commas, separate the columns by semicolons or tabs."
            )
    return None, units


def _is_a_setting(row: list[str]) -> bool:
    first = next((cell for cell in row if cell), "")
    return first.endswith((":", "=")) or word_key(split_label(first)[0]) in _SETTING_KEYS - {"unit", "units"}


def _starts_with_time(row: list[str]) -> bool:
    return bool(row) and is_time_name(split_label(row[0])[0]) and not any(map(is_value, row))


def _holds_units(row: list[str], dialect: Dialect) -> bool:
    cells = [row[at] for at in dialect.filled if at < len(row) and row[at]]
    if not cells or (_starts_with_time(row) and not seconds_per(row[0])):
        return False
    units = [cell[0] + cell[-1] in ("()", "[]") or is_unit(cell) for cell in cells]
    if word_key(cells[0]) in ("sequence", "unit", "units"):
        return len(cells) == len(dialect.filled) or cells[0] == "Sequence"
    if seconds_per(cells[0]):  # "ms,kPa" is units, but "seconds,PT1" is names
        return not any(re.search(r"[A-Z]\w*\d$|[\[_]", cell) for cell in cells[1:] if cell[0] not in "([")
    if "Voltage" in cells:  # a unit only beside "Second"
        return False
    return all(units) or (units[0] and 2 * sum(units) > len(units))


def _holds_names(row: list[str], dialect: Dialect, *, exactly: bool) -> bool:
    first = next((cell for cell in row if cell), "")
    if _is_a_setting(row) or word_key(first) in _UNIT_KEYS:
        return False
    if len(dialect.filled) == 1 and re.search(r"[:=]\s*\S", first):
        return False
    if len(row) <= dialect.filled[-1] or (exactly and any(row[len(dialect.formats) :])):
        return False
    own = [row[at] for at in dialect.filled]
    # Channels may be named 1, 2 and 101, but 0.25, or one number for all, is a name only beside "time [s]".
    figures = [cell for cell in own if is_value(cell) or _DATE.fullmatch(cell)]
    odd = [cell for cell in figures if not (cell.isdigit() and own.count(cell) == 1)]
    if 2 * len(odd) >= len(own) and not seconds_per(split_label(own[0])[1]):
        return False
    named = [bool(cell) for cell in own]
    return all(named[1:] or named) or 2 * sum(named) > max(2, len(named))
