"""Whether a fit is good, and what to say about it."""

import numpy as np

from ..case import Case
from ..models.curve import ModelCurve
from ..models.two_zones import Floats
from ..remarks import compact_and_central
from .least_squares import Solved
from .record import LABELS, Constant, Fit, in_words
from .trace import Trace

# As shares of the peak. A closed vessel's rise is simple, so a model that holds must follow it closely.
_WORST_MISFIT = {"closed": 0.01, "vented": 0.06}
_WORST_PEAK_ERROR = 0.2
_ACTIVE_SHARE = 0.05  # of the peak: long stretches below this would flatter any model
# What is worth a note: b as a share of the adiabatic, Su over the laminar value, and a delay as a share of the rise.
_COOLED_SHARE, _FAST_FLAME, _LARGE_DELAY = 0.9, 1.5, 0.1
_BEHIND_CHI = ("su_m_s", "expansion_ratio", "munday_b")


def judged(
    outcome: str,
    solved: dict[str, Solved],
    best: ModelCurve,
    shown: Trace,
    model_bar: Floats,
    window: Trace,
    review: list[str],
) -> Fit:
    """`model_bar` is at the times of `shown`, whose first part, `window`, was fitted."""
    fitted_bar = model_bar[: len(window.time_s)]
    misfit = _misfit_bar(window, fitted_bar) / (shown if outcome == "closed" else window).peak_bar
    peak_error = float(fitted_bar.max()) / window.peak_bar - 1
    good = misfit <= _WORST_MISFIT[outcome] and (outcome == "closed" or abs(peak_error) <= _WORST_PEAK_ERROR)
    doubts = _doubts(solved)
    if good:
        warnings = [f"{LABELS[name][0]} is not determined: {doubt}" for name, doubt in doubts.items()]
    else:
        peak = f", and the peak itself by {100 * peak_error:+.0f} %" if outcome == "vented" else ""
        warnings = [
            f"poor fit: the model misses the trace by {100 * misfit:.1f} % of the peak (rms){peak}. "
            "Its constants do not describe this shot"
        ]
    if good and {"turbulence_factor", "discharge_coefficient"} <= doubts.keys():
        warnings.append("hold the discharge coefficient with --cd to find χ alone")
    if good and {"turbulence_factor", "munday_beta"} <= doubts.keys():
        warnings.append("hold β with --beta, at the value that a closed shot of this mixture gives, to narrow χ")
    if outcome == "vented" and window.peak_bar < shown.peak_bar:
        warnings.append(f"fitted up to {window.time_s[-1]:.3g} s only: the constants say nothing of the highest peak")
    return Fit(
        model=best.model,
        outcome=outcome,
        constants={
            # b is read from the peak, whatever the shape of the rise.
            name: Constant(found.value, found.sigma, (good or name == "munday_b") and name not in doubts)
            for name, found in solved.items()
        },
        good=good,
        misfit=misfit,
        p_max_bar=shown.peak_bar,
        model_p_max_bar=best.p_max_bar if outcome == "closed" else float(model_bar.max()),
        window_s=(float(window.time_s[0]), float(window.time_s[-1])),
        notes=(*warnings, *review),
        in_range=best.in_range,
        verified=best.verified,
        time_s=shown.time_s,
        measured_bar=shown.pressure_bar,
        model_bar=model_bar,
    )


def review_closed(case: Case, best: ModelCurve, b: float, solved: dict[str, Solved]) -> list[str]:
    notes, su, delay = [], solved.get("su_m_s"), solved["delay_s"]
    if any(compact_and_central(case)):
        notes.append("this is no sphere lit at its centre, so the flame's area is a guess and Su is only apparent")
    if (share := b / (case.gas.pressure_ratio - 1)) < _COOLED_SHARE:
        notes.append(f"the peak is {100 * share:.0f} % of the adiabatic one: heat loss lowers b and raises Su")
    if su and not su.loose and (ratio := su.value / case.gas.su_m_s) > _FAST_FLAME:
        notes.append(f"Su is {ratio:.1f} times the mixture's laminar value: a cellular or turbulent flame can do that")
    if abs(delay.value) > _LARGE_DELAY * (delay.unknown.scale or 0.0):
        notes.append("the fit needs a large delay. Unless the spark's time is wrong, the flame is not like the model's")
    if su and best.model == "munday":
        notes.append("with one γ for both gases, munday reads Su about 8 % above --model molkov")
    return notes + [text for text in best.notes if text.startswith("unverified")]


def review_vented(best: ModelCurve, solved: dict[str, Solved]) -> list[str]:
    notes, mu = list(best.notes), solved.get("discharge_coefficient")
    if "turbulence_factor" in solved:
        taken = [in_words(name, value) for name, value in best.constants.items() if name in _BEHIND_CHI]
        notes.insert(0, f"χ rests on the mixture's {' and '.join(taken)}, and shares their errors")
    if mu and mu.value > 1:
        notes.insert(0, "no orifice has μ above 1: it stands here for something that the model lacks")
    return notes


def _doubts(solved: dict[str, Solved]) -> dict[str, str]:
    stopped = any(found.at_limit for found in solved.values())
    doubts = {}
    for name, found in solved.items():
        if found.at_limit:
            doubts[name] = "it is at the end of its allowed range"
        elif found.loose:
            doubts[name] = "a wide range of values fits as well"
        elif stopped and name != "munday_b":
            doubts[name] = "it makes up for a constant that is at the end of its range"
    return doubts


def _misfit_bar(window: Trace, model_bar: Floats) -> float:
    active = np.maximum(model_bar, np.abs(window.pressure_bar)) > _ACTIVE_SHARE * window.peak_bar
    squares = np.mean((model_bar - window.pressure_bar)[active] ** 2)
    return float(np.sqrt(max(0.0, squares - window.noise_bar**2)))
