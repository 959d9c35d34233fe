"""The foot of a thermocouple's rise, where the front is thin.

A thin front steps the gas temperature, and the bead follows it with a lag, so the signal has a corner there.
Compression warms the bead too, but smoothly. Least squares places the corner to a small part of one sample.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...traces.channel import Floats
from ..signals.hum import find_hum, least_squares, polynomial_columns
from ..signals.sampling import Trace
from .thermocouple_front import Front

# The stretches fitted before and after the corner, as shares of the bead's lag.
_BEFORE, _AFTER = 0.4, 0.35
_FIT_POINTS = 80
# Hum and slow noise are measured over five cycles of the mains before the foot, in blocks of a twentieth of one.
_LEAD_S, _LEAD_STEP_S = 0.1, 1e-3
# What the terms that the model leaves out can do to the foot, as a share of the stretch that is fitted.
_MODEL_ERROR = 2e-4


def place_foot(trace: Trace, coarse: Trace, front: Front, compression: Trace | None) -> tuple[float, float] | None:
    """The foot's time and its standard uncertainty, from the longest stretch that the model fits to within the noise.

    `trace` is the stretch around the foot. `coarse` is the whole record, which shows the hum and the noise.
    `compression` is the unburnt gas's warming by compression, on any scale.
    """
    search_s = max(front.smoothing_s, front.rise_s / 10)
    lead = coarse.between(front.time_s - _LEAD_S, front.time_s - search_s)
    lead = lead.averaged(min(int(_LEAD_STEP_S / lead.step_s + 1e-6), len(lead) // 32))
    hum = find_hum(lead, 3)
    slow_noise = _slow_noise(hum.taken_from(lead) if hum else lead, coarse) * math.sqrt(coarse.step_s / trace.step_s)
    noise = max(trace.noise, slow_noise)
    fits: list[_Fit] = []
    for share in (1.0, 0.5, 0.25, 0.125):
        before_s, after_s = (max(share * part * front.rise_s, 4 * trace.step_s) for part in (_BEFORE, _AFTER))
        guess_s = fits[-1].time_s if fits else front.time_s
        window = trace.between(guess_s - before_s, guess_s + after_s)
        count = max(1, len(window) // _FIT_POINTS)
        blocks = hum.taken_from(window.averaged(count)) if hum else window.averaged(count)
        points = _Points(blocks, are_means=count > 1, noise=noise / math.sqrt(count), smooth=slow_noise > 0)
        fit = _best_fit(points, compression, guess_s, front.rise_s)
        if fit is None or abs(fit.time_s - front.time_s) > 1.5 * search_s + _hidden_s(window):
            break
        fits.append(fit)
        if fit.fits_the_noise:
            break
    if not fits:
        return None
    last = fits[-1]
    if last.fits_the_noise:
        return last.time_s, last.sigma_s
    # A rounded foot has no one time, and shows it by moving with the stretch that is fitted.
    moved_s = last.time_s - fits[-2].time_s if len(fits) > 1 else 0.0
    return last.time_s, math.hypot(last.sigma_s, moved_s, front.thickness_s / 2)


def _slow_noise(lead: Trace, coarse: Trace) -> float:
    """The white noise that would wander as much as this does, if an amplifier's filter has smoothed it; else 0."""
    blocks = lead.averaged(max(math.ceil(3 * coarse.step_s / lead.step_s), min(2, len(lead) // 16)))
    if len(blocks) < 12:
        return 0.0
    slow = blocks.noise * math.sqrt(blocks.step_s / coarse.step_s)
    return slow if slow > 2 * coarse.noise else 0.0


def _hidden_s(window: Trace) -> float:
    return 0.0 if window.lost is None else int(window.lost.sum()) * window.step_s


@dataclass(frozen=True)
class _Fit:
    time_s: float
    sigma_s: float
    squares: float
    fits_the_noise: bool


@dataclass(frozen=True, eq=False)
class _Points:
    blocks: Trace
    are_means: bool  # of several samples each
    noise: float
    smooth: bool  # neighbours share their noise, so the residuals understate it


def _best_fit(points: _Points, compression: Trace | None, guess_s: float, lag_s: float) -> _Fit | None:
    """On a straight background, unless one that bends and follows the compression is clearly better."""
    blocks = points.blocks
    if len(blocks) < 8:
        return None
    background = polynomial_columns(len(blocks), 2)
    if compression is not None:
        fading = np.exp(np.minimum(np.maximum((blocks.time_s - guess_s) / lag_s, -50), 50))
        gas = np.interp(blocks.time_s, compression.time_s, compression.values) * fading
        bead = (np.cumsum(gas) - gas / 2) / fading
        background = np.vstack([background, bead / (np.abs(bead).max() or 1.0)])
    straight = _fit(points, background[:2], guess_s, lag_s)
    curved = _fit(points, background, straight.time_s if straight else guess_s, lag_s)
    least = 5 * max(curved.squares / len(blocks), points.noise**2 * points.smooth) if curved else 0.0
    if straight and curved and straight.squares - curved.squares < least:
        # The bend could not be ruled out altogether, so it keeps a share in the uncertainty.
        return replace(straight, sigma_s=math.hypot(straight.sigma_s, 0.7 * (straight.time_s - curved.time_s)))
    return curved or straight


def _fit(points: _Points, background: Floats, foot_s: float, lag_s: float) -> _Fit | None:
    """Gauss-Newton on the foot's time; the rest is linear."""
    blocks = points.blocks
    kept = slice(None) if blocks.lost is None else ~blocks.lost
    time_s, values, background = blocks.time_s[kept], blocks.values[kept], background[:, kept]
    width_s = blocks.step_s * (1 if points.are_means else 1e-6)
    freedom = len(time_s) - len(background) - 3
    if freedom < 2:
        return None
    span_s = float(time_s[-1] - time_s[0])
    columns = np.empty((3 + len(background), len(time_s)))
    columns[3:] = background
    for damping in (1.0, 1.0, 1.0, 0.7, 0.5, 0.3, 0.2, 0.1):
        if not time_s[1] < foot_s < time_s[-3]:
            return None
        reached = np.minimum(np.maximum((time_s - foot_s) / width_s + 0.5, 0), 1)
        since = np.where(reached < 1, reached**2 * width_s / 2, time_s - foot_s) / lag_s
        decay = np.exp(-since)
        # The lagging rise, a correction for a lag that is not quite `lag_s`, and the effect of moving the foot.
        columns[0], columns[1], columns[2] = 1 - decay, since**2 * decay, -reached * decay
        coefficients, residuals, covariance = least_squares(columns, values)
        if coefficients[0] <= 0:
            return None
        shift_s = float(lag_s * coefficients[2] / coefficients[0])
        squares = float(residuals @ residuals)
        variance = max(squares / freedom, points.noise**2 * points.smooth)
        sigma_s = lag_s * math.sqrt(max(covariance[2, 2], 0) * variance) / float(coefficients[0])
        foot_s += damping * min(max(shift_s, -span_s / 8), span_s / 8)
        # The model is linear in a shift that carries the corner past no point, so such a step is exact.
        if abs(shift_s) < max(0.3 * sigma_s, blocks.step_s / 4) or damping == 0.1:
            # The noise is itself estimated, hence the slack.
            explained = squares / freedom <= points.noise**2 * (1.1 + 4 / math.sqrt(freedom))
            return _Fit(foot_s, math.hypot(sigma_s, _MODEL_ERROR * span_s), squares, explained)
    return None
