"""A sensor: what it is for, where it sits, how it is wired and how it is calibrated."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_serializer, model_validator
from pydantic_core.core_schema import SerializerFunctionWrapHandler

from .record import AnyCase, Record

Role = Literal["inside", "outside", "dump", "axis", "wall", "vent", "spark"]
PRESSURE_ROLES: tuple[Role, ...] = ("inside", "outside", "dump")
PROBE_ROLES: tuple[Role, ...] = ("axis", "wall", "vent")

ProbeKind = Literal["thermocouple", "ion", "photodiode", "switch"]
TransducerKind = Literal["piezoresistive", "piezoelectric"]
PROBE_KINDS: tuple[ProbeKind, ...] = get_args(ProbeKind)
TRANSDUCER_KINDS: tuple[TransducerKind, ...] = get_args(TransducerKind)

# Left out of stored files unless stated, so that a rig which uses none of them still opens in ventlab's first release.
_STORED_ONLY_IF_STATED = ("kind", "time_constant_s", "r_m")


class Calibration(Record):
    """A pressure transducer's line: bar = offset_bar + bar_per_v × volts."""

    bar_per_v: float
    """The slope of the line, from the certificate or from `ventlab calibrate`."""
    offset_bar: float = 0.0
    """The pressure at which the transducer gives 0 V."""
    serial: str | None = None
    """The serial number of the transducer that was calibrated. It must match the sensor's own."""
    date: str | None = None
    """When the calibration was made."""
    residual_bar: float | None = None
    """How far the calibration's points lie from the line."""

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        if self.bar_per_v == 0:
            raise ValueError("bar_per_v is 0; take it from the certificate, or run ventlab calibrate")
        return self


class Sensor(Record):
    """A pressure transducer, a flame probe, or the signal that marks the spark."""

    name: Annotated[str, Field(min_length=1)]
    """The name of the sensor's channel in a record."""
    role: Annotated[Role, AnyCase]
    """What the sensor measures: a pressure (inside, outside, dump), the flame (axis, wall, vent), or the spark."""
    kind: Annotated[ProbeKind | TransducerKind | None, AnyCase] = None
    """How the sensor works. Unless stated, a probe is a thermocouple and a transducer is piezoresistive."""
    x_m: float | None = None
    """The distance along the axis from the vessel's closed end. This also holds for sensors outside the vessel."""
    r_m: NonNegativeFloat | None = None
    """The distance from the axis. With `x_m`, it gives the time that sound needs to reach an outside transducer."""
    x_sigma_m: Annotated[float, Field(ge=0)] = 0.001
    """The uncertainty of `x_m`. The default is about what a ruler gives for a bead on a stalk."""
    default: bool = False
    """Marks the transducer to analyse, where several have the same role."""
    model: str | None = None
    """The maker's name for the sensor, kept for the record."""
    serial: str | None = None
    """The sensor's serial number."""

    channel: str | None = None
    """The input of the DAQ card that the sensor is wired to, such as "Dev1/ai0"."""
    range_v: tuple[float, float] = (-10.0, 10.0)
    """The lowest and highest voltage of that input."""
    terminal: Annotated[Literal["differential", "rse", "nrse"], AnyCase] = "differential"
    """How that input is wired."""

    calibration: Calibration | None = None
    """The line that turns a transducer's volts into bar."""
    range_bar: tuple[float, float] | None = None
    """The lowest and highest pressure that the transducer measures."""
    overload_bar: PositiveFloat | None = None
    """The pressure above which the transducer may be damaged."""
    absolute: bool = True
    """Whether a piezoresistive transducer reads absolute pressure. A piezoelectric one reads only changes."""
    time_constant_s: PositiveFloat | None = None
    """The time constant with which a piezoelectric transducer's charge leaks away. The analysis undoes the leak."""

    gain: PositiveFloat | None = None
    """The gain of a thermocouple's amplifier."""
    cold_junction_c: float = 20.0
    """The temperature of a thermocouple's cold junction."""
    response_s: PositiveFloat = 0.03
    """The time constant of a thermocouple's bead, for simulation. The analysis measures it from the record."""

    @property
    def probe_kind(self) -> ProbeKind:
        """A probe's kind, with the default filled in."""
        return self.kind if self.kind in PROBE_KINDS else "thermocouple"

    @property
    def is_piezoelectric(self) -> bool:
        return self.kind == "piezoelectric"

    @model_validator(mode="after")
    def _fits_its_role(self) -> Self:
        if self.role == "axis" and self.x_m is None:
            raise ValueError(f"{self.name} is on the axis but has no x_m; give its distance from the closed end")
        if self.calibration and self.role not in PRESSURE_ROLES:
            raise ValueError(f"{self.name} is no pressure transducer; remove its calibration, or change its role")
        if self.calibration and self.serial and self.calibration.serial not in (None, self.serial):
            raise ValueError(
                f"{self.name} has serial {self.serial}, but its calibration is for {self.calibration.serial}; "
                "calibrate the transducer that is fitted"
            )
        for name, limits in (("range_v", self.range_v), ("range_bar", self.range_bar)):
            if limits and limits[0] >= limits[1]:
                raise ValueError(f"{self.name}: {name} must be [low, high]")
        return self

    @model_validator(mode="after")
    def _kind_fits_its_role(self) -> Self:
        kinds = TRANSDUCER_KINDS if self.role in PRESSURE_ROLES else PROBE_KINDS if self.role in PROBE_ROLES else ()
        if self.kind and self.kind not in kinds:
            way_out = f"its kind can be {', '.join(kinds)}" if kinds else "remove its kind"
            raise ValueError(f'{self.name} has role = "{self.role}", so it cannot have kind = "{self.kind}"; {way_out}')
        if self.time_constant_s and not self.is_piezoelectric:
            way_out = 'add kind = "piezoelectric"' if self.role in PRESSURE_ROLES else "a bead's lag is response_s"
            raise ValueError(f"{self.name}: time_constant_s is the leak of a piezoelectric transducer; {way_out}")
        return self

    @model_serializer(mode="wrap")
    def _stored(self, as_usual: SerializerFunctionWrapHandler) -> dict[str, Any]:
        values: dict[str, Any] = as_usual(self)
        return {
            name: value for name, value in values.items() if value is not None or name not in _STORED_ONLY_IF_STATED
        }
