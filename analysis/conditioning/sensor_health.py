"""Faults that any channel can have: gaps, clipping, a stuck value, stray samples."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..signals.noise import SHORTEST_HISS, hisses
from ..signals.sampling import Trace, run_edges, runs

# Fewer samples of noise can be still by chance.
_SHORTEST_SATURATION = 16
# In standard deviations of the noise, which never steps so far.
WILD_STEP = 12
# Sampled more slowly, the gas itself can jump between two samples.
SLOWEST_STEP_FOR_JUMPS_S = 1e-3
# More wild steps than this are the signal itself.
_MOST_SPIKES = 2000
# A flat top holds this many times more samples than each of the codes just below it.
_PILED_UP = 4
# Of the baseline's noise: a saturated amplifier passes less than this.
_STILL = 0.45


class Health(IntEnum):
    """From best to worst. A sensor is as healthy as its worst fault leaves it."""

    SOUND = 0
    MENDED = 1
    DOUBTFUL = 2  # a number may be spoilt
    UNUSABLE = 3


@dataclass(frozen=True)
class Fault:
    warning: str
    health: Health = Health.SOUND


def ms(time_s: float) -> str:
    return f"{round(time_s * 1e3, 1) + 0.0:.1f} ms"


def is_stuck(trace: Trace) -> bool:
    values = trace.samples
    return bool(values[0] == values[len(values) // 2] == values[-1] and values.min() == values.max())


def only_flickers(trace: Trace) -> bool:
    """Whether it stays within three of the card's codes."""
    return len(set(trace.values[:: len(trace) // 64 + 1].tolist())) <= 3 and len(np.unique(trace.values)) <= 3


def gaps_s(trace: Trace) -> list[tuple[float, float]]:
    spans = [] if trace.lost is None else runs(trace.lost)
    return [(trace.time_at(first - 1), trace.time_at(stop)) for first, stop in spans]


def gap_warning(name: str, gaps: list[tuple[float, float]]) -> str:
    from_s, to_s = max(gaps, key=lambda gap: gap[1] - gap[0])
    count = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps, the longest"
    return f"{name} has {count} from {ms(from_s)} to {ms(to_s)}"


def clipped_from_s(trace: Trace) -> float | None:
    """When the trace first meets a flat top, if it has one.

    Coarse codes flatten a round top too, but then the codes just below are held nearly as long.
    """
    values = trace.values
    top = values.max()
    at_top = values == top
    count = np.count_nonzero(at_top)
    if count < 4 or count == len(values):
        return None
    near = values[values > top - 0.1 * (top - values.min())]
    below_the_top = np.sort(near[near < top])  # np.unique would import numpy.ma, which is slow
    counts = (
        np.diff(np.flatnonzero(np.diff(below_the_top, prepend=-np.inf, append=np.inf))) if len(below_the_top) else ()
    )
    if count <= _PILED_UP * (np.mean(counts[-3:]) if len(counts) else 1) + 1:
        return None
    # With noise under one code, a short plateau on a coarse scale is no limit of the instrument.
    below = values[~at_top].max()
    if top - below > 0.02 * (top - values.min()) and count < 3 * np.count_nonzero(values == below) + 2:
        return None
    return trace.time_at(int(at_top.argmax()))


def saturated_from_s(trace: Trace, quiet: Trace) -> float | None:
    """When an amplifier ahead of the card saturates: the top is not quite flat, but far stiller than the baseline."""
    if len(quiet) < SHORTEST_HISS:
        return None
    near_the_top = trace.values > trace.values.max() - 2.5 * quiet.noise
    if np.count_nonzero(near_the_top) < _SHORTEST_SATURATION:
        return None
    spans = run_edges(near_the_top).reshape(-1, 2)
    first, stop = spans[np.argmax(spans[:, 1] - spans[:, 0])].tolist()
    still = stop - first >= _SHORTEST_SATURATION and trace.values[first + 1 : stop - 1].std() < _STILL * quiet.noise
    return trace.time_at(first + 1) if still and hisses(quiet.values) else None


def without_spikes(trace: Trace) -> tuple[Trace, int]:
    """The trace with lone wild samples bridged, and how many there were. Gas cannot jump out and back in one sample."""
    if trace.uneven or trace.step_s > SLOWEST_STEP_FOR_JUMPS_S or trace.noise == 0:
        return trace, 0
    values, count = trace.values, 0
    if trace.steepest_fall <= (least := WILD_STEP * trace.noise):
        return trace, 0
    steps = np.abs(np.diff(values))
    wild = np.flatnonzero(steps > least)
    upwards = values[wild + 1] > values[wild]
    back = np.flatnonzero((np.diff(wild) <= 2) & (upwards[:-1] != upwards[1:]))
    for into, out in zip(wild[back].tolist(), wild[back + 1].tolist(), strict=True) if len(back) < _MOST_SPIKES else ():
        around = np.concatenate([steps[max(0, into - 6) : into], steps[out + 1 : out + 7]])
        lone = len(around) and min(steps[into], steps[out]) > 6 * around.max()
        if lone and abs(values[out + 1] - values[into]) < steps[into] / 4:
            values = values if count else values.copy()
            values[into + 1 : out + 1] = (values[into] + values[out + 1]) / 2
            count += 1
    return trace.with_values(values) if count else trace, count
