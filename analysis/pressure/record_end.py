"""How the record ends: before the explosion does, or away from zero."""

from dataclasses import replace

import numpy as np

from ...rigs import Setup
from ..conditioning.smoothing import Smoothed
from ..conditioning.transducers import Transducer
from ..flame.timing import Flame
from ..signals.extrema import closing_period, highest
from ..signals.filters import sliding
from .flame_progress import OVERDUE, expelled_share, vent_is_waiting
from .measurement import Pressure

# Of the maximum. Until the pressure has fallen below this, the flame is still driving gas through the vent.
_BLOWN_DOWN = 0.25
# Of the maximum. A rise or an oscillation that is this high when the record ends may yet pass it.
_STILL_STRONG = 0.4
# Of the maximum. The cooling gas in a vented vessel holds it a few per cent below zero, and no more.
_OFF_ZERO, _OFF_ZERO_IF_PIEZOELECTRIC = 0.1, 0.05
# Of the maximum. A pocket that burns on slowly can hold the pressure nearly this far above zero.
_ABOVE_ZERO = 0.15
# Outside, the jet draws the pressure down too.
_OFF_ZERO_OUTSIDE = 0.2
# In flame times: the vent's swing is over within half of one, and the burning within one and a half of the peak.
_LONGER_THAN_A_SWING, _BURNT_OUT = 0.5, 1.5
# Of the gas in the vessel. A whole explosion expels five sixths. The estimate leaves out the inertia of the gas in a
# large vent, and can then be half of that.
_LEAST_EXPELLED = 0.3
# In periods of the cut-off. So near the end, the filter can bend a rise with ripple on it into a false top.
_FILTER_REACH = 1.5
# Of the maximum, and in standard deviations of the noise. A smaller fall is no sign that the top has passed.
_LEAST_FALL, _BEYOND_NOISE = 0.002, 3
# In flame times. The vent's swing is slower than this, and the vessel's acoustic note is quicker.
_LONGEST_ACOUSTIC_PERIOD = 1 / 8
# Of its mean. A level that varies less than this has settled.
_SETTLED = 0.3


def with_end_checked(flame: Flame, pressure: Pressure, setup: Setup) -> Pressure:
    """The maximum is a lower bound where the record ends before the explosion does."""
    if (sign := _unfinished(flame, pressure, setup)) is None:
        return pressure
    warning = f"the record ends {sign}, so the maximum is a lower bound: the true one may be higher"
    figures = replace(pressure.figures, p_max_is_lower_bound=True)
    return replace(pressure, figures=figures, doubts=[warning, *pressure.doubts])


def ends_at_its_top(smoothed: Smoothed) -> bool:
    peak_s, peak_bar = highest(smoothed.trace)
    after = smoothed.trace.between(peak_s, np.inf).values
    return bool(
        len(after) < 2 or peak_bar - after.min() < max(_BEYOND_NOISE * smoothed.noise_bar, _LEAST_FALL * peak_bar)
    )


def _unfinished(flame: Flame, pressure: Pressure, setup: Setup) -> str | None:
    figures, raw = pressure.figures, pressure.spectrum.trace
    if pressure.barely_began:
        return "before the explosion does, when the pressure has hardly begun to rise"
    if figures.outcome == "vented" and (period := closing_period(raw)):
        cycles = raw.values[-round(2 * period) :]
        is_acoustic = period * raw.step_s < _LONGEST_ACOUSTIC_PERIOD * pressure.flame_time_s
        if is_acoustic and cycles.max() > _STILL_STRONG * figures.p_max_bar:
            return "while the pressure is still oscillating strongly"
    if pressure.shape.note_hz:
        return None
    periods_after = (raw.end_s - highest(pressure.inside.trace)[0]) * pressure.smoother.cutoff_hz
    if periods_after < _FILTER_REACH or ends_at_its_top(pressure.inside):
        return "before the pressure falls"
    if figures.outcome == "closed":
        return None
    return _sign_in_the_tail(pressure) or _sign_of_unburnt_gas(flame, pressure, setup)


