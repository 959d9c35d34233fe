"""Which channel is which sensor, and its values in engineering units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Protocol

from ..rigs import Rig, VentlabError
from ..rigs.sensors import PRESSURE_ROLES, PROBE_ROLES, Role, Sensor
from ..rigs.units import PRESSURE_UNITS, bar_per, is_absolute, volts_per
from .channel import Channel, Floats

_ROLES_WITHOUT_A_RIG: tuple[Role, ...] = ("inside", "outside", "vent", "wall", "spark")


class Recorded(Protocol):
    """What pairing channels with sensors needs to know of a Shot."""

    @property
    def name(self) -> str: ...
    @property
    def channels(self) -> tuple[Channel, ...]: ...
    @property
    def rig(self) -> Rig | None: ...
    @property
    def mapping(self) -> Mapping[str, str]: ...
    @property
    def pressure_unit(self) -> str | None: ...
    @property
    def simulated(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class Signal:
    """A channel seen as a sensor. Pressures are in bar, and thermocouples with a known gain in mV."""

    channel: Channel
    sensor: Sensor | None  # None for a channel that is no sensor of the rig
    unit: str
    factor: float = 1.0
    offset: float = 0.0
    absolute: bool | None = None  # None where neither the unit nor a calibration says
    note: str | None = None

    @property
    def name(self) -> str:
        return self.sensor.name if self.sensor else self.channel.name

    @property
    def role(self) -> Role | None:
        return self.sensor.role if self.sensor else None

    @property
    def time_s(self) -> Floats:
        return self.channel.time_s

    @property
    def line(self) -> tuple[float, float] | None:
        """The offset and the slope that turn a sample into a value; None if the channel's scale is curved."""
        scale = self.channel.scale
        return (scale[0] * self.factor + self.offset, scale[1] * self.factor) if len(scale) == 2 else None

    @cached_property
    def values(self) -> Floats:
        channel, line = self.channel, self.line
        values = replace(channel, scale=line).values if line else channel.values * self.factor + self.offset
        values.flags.writeable = False
        return values


def sensors_of(shot: Recorded) -> tuple[Sensor, ...]:
    return shot.rig.sensors if shot.rig else tuple(Sensor(name=role, role=role) for role in _ROLES_WITHOUT_A_RIG)


def find_signals(shot: Recorded, *, others: bool = False) -> list[Signal]:
    """The sensors that the shot has a channel for, in the rig's order; with `others`, the other channels after them."""
    sensors = sensors_of(shot)
    found = _match(shot, sensors)
    signals = [_signal(shot, sensor, found[sensor.name]) for sensor in sensors if sensor.name in found]
    # Each logger may have its own copy of the spark signal, under the same name.
    copies = [channel for channel in spark_channels(shot) if channel not in found.values()]
    signals += [Signal(channel, Sensor(name=channel.name, role="spark"), channel.unit) for channel in copies]
    if others:
        paired = [signal.channel for signal in signals]
        signals += [Signal(channel, None, channel.unit) for channel in shot.channels if channel not in paired]
    return signals


def spark_channels(shot: Recorded) -> list[Channel]:
    """Every channel that records the spark. The other channels need not be paired, or have units."""
    sparks = [sensor.name for sensor in sensors_of(shot) if sensor.role == "spark"]
    keys = {"spark", *map(_key, sparks)} if sparks else set()
    columns = {_key(name): column for name, column in shot.mapping.items()}
    names = [columns.get(_key(name), columns.get("spark", name) if name == sparks[0] else name) for name in sparks]
    taken = [channel for key in columns.keys() - keys for channel in _channels_named(shot, columns[key])]
    found = [channel for name in names for channel in _channels_named(shot, name)]
    found = found or (_channels_named(shot, "spark") if sparks else [])
    return [channel for channel in dict.fromkeys(found) if channel not in taken]


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return re.sub(r"[\s_]", "", name).casefold()


def _channels_named(shot: Recorded, name: str) -> list[Channel]:
    for spellings in (
        lambda channel: [channel.name],
        lambda channel: [channel.name.rpartition("/")[2]],  # TDMS puts the group first
        lambda channel: [f"{channel.name}{form.format(channel.unit)}" for form in ("{}", "[{}]", "({})")],
    ):
        matches = [channel for channel in shot.channels if _key(name) in map(_key, spellings(channel))]
        if matches:
            return [channel for channel in matches if channel.name == name] or matches
    return []


