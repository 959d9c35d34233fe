"""Fit the clues' weights to labelled shots, within the signs that physics fixes, and calibrate the confidence."""

import zlib
from collections import Counter, defaultdict

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from support.labelled.marks import RINGING, is_right
from ventlab.analysis.peaks.clues import CLUES
from ventlab.analysis.peaks.naming import has_own_maximum
from ventlab.analysis.peaks.weighing import (
    LABEL_FROM_NAMES,
    LABELS,
    NAMES,
    Weights,
    clue_strengths,
    label_odds,
    label_probabilities,
    possible_labels,
)

# How many shots one explosion counts for, however many ways it was recorded. A measured one counts most.
WORTH = {"flows": 4.0, "shaped": 3.0, "twin": 1.5, "curves": 10.0}
# The shaped shots and the twin share their makers with the clues, so they would make the confidence too high.
CALIBRATION_WORTH = WORTH | {"shaped": 0.25, "twin": 0.5}
# Before any data, a clue is taken to move the odds by about a factor of e, in the direction that physics gives.
PRIOR_WEIGHT, PRIOR_SIGMA, FREE_SIGMA = 1.0, 1.5, 4.0
# The labels come from rules, and a few are wrong. A story that contradicts one keeps this share of its odds.
LABEL_ERROR = 1e-3
FOLDS = 4

_TERMS = [
    (row, NAMES.index(word[1:]), {"+": 1, "-": -1, "±": 0}[word[0]])
    for row, clue in enumerate(CLUES.values())
    for word in clue.speaks.split()
]
ROWS, COLUMNS, SIGNS = np.array(_TERMS).T


def right_labels(example):
    """For each candidate, 1 for each label that agrees with the marks."""
    candidates, marks, height_bar = example.record.candidates, example.labelled.marks, example.record.seen.height_bar
    covers = [
        [
            mark
            for mark in marks
            if mark.holds(each.time_s) and not (mark.is_shoulder and has_own_maximum(each, height_bar))
        ]
        for each in candidates
    ]
    right = possible_labels([tuple({name for mark in own for name in mark.names}) for own in covers])
    for mark in marks:
        able = [i for i, each in enumerate(candidates) if mark in covers[i] and {*mark.names} & {*each.names}]
        if able and RINGING not in mark.names:
            best = max(able, key=lambda i: (candidates[i].form != "shoulder", candidates[i].pressure_bar))
            right[best] *= [bool({*label} & {*mark.names}) for label in LABELS]
    # Their wall probe is reached far later than in the thesis, so the flows must not teach the model to ignore it.
    if example.source == "flows":
        right[[bool(each.event) and each.names == ("Pmfa",) for each in candidates]] = 1
    return right


def _worth(examples, by_source):
    copies = Counter(each.labelled.explosion for each in examples)
    return np.array([by_source[each.source] / copies[each.labelled.explosion] for each in examples])


def _batches(examples):
    """Shots with the same number of candidates, stacked."""
    by_count = {}
    for example, worth in zip(examples, _worth(examples, WORTH), strict=True):
        if candidates := example.record.candidates:
            possible = possible_labels([each.names for each in candidates])
            right = np.maximum(right_labels(example), LABEL_ERROR)
            by_count.setdefault(len(candidates), []).append(
                (clue_strengths(example.record.evidence), possible, right, worth)
            )
    return [[np.array(part) for part in zip(*batch, strict=True)] for batch in by_count.values()]


def _by_clue(values):
    by_clue = np.zeros((len(CLUES), len(NAMES)))
    by_clue[ROWS, COLUMNS] = values
    return by_clue


def fit(examples):
    """The weights that make the stories which agree with the labels most probable."""
    batches = _batches(examples)
    prior, sigma = PRIOR_WEIGHT * SIGNS, np.where(SIGNS, PRIOR_SIGMA, FREE_SIGMA)

    def cost(values):
        total, gradient, by_clue = 0.5 * np.sum(((values - prior) / sigma) ** 2), 0.0, _by_clue(values)
        for strengths, possible, right, worth in batches:
            odds = label_odds(strengths, possible, by_clue)
            expected, log_all = label_probabilities(odds)
            wanted, log_right = label_probabilities(odds * right)
            total += worth @ (log_all - log_right)
            surplus = (worth[:, None, None] * (expected - wanted)).reshape(-1, len(LABELS))
            gradient += strengths.reshape(-1, len(CLUES)).T @ surplus @ LABEL_FROM_NAMES.T
        return total, gradient[ROWS, COLUMNS] + (values - prior) / sigma**2

    bounds = [(0 if sign > 0 else -15, 0 if sign < 0 else 15) for sign in SIGNS]
    found = minimize(cost, prior, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6, "maxcor": 30})
    return Weights(_by_clue(found.x.round(2)), {})


def cross_validated(examples):
    """Each example's cause and peaks, from weights that were fitted without its explosion."""
    folds = [zlib.crc32(each.labelled.explosion.encode()) % FOLDS for each in examples]
    weights = [fit([each for each, own in zip(examples, folds, strict=True) if own != fold]) for fold in range(FOLDS)]
    return [each.named(weights[fold]) for each, fold in zip(examples, folds, strict=True)]


def calibration(examples, answers):
    """The straight line in log-odds that best turns a probability into the share that proves right (Platt, 1999)."""
    rows = defaultdict(list)
    for example, worth, (_, peaks) in zip(examples, _worth(examples, CALIBRATION_WORTH), answers, strict=True):
        for name, peak in peaks.items():
            if peak and (right := is_right(name, peak, example.labelled.marks)) is not None:
                kind = example.record.answer_kind(index_of(example, name, peak), name)
                rows[kind].append((logit(peak.confidence), right, worth))
    return {kind: _line(*np.array(rows[kind]).T) for kind in sorted(rows)}


def index_of(example, name, peak):
    times_s = [each.time_s if name in each.names else None for each in example.record.candidates]
    return times_s.index(peak.time_s)


def _line(log_odds, right, worth):
    def cost(line):
        shares = expit(line[0] * log_odds + line[1])
        return -worth @ np.log(np.where(right, shares, 1 - shares)) + 3 * np.sum((line - [1, 0]) ** 2)

    return tuple(minimize(cost, [1.0, 0.0], method="Nelder-Mead").x.round(2).tolist())


def calibrated_fit(examples):
    """The weights, and the answers that were held out to calibrate them."""
    weights = fit(examples)
    answers = cross_validated(examples)
    return Weights(weights.by_clue, calibration(examples, answers)), answers


def recalibrated(example, answer, weights):
    """An answer of `cross_validated`, with each probability turned into a confidence."""
    cause, peaks = answer
    for name, peak in peaks.items():
        if peak:
            confidence = example.record.confidence(index_of(example, name, peak), name, peak.confidence, weights)
            peaks = peaks | {name: peak.model_copy(update={"confidence": confidence})}
    return cause, peaks


def as_toml(weights):
    lines = [
        "# How far each clue of clues.py moves the odds of each name, in natural logarithms.",
        "# Made by benchmarks/peaks/remake.py. Do not edit it by hand.",
        "",
        "# The slope and the offset, in log-odds, that turn a probability into a confidence.",
        "[calibration]",
        *(f"{kind} = {list(line)}" for kind, line in weights.calibration.items()),
        "",
        "[clues]",
    ]
    for row, name in enumerate(CLUES):
        terms = [f"{NAMES[column]} = {weights.by_clue[row, column] + 0.0}" for column in COLUMNS[row == ROWS]]
        lines.append(f"{name} = {{ {', '.join(terms)} }}")
    return "\n".join(lines) + "\n"
