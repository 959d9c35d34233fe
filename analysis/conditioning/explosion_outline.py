"""Whether a pressure trace holds an explosion at all, and roughly how large and how quick it is."""

import math
from dataclasses import dataclass

import numpy as np

from ..signals.extrema import first_time
from ..signals.filters import moving_average
from ..signals.hum import MAINS_HZ, least_squares, mains_columns, polynomial_columns, without_line
from ..signals.noise import white_noise
from ..signals.sampling import Trace, median

# No confined flame makes less; thermal drift and draughts do.
LEAST_EXPLOSION_BAR = 1e-3
# Noise reaches 4 or 5 of its standard deviations in a long record, and more where it wanders.
_CLEAR_OF_NOISE = 10
# Of the height: the first sign of pressure, and the main rise well under way.
_ONSET, _RISEN = 0.05, 0.6
# The vent's own swing dies within fewer cycles.
_LEAST_ACOUSTIC_CYCLES = 4
# Of an oscillation's height. Where more than this comes before it, there are other peaks to name.
_MOST_SLOW_PRESSURE = 0.05
# A flame that only sings has no rise to time. In the 10 L vessel, the note makes about this many cycles a flame time.
_NOTE_CYCLES_PER_FLAME_TIME = 60
# Of the record's range. Hum spans this much in every cycle; an explosion leaves some cycles quiet.
_HUM_FILLS = 0.6
# Of the hum. It is never one pure, steady tone, so this much is always left unexplained.
_IMPURE_HUM = 0.02
# Of the highest block. With less noise than the first, and no dip before it below the second, it is a true top.
_PLAIN_NOISE, _PLAIN_DIP = 0.04, 0.15
# Of the height. A note swings at least this far below zero.
_TWO_SIDED = 0.6


@dataclass(frozen=True)
class Outline:
    """The explosion before any smoothing has been chosen."""

    height_bar: float
    peak_s: float
    onset_s: float  # the first sign of pressure
    risen_s: float  # the main rise is well under way; about when the flame reaches an open vent
    note_hz: float | None = None  # where the whole explosion is one acoustic oscillation about zero


