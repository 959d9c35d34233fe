"""What the columns of a test log mean, and how their cells are read."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...rigs import Conditions, VentlabError
from ...rigs import quantities as q
from ...rigs.conditions import VENT_SIZES
from ...rigs.text import plain
from ..readers.common.labels import split_label, word_key

_HEADINGS = {
    "file": "file files filename filenames filepath path datafile trace tracefile shotfile",
    "rig": "rig rigfile",
    "volume_m3": "volume vesselvolume",
    "fuel": "fuel gas fueltype fuelgas gastype",
    "percent": "percent percentage fuelpercent concentration conc fuelconcentration gasconcentration volpercent",
    "percent_sigma": "percentsigma",
    "ignition": "ignition ignitionposition ignitionpos ignitionlocation ignitionpoint sparkposition ign ignpos",
    "kv": "kv ventcoefficient",
    "blockage": "blockage blockageratio br",
    "vent_area_m2": "ventarea av",
    "vent_diameter_m": "ventdiameter ventdia",
    "closed": "closed",
    "pstat_bar": "pstat burstpressure staticburstpressure",
    "vent_count": "ventcount vents numberofvents",
    "vent_shape": "ventshape shape",
    "vent_position": "ventposition",
    "initial_pressure_bar": "initialpressure",
    "initial_temperature_k": "initialtemperature",
    "unit": "unit units pressureunit",
    "mapping": "map mapping",
    "rate_hz": "rate samplerate samplingrate",
    "time_unit": "timeunit",
    "sheet": "sheet",
    "decimal": "decimal",
    "notes": "notes note comment comments remark remarks",
}
# Logs from before these columns were read may hold anything under such a heading. So a cell of theirs that cannot be
# used is kept as text, with a warning, and never fails its row.
_LENIENT_HEADINGS = {
    "phi": "phi φ ϕ equivalenceratio",
    "box_m": "box",
    "spark_x_m": "sparkx",
    "duct_length_m": "ductlength",
    "duct_diameter_m": "ductdiameter ductdia",
    "obstacles": "obstacles obstaclecount numberofobstacles",
    "obstacle_blockage": "obstacleblockage obstacleblockageratio",
    "prefiltered": "prefiltered",
    "offset": "offset offsets",
    "video": "video videofile",
    "video_fps": "fps videofps",
    "video_scale": "videoscale",
    "video_vent": "videovent",
    "video_direction": "videodirection",
    "video_spark_frame": "sparkframe videosparkframe",
}
_FIELD_BY_HEADING = {
    heading: name for name, headings in (_HEADINGS | _LENIENT_HEADINGS).items() for heading in headings.split()
}
_MEASURES = {
    "volume_m3": q.CUBIC_METRES,
    "percent": q.PERCENT,
    "percent_sigma": q.PERCENT,
    "kv": q.COUNT,
    "blockage": q.FRACTION,
    "vent_area_m2": q.SQUARE_METRES,
    "vent_diameter_m": q.METRES,
    "pstat_bar": q.BAR,
    "vent_count": q.COUNT,
    "initial_pressure_bar": q.BAR,
    "initial_temperature_k": q.KELVIN,
    "rate_hz": q.HERTZ,
    "p_max_bar": q.BAR,
    "phi": q.RATIO,
    "box_m": q.METRES,
    "spark_x_m": q.METRES,
    "duct_length_m": q.METRES,
    "duct_diameter_m": q.METRES,
    "obstacles": q.WHOLE_NUMBER,
    "obstacle_blockage": q.FRACTION,
    "prefiltered": q.HERTZ,
    "video_fps": q.FRAME_RATE,
    "video_scale": q.METRES_PER_PIXEL,
    "video_spark_frame": q.WHOLE_NUMBER,
}
_NOTHING = {"", "-", "--", "—", "?", "n/a", "#n/a", "na", "n.a.", "nan", "null", "none", "\\n", "unknown"}
# With no unit, a number outside these is far more likely in another unit: each with the two ways to write it.
_PLAUSIBLE = {
    "pstat_bar": (0, 5, ("mbar", "bar")),
    "initial_pressure_bar": (0, 50, ("mbar", "bar")),
    "initial_temperature_k": (150, 2000, ("°C", "K")),
    "vent_diameter_m": (0, 10, ("mm", "m")),
    "spark_x_m": (0, 50, ("mm", "m")),
    "duct_length_m": (0, 50, ("mm", "m")),
    "duct_diameter_m": (0, 10, ("mm", "m")),
}
_UNCOVERED = {"open", "free", "uncovered", "no"}
YES, _NO = {"yes", "y", "true", "1", "x", "closed", "ja", "wahr"}, {"no", "n", "false", "0", "nein", "falsch"}


@dataclass(frozen=True)
class Column:
    heading: str
    field: str | None  # None for a column that ventlab only carries along
    unit: str = ""

    @classmethod
    def headed(cls, heading: str, also: Mapping[str, str] | None = None) -> "Column":
        """`also` gives the fields of further headings."""
        heading = plain(heading).lstrip("#").strip()
        ending = re.fullmatch(r"(.+?)(?:\s+in\s+|[\s_/]+|(?=%))([^\s_/]+|% ?\S+)", heading[:80])
        for name, unit in ((heading, ""), split_label(heading), ending.groups() if ending else ("", "")):
            field = _FIELD_BY_HEADING.get(word_key(name)) or (also or {}).get(word_key(name))
            if "%" in (unit or name) and (field == "fuel" or word_key(name) in ("", "vol")):
                return cls(heading, "percent")
            if field and not unit and "%" not in name:
                return cls(heading, field)
            if field in _MEASURES and unit and (heading[-1] in ")]" or _MEASURES[field].factor(unit)):
                return cls(heading, field, unit)
            if field and unit and heading[-1] in ")]":
                return cls(heading, field)
        return cls(heading, None)

    @property
    def is_lenient(self) -> bool:
        """Whether a cell that cannot be used is kept as text, and does not fail its row."""
        return self.field in _LENIENT_HEADINGS

    @property
    def holds_numbers(self) -> bool:
        return self.field in _MEASURES

    def with_unit(self, text: str) -> "Column":
        """From a row of units below the header."""
        unit = text.strip("()[] ")
        return replace(self, unit=unit) if self.field in _MEASURES and not self.is_blank(unit) else self

    def is_blank(self, text: str) -> bool:
        return text.lower() in _NOTHING

    def number(self, text: str, decimal: str | None) -> float:
        return q.quantity(text, _MEASURES[self.field or ""], self.heading, self.unit, decimal)


def read_conditions(cells: dict[Column, str], decimal: str | None, *, from_workbook: bool) -> Conditions:
    """The conditions that one row states. All its problems are reported together."""
    stated: dict[str, Any] = {}
    problems = []
    for column, text in cells.items():
        if column.field in Conditions.model_fields:
            try:
                stated |= read_cell(column, text, decimal, from_workbook=from_workbook)
            except VentlabError as error:
                problems.append(str(error))
    if problems:
        raise VentlabError(" ".join(problems))
    return Conditions.checked(stated)


def read_cell(column: Column, text: str, decimal: str | None, *, from_workbook: bool) -> dict[str, Any]:
    """The condition that one cell states, by its field."""
    name, word = column.field or "", unicodedata.normalize("NFKC", text).lower().rstrip(".")
    if name in VENT_SIZES and word == "closed":
        return {"closed": True}
    if name == "pstat_bar" and word in _UNCOVERED:
        return {}
    if name == "closed":
        if word not in YES | _NO:
            raise VentlabError(f'{column.heading}: "{text}" cannot be read. Write yes or no.')
        return {"closed": word in YES}
    if name in ("obstacles", "duct_length_m") and word in _NO:
        return {name: 0}
    if name == "box_m":
        return {name: q.box_sides_m(text, column.unit, decimal)}
    if name not in _MEASURES:
        return {name: word}
    value = column.number(text, decimal)
    low, high, units = _PLAUSIBLE.get(name, (value, value, ("", "")))
    if not (low <= value <= high or column.unit or re.search(r"[^\W\d]$", text)) and value > 0:
        either = " or ".join(f'"{text} {unit}"' for unit in units)
        raise VentlabError(f"{column.heading}: {text} has no unit, and is unlikely in {units[1]}. Write {either}.")
    if name == "percent" and 0 < value < 1 and "%" not in text:
        if not from_workbook:
            raise VentlabError(
                f'{column.heading}: {text} % of fuel would not burn. Write {100 * value:g} or "{text} %".'
            )
        value = round(100 * value, 10)  # a spreadsheet stores a cell that shows 10 % as 0.1
    return {name: value}
