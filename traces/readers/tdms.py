"""NI TDMS files, through npTDMS."""

import io
import logging
import re
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...rigs import VentlabError
from ...rigs.units import seconds_per
from ..hints import Hints
from ..limits import check_size
from .common.column import Column
from .common.contents import Contents
from .common.labels import name_and_unit, split_label
from .common.time_columns import time_columns
from .common.timebase import from_rate, from_stamps, from_step

SIMULATED_PROPERTY = "ventlab_simulated"

_UNIT_PROPERTIES = ("unit_string", "NI_UnitDescription", "unit", "Unit", "units", "Units")
_SCALE_TYPE = re.compile(r"NI_Scale\[(\d+)\]_Scale_Type")
_RECIPROCAL, _RAW_SOURCE = "Reciprocal", 0xFFFF_FFFF
# For any other, npTDMS gives the raw numbers, which are not in the channel's unit.
_KNOWN_SCALES = {"Linear", "Polynomial", "Table", "RTD", "Strain", "Thermistor", "Thermocouple", "Add", "Subtract"}
_KNOWN_SCALES |= {"AdvancedAPI", _RECIPROCAL}


def is_tdms(data: bytes) -> bool:
    return data.startswith((b"TDSm", b"TDSh"))


def read_tdms(data: bytes, hints: Hints) -> Contents:
    if data.startswith(b"TDSh"):
        raise VentlabError("this is the index of a TDMS file, and holds no samples. Give the .tdms file beside it.")
    contents = Contents("tdms")
    with _library_warnings(contents):
        properties, groups = _load(data, contents)
    contents.simulated = bool(properties.get(SIMULATED_PROPERTY))
    contents.add_parts({title: _group(channels, hints) for title, channels in hints.chosen(groups).items()})
    if not contents.samples and not contents.left_out:
        raise VentlabError("the TDMS file holds no samples, or ends before them. Restore it from a backup.")
    return contents


@contextmanager
def _library_warnings(contents: Contents) -> Generator[None]:
    """What npTDMS logs of a damaged file must reach the result."""
    from nptdms.log import log_manager

    def divert(record: logging.LogRecord) -> bool:
        if len(contents.warnings) < 10:
            contents.warn(f"npTDMS: {record.getMessage()[:200]}")
        return False

    log_manager.console_handler.addFilter(divert)
    try:
        yield
    finally:
        log_manager.console_handler.removeFilter(divert)


def _load(data: bytes, contents: Contents) -> tuple[dict[str, Any], dict[str, list[tuple[Column, dict[str, Any]]]]]:
    from nptdms import TdmsFile

    try:
        declared = [len(c) for group in TdmsFile.read_metadata(io.BytesIO(data)).groups() for c in group.channels()]
        if sum(declared) > 8 * len(data):
            raise ValueError("it claims more samples than it has bytes for")
        check_size(len(declared), sum(declared))
        file = TdmsFile.read(io.BytesIO(data))
        groups = {
            group.name: [
                (column, channel.properties)
                for channel in group.channels()
                if (column := _column(channel, _scaling(channel, group, file), contents))
            ]
            for group in file.groups()
        }
    except VentlabError:
        raise
    except Exception as error:  # npTDMS raises whatever a damaged file happens to cause
        raise VentlabError(
            f"the TDMS file cannot be read: {str(error)[:200] or type(error).__name__}. "
            "Save its channels from LabVIEW as DBL, or restore it from a backup."
        ) from error
    if file.file_status.incomplete_final_segment:
        contents.warn("the file is cut off; the samples before the cut were read")
    return dict(file.properties), {title: channels for title, channels in groups.items() if channels}


def _column(channel: Any, scaling: dict[str, Any], contents: Contents) -> Column | None:
    """`scaling` is the properties, the channel's or its group's or its file's, that say how it is scaled."""
    kinds = {key: str(kind) for key, kind in scaling.items() if _SCALE_TYPE.fullmatch(key)}
    if unknown := set(kinds.values()) - _KNOWN_SCALES:
        contents.warn(f'channel "{channel.name}" has a scale of the unknown type "{min(unknown)}", and was left out')
        contents.leave_out(f'"{channel.name}", whose scale "{min(unknown)}" is unknown. Save it scaled, as DBL')
        return None
    if not len(channel):
        values = np.empty(0)
    else:
        values = _with_reciprocals(channel, scaling) if _RECIPROCAL in kinds.values() else np.asarray(channel[:])
    unit = next((str(channel.properties[key]) for key in _UNIT_PROPERTIES if channel.properties.get(key)), "")
    if values.dtype.kind == "M":
        return Column(channel.name, "s", (values - values[0]) / np.timedelta64(1, "s"), clock=True)
    if values.dtype.kind not in "biuf":
        contents.warn(f'channel "{channel.name}" does not hold real numbers, and was left out')
        return None
    return Column(channel.name, unit, values)


