"""The little that a campaign's figures need of a shot, so that they never open its file again."""

import base64
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...rigs import Rig, Setup
from ...traces.channel import Floats
from ..result.result import Result

_POINTS = 400


@dataclass(frozen=True, eq=False)
class Thumbnail:
    setup: Setup  # the rig keeps its geometry alone
    step_s: float
    pressure_bar: Floats  # smoothed, from ignition to the end of the event

    @property
    def time_s(self) -> Floats:
        return np.arange(len(self.pressure_bar), dtype=np.float64) * self.step_s

    @classmethod
    def from_stored(cls, stored: dict[str, Any], result: Result) -> Self:
        rig = (
            Rig.checked(stored["rig"] | {"sensors": [{"name": "inside", "role": "inside"}]}) if stored["rig"] else None
        )
        pressure_bar = np.frombuffer(base64.b64decode(stored["pressure_bar"]), "<f4").astype(np.float64)
        return cls(Setup(rig, result.conditions), stored["step_s"], pressure_bar)


def _stop_s(result: Result) -> float:
    """The event's end; or, where a small vent is still emptying the vessel then, up to twice as late."""
    time_s, pressure_bar = result.curves.smoothed.time_s, result.curves.smoothed.values
    end_s = float(result.curves.event_s[1] if result.curves.event_s else time_s[-1])
    if result.outcome != "vented" or not result.p_max_bar:
        return end_s
    over_s = time_s[(time_s >= end_s) & (pressure_bar < 0.05 * result.p_max_bar)]
    return min(2 * end_s, float(over_s[0] if over_s.size else time_s[-1]))


def stored_thumbnail(result: Result) -> dict[str, Any]:
    curves = result.curves
    rig, smoothed = curves.shot.rig, curves.smoothed
    step_s = max(_stop_s(result), 0.0) / _POINTS
    if result.t_max_s and result.t_max_s > step_s > 0:
        step_s = result.t_max_s / round(result.t_max_s / step_s)  # the maximum falls on a point
    pressure_bar = np.interp(np.arange(_POINTS) * step_s, smoothed.time_s, smoothed.values, left=np.nan, right=np.nan)
    return {
        "rig": rig and rig.model_dump(mode="json", include={"name", "vessel", "spark_x_m"}, exclude_none=True),
        "step_s": step_s,
        "pressure_bar": base64.b64encode(pressure_bar.astype("<f4").tobytes()).decode(),
    }
