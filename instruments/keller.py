"""A Keller PAA-11, or any pressure transducer with a straight-line voltage output."""

from ..rigs.sensors import Sensor

OUT_OF_RANGE = 0.02  # of the span: as much as a sound transducer's zero may be out
DEFAULT_RANGE_BAR = (0.0, 10.0)


def span_bar(sensor: Sensor) -> float:
    low, high = sensor.range_bar or DEFAULT_RANGE_BAR
    return high - low


def reads_absolute(sensor: Sensor) -> bool:
    """A piezoelectric transducer reads only changes, whatever its `absolute` says."""
    return sensor.absolute and not sensor.is_piezoelectric


def pressure_bar(sensor: Sensor, volts: float) -> float | None:
    """By the sensor's own calibration; None if it has none."""
    line = sensor.calibration
    return line.offset_bar + line.bar_per_v * volts if line else None


def range_problem(sensor: Sensor, bar: float) -> str | None:
    """Why the transducer cannot be trusted at this pressure, if it cannot."""
    margin_bar = OUT_OF_RANGE * span_bar(sensor)
    if sensor.overload_bar and bar > sensor.overload_bar:
        return f"{bar:.4g} bar is over its overload limit of {sensor.overload_bar:g} bar"
    if sensor.range_bar and not sensor.range_bar[0] - margin_bar <= bar <= sensor.range_bar[1] + margin_bar:
        return f"{bar:.4g} bar is outside its range of {sensor.range_bar[0]:g} to {sensor.range_bar[1]:g} bar"
    if reads_absolute(sensor) and bar < -margin_bar:
        return f"{bar:.4g} bar is below a vacuum"
    return None
