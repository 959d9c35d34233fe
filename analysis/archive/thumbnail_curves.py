"""The little that a campaign's figures need of a shot, so that they never open its file again."""

import base64
import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from ...rigs import Rig, Setup
from ...traces.channel import Floats
from ..result.event_span import counts_from_ignition, event_span_s
from ..result.result import Result

_POINTS = 800  # some fifty across the external explosion, which is enough for print


@dataclass(frozen=True, eq=False)
class Thumbnail:
    setup: Setup  # the rig keeps its geometry alone
    step_s: float
    pressure_bar: Floats  # smoothed, over the whole event; empty for a record with no pressure
    start_s: float = 0.0
    from_ignition: bool = True  # otherwise t = 0 is a recorder's own

    @property
    def time_s(self) -> Floats:
        return self.start_s + np.arange(len(self.pressure_bar), dtype=np.float64) * self.step_s

    @classmethod
    def from_stored(cls, stored: dict[str, Any], result: Result) -> Self:
        rig = _bare_rig(json.dumps(stored["rig"])) if stored["rig"] else None
        pressure_bar = np.frombuffer(base64.b64decode(stored["pressure_bar"]), "<f4").astype(np.float64)
        setup = Setup(rig, result.conditions)
        return cls(setup, stored["step_s"], pressure_bar, stored["start_s"], stored["from_ignition"])


@lru_cache(maxsize=64)
def _bare_rig(geometry_json: str) -> Rig:
    return Rig.checked(json.loads(geometry_json) | {"sensors": [{"name": "inside", "role": "inside"}]})


def _sampled_event(result: Result) -> tuple[float, float, Floats]:
    """The first time, the step and the smoothed pressures, with one point on the maximum."""
    smoothed = result.curves.smoothed
    if result.inside_channel is None:
        return 0.0, 0.0, np.empty(0)
    start_s, end_s = event_span_s(result)
    step_s = (end_s - start_s) / _POINTS
    if result.t_max_s is not None and (rise_s := result.t_max_s - start_s) > step_s > 0:
        step_s = rise_s / round(rise_s / step_s)
    time_s = start_s + np.arange(_POINTS) * step_s
    return start_s, step_s, np.interp(time_s, smoothed.time_s, smoothed.values, left=np.nan, right=np.nan)


def stored_thumbnail(result: Result) -> dict[str, Any]:
    rig = result.curves.shot.rig
    start_s, step_s, pressure_bar = _sampled_event(result)
    return {
        "rig": rig and rig.model_dump(mode="json", include={"name", "vessel", "spark_x_m"}, exclude_none=True),
        "start_s": start_s,
        "from_ignition": counts_from_ignition(result),
        "step_s": step_s,
        "pressure_bar": base64.b64encode(pressure_bar.astype("<f4").tobytes()).decode(),
    }
