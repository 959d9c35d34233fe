"""What a rig file must say before each real instrument can be opened. Analysis and simulation need none of it."""

import re

from ..rigs import Rig
from ..rigs.sensors import PRESSURE_ROLES, Sensor
from ..rigs.wiring import INPUT_LINES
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


def gauge_needs(rig: Rig) -> list[str]:
    gauge = rig.wiring.gauge
    if gauge.port:
        return []
    if not gauge.channel:
        return ['[wiring.gauge] needs channel = "Dev1/ai12" for an analog output, or port = "COM3" for a TIC']
    needs = _channel_needs("[wiring.gauge]", gauge.channel)
    if gauge.full_scale_mbar is None:
        needs.append("[wiring.gauge] has no full_scale_mbar; take it from the gauge's label (1000 Torr is 1333.2)")
    return needs + [
        f"the gauge and sensor {sensor.name} are both on {gauge.channel}; move one"
        for sensor in rig.sensors
        if (sensor.channel or "").lstrip("/").casefold() == gauge.channel.lstrip("/").casefold()
    ]


def line_needs(rig: Rig) -> list[str]:
    lines = rig.wiring.lines
    needs = []
    if unwired := [name for name in INPUT_LINES if name not in lines.inputs]:
        needs.append(f'[wiring.lines] has no {", ".join(unwired)}; write a switch as {{ line = "Dev1/port0/line0" }}')
    if unwired := [name for name in ("valve", "permit") if name not in lines.outputs]:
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


def _channel_needs(owner: str, channel: str | None) -> list[str]:
    if not channel:
        return [f'{owner} has no channel; add its input, such as channel = "Dev1/ai0"']
    if not _ONE_CHANNEL.fullmatch(channel):
        return [f'{owner}: "{channel}" is not one analog input; write it as "Dev1/ai0"']
    return []
