"""A transducer's zero, and its drift."""

import numpy as np

from ...rigs.units import STANDARD_PRESSURE_BAR
from ...traces.channel import Floats
from ...traces.signals import Signal
from ..result.pressure import Baseline
from ..signals.hum import SHORTEST_FIT_S, Hum, least_squares, polynomial_columns
from ..signals.noise import white_noise
from ..signals.sampling import Trace, median

# Longer ago, the gate valve was still moving.
BASELINE_S = 0.25
# Mains frequency wanders, so hum fitted before the spark is only in phase for so long.
HUM_HOLDS_S = 0.3
# No gauge record rests so high, and no test starts from a lower absolute pressure unless it says so.
_PLAINLY_ABSOLUTE_BAR = 0.5
# The weather, and a few hundred metres of altitude.
_ATMOSPHERE_VARIES_BAR = 0.06
# Of the explosion's height. A smaller drift moves no result beyond its tolerance.
_DRIFT_THAT_MATTERS = 0.03
# A baseline this long spans several cycles of hum, so its tilt is no accident.
_CONVINCING_BASELINE_S = 0.1


def find_baseline(signal: Signal, trace: Trace, began_s: float, exploded: bool) -> tuple[Baseline, str | None]:
    """The level before the flame began, and a warning where that had to be assumed."""
    count = trace.index(began_s)
    if count < 3:
        return _without_a_quiet_start(signal, trace.values, exploded)
    before = trace.values[min(trace.index(began_s - BASELINE_S), count - 3) : count]
    spread_bar = float(before.std()) if len(before) >= 16 else trace.noise
    return Baseline(method="before ignition", level_bar=float(before.mean()), noise_bar=spread_bar), None


def _without_a_quiet_start(signal: Signal, values: Floats, exploded: bool) -> tuple[Baseline, str | None]:
    span_bar, noise_bar = float(np.ptp(values)), white_noise(values)
    # Only the very start is safe from the rise, but a long flat start averages the noise better.
    # Shares are of the explosion's own length, since the record may go on for far longer.
    length = min(len(values), 4 * int(np.abs(values - values[0]).argmax())) if exploded else len(values)
    start_bar = median(values[: max(3, length // 200)])
    flat = int((np.abs(values - start_bar) > 5 * noise_bar).argmax()) // 3
    start_bar = median(values[:flat]) if flat > length // 200 + 3 else start_bar
    early_climb = (float(np.ptp(values[: max(3, length // 20)])) - 8 * noise_bar) / (span_bar or 1.0)
    # A gauge record that is cut in mid-rise starts high too, but it is already climbing.
    at_rest = early_climb < (0.3 if start_bar > span_bar else 0.025)
    plainly = start_bar > _PLAINLY_ABSOLUTE_BAR and at_rest
    likely = abs(start_bar - STANDARD_PRESSURE_BAR) < _ATMOSPHERE_VARIES_BAR and early_climb < 0.1
    starts = f"{signal.name} starts at {start_bar:.3g} bar"
    if signal.absolute or (signal.absolute is None and (plainly or likely)):
        warning = (
            f"{starts}, with no steady samples before ignition. That is taken as the initial pressure: "
            "if it had already risen, every pressure is low by as much"
        )
        return Baseline(method="absolute", level_bar=start_bar, noise_bar=noise_bar), None if plainly else warning
    warning = (
        f"{starts}, with no samples before ignition. It is taken as overpressure as it stands: "
        "if that is an offset, every pressure is out by as much"
    )
    off_zero = abs(start_bar) > max(0.05 * span_bar, 4 * noise_bar)
    return Baseline(method="as it stands", level_bar=0.0, noise_bar=noise_bar), warning if off_zero else None


def find_drift(trace: Trace, began_s: float, hum: Hum | None, closed: bool) -> Floats | None:
    """The line through the samples before ignition, if it is steep enough to matter and the end bears it out."""
    before = trace.between(-np.inf, began_s)
    count, step_s = max(1, len(before) // 256), before.step_s
    holds, before = before.start_s > began_s - HUM_HOLDS_S, before.averaged(count)
    if hum and holds:
        before = hum.averaged(count, step_s).taken_from(before)
    if len(before) < 16:
        return None
    (level, tilt), residuals, covariance = least_squares(polynomial_columns(len(before), 1), before.values)
    if abs(tilt) < 5 * residuals.std() * np.sqrt(covariance[1, 1]):
        return None
    line = level + tilt * (2 * (trace.time_s - before.start_s) / (before.end_s - before.start_s) - 1)
    tail = slice(-max(1, len(trace) // 10), None)
    foreseen, left = line[tail].mean(), trace.values - line
    # Part of a cycle of hum tilts a short baseline too, but does not last.
    # A closed vessel's end can bear nothing out, so there a baseline long enough to fit the hum must do.
    long_enough = before.end_s - before.start_s > (SHORTEST_FIT_S if closed else _CONVINCING_BASELINE_S)
    borne_out = abs(left[tail].mean()) < abs(foreseen) / 2 or long_enough
    return line if borne_out and abs(foreseen) > _DRIFT_THAT_MATTERS * np.ptp(left) else None
