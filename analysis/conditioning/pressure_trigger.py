"""A record whose t = 0 is no spark, because the pressure itself triggered the recorder."""

from dataclasses import replace

import numpy as np

from ...traces.channel import Floats
from ..signals.hum import without_line
from ..signals.sampling import Trace, median
from .explosion_outline import has_explosion, outline
from .pickup import stray_pickup
from .sensor_health import ms
from .time_zero import LONGEST_PICKUP_S, Ignition

# Of the record's range. A trigger is set well above the noise, and is often above the second of these.
_LEAST_TRIGGER_LEVEL, _PLAIN_TRIGGER_LEVEL = 0.03, 0.1
# Of the record's range. However steady it is, a climb this high before t = 0 is no drift.
_MORE_THAN_DRIFT = 0.25
# Of the climb before t = 0. A drift usually lies this close to a straight line, and an explosion curves further away.
_STRAIGHT = 0.1
# Of the record's range. A move this large before t = 0, which has gone again by then, is the explosion itself.
_PEAK_BEFORE_ZERO = 0.3
# Of the pickup's height. A few ms to either side, less than this is left of it.
_PICKUP_GONE = 0.08
# The pressure grows about as the fourth power of time, so it shows only halfway through the rise.
# The spark is put this many visible rises before it shows.
_UNSEEN_RISES = 1.2


def with_flame_start(ignition: Ignition, pressure: Trace) -> Ignition:
    """With the time at which the flame began, if the pressure has left its zero before t = 0."""
    if not _rises_before_zero(pressure) or _is_smeared_pickup(pressure):
        return ignition
    lead = pressure.values[: max(3, pressure.index(0.0) // 6)]
    quiet_until_s = pressure.time_at(len(lead))
    pickup_s = stray_pickup(pressure)
    clean = pressure.bridged(*pickup_s) if pickup_s else pressure
    if not has_explosion(clean, quiet_until_s):
        return ignition
    moves = clean.values - median(lead)
    shape = outline(clean.with_values(moves if moves.max() > -moves.min() / 2 else -moves), covered=False)
    if shape.onset_s > (shape.risen_s - shape.onset_s) / 2:  # the explosion's own rise comes well after t = 0
        return ignition
    warning = "the pressure is already rising at t = 0, so the recorder was not triggered by the spark"
    starts_late = False
    if pickup_s and pickup_s[0] < min(shape.onset_s, 0.0):
        began_s = pickup_s[0] + 2 * pressure.step_s
        warning += f". A spike at {ms(began_s)} looks like the spark's pickup, and was left out"
    else:
        began_s = min(shape.onset_s - _UNSEEN_RISES * (shape.risen_s - shape.onset_s), 0.0)
        starts_late = began_s < pressure.start_s
        # A record that starts later than that may still have a quiet start to take the zero from.
        began_s = max(began_s, pressure.start_s + (shape.onset_s - pressure.start_s) / 5)
    warning += ". Times count from t = 0 anyway"
    if starts_late:
        warning += ". The record may start after the flame did. If so, its zero is too high and every pressure is low"
    return replace(ignition, began_s=began_s, warnings=(*ignition.warnings, warning))


def _rises_before_zero(pressure: Trace) -> bool:
    before = pressure.between(-np.inf, 0.0)
    if len(before) < 8:
        return False
    early = before.values[: max(3, len(before) // 3)]
    level_bar = median(early)
    noise_bar = _scatter_bar(early)
    # In blocks, which a spike or the spark's pickup hardly moves. The last ends at t = 0, since a peak rises late.
    block = max(1, len(before) // 30)
    moves = np.abs(before.values[len(before) % block :].reshape(-1, block).mean(axis=1) - level_bar)
    span_bar, risen_bar = float(np.ptp(pressure.averaged(block).values)), float(moves[-1])
    if risen_bar > _PLAIN_TRIGGER_LEVEL * span_bar:
        # Lesser peaks may come before the one that triggered. Unlike noise and hum, they are not in the tail too.
        noise_bar = min(noise_bar, _scatter_bar(pressure.values[-max(3, len(early) // 2) :]))
    if risen_bar < _LEAST_TRIGGER_LEVEL * span_bar or risen_bar < 5 * noise_bar:
        return bool(np.sort(moves)[-3] > max(_PEAK_BEFORE_ZERO * span_bar, 10 * noise_bar))
    # A drift keeps to the straight line from the early level, a sixth of the way along, to the last block.
    line = risen_bar * np.abs(np.linspace(-0.2, 1, len(moves)))
    steady = median(np.abs(moves - line)) < _STRAIGHT * risen_bar
    return not steady or risen_bar > _MORE_THAN_DRIFT * span_bar


def _scatter_bar(values: Floats) -> float:
    """The standard deviation about a line, unmoved by a spike."""
    return 1.5 * median(np.abs(without_line(values)))


def _is_smeared_pickup(pressure: Trace) -> bool:
    """A filter with no phase shift spreads the spark's pickup to before t = 0, but it is gone as soon on both sides."""
    reach_s = max(LONGEST_PICKUP_S / 3, 4 * pressure.step_s)
    level_bar = median(pressure.between(-np.inf, 0.0).values)
    before, during, after = (
        np.abs(pressure.between(first * reach_s, last * reach_s).values - level_bar)
        for first, last in ((-1.5, -1), (-0.5, 0.5), (1, 1.5))
    )
    return all(len(side) and len(during) and side.mean() < _PICKUP_GONE * during.max() for side in (before, after))