def has_explosion(pressure: Trace, began_s: float) -> bool:
    """Whether more happens than noise, hum and a steady drift, judged against the record's quiet start."""
    if _only_hums(pressure.averaged(int(5e-4 / pressure.step_s))):
        return False
    return any(_stands_out(pressure.averaged(len(pressure) // blocks), began_s) for blocks in (256, 4096))


def _only_hums(trace: Trace) -> bool:
    """Whether every mains cycle spans nearly all of the record's range, whatever the hum's shape."""
    count = round(0.0195 / trace.step_s)
    if count < 4 or len(trace) < 3 * count:
        return False
    cycles = trace.values[: len(trace) // count * count].reshape(-1, count)
    return bool(np.ptp(cycles, axis=1).min() > _HUM_FILLS * np.ptp(trace.values))


def _stands_out(trace: Trace, began_s: float) -> bool:
    values = trace.values - trace.values[0]
    quiet = max(trace.index(began_s), len(trace) // 10, 4)
    if _is_beyond_doubt(values, quiet, trace.step_s):
        return True
    line = polynomial_columns(len(trace), 1)
    models = [line]
    if trace.step_s < 5e-3 and len(trace) >= 64:
        harmonics = [[mains_columns(trace, order * hz) for order in (1, 2, 3)] for hz in MAINS_HZ]
        models = [np.vstack([line, *columns]) for columns in harmonics]
    unexplained = min((least_squares(model, values)[1] for model in models), key=lambda left: left @ left)
    # Fitted to an explosion, the hum and the line are false, and would make its quiet start look loud.
    noise = min(_wander(values[:quiet]), _wander(unexplained[:quiet]))
    if trace.index(began_s) < quiet:  # the record may begin in the rise
        noise = min(noise, 2 * _wander(values[-quiet:]))
    if len(trace) >= 64:
        noise = max(noise, white_noise(values))
    noise = max(noise, _IMPURE_HUM * _wander(values[:quiet]))
    excursion = np.abs(unexplained).max()
    return bool(excursion > _CLEAR_OF_NOISE * noise and np.ptp(unexplained) > LEAST_EXPLOSION_BAR)


def _is_beyond_doubt(values: np.ndarray, quiet: int, step_s: float) -> bool:
    """A quiet start of a whole mains cycle shows all the hum. Far above that, there is no need to fit it."""
    if quiet * step_s < 1 / min(MAINS_HZ) or quiet < 16:
        return False
    noise = max(_wander(values[:quiet]), white_noise(values))
    return bool(np.abs(without_line(values)).max() > 4 * max(_CLEAR_OF_NOISE * noise, LEAST_EXPLOSION_BAR))


def _wander(values: np.ndarray) -> float:
    left = without_line(values)
    return math.sqrt(left @ left / len(left))


def outline(overpressure: Trace, covered: bool, began_s: float = 0.0) -> Outline:
    """Found from block means that are just long enough to quell noise and an acoustic burst."""
    trace = overpressure.no_finer_than(1e-4)
    if acoustic := _acoustic_outline(trace):
        return acoustic
    while len(trace) >= 128 and not _is_plain(trace):
        trace = trace.averaged(2)
    values = trace.values
    height_bar, peak_s = float(values.max()), trace.time_at(int(values.argmax()))
    risen_s = first_time(trace, values >= min(_RISEN * height_bar, height_bar)) or peak_s
    # Sustained, so that one noisy block long before is not the onset.
    up = np.minimum(values[:-1], values[1:]) > max(_ONSET * height_bar, 3 * white_noise(values))
    onset_s = min(first_time(trace, up) or trace.start_s, risen_s - trace.step_s)
    if covered:  # the first rise is the cover's; the flame needs about as long again
        window = trace.between(
            risen_s, risen_s + min(1.2 * abs(risen_s - began_s), 6 * (risen_s - onset_s)) + trace.step_s
        )
        risen_s = window.time_at(int(np.flatnonzero(window.values >= min(0.3 * height_bar, window.values[0]))[-1]))
    return Outline(height_bar, peak_s, onset_s, risen_s)


def _acoustic_outline(trace: Trace) -> Outline | None:
    """For a flame that only sings, as in a tube lit at its open end: its pressure swings about zero from the start."""
    values, height_bar = trace.values, float(trace.values.max())
    if height_bar <= 0 or values.min() > -_TWO_SIDED * height_bar:
        return None
    loud = _upswings(values, 0.4 * height_bar)
    if len(loud) < _LEAST_ACOUSTIC_CYCLES or (period := median(np.diff(loud))) < 4:
        return None
    # The note shifts as the flame moves, so it is the mean over every cycle, faint or loud.
    periods = np.diff(_upswings(values, _ONSET * height_bar))
    alike = periods[np.abs(periods - period) < 0.3 * period]
    note_hz = 1 / (float(alike.mean() if len(alike) else period) * trace.step_s)
    lead = trace.between(-np.inf, trace.time_at(loud[0] - period))
    if len(lead) < 3 * period:
        return None
    slow = moving_average(moving_average(lead, 1 / note_hz), 1 / note_hz).values[int(period) : -int(period)]
    if np.abs(slow).max() > _MOST_SLOW_PRESSURE * height_bar:
        return None
    onset_s, risen_s = (first_time(trace, np.abs(values) >= share * height_bar) or 0.0 for share in (_ONSET, _RISEN))
    return Outline(
        height_bar, trace.time_at(int(values.argmax())), min(onset_s, risen_s - 1 / note_hz), risen_s, note_hz
    )


def _upswings(values: np.ndarray, level: float) -> np.ndarray:
    """The samples at which the trace passes `level`, having been as far below zero."""
    beyond = np.flatnonzero(np.abs(values) > level)
    return beyond[1:][(values[beyond[1:]] > 0) & (values[beyond[:-1]] < 0)]


def _is_plain(trace: Trace) -> bool:
    """Whether the highest block is the top of a one-sided rise, and no crest of noise or of an oscillation."""
    values, top = trace.values, int(trace.values.argmax())
    low = np.flatnonzero(values[:top] < values[top] / 2)
    half_rise = top - int(low[-1]) if len(low) else top
    lead = values[max(0, top - 5 * half_rise) : top + 1]
    return bool(
        white_noise(values) < _PLAIN_NOISE * values[top] and half_rise >= 2 and lead.min() > -_PLAIN_DIP * values[top]
    )


def flame_time_s(shape: Outline, vent_s: float | None, sparked: bool, began_s: float) -> float:
    """The record's own time scale: about how long the flame takes from the spark to the vent.

    It is held to what the rise itself shows, since with no recorded spark t = 0 may be long before it, or after it.
    """
    if shape.note_hz:
        return _NOTE_CYCLES_PER_FLAME_TIME / shape.note_hz
    reached_s = vent_s if vent_s is not None and vent_s > shape.onset_s else shape.risen_s
    rise_s = reached_s - shape.onset_s
    return min(max(reached_s - began_s, rise_s), (12 if sparked and vent_s else 3) * rise_s)
