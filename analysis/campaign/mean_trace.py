"""A group's pressure traces on one time axis, and their mean."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...traces.channel import Floats
from .delay import EventTrace, delay_s
from .repeats import Repeats
from .shots import CampaignShot

_POINTS = 800
# Repeats peak a few milliseconds apart. A mean with less than this share of their height misrepresents them.
_FAITHFUL_SHARE = 0.95


class MeanTrace(NamedTuple):
    time_s: Floats
    pressure_bar: Floats  # only where every repeat has a record, or the mean would jump where one ends
    shifts_s: dict[CampaignShot, float]  # added to each repeat's own times
    is_lined_up: bool


def mean_trace(group: Repeats, *, lined_up: bool = False) -> MeanTrace:
    """Of a group that has a maximum. Lower bounds get a shift, so that they can be drawn, but are not in the mean.

    Repeats whose times do not count from ignition are always lined up.
    """
    shots = [shot for shot in group.with_lower_bounds if shot.p_max_bar]
    from_ignition = all(shot.thumbnail.from_ignition for shot in shots)
    shifts_s = dict.fromkeys(shots, 0.0)
    if lined_up or not from_ignition:
        typical = _event(group.typical)
        delays_s = {shot: delay_s(typical, _event(shot)) for shot in shots}
        usual_s = fmean(delays_s.values()) if from_ignition else 0.0
        shifts_s = {shot: usual_s - own_s for shot, own_s in delays_s.items()}
    traces = [(s.thumbnail.time_s + shifts_s[s], s.thumbnail.pressure_bar) for s in shots if not s.is_lower_bound]
    time_s = np.linspace(max(own_s[0] for own_s, _ in traces), min(own_s[-1] for own_s, _ in traces), _POINTS)
    total_bar = np.zeros(_POINTS)
    for own_s, pressure_bar in traces:
        total_bar += np.interp(time_s, own_s, pressure_bar, left=np.nan, right=np.nan)
    return MeanTrace(time_s, total_bar / len(traces), shifts_s, lined_up or not from_ignition)


def is_blurred(group: Repeats) -> bool:
    """Whether the repeats peak at such different times that their mean loses the peak."""
    if not all(shot.thumbnail.from_ignition for shot in group.with_lower_bounds):
        return False
    height_bar = fmean(_event(shot).pressure_bar.max() for shot in group.shots if shot.p_max_bar)
    return bool(np.nan_to_num(mean_trace(group).pressure_bar).max() < _FAITHFUL_SHARE * height_bar)


def _event(shot: CampaignShot) -> EventTrace:
    time_s = shot.thumbnail.time_s
    return EventTrace(time_s, np.nan_to_num(shot.thumbnail.pressure_bar), float(time_s[-1]))
