"""A record that stops so soon after the spark that it could pass for a misfire."""

import math

import numpy as np

from ...rigs import Setup
from ..conditioning.explosion_outline import LEAST_EXPLOSION_BAR, Outline
from ..conditioning.record import Prepared
from ..conditioning.sensor_health import ms
from ..flame.timing import Flame
from ..signals.hum import SHORTEST_FIT_S, least_squares, polynomial_columns, without_line
from ..signals.sampling import Trace
from .flame_progress import flame_is_on_its_way, flame_is_out

# So few means that a slow wander, and not only hiss, is in their scatter.
_BLOCKS = 24
# In standard deviations of the fitted rise. Wander is not white, so chance goes well beyond the usual three.
_CLEAR_OF_WANDER = 8
# The pressure of a young flame grows about as a power of its age: the first while it only speeds up the gas in
# the vent, and up to the fourth once that gas flows freely.
_POWERS = (1, 2, 4)
# Of the blocks. So many before the spark show the wander, free of the vent's swing that comes after it.
_ENOUGH_QUIET = 1 / 3
# Of the rise. Each of those powers gains twice this from the first third of the flame's age to the last.
_STILL_GROWING = 0.25
# Near its lean limit a flame still grows this quickly. A longer record than that allows holds the whole explosion.
_SLOWEST_FLAME_M_S = 0.5
# An ordinary flame, such as methane's, crosses a vented vessel at least this quickly.
_USUAL_FLAME_M_S = 5.0


def faint_rise(record: Prepared, flame: Flame, setup: Setup) -> Outline | None:
    """For an inside pressure that shows no explosion: its outline, if the gas is burning when the record ends."""
    inside, began_s = record.inside, record.ignition.began_s
    if inside is None or not inside.usable or (record.outside and record.outside.shape) or flame_is_out(flame, setup):
        return None
    end_s = inside.clean.end_s
    age_s = end_s - began_s
    if age_s <= 0 or (setup.vessel and age_s > setup.vessel.axis_m / _SLOWEST_FLAME_M_S):
        return None
    rise_bar = _climb_bar(inside.clean.between(began_s - age_s, np.inf), began_s)
    # In a closed vessel, a flame that has reached a probe has raised the pressure too.
    if not rise_bar and (setup.conditions.closed or not flame_is_on_its_way(flame, setup, began_s, end_s)):
        return None
    return Outline(rise_bar or LEAST_EXPLOSION_BAR, end_s, began_s + age_s / 2, end_s)


def too_short_warnings(record: Prepared, setup: Setup) -> list[str]:
    """For a record that shows no ignition, since a flame's first pressure can be lost in the noise."""
    age_s = record.main_trace.end_s - record.ignition.began_s
    if setup.vessel is None or age_s > setup.vessel.axis_m / _USUAL_FLAME_M_S:
        return []
    return [f"the record ends at {ms(record.main_trace.end_s)}, which may be too soon to show that the gas ignited"]


def _climb_bar(pressure: Trace, began_s: float) -> float | None:
    """How far it has curved up by the end. A drift is straight, and was there before the spark."""
    if len(pressure) < _BLOCKS or pressure.end_s - pressure.start_s < SHORTEST_FIT_S:  # part of a hum's cycle curves
        return None
    means = pressure.averaged(len(pressure) // _BLOCKS)
    age = ((means.time_s - began_s) / (means.end_s - began_s)).clip(0)
    line = polynomial_columns(len(means), 1)
    fits = [least_squares(np.vstack([age**power, line]), means.values) for power in _POWERS]
    (rise_bar, _, tilt_bar), residuals, covariance = min(fits, key=lambda fit: fit[1] @ fit[1])
    quiet = means.values[age == 0]
    wander_bar = residuals.std(ddof=3)
    if len(quiet) >= _ENOUGH_QUIET * len(means):
        wander_bar = min(wander_bar, max(quiet.std(ddof=1), pressure.noise * math.sqrt(len(means) / len(pressure))))
    sigma_bar = wander_bar * math.sqrt(covariance[0, 0])
    # Means can alias strong hum into a slow bend, so the rise must pass the scatter of the samples too.
    least_bar = max(LEAST_EXPLOSION_BAR, _CLEAR_OF_WANDER * sigma_bar, without_line(pressure.values).std())
    # A spark can shift the zero, but that is a step which grows no further.
    first, *_, last = np.array_split(means.values[age > 0], 3)
    if not len(last) or last.mean() - first.mean() < _STILL_GROWING * rise_bar:
        return None
    # A falling drift that levels off curves up as well, but it ends below where it began.
    return float(rise_bar) if min(rise_bar, rise_bar + 2 * tilt_bar) > least_bar else None
