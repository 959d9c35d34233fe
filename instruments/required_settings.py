"""What a rig file must say before each real instrument can be opened. Analysis and simulation need none of it."""

import re

from ..rigs import Rig
from ..rigs.sensors import PRESSURE_ROLES, Sensor
from ..rigs.wiring import INPUT_LINES, VALVE_LINES
from .inputs import device_of

_ONE_CHANNEL = re.compile(r"/?[\w-]+/ai\d+", re.IGNORECASE)


def channel_needs(sensor: Sensor) -> list[str]:
    return _channel_needs(f"sensor {sensor.name}", sensor.channel)


def daq_needs(rig: Rig) -> list[str]:
    needs = [need for sensor in rig.sensors for need in channel_needs(sensor)]
    if not rig.with_role("spark"):
        needs.append('no sensor has role = "spark"; record the ignition signal, since it triggers the capture')
    return needs


def calibration_needs(rig: Rig) -> list[str]:
    return [
        f"sensor {sensor.name} has no calibration; copy one from its certificate, or run ventlab calibrate"
        for sensor in rig.with_role(*PRESSURE_ROLES)
        if sensor.calibration is None
    ]


def has_wired_analyser(rig: Rig) -> bool:
    return rig.procedure.uses_analyser and rig.wiring.analyser.channel is not None


def gauge_needs(rig: Rig) -> list[str]:
    """For the instrument that the mixture is made by: the gauge, or else the analyser."""
    gauge, analyser = rig.wiring.gauge, rig.wiring.analyser
    if rig.procedure.uses_analyser:
        unscaled = ["[wiring.analyser] has no full_scale_percent; take it from the analyser's output setting"]
        needs = [] if analyser.full_scale_percent else unscaled
        return _own_input_needs(rig, "analyser", analyser.channel) + needs if analyser.channel else []
    if gauge.port:
        return []
    if not gauge.channel:
        return ['[wiring.gauge] needs channel = "Dev1/ai12" for an analog output, or port = "COM3" for a TIC']
    unscaled = ["[wiring.gauge] has no full_scale_mbar; take it from the gauge's label (1000 Torr is 1333.2)"]
    return _own_input_needs(rig, "gauge", gauge.channel) + ([] if gauge.full_scale_mbar else unscaled)


def switches_of(rig: Rig) -> tuple[str, ...]:
    """The switches that guard this rig's spark. One that is wired is always among them.

    A rig with the usual procedure and no interlock of its own has all the usual switches, wired yet or not.
    """
    lines, procedure = rig.wiring.lines, rig.procedure
    if procedure.gate_valve and not (procedure.uses_analyser or lines.interlocks):
        return INPUT_LINES
    return tuple(dict.fromkeys([*lines.inputs, *(("valve_open", "valve_closed") if procedure.gate_valve else ())]))


def interlock_needs(rig: Rig) -> list[str]:
    """Why this rig may not be fired at all, not even in a simulation."""
    lines, needs = rig.wiring.lines, []
    if not rig.procedure.gate_valve and (wired := [name for name in VALVE_LINES if getattr(lines, name)]):
        needs.append(
            f"[procedure] has gate_valve = false, but [wiring.lines] has {', '.join(wired)}, and an interlock is "
            "never passed over; remove one or the other"
        )
    if not set(switches_of(rig)) - set(VALVE_LINES):
        needs.append(
            "[wiring.lines] declares no interlock, so nothing would withhold the spark while someone is near the "
            "vessel; add doors_locked, fuel_line_parked, or a switch of your own under [wiring.lines.interlocks]"
        )
    return needs


def line_needs(rig: Rig) -> list[str]:
    lines, needs = rig.wiring.lines, interlock_needs(rig)
    if unwired := [name for name in switches_of(rig) if name not in lines.inputs]:
        needs.append(f'[wiring.lines] has no {", ".join(unwired)}; write a switch as {{ line = "Dev1/port0/line0" }}')
    outputs = ("valve", "permit") if rig.procedure.gate_valve else ("permit",)
    if unwired := [name for name in outputs if name not in lines.outputs]:
        example = '{ line = "Dev1/port0/line4", safe = "low" }'
        needs.append(f"[wiring.lines] has no {', '.join(unwired)}; write an output as {example}")
    for kind, wired in (("switches", lines.inputs), ("outputs", lines.outputs)):
        if len({device_of(item.line).casefold() for item in wired.values()}) > 1:
            needs.append(f"[wiring.lines] spreads its {kind} over several cards; keep them on one")
    return needs


def line_doubts(rig: Rig) -> list[str]:
    """Wiring that works, but may fail to danger, since an NI card's lines rest low."""
    lines = rig.wiring.lines
    return [
        f'{name} has true_when = "low", so a broken wire would satisfy it unless the line is pulled up'
        for name, item in lines.inputs.items()
        if item.true_when == "low"
    ] + [
        f'{name} has safe = "high", so it may go active while the card is off or starting up'
        for name, item in lines.outputs.items()
        if item.safe == "high"
    ]


def _own_input_needs(rig: Rig, instrument: str, channel: str) -> list[str]:
    return _channel_needs(f"[wiring.{instrument}]", channel) + [
        f"the {instrument} and sensor {sensor.name} are both on {channel}; move one"
        for sensor in rig.sensors
        if (sensor.channel or "").lstrip("/").casefold() == channel.lstrip("/").casefold()
    ]


def _channel_needs(owner: str, channel: str | None) -> list[str]:
    if not channel:
        return [f'{owner} has no channel; add its input, such as channel = "Dev1/ai0"']
    if not _ONE_CHANNEL.fullmatch(channel):
        return [f'{owner}: "{channel}" is not one analog input; write it as "Dev1/ai0"']
    return []
