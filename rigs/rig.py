"""A laboratory's rig, as its TOML file describes it."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from .conditions import Ignition
from .procedure import Procedure
from .record import Record
from .sensors import Role, Sensor
from .vessel import DumpVessel, Vessel
from .wiring import Wiring

RIG_FORMAT = 1
GUESSED = "guessed: "  # opens each entry of `assumed` that a drafted rig file only guesses
# In vessel lengths. A sensor in a flange or a dished end lies a little outside the nominal length.
_WALL_MARGIN = 0.1
# A jet flame reaches some tens of vessel lengths at most; millimetres typed as metres go much further.
_FURTHEST_PROBE = 50


class Rig(Record):
    """A vessel with its sensors, and how it is wired and fired."""

    format: int = RIG_FORMAT
    """The rig file's format, which is 1."""
    name: Annotated[str, Field(min_length=1)]
    """The rig's name in reports. It is the file's name unless stated."""
    description: str = ""
    """A line about the rig."""
    assumed: tuple[str, ...] = ()
    """What was assumed about the rig and not measured. Reports repeat it."""
    vessel: Vessel
    """The test vessel."""
    dump: DumpVessel | None = None
    """The vessel that the vent discharges into, if there is one."""
    spark_x_m: dict[Ignition, float] = Field(default_factory=dict)
    """For each kind of ignition that the rig offers, the spark's distance from the closed end."""
    sensors: Annotated[tuple[Sensor, ...], Field(min_length=1)]
    """Any number of each role. Flame probes alone are enough to analyse a record."""
    wiring: Wiring = Field(default_factory=Wiring)
    """The digital lines and the gauge that firing needs."""
    procedure: Procedure = Field(default_factory=Procedure)
    """The limits, times and tick sheet of firing."""

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != RIG_FORMAT:
            raise ValueError(f"this ventlab reads rig format {RIG_FORMAT}, not {version}; upgrade ventlab")
        return version

    @model_validator(mode="after")
    def _sensors_agree(self) -> Self:
        names = Counter(sensor.name.casefold() for sensor in self.sensors)
        inputs = Counter(sensor.channel.casefold() for sensor in self.sensors if sensor.channel)
        defaults = Counter(sensor.role for sensor in self.sensors if sensor.default)
        problems = [f'two sensors are named "{name}"; rename one' for name, count in names.items() if count > 1]
        problems += [f'two sensors are wired to "{name}"; move one' for name, count in inputs.items() if count > 1]
        problems += [f"two {role} sensors are the default; keep one" for role, count in defaults.items() if count > 1]
        length_m = self.vessel.axis_m
        inner = [(s.name, s.x_m) for s in self.with_role("inside", "wall") if s.x_m is not None]
        inner += [(f"the {where} spark", x_m) for where, x_m in self.spark_x_m.items()]
        problems += [
            f"{name} is at x = {x_m:g} m, outside a vessel {length_m:.3g} m long; x_m is in metres from the closed end"
            for name, x_m in inner
            if not -_WALL_MARGIN <= x_m / length_m <= 1 + _WALL_MARGIN
        ]
        problems += [
            f"{s.name} is at x = {s.x_m:g} m, far from a vessel {length_m:.3g} m long; x_m is in metres"
            for s in self.with_role("axis", "vent")
            if s.x_m is not None and not -_WALL_MARGIN <= s.x_m / length_m <= _FURTHEST_PROBE
        ]
        if problems:
            raise ValueError("; ".join(problems))
        return self

    def with_role(self, *roles: Role) -> list[Sensor]:
        """The sensors that have one of these roles, the default first."""
        return sorted((sensor for sensor in self.sensors if sensor.role in roles), key=lambda s: not s.default)
