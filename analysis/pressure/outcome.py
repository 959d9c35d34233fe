"""Whether the vessel was vented or closed."""

from typing import Literal

from ...rigs import Conditions
from ..conditioning.explosion_outline import Outline
from ..signals.extrema import first_time, highest
from ..signals.sampling import Trace

# Even the weakest closed-vessel explosions pass this.
_LEAST_CLOSED_BAR = 1.0
# Times the rise from half the maximum. Cooling takes longer than this to lose that half, and venting does not.
_SLOW_FALL = 2


def find_outcome(
    conditions: Conditions, smoothed: Trace, shape: Outline
) -> tuple[Literal["vented", "closed"], list[str]]:
    """As the conditions say. Where they do not: a closed vessel only cools, so it falls more slowly than it rose."""
    peak_s, peak_bar = highest(smoothed)
    low = smoothed.values < peak_bar / 2
    half_up_s = first_time(smoothed, ~low) or shape.onset_s
    half_down_s = first_time(smoothed, low, peak_s)
    lingers = half_down_s is None or half_down_s - peak_s > _SLOW_FALL * (peak_s - half_up_s)
    looks_closed = lingers and peak_bar > _LEAST_CLOSED_BAR
    if conditions.vented is None:
        outcome = "closed" if looks_closed else "vented"
        if half_down_s is None and not looks_closed:
            return outcome, ["no vent was stated, and the record ends too soon to show one; it is taken to be vented"]
        return outcome, [f"no vent was stated; the trace's shape says that the vessel was {outcome}"]
    if conditions.closed:
        leaks = not lingers and peak_bar < _LEAST_CLOSED_BAR
        doubt = "the vessel is stated to be closed, but the pressure falls as if it were vented"
        return "closed", [doubt] if leaks else []
    stays = looks_closed and half_down_s is None and smoothed.end_s - peak_s > _SLOW_FALL * (peak_s - half_up_s)
    return "vented", ["the pressure stays high as in a closed vessel: did the vent open?"] if stays else []
