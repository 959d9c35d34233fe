"""A CFD run or a bare table states little about itself, so a comparison lends it the measured shot's test."""

from dataclasses import replace
from typing import NamedTuple

from ...rigs import Conditions, Rig, Setup, VentlabError
from ...traces import Shot

_CFD_FORMATS = {"openfoam", "flacs"}


class MeasuredTest(NamedTuple):
    """What is lent, without the samples."""

    setup: Setup
    channels: list[str]


def like_the_measured(other: Shot, measured: MeasuredTest) -> Shot:
    """With the measured shot's rig and conditions where it lacks its own, but without that rig's faults."""
    rig = other.rig or measured.setup.rig
    if rig and rig == measured.setup.rig and not _is_recorded_by(rig, other, measured.channels):
        rig = _with_ideal_transducers(rig)
    chosen = [channel for channel in other.channels if channel.name in other.mapping.values()]
    if _is_cfd(other) and other.mapping and len(chosen) == len(other.mapping):
        other = replace(other, channels=tuple(chosen))  # a run has many probes, and the rest need no warning
    return replace(with_cfd_unit(other), rig=rig, conditions=_conditions(other.conditions, measured.setup.conditions))


def with_cfd_unit(shot: Shot) -> Shot:
    """OpenFOAM writes no unit, and works in pascals whatever unit the laboratory's files have."""
    return replace(shot, pressure_unit="Pa") if any(one.format == "openfoam" for one in shot.sources) else shot


def _conditions(own: Conditions, measured: Conditions) -> Conditions:
    """A shot that states its mixture and its vent, or anything that differs, is a test of its own."""
    stated, theirs = own.model_dump(exclude_none=True), measured.model_dump(exclude_none=True)
    if (own.fuel and own.vented is not None) or not stated.items() <= theirs.items():
        return own
    try:
        return measured.overridden_by(own)
    except VentlabError:
        return own


def _is_cfd(shot: Shot) -> bool:
    return any(source.format in _CFD_FORMATS for source in shot.sources)


def _is_recorded_by(rig: Rig, shot: Shot, measured_channels: list[str]) -> bool:
    if _is_cfd(shot):
        return False
    known = {name.casefold() for name in (*(sensor.name for sensor in rig.sensors), *measured_channels)}
    return any(name.casefold() in known for name in (*shot.mapping, *(channel.name for channel in shot.channels)))


def _with_ideal_transducers(rig: Rig) -> Rig:
    """A computed pressure does not leak away, so no leak may be undone in it."""
    ideal = {"kind": None, "time_constant_s": None}
    sensors = tuple(sensor.model_copy(update=ideal) if sensor.is_piezoelectric else sensor for sensor in rig.sensors)
    return rig.model_copy(update={"sensors": sensors})
