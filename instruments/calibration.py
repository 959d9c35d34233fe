"""Dead-weight calibration of a pressure transducer, through the DAQ that will record it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..rigs import VentlabError
from ..rigs.sensors import Sensor
from .inputs import sensor_input
from .interfaces import Daq
from .sensor_levels import at_the_rail

AVERAGE_S = 1.0
UNSTEADY = 0.001  # of the input's range, between tenths of a second
LEAST_SWING_V = 0.001


class PointRefused(VentlabError):
    """This one reading is no good, and can be taken again."""


@dataclass(frozen=True)
class Point:
    bar: float  # absolute, if the transducer is
    volts: float


@dataclass(frozen=True)
class Fit:
    """bar = offset_bar + bar_per_v × volts"""

    points: tuple[Point, ...]
    bar_per_v: float
    offset_bar: float

    @property
    def residuals_bar(self) -> list[float]:
        """What the line gives, less what was applied."""
        return [self.offset_bar + self.bar_per_v * point.volts - point.bar for point in self.points]

    @property
    def residual_bar(self) -> float:
        return max(map(abs, self.residuals_bar))

    @property
    def residual_percent(self) -> float:
        """Of the span that was calibrated."""
        return 100 * self.residual_bar / float(np.ptp([point.bar for point in self.points]))

    def as_json(self) -> dict[str, Any]:
        rows = zip(self.points, self.residuals_bar, strict=True)
        return {
            "bar_per_v": self.bar_per_v,
            "offset_bar": self.offset_bar,
            "residual_bar": self.residual_bar,
            "points": [vars(point) | {"residual_bar": residual} for point, residual in rows],
        }


def take_point(daq: Daq, sensor: Sensor, bar: float) -> Point:
    volts = daq.measure([sensor_input(sensor)], AVERAGE_S)[0]
    if at_the_rail(sensor, float(np.abs(volts).max())):
        raise PointRefused(
            f"{sensor.name} is at the end of its input's range. Check its lead and its range_v, or load it less."
        )
    # Tenths of a second hold whole mains cycles, so hum is not taken for drift.
    drift_v = np.ptp([tenth.mean() for tenth in np.array_split(volts, 10)])
    if drift_v > UNSTEADY * max(map(abs, sensor.range_v)):
        raise PointRefused(f"{sensor.name} moved by {drift_v * 1e3:.1f} mV. Let the piston settle, and look for leaks.")
    return Point(bar, float(volts.mean()))


def fit_line(points: Sequence[Point]) -> Fit:
    """Least squares of volts on pressure, since the weights are the better known.

    >>> round(fit_line([Point(1, 0.6), Point(3, 1.6), Point(5, 2.6)]).offset_bar, 6)
    -0.2
    """
    bars, volts = np.array([(point.bar, point.volts) for point in points]).T
    v_per_bar, zero_v = np.polyfit(bars, volts, 1)
    if abs(v_per_bar) * np.ptp(bars) < LEAST_SWING_V:
        raise VentlabError("the voltage did not follow the loads. Check the transducer's supply, and its channel.")
    return Fit(tuple(points), float(1 / v_per_bar), float(-zero_v / v_per_bar))
