"""The pressures at which a rig is harmed, or its record spoilt."""

from ...rigs import Rig
from ...rigs.units import STANDARD_PRESSURE_BAR


def harm_limits(rig: Rig) -> list[tuple[str, float]]:
    """What would be damaged, and at what overpressure."""
    harms = [(f"{name}'s overload pressure", bar) for name, _, bar in transducer_limits(rig) if bar]
    return harms + [("the vessel's design pressure", bar) for bar in [rig.vessel.design_pressure_bar] if bar]


def range_limits(rig: Rig) -> list[tuple[str, float]]:
    return [(f"{name}'s range", bar) for name, bar, _ in transducer_limits(rig)]


def transducer_limits(rig: Rig) -> list[tuple[str, float, float | None]]:
    """Each inside transducer's name, and the overpressures at which it clips and at which it is harmed."""
    limits = []
    for sensor in rig.with_role("inside"):
        if line := sensor.calibration:
            ambient_bar = STANDARD_PRESSURE_BAR if sensor.absolute and not sensor.is_piezoelectric else 0.0
            card_bar = max(line.offset_bar + line.bar_per_v * volts for volts in sensor.range_v)
            top_bar = min(card_bar, sensor.range_bar[1]) if sensor.range_bar else card_bar
            limits.append(
                (sensor.name, top_bar - ambient_bar, sensor.overload_bar and sensor.overload_bar - ambient_bar)
            )
    return limits


def passed_by(pressure_bar: float, limits: list[tuple[str, float]]) -> str:
    """The limits that this pressure passes, as a list in words; empty if there is none."""
    items = [f"{what} ({bar:.3g} bar)" for what, bar in limits if pressure_bar > bar]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