def _scaling(*owners: Any) -> dict[str, Any]:
    for properties in (owner.properties for owner in owners):
        is_applied = properties.get("NI_Scaling_Status") == "scaled" or properties.get("NI_Number_Of_Scales") == 0
        if not is_applied and any(map(_SCALE_TYPE.fullmatch, properties)):
            return dict(properties)
    return {}


def _with_reciprocals(channel: Any, scaling: dict[str, Any]) -> Any:
    """npTDMS lacks this one scale. It builds the chain with a stand-in for each, which is then replaced."""
    from nptdms.scaling import get_scaling

    numbers = [int(key[1]) for key in map(_SCALE_TYPE.fullmatch, scaling) if key and scaling[key[0]] == _RECIPROCAL]
    chain: Any = get_scaling(scaling | {f"NI_Scale[{at}]_Scale_Type": "AdvancedAPI" for at in numbers}, {}, {})
    for at in numbers:
        source = scaling.get(f"NI_Scale[{at}]_Reciprocal_Input_Source", _RAW_SOURCE)
        chain.scalings[at] = SimpleNamespace(input_source=source, scale=lambda values: 1 / values.astype(np.float64))
    raw = channel.read_data(scaled=False)
    return chain.scale(SimpleNamespace(data=None if isinstance(raw, dict) else raw, scaler_data=raw))


def _group(channels: list[tuple[Column, dict[str, Any]]], hints: Hints) -> Contents:
    """A channel's times are its waveform properties; where those are absent or a default, a time channel's."""
    part = Contents("tdms")
    columns = [replace(c, name=name, unit=unit) for c, _ in channels for name, unit in [name_and_unit(c.name, c.unit)]]
    times = time_columns(columns, hints)
    for column, (stated_column, properties) in zip(columns, channels, strict=True):
        step, start = (_number(properties.get(key)) for key in ("wf_increment", "wf_start_offset"))
        stated: dict[str, Any] = {"name": stated_column.name, "unit": stated_column.unit or None}
        fitting = [t for t in times if len(t.values) == len(column.values) and np.isfinite(t.values).all()]
        time = next(
            (t for t in reversed(fitting) if columns.index(t) <= columns.index(column)), next(iter(fitting), None)
        )
        if time and (step in (None, 1.0) or hints.time_column):
            base = from_stamps(time.values.astype(np.float64), time.unit, hints, f'the times in "{time.label}"')
        elif step is None:
            base = from_rate(hints)
        else:
            x_unit = str(
                properties.get("wf_xunit_string") or split_label(str(properties.get("wf_xname", "")))[1] or "s"
            )
            base = from_step(step, start or 0.0, len(column.values), x_unit, hints, "the channel's waveform properties")
            stated |= {"start_s": None} if start is None else {}
            stated |= {} if seconds_per(x_unit) else {"interval_s": step, "start_s": start, "x_unit": x_unit}
        unit_from = "the channel's properties" if stated_column.unit else "its name" if column.unit else None
        stated |= {"time_from": base.source or None, "unit_from": unit_from}
        name = part.add(
            base.channel(column.label, column.values, column.unit), base.problem, _start(properties), **stated
        )
        part.axes |= {name} if column in times else set()
        part.warn(*base.warnings)
    return part


def _start(properties: dict[str, Any]) -> datetime | None:
    """LabVIEW writes its epoch, 1904, for a waveform that was given no start."""
    start = properties.get("wf_start_time")
    moment = start.astype("datetime64[us]").item() if isinstance(start, np.datetime64) else None
    return moment if isinstance(moment, datetime) and moment.year > 1904 else None


def _number(value: Any) -> float | None:
    try:
        return float(value) if np.isfinite(float(value)) else None
    except (TypeError, ValueError):
        return None