def _sign_in_the_tail(pressure: Pressure) -> str | None:
    smoothed = pressure.inside.trace
    peak_s, peak_bar = highest(smoothed)
    if smoothed.end_s - peak_s > _BURNT_OUT * pressure.flame_time_s:
        return None
    after = smoothed.between(peak_s, np.inf).values
    if after.min() > _BLOWN_DOWN * peak_bar:
        return "while the vessel is still venting"
    trough = int(after.argmin())
    climbing = after[-1] >= after[trough:].max() - _BEYOND_NOISE * pressure.inside.noise_bar
    # The vent's swing comes back from below zero, and is lower each time.
    if climbing and after[-1] > _STILL_STRONG * peak_bar and after[-1] > -2 * after[trough]:
        return "while the pressure is rising again"
    return None


def _sign_of_unburnt_gas(flame: Flame, pressure: Pressure, setup: Setup) -> str | None:
    """A calm spell after an early peak looks like the end, but the flame has most of its work still to do."""
    smoothed, figures, spark_s = pressure.inside.trace, pressure.figures, min(pressure.spark_s, 0.0)
    if smoothed.end_s - spark_s > OVERDUE * max(figures.t_max_s - spark_s, pressure.flame_time_s):
        return None
    just_peaked = smoothed.end_s - figures.t_max_s < pressure.flame_time_s
    if vent_is_waiting(flame, setup) and (figures.cause == "Pburst" or (just_peaked and any(flame.arrivals.values()))):
        return "before the flame has reached the vent"
    lately = smoothed.between(smoothed.end_s - _LONGER_THAN_A_SWING * pressure.flame_time_s, np.inf)
    if figures.cause == "Pburst" and len(lately) and lately.values.mean() > _BLOWN_DOWN * figures.p_max_bar:
        return "while the vessel is still venting"
    cover = figures.peaks["Pburst"]
    share = expelled_share(smoothed.between(cover.time_s if cover else spark_s, np.inf), setup)
    if share is not None and share < _LEAST_EXPELLED:
        return "before most of the gas can have left the vessel"
    return None


def zero_warning(transducer: Transducer, smoothed: Smoothed, p_max_bar: float, flame_time_s: float) -> str | None:
    """A vented vessel is open to the air, so a reading that stays away from zero is the transducer's own."""
    sensor, name = transducer.sensor, transducer.name
    if sensor.role != "inside" and not sensor.is_piezoelectric:
        return None
    share = _OFF_ZERO_IF_PIEZOELECTRIC if sensor.is_piezoelectric else _OFF_ZERO
    least_bar = max((share if sensor.role == "inside" else _OFF_ZERO_OUTSIDE) * p_max_bar, 5 * smoothed.noise_bar)
    after = smoothed.trace.between(highest(smoothed.trace)[0], np.inf)
    after = after.averaged(int(flame_time_s / 40 / after.step_s))
    reach = max(1, round(_LONGER_THAN_A_SWING * flame_time_s / 2 / after.step_s))
    if len(after) <= max(reach, 4):
        return None
    held_bar = float(sliding(after.values, reach, np.maximum)[reach:-reach].min(initial=0.0))
    # Heat is so usual a fault of these that a short record is judged too, by the level that its swings are about.
    if sensor.is_piezoelectric:
        last = after.values[-min(2 * reach, len(after) * 2 // 3) :]
        held_bar = min(held_bar, float(np.average(last, weights=np.hanning(len(last) + 2)[1:-1])))
    if held_bar < -least_bar:
        leak = ", or a leak that is quicker than time_constant_s says" if sensor.is_piezoelectric else ""
        return (
            f"{name} does not return to zero, but drifts down to {held_bar:.2g} bar. That looks like thermal shock "
            f"from the flame{leak}. It was not corrected, so the later peaks and the impulse read low"
        )
    if after.end_s - after.start_s < _BURNT_OUT * flame_time_s:
        return None
    last = after.between(after.time_at(len(after) * 2 // 3), np.inf)
    last = last.averaged(len(last) // 4).values
    if np.ptp(last) < _SETTLED * last.mean() and last.mean() > max(least_bar, _ABOVE_ZERO * p_max_bar):
        leak = (
            "Check its time_constant_s, and its shield against thermal shock"
            if sensor.time_constant_s
            else "It may be drifting"
        )
        return f"{name} does not return to zero: it ends at {last.mean():.2g} bar, and that was not corrected. {leak}"
    return None