def _channel_for(shot: Recorded, sensor: Sensor, name: str) -> Channel | None:
    matches = _channels_named(shot, name)
    if len(matches) > 1 and sensor.role != "spark":
        listed = " and ".join(f'"{channel.name}"' for channel in matches)
        raise VentlabError(f'{shot.name}: {listed} could both be "{name}". Choose with {map_flag(sensor.name)}.')
    return matches[0] if matches else None


def _match(shot: Recorded, sensors: tuple[Sensor, ...]) -> dict[str, Channel]:
    preferred = sorted(sensors, key=lambda sensor: not sensor.default)
    by_key = {sensor.role: sensor for sensor in reversed(preferred)} | {_key(sensor.name): sensor for sensor in sensors}
    found: dict[str, Channel] = {}
    for name, column in shot.mapping.items():
        if (sensor := by_key.get(_key(name))) is None:
            known = ", ".join(sensor.name for sensor in sensors)
            raise VentlabError(f'{shot.name}: --map names "{name}", which is no sensor. Use one of {known}.')
        if (channel := _channel_for(shot, sensor, column)) is None:
            raise VentlabError(f'{shot.name}: --map names a column "{column}", but there are {list_channels(shot)}.')
        found[sensor.name] = channel
    # A role serves as a name too, so a file written for no rig still works with one.
    wanted = [(sensor, sensor.name) for sensor in preferred] + [
        (by_key[r], r) for r in _ROLES_WITHOUT_A_RIG if r in by_key
    ]
    for sensor, name in wanted:
        channel = None if sensor.name in found else _channel_for(shot, sensor, name)
        if channel and channel not in found.values():
            found[sensor.name] = channel
    spare = [channel for channel in shot.channels if channel not in found.values()]
    inside = [sensor.name for sensor in sensors if sensor.role == "inside"]
    if len(spare) == 1 and inside and found.keys().isdisjoint(inside):
        alone = len(shot.channels) == 1 and (bar_per(spare[0].unit) or volts_per(spare[0].unit) or not spare[0].unit)
        if alone or (shot.rig is None and bar_per(spare[0].unit)):
            found[by_key["inside"].name] = spare[0]
    return found


def map_flag(name: str) -> str:
    """As it has to be typed."""
    return f'--map "{name}=COLUMN"' if " " in name else f"--map {name}=COLUMN"


def list_channels(shot: Recorded) -> str:
    names = [f'"{channel.name}"' for channel in shot.channels]
    return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")


def _signal(shot: Recorded, sensor: Sensor, channel: Channel) -> Signal:
    if sensor.role in PRESSURE_ROLES:
        return _pressure(shot, sensor, channel)
    if (
        sensor.role in PROBE_ROLES
        and sensor.probe_kind == "thermocouple"
        and sensor.gain
        and volts_per(channel.unit) == 1.0
    ):
        return Signal(channel, sensor, "mV", factor=1e3 / sensor.gain)
    return Signal(channel, sensor, channel.unit)


def _pressure(shot: Recorded, sensor: Sensor, channel: Channel) -> Signal:
    unit, given = channel.unit or shot.pressure_unit or "", shot.pressure_unit
    column = f'{shot.name}: column "{channel.name}"'
    if not (bar_per(unit) or volts_per(unit)) and given:
        unit = given
    note = None
    if given and (bar_per(given), volts_per(given)) != (bar_per(unit), volts_per(unit)):
        note = f"{sensor.name} states its unit as {unit}, so --unit {given} was not applied to it"
    if factor := bar_per(unit):
        return Signal(channel, sensor, "bar", factor, absolute=is_absolute(unit), note=note)
    if volts := volts_per(unit):
        if (line := sensor.calibration) is None:
            raise VentlabError(
                f"{column} is in {unit}, and there is no calibration to turn that into a pressure. "
                f"Add --rig with a rig file that gives this transducer a calibration."
            )
        if shot.rig and not shot.simulated and any("calibration" in item for item in shot.rig.assumed):
            note = (
                f"{sensor.name} is in volts, and rig {shot.rig.name} only assumes its calibration "
                f"({line.bar_per_v:g} bar/V): pressures are wrong unless that is the transducer's"
            )
        absolute = sensor.absolute and not sensor.is_piezoelectric
        return Signal(channel, sensor, "bar", volts * line.bar_per_v, line.offset_bar, absolute, note)
    if unit:
        raise VentlabError(f'{column} is in "{unit}", which is no known pressure. Add --unit with {PRESSURE_UNITS}.')
    examples = "V or kPa" if sensor.calibration else "kPa or bar"
    raise VentlabError(
        f"{column} has no unit. Add --unit with its unit, such as {examples}, "
        f'or write it in the header: "{channel.name} [kPa]".'
    )
