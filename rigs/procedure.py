"""The rig file's table for the firing procedure."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, StringConstraints, model_validator

from .record import AnyCase
from .wiring import GrowingRecord

Steps = Annotated[
    tuple[Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)], ...], Field(min_length=1)
]
Filling = Literal["partial-pressure", "flow", "recirculation"]

_SPARK_OFF = "Switch off the ignition box, and disconnect the spark."
_NO_IGNITION = "Carry out the laboratory's no-ignition procedure: the vessel may hold unburnt fuel."
# These take the place of the default steps, which speak of a gauge and a vacuum.
_STEPS_WITH_AN_ANALYSER = {
    "spark_test": ("Make sure that the vessel holds only air, and that the fuel is isolated.",),
    "prepare": ("Clear the area around the rig.", "Connect the gas analyser, and flush the vessel with fresh air."),
    "isolate": ("Stop the flow, and isolate the analyser.", "Close the isolating valves, and isolate the fuel."),
    "make_safe": (_SPARK_OFF,),
    "no_ignition": (_SPARK_OFF, _NO_IGNITION),
    "purge": ("Connect the gas analyser, and flush the vessel with fresh air.",),
}
_FIRST_FILLING_STEP = {
    "flow": ("Open the vessel's outlet, and start the flow of air.",),
    "recirculation": ("Close the vessel, and start the recirculation pump.",),
}


class ManualSteps(GrowingRecord):
    """The [procedure.steps] table. Each setting is a list of sentences, and the operator ticks them one by one."""

    _stored_only_if_stated = ("fill", "purge")

    spark_test: Steps = (
        "Make sure that the vessel holds only air.",
        "Park the fuel line in its interlock socket.",
    )
    """Before the daily spark test."""
    prepare: Steps = (
        "Clear the area around the rig.",
        "Connect the gauge and fuel lines, and open the vessel to the air.",
    )
    """At the start of each test, once the vent is fitted."""
    fill: Steps | None = None
    """Just before the fuel goes in, if the vessel is filled by flow or recirculation."""
    isolate: Steps = (
        "Close the isolating valves.",
        "Disconnect the gauge and fuel lines, and park the fuel line in its interlock socket.",
    )
    """Once the mixture is made."""
    secure: Steps = (
        "Connect the ignition box, and switch it on.",
        "See everyone out of the test room, and lock the doors.",
    )
    """Just before ARM."""
    make_safe: Steps = (_SPARK_OFF, "Connect the gauge line.")
    """After the shot."""
    purge: Steps | None = None
    """To purge a vessel that is filled by flow or recirculation. The analyser must then show that the fuel has gone."""
    retry: Steps = ("Wait for the ignition box to charge, or switch to a second spark that is already connected.",)
    """Before the spark is tried again after a misfire."""
    leak: Steps = ("Let the vessel up to ambient, then find the leak and mend it.",)
    """After a failed leak test."""
    no_ignition: Steps = (_SPARK_OFF, _NO_IGNITION, "Connect the gauge line.")
    """When a test is given up with fuel in the vessel."""
    excess_fuel: Steps = ("Shut off the fuel, and carry out the laboratory's excess-fuel procedure.",)
    """When the gauge shows that too much fuel went in."""
    excess_pressure: Steps = ("Shut off the air, and carry out the laboratory's excess-pressure procedure.",)
    """When the vessel was filled to above ambient pressure."""
    valve_left_open: Steps = ("Purge the dump vessel: mixture has escaped into it through the gate valve.",)
    """When the gate valve has been open for too long on one mixture."""


class Procedure(GrowingRecord):
    """The [procedure] table. No setting removes ARM or FIRE, or passes over an interlock."""

    _stored_only_if_stated = ("gate_valve", "filling", "blends_premixed", "analyser_steady_s", "vent_hold_s")

    gate_valve: bool = True
    """Whether ventlab opens a valve in the vent before the spark. Set it to false for a film or an open vent."""
    filling: Annotated[Filling, AnyCase] = "partial-pressure"
    """How the mixture is made: by partial pressures on a gauge, or by flow or recirculation against a gas analyser."""
    blends_premixed: bool = False
    """Whether a blend of fuels comes ready mixed from one cylinder. If not, its gases are admitted one by one."""

    vacuum_mbar: Annotated[float, Field(gt=0, le=500)] = 50.0
    """The vessel is evacuated to below this pressure."""
    leak_limit_mbar_min: PositiveFloat = 2.0
    """The leak test fails if the pressure rises, or falls, faster than this."""
    leak_test_s: Annotated[float, Field(ge=5)] = 60.0
    """How long the leak test lasts."""
    fuel_tolerance: Annotated[float, Field(gt=0, le=0.2)] = 0.02
    """How far the amount of fuel may be from its target, as a fraction of that target."""
    ambient_tolerance_mbar: Annotated[float, Field(gt=0, le=100)] = 5.0
    """How far the vessel may be from ambient pressure once the air is in."""
    analyser_steady_s: Annotated[float, Field(ge=1, le=600)] = 10.0
    """How long a wired gas analyser must stay on its target. Make it longer than the analyser's response time."""
    gauge_timeout_s: PositiveFloat = 5.0
    """The test is abandoned if the gauge, or a wired analyser, gives no reading for this long."""

    pre_trigger_s: Annotated[float, Field(ge=0.01, le=10)] = 0.2
    """How much is recorded before the spark."""
    post_trigger_s: Annotated[float, Field(ge=0.05, le=120)] | None = None
    """How much is recorded after the spark. By default, 1.5 s for each metre of the vessel's size, and at least 1 s."""
    spark_threshold_v: PositiveFloat = 1.0
    """The spark signal triggers the record when it moves this far from its resting level, in either direction."""
    ignition_rise_bar: PositiveFloat = 0.005
    """A smaller rise in pressure is a misfire, unless a probe saw the flame."""

    valve_travel_s: PositiveFloat = 10.0
    """The longest time that the gate valve may take to open or close."""
    valve_open_limit_s: Annotated[float, Field(gt=0, le=600)] = 60.0
    """How long the gate valve may be open on one mixture, in all. With no valve, how long the rig may stay armed."""
    vent_hold_s: Annotated[float, Field(ge=1, le=600)] | None = None
    """How long the vent stays open after the permit's last moment. It must outlast your slowest explosion.

    By default, 5 s for each metre of the vessel's length, and at least 3 s. It is never less than `post_trigger_s`.
    """
    fire_window_s: Annotated[float, Field(gt=0, le=60)] = 10.0
    """How long the permit waits for the rig's own fire button."""
    retries: Annotated[int, Field(ge=0)] = 1
    """How many times the spark may be tried again after a misfire."""
    purges: Annotated[int, Field(ge=3)] = 3
    """How many times a vessel that is filled by partial pressures is evacuated and refilled after a test."""

    steps: ManualSteps = Field(default_factory=ManualSteps)
    """The steps that a person does and ticks, in the laboratory's own words."""

    @property
    def uses_analyser(self) -> bool:
        return self.filling != "partial-pressure"

    @model_validator(mode="before")
    @classmethod
    def _default_steps_suit_the_filling(cls, values: Any) -> Any:
        if not (isinstance(values, dict) and isinstance(steps := values.get("steps", {}), dict)):
            return values
        if first_step := _FIRST_FILLING_STEP.get(str(values.get("filling")).strip().lower()):
            return values | {"steps": _STEPS_WITH_AN_ANALYSER | {"fill": first_step} | steps}
        return values

    @model_validator(mode="after")
    def _no_step_is_left_out(self) -> Self:
        if not self.uses_analyser and (self.steps.fill or self.steps.purge):
            raise ValueError(
                'the steps "fill" and "purge" are for filling = "flow" or "recirculation"; '
                'move them to "prepare" and "make_safe"'
            )
        return self
