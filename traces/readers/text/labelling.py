"""Giving columns the names, units and steps that a header lists among its settings, and not in its headings."""

import re
from dataclasses import replace

import numpy as np

from ....rigs import VentlabError
from ....rigs.units import bar_per, seconds_per
from ..common.column import Column, Sampling
from ..common.contents import Contents
from ..common.labels import is_time_name, mentions_time, stated_unit, unit_symbol, word_key
from ..common.time_columns import advances, is_counter
from .settings import Setting, Settings

_TAGGED = re.compile(r"\bCH?(\d+) ?: ?(\S+)")  # "CH1:V CH2:A"
_FOR_EVERY_SIGNAL = ("vert", "y")  # a key such as "Vertical Units" with one value


def with_settings(columns: list[Column], settings: Settings, above: list[str], contents: Contents) -> list[Column]:
    vendor = settings.vendor
    if vendor.probe_line:
        columns = _with_probe_names(columns, re.findall(vendor.probe_line, "\n".join(above), re.MULTILINE))
    columns = _with_listed_names(columns, settings)
    times = _times(columns, settings)
    signals = [column for column in columns if column not in times]
    changed = {time: replace(time, unit=time.unit or settings.time_unit) for time in times}
    names, _ = _listed(list(settings.each("names")), signals, times, columns)
    unit_settings = [s for s in settings.each("units") if not all(map(seconds_per, s.values))]
    units, unit_from = _listed(unit_settings, signals, times, columns)
    has_headings = len({column.name for column in signals} - {""}) == len(signals)
    own_keys = {f'"{key}" in the header' for key in vendor.keys.get("units", ())}
    for at, column in enumerate(signals):
        labelled = column if has_headings else replace(column, name=names.get(column) or column.name)
        if (unit := stated_unit(units.get(column, ""))) and (not column.unit or unit_from in own_keys):
            labelled = replace(labelled, unit=unit, unit_from=unit_from)
        if vendor.name and not vendor.keep_unit_words:
            labelled = replace(labelled, unit=unit_symbol(labelled.unit))
        if not times and settings.found and (own := settings.sampling(at, len(signals))) != settings.sampling():
            labelled = replace(labelled, sampling=own)
        if not times and vendor.codes_per_division:
            labelled = _from_codes(labelled, at, settings)
        changed[column] = labelled
    for column, unit in units.items():
        if column in times and not column.unit and seconds_per(unit):
            changed[column] = replace(column, unit=unit)
    if not units and not all(column.unit for column in signals):
        _warn_of_lost_units(unit_settings, contents)
    return [changed[column] for column in columns]


def _with_probe_names(columns: list[Column], probes: list[str]) -> list[Column]:
    """The first column is time. A probe of a vector has three columns."""
    count = len(columns) - 1
    names = [f"{probe}_{axis}" for probe in probes for axis in "xyz"] if count == 3 * len(probes) else probes
    names = names if len(names) == count else [str(number) for number in range(count)]
    return [replace(column, name=name) for column, name in zip(columns, ["Time", *names], strict=True)]


def _with_listed_names(columns: list[Column], settings: Settings) -> list[Column]:
    """A list with a name for every column also says which of them, if any, is time."""
    listed = next((setting.values for setting in settings.each("names") if len(setting.values) == len(columns)), None)
    if listed is None or any(column.name for column in columns):
        return columns
    return [replace(column, name=name) for column, name in zip(columns, listed, strict=True)]


def _times(columns: list[Column], settings: Settings) -> list[Column]:
    """Those that are named so; or, under a header that gives a unit of time, unnamed columns that advance."""
    named = [c for c in columns if c.clock or _is_named_as_time(c)]
    lead = columns[0]
    if named or len(columns) < 2 or lead.name or not settings.time_unit or not advances(lead.values):
        return named
    if is_counter(lead) and settings.sampling():
        return []
    return [lead, *(c for c in columns[2:-1] if not c.name and advances(c.values, steadily=True))]


def _is_named_as_time(column: Column) -> bool:
    if seconds_per(column.unit):
        return True
    if word_key(column.name) in ("x", "t"):  # or a row's number, a position, a temperature
        return not column.unit and not is_counter(column) and advances(column.values, steadily=True)
    return is_time_name(column.name) or (mentions_time(column.name) and advances(column.values, steadily=True))


def _listed(
    found: list[Setting], signals: list[Column], times: list[Column], columns: list[Column]
) -> tuple[dict[Column, str], str]:
    """Each column's value, from the first setting whose list fits the table, and where that is."""
    fitting = ((_spread(setting, signals, times, columns), setting.source) for setting in found)
    return next((pair for pair in fitting if pair[0]), ({}, ""))


def _spread(setting: Setting, signals: list[Column], times: list[Column], columns: list[Column]) -> dict[Column, str]:
    values, cells = setting.values, setting.cells
    if tagged := dict(_TAGGED.findall(" ".join(values))):
        by_number = {c: tagged[number] for c in signals if (number := re.sub(r"\D", "", c.name)) in tagged}
        return by_number or (dict(zip(signals, tagged.values(), strict=True)) if len(tagged) == len(signals) else {})
    for fitting in (signals, columns):
        if len(values) == len(fitting):
            return dict(zip(fitting, values, strict=True))
    if len(values) == len(times) > 1 and cells.count(cells[0] if cells else "") == len(times):  # a block for each time
        return {c: values[max(0, sum(time.position < c.position for time in times) - 1)] for c in signals}
    if len(values) == 1 and len(cells) <= 2:
        return dict.fromkeys(signals, values[0]) if setting.key.lower().startswith(_FOR_EVERY_SIGNAL) else {}
    above = {c: cells[c.position - 1] for c in columns if 1 < c.position <= len(cells) and cells[c.position - 1]}
    return above if len(above) == len(values) and cells[0] and columns[0] not in signals else {}


def _warn_of_lost_units(found: list[Setting], contents: Contents) -> None:
    for setting in found[:1]:
        if pressures := [value for value in setting.values if bar_per(value)]:
            contents.warn(
                f'"{setting.key}" in the header says {pressures[0]}, but not of which column, so it was not applied; '
                "check that --unit agrees with it"
            )


def _from_codes(column: Column, channel: int, settings: Settings) -> Column:
    """An oscilloscope's codes count fractions of a division. Its header gives the time of the record's middle."""
    if np.any(np.nan_to_num(column.values) % 1):
        return column
    division, middle_s = (next(iter(settings.numbers(role)[channel:]), None) for role in ("division", "middle"))
    if not division or not np.isfinite(division):
        raise VentlabError(
            "the rows are the oscilloscope's codes, but the header does not give their scale. "
            "Save the trace again with its times and voltages."
        )
    sampling = settings.sampling()
    if sampling and middle_s is not None:
        start = middle_s / (seconds_per(sampling.unit) or 1) - sampling.step * len(column.values) / 2
        sampling = Sampling(sampling.step, start, sampling.unit, sampling.source)
    return replace(column, scale=(0.0, division / settings.vendor.codes_per_division), sampling=sampling)
