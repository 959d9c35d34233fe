"""The rig file's table for the firing procedure."""

from typing import Annotated

from pydantic import Field, PositiveFloat, StringConstraints

from .record import Record

Steps = Annotated[
    tuple[Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)], ...], Field(min_length=1)
]


class ManualSteps(Record):
    """The [procedure.steps] table: what a person does and ticks. A laboratory puts its own words here."""

    spark_test: Steps = (
        "Make sure that the vessel holds only air.",
        "Park the fuel line in its interlock socket.",
    )
    prepare: Steps = (
        "Clear the area around the rig.",
        "Connect the gauge and fuel lines, and open the vessel to the air.",
    )
    isolate: Steps = (
        "Close the isolating valves.",
        "Disconnect the gauge and fuel lines, and park the fuel line in its interlock socket.",
    )
    secure: Steps = (
        "Connect the ignition box, and switch it on.",
        "See everyone out of the test room, and lock the doors.",
    )
    make_safe: Steps = (
        "Switch off the ignition box, and disconnect the spark.",
        "Connect the gauge line.",
    )
    retry: Steps = ("Wait for the ignition box to charge, or switch to a second spark that is already connected.",)
    leak: Steps = ("Let the vessel up to ambient, then find the leak and mend it.",)
    no_ignition: Steps = (
        "Switch off the ignition box, and disconnect the spark.",
        "Carry out the laboratory's no-ignition procedure: the vessel may hold unburnt fuel.",
        "Connect the gauge line.",
    )
    excess_fuel: Steps = ("Shut off the fuel, and carry out the laboratory's excess-fuel procedure.",)
    excess_pressure: Steps = ("Shut off the air, and carry out the laboratory's excess-pressure procedure.",)
    valve_left_open: Steps = ("Purge the dump vessel: mixture has escaped into it through the gate valve.",)


class Procedure(Record):
    """The [procedure] table. docs/operating.md explains each setting."""

    vacuum_mbar: Annotated[float, Field(gt=0, le=500)] = 50.0
    leak_limit_mbar_min: PositiveFloat = 2.0
    leak_test_s: Annotated[float, Field(ge=5)] = 60.0
    fuel_tolerance: Annotated[float, Field(gt=0, le=0.2)] = 0.02  # as a fraction of the fuel's partial pressure
    ambient_tolerance_mbar: Annotated[float, Field(gt=0, le=100)] = 5.0
    gauge_timeout_s: PositiveFloat = 5.0

    pre_trigger_s: Annotated[float, Field(ge=0.01, le=10)] = 0.2
    post_trigger_s: Annotated[float, Field(ge=0.05, le=120)] | None = None  # by default, from the size of the vessel
    spark_threshold_v: PositiveFloat = 1.0
    ignition_rise_bar: PositiveFloat = 0.005

    valve_travel_s: PositiveFloat = 10.0
    valve_open_limit_s: Annotated[float, Field(gt=0, le=600)] = 60.0
    vent_hold_s: Annotated[float, Field(ge=1, le=600)] | None = None  # by default, from the size of the vessel
    fire_window_s: Annotated[float, Field(gt=0, le=60)] = 10.0
    retries: Annotated[int, Field(ge=0)] = 1
    purges: Annotated[int, Field(ge=3)] = 3

    steps: ManualSteps = Field(default_factory=ManualSteps)
