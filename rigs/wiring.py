"""The rig file's tables for the instruments. All are optional: a rig that only describes old traces has none."""

import re
from collections import Counter
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_serializer, model_validator
from pydantic_core.core_schema import SerializerFunctionWrapHandler

from .record import AnyCase, Record

Level = Annotated[Literal["low", "high"], AnyCase]
Terminal = Annotated[Literal["differential", "rse", "nrse"], AnyCase]

INPUT_LINES = ("fuel_line_parked", "doors_locked", "valve_open", "valve_closed")
VALVE_LINES = ("valve", "valve_open", "valve_closed")
OUTPUT_LINES = ("valve", "permit", "fire")

_ONE_LINE = re.compile(r"[\w-]+/port\d+/line\d+", re.IGNORECASE)
# An interlock of the rig's own must not be mistaken for one of these, on a screen or in the code.
_NAMES_IN_USE = (*INPUT_LINES, *OUTPUT_LINES, "fuel line", "doors", "gate valve", "pre-trigger buffer")


class GrowingRecord(Record):
    """A table with settings that ventlab's first release lacks. A rig that uses none of them still opens there."""

    _stored_only_if_stated: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _stored(self, as_usual: SerializerFunctionWrapHandler) -> dict[str, Any]:
        unstated = set(self._stored_only_if_stated) - {name for name, _ in self.__repr_args__()}
        return {name: value for name, value in as_usual(self).items() if name not in unstated}


class _Line(Record):
    line: str
    """One digital line of the card, such as "Dev1/port0/line0"."""

    @field_validator("line")
    @classmethod
    def _one_line(cls, line: str) -> str:
        # NI would take a range or a whole port here, and every later line would then get its neighbour's value.
        if not _ONE_LINE.fullmatch(name := line.strip().removeprefix("/")):
            raise ValueError(f'"{line}" is not one digital line; write it as "Dev1/port0/line0"')
        return name


class InputLine(_Line):
    """A switch. NI inputs are pulled low, so with `true_when = "high"` a broken wire reads as unsafe."""

    true_when: Level = "high"
    """The level at which the switch says yes."""


class OutputLine(_Line):
    """An output, and the level at which it is safe: valve shut, no permit, no spark."""

    safe: Level
    """The level at which the output is off. It has no default."""


class LineWiring(GrowingRecord):
    """The [wiring.lines] table: the switches that ventlab reads, and the outputs that it drives."""

    _stored_only_if_stated = ("interlocks",)

    fuel_line_parked: InputLine | None = None
    """The switch in the socket where the fuel line is parked."""
    doors_locked: InputLine | None = None
    """The switch that shows that the test room's doors are locked."""
    interlocks: dict[str, InputLine] = Field(default_factory=dict)
    """Further switches, each under the name that the screens show. A spark needs every one of them."""
    valve_open: InputLine | None = None
    """The gate valve's limit switch at its open end."""
    valve_closed: InputLine | None = None
    """The gate valve's limit switch at its closed end."""
    valve: OutputLine | None = None
    """The solenoid that opens the gate valve."""
    permit: OutputLine | None = None
    """The relay that stands in series with the hard-wired interlock."""
    fire: OutputLine | None = None
    """A relay that FIRE pulses for 0.1 s. Without it, the spark comes from the rig's own button."""
    watchdog_s: Annotated[float, Field(ge=1, le=30)] = 2.0  # an ordinary PC can stall for most of a second
    """If ventlab dies or hangs for this long, the card drops the permit by itself."""

    @model_validator(mode="after")
    def _each_line_has_one_job(self) -> Self:
        for name in self.interlocks:
            if name.strip().casefold() in ("", *_NAMES_IN_USE) or not name.isprintable():
                raise ValueError(f'an interlock cannot be named "{name}"; give it a plain name of its own')
        wired = (*self.inputs.values(), *self.outputs.values())
        shared = [name for name, count in Counter(line.line.casefold() for line in wired).items() if count > 1]
        if shared:
            raise ValueError(f"{' and '.join(shared)}: wired to more than one job; give each job a line of its own")
        return self

    @property
    def inputs(self) -> dict[str, InputLine]:
        return {name: line for name in INPUT_LINES if (line := getattr(self, name))} | self.interlocks

    @property
    def outputs(self) -> dict[str, OutputLine]:
        return {name: line for name in OUTPUT_LINES if (line := getattr(self, name))}


class GaugeWiring(Record):
    """The [wiring.gauge] table: the gauge that mixtures are made by, if the rig fills by partial pressures."""

    model: str | None = None
    """The maker's name for the gauge, kept with each shot."""
    serial: str | None = None
    """The gauge's serial number, kept with each shot."""
    accuracy_percent: PositiveFloat = 0.15
    """The gauge's accuracy, as a percentage of its reading. It sets the mixture's uncertainty."""
    full_scale_mbar: PositiveFloat | None = None
    """The gauge's full scale, from its label. 1000 Torr is 1333.2 mbar. It is needed with `channel`."""

    channel: str | None = None
    """The card's input that the gauge's analog output is wired to."""
    full_scale_v: Annotated[float, Field(gt=0, le=10)] = 10.0
    """The analog output at full scale."""
    terminal: Terminal = "differential"
    """How that input is wired."""

    port: str | None = None
    """In place of `channel`: the serial port of an Edwards TIC, such as "COM3"."""
    number: Annotated[int, Field(ge=1, le=6)] = 1
    """The TIC's socket that the gauge is plugged into."""

    @model_validator(mode="after")
    def _one_way_in(self) -> Self:
        if self.channel and self.port:
            raise ValueError("the gauge has both a channel and a port; keep the one that it is read through")
        return self


class AnalyserWiring(Record):
    """The [wiring.analyser] table: the gas analyser, if the rig fills by flow or recirculation."""

    model: str | None = None
    """The maker's name for the analyser, kept with each shot."""
    serial: str | None = None
    """The analyser's serial number, kept with each shot."""
    accuracy_percent: PositiveFloat = 2.0
    """The analyser's accuracy, as a percentage of its reading. It sets the mixture's uncertainty."""
    fuel: str | None = None
    """The fuel that the analyser is calibrated for. If it is given, a test with another fuel is refused."""

    channel: str | None = None
    """The card's input that the analog output is wired to. Without it, the operator types each reading."""
    full_scale_percent: Annotated[float, Field(gt=0, le=100)] | None = None
    """The percent of fuel, by volume, at which the output reaches `full_scale_v`. It is needed with `channel`."""
    zero_v: Annotated[float, Field(ge=0)] = 0.0
    """The output in air. It is 2 V for 4 to 20 mA through 500 Ω, and a broken wire then shows as a fault."""
    full_scale_v: Annotated[float, Field(gt=0, le=10)] = 10.0
    """The output at full scale."""
    terminal: Terminal = "differential"
    """How that input is wired."""

    @model_validator(mode="after")
    def _has_a_span(self) -> Self:
        if self.zero_v >= self.full_scale_v:
            raise ValueError("zero_v is not below full_scale_v; give the analyser's output in air and at full scale")
        return self


class Wiring(GrowingRecord):
    """The [wiring] table."""

    _stored_only_if_stated = ("analyser",)

    rate_hz: PositiveFloat = 200_000.0
    """The samples that the card takes each second, on each channel."""
    gauge: GaugeWiring = Field(default_factory=GaugeWiring)
    analyser: AnalyserWiring = Field(default_factory=AnalyserWiring)
    lines: LineWiring = Field(default_factory=LineWiring)
