"""A group's pressure traces on one time axis, and their mean."""

from typing import NamedTuple

import numpy as np

from ...traces.channel import Floats
from .repeats import Repeats
from .shots import CampaignShot

_POINTS = 800


class MeanTrace(NamedTuple):
    time_s: Floats
    pressure_bar: Floats  # only where every repeat has a record, or the mean would jump where one ends
    shifts_s: dict[CampaignShot, float]  # added to each repeat's own times
    from_spark: bool  # otherwise the repeats are lined up where each first reaches half of its maximum


def mean_trace(group: Repeats) -> MeanTrace:
    """Of a group that has a maximum. Lower bounds get a shift, so that they can be drawn, but are not in the mean."""
    shots = [shot for shot in group.with_lower_bounds if shot.p_max_bar]
    from_spark = all(shot.thumbnail.from_ignition for shot in shots)
    shifts_s = {shot: 0.0 if from_spark else -_half_risen_s(shot) for shot in shots}
    traces = [(s.thumbnail.time_s + shifts_s[s], s.thumbnail.pressure_bar) for s in shots if not s.is_lower_bound]
    time_s = np.linspace(max(own_s[0] for own_s, _ in traces), min(own_s[-1] for own_s, _ in traces), _POINTS)
    total_bar = np.zeros(_POINTS)
    for own_s, pressure_bar in traces:
        total_bar += np.interp(time_s, own_s, pressure_bar, left=np.nan, right=np.nan)
    return MeanTrace(time_s, total_bar / len(traces), shifts_s, from_spark)


def _half_risen_s(shot: CampaignShot) -> float:
    pressure_bar = shot.thumbnail.pressure_bar
    return float(shot.thumbnail.time_s[np.argmax(pressure_bar >= np.nanmax(pressure_bar) / 2)])
