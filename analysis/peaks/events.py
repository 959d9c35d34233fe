"""The external explosion, as the pressures show it."""

import numpy as np

from ..flame.milestones import Event
from ..signals.extrema import Top, find_tops, half_width_s, highest
from ..signals.sampling import Trace


def external_explosion(
    name: str, outside: Trace, noise_bar: float, vent: Event | None, flame_time_s: float
) -> tuple[Event, Event] | None:
    """The outside transducer's peak, and the foot of its rise, which is about when the flame left the vent."""
    tops = [top for top in find_tops(outside, 5 * noise_bar) if top.value > 6 * noise_bar and top.time_s > 0]
    if vent:
        tops = [top for top in tops if 0 < top.time_s - vent.time_s < 0.6 * flame_time_s]
    if not tops:
        return None
    tallest = max(tops, key=lambda top: top.value)
    # Later swings of the vent flow can outdo the explosion that set them off.
    turned = outside.between(-np.inf, tallest.time_s)
    for top in tops:
        between = turned.between(top.time_s, np.inf).values
        if top.value > 0.6 * tallest.value and len(between) and between.min() < 0 and (vent or top.fall > top.value):
            tallest = top
            break
    peak = Event(tallest.time_s, "measured", f"the peak of {_transducer(name)}", half_width_s(outside, tallest))
    foot_s = _foot_s(outside, tallest)
    return peak, Event(foot_s, "inferred", f"{_transducer(name)} began its sharp rise")


def _transducer(name: str) -> str:
    return "the outside pressure" if name == "outside" else name


def _foot_s(trace: Trace, top: Top, share: float = 0.2) -> float:
    """Back from the steepest point of a peak's rise, to where the slope is this share of it."""
    rise = trace.between(top.trough_before_s, top.time_s + trace.step_s)
    if len(rise) < 3:
        return top.trough_before_s
    slope = rise.slope()
    steepest_s, steepest = highest(slope)
    gentle = np.flatnonzero(slope.between(-np.inf, steepest_s).values < share * steepest)
    return rise.time_at(int(gentle[-1])) if len(gentle) else rise.start_s


def _is_sudden(smoothed: Trace, top: Top, foot_s: float, spark_s: float) -> bool:
    """Whether the rise from its foot is too quick for the flame's own growth. Out of a level stretch, less will do."""
    rise_s, foot_bar = top.time_s - foot_s, smoothed.at(foot_s)
    lead_bar = foot_bar - smoothed.at(max(foot_s - rise_s, top.trough_before_s))
    level = lead_bar < 0.15 * (top.value - foot_bar) or foot_s - top.trough_before_s < rise_s / 2
    return rise_s < (0.2 if level else 0.105) * (top.time_s - spark_s)


def sharp_peak(smoothed: Trace, tops: list[Top], spark_s: float) -> tuple[Event, Event] | None:
    """The external explosion and the flame at the vent, from the inside pressure alone.

    Pressure from vent flow grows with the flame, over most of its life. The external explosion comes in a small part
    of that time, out of a plateau or a dip.
    """
    if not tops:
        return None
    tallest_bar = max(top.value for top in tops)
    sharp: list[tuple[Top, float, float]] = []
    reached_bar = 0.0
    for top in tops:
        foot_s = _foot_s(smoothed, top, 0.35)
        foot_bar = smoothed.at(foot_s)
        if top.value > 0.2 * tallest_bar and foot_bar > 0 and _is_sudden(smoothed, top, foot_s, spark_s):
            sharp.append((top, foot_s, top.value - foot_bar))
        reached_bar = max(reached_bar, top.value)
        if reached_bar > 0.25 * tallest_bar and top.value - top.fall < 0.15 * reached_bar:
            break  # the vessel has emptied; what follows is the aftermath
    # Wiggles on the plateau are quick too, but small.
    least_bar = max([0.04 * reached_bar, *(0.35 * rise_bar for _, _, rise_bar in sharp)])
    for top, foot_s, rise_bar in sharp:
        if rise_bar >= least_bar:
            dipped = foot_s - top.trough_before_s < 1.5 * (top.time_s - foot_s)
            lead, vent_s = ("dip", top.trough_before_s) if dipped else ("plateau", foot_s)
            return (
                Event(top.time_s, "inferred", f"the sharp peak that follows a {lead}"),
                Event(vent_s, "inferred", f"the {lead} gave way to a sharp peak"),
            )
    return None
