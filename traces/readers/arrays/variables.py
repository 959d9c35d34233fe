"""Which arrays are signals, which time each follows, and what the variables beside them say of names and units.

A variable is an array, a list of texts, or None for what is neither.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...hints import Hints
from ...limits import check_size
from ..common.column import Column, Sampling
from ..common.columns import add_columns
from ..common.contents import Contents
from ..common.labels import name_and_unit, split_label, stated_unit, unit_symbol, word_key
from ..common.time_columns import time_columns
from ..text.settings import Settings

Place = tuple[str, ...]  # a variable's name, then the fields that lead down from it
Scopes = dict[Place, dict[str, Any]]  # the small variables in each struct, group or dataset, by their word_key

_NAME_LISTS = "names channels channelnames columns columnnames labels header headers colheaders".split()  # noqa: SIM905
_UNITS = ("unit", "units", "unitstring", "physicalunit", "yunit", "yunits")
_PLAIN_FIELDS = ("data", "values", "value", "y", "samples", "signal")
_SCALES = (("scalefactor", "addoffset"), ("yinc", "yorg"))  # NetCDF's convention, and Keysight's
_UNCLEAR_SCALE = re.compile(r"scal(e|ing)(factor)?|gain|slope|factor|sensitivity|calibration")
_CATMAN_DATA = re.compile(r"(Channel_\d+)_Data")  # beside the struct Channel_1_Header
_DEWESOFT_TIME = re.compile(r"Data\d+_time(_.*)?")  # in seconds


def add_variables(
    contents: Contents, variables: dict[Place, Any], hints: Hints, *, separate_shots: bool = False
) -> None:
    scopes: Scopes = {}
    arrays = {}
    for place, value in variables.items():
        if isinstance(value, list) or (_holds_numbers(value) and value.size == 1):
            scopes.setdefault(place[:-1], {})[word_key(place[-1])] = value if isinstance(value, list) else value.item()
        elif _holds_numbers(value) and value.size and value.ndim <= 2:
            arrays[place] = value
        elif value is None or value.size > 1:
            contents.leave_out(f'"{".".join(place)}", which is no vector or matrix of real numbers')
    check_size(len(arrays) // 2, sum(array.size for array in arrays.values()))  # each may have a time of its own
    columns = {place: _columns(place, array, scopes, contents) for place, array in arrays.items()}
    places = {column: place for place, found in columns.items() for column in found}
    check_size(channels=len(places) // 2)
    times = time_columns(list(places), hints)
    tables: dict[tuple[Any, ...], list[Column]] = {}
    for column, place in ((column, place) for column, place in places.items() if column not in times):
        fitting = [time for time in times if len(time.values) == len(column.values)]
        time = max(fitting, key=lambda time: _nearness(place, places[time]), default=None)
        key = (".".join(place[:-1]), len(column.values), _sampling(place, scopes), time)
        tables.setdefault(key, [time] if time else []).append(column)
    parts: dict[str, Contents] = {}
    for (title, _, sampling, _), table in tables.items():
        add_columns(parts.setdefault(title, Contents(contents.format)), table, hints, sampling)
    contents.add_parts(hints.chosen(parts), separate_shots=separate_shots)


def _holds_numbers(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "biuf"


def _texts(scopes: Scopes, places: list[Place], keys: Any, count: int = 1) -> list[str]:
    """A list of so many texts, in the first of these places that has one under one of these names."""
    lists = (scopes.get(place, {}).get(key) for place in places for key in keys)
    return next((texts for texts in lists if isinstance(texts, list) and len(texts) == count), [""] * count)


def _columns(place: Place, array: Any, scopes: Scopes, contents: Contents) -> list[Column]:
    scope, name = place[:-1], place[-1]
    own = [place]  # where this array alone is described
    if scope and name.lower() in _PLAIN_FIELDS:  # PT1.data, beside PT1.unit
        own, name = [place, scope], _texts(scopes, [scope], ("name", "label"))[0] or scope[-1]
    elif catman := _CATMAN_DATA.fullmatch(name):
        own = [(*scope, f"{catman[1]}_Header")]
        name = _texts(scopes, own, ("signalname",))[0] or name
    beside = [word_key(form.format(place[-1])) for form in ("{}unit", "{}units", "unit{}")]
    unit = (
        _texts(scopes, [scope], beside)[0]
        or _texts(scopes, [(*scope, "units")], [word_key(place[-1])])[0]
        or _texts(scopes, own, _UNITS)[0]
        or ("s" if _DEWESOFT_TIME.fullmatch(name) else "")
    )
    if array.ndim == 1:
        found = [_column(*name_and_unit(name, unit), array, 0, bool(unit))]
    else:
        matrix = array if array.shape[0] < array.shape[1] else array.T
        check_size(channels=len(matrix))
        labels, units = (_texts(scopes, [place, scope], keys, len(matrix)) for keys in (_NAME_LISTS, _UNITS))
        found = [
            _column(split_label(label)[0], listed or split_label(label)[1], np.ascontiguousarray(row), at, bool(listed))
            for at, (label, listed, row) in enumerate(zip(labels, units, matrix, strict=True), 1)
        ]
    stated = {key: value for at in reversed(own) for key, value in scopes.get(at, {}).items()}
    return [_scaled(column, stated, contents) for column in found]


def _column(name: str, unit: str, values: Any, position: int, unit_is_apart: bool) -> Column:
    unit_from = "a variable or attribute beside it" if unit_is_apart else "its name"
    return Column(name, unit_symbol(stated_unit(unit)), values, position, unit_from=unit_from)


def _scaled(column: Column, stated: dict[str, Any], contents: Contents) -> Column:
    """A converter's codes are not in the unit that stands beside them."""
    numbers = {key: float(value) for key, value in stated.items() if not isinstance(value, list)}
    is_codes = column.values.dtype.kind in "iu"
    for factor, offset in _SCALES:
        if factor in numbers and (is_codes or factor == "scalefactor"):
            return replace(column, scale=(numbers.get(offset, 0.0), numbers[factor]))
    unclear = next((key for key, value in numbers.items() if value != 1 and _UNCLEAR_SCALE.fullmatch(key)), None)
    if not (is_codes and unclear):
        return column
    contents.warn(f'"{column.label}" holds whole numbers and a "{unclear}", which was not applied; so it has no unit')
    return replace(column, unit="")


def _nearness(signal: Place, time: Place) -> tuple[int, bool]:
    """A time in the same matrix or struct is nearest; then one named after the signal, as Data1_time_PT1 is."""
    shared = sum(mine == its for mine, its in zip(signal, time, strict=False))
    return shared, word_key(re.sub("(?i)time|^t_|_t$", "", time[-1], count=1)) == word_key(signal[-1])


def _sampling(place: Place, scopes: Scopes) -> Sampling | None:
    """From numbers such as fs, dt and t0 in the structs that hold this variable, the innermost first."""
    settings = Settings()
    for depth in reversed(range(len(place) + 1)):
        for key, value in scopes.get(place[:depth], {}).items():
            if not isinstance(value, list):
                settings.take([key.removesuffix("hz"), f"{value:.17e}"])
            elif len(value) == 1:
                settings.take([key, value[0]])
    return settings.sampling()
