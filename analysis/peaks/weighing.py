"""Step 3: from evidence to a probability for each name, and to the best consistent set of names.

A candidate's score for a name is the sum of its clues, each times its weight. A story gives every candidate a name,
or none, and its probability is proportional to the exponential of its total score. Only stories in which the peaks
come in a physical order are counted. This is a linear-chain conditional random field (Lafferty et al., 2001).
"""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import repeat
from pathlib import Path

import numpy as np

from ...traces.channel import Floats
from ..result.settings import PEAK_NAMES, PeakName
from .clues import CLUES, RINGING

WEIGHTS_FILE = Path(__file__).with_name("weights.toml")
NAMES = (RINGING, *PEAK_NAMES)
# What one candidate can be. The gas that a reversed flow stirs up may burn just as the flame's area is greatest.
LABELS: tuple[tuple[PeakName, ...], ...] = ((), *((name,) for name in PEAK_NAMES), ("Pmfa", "Prev"))
# Each label's score in terms of the names' scores, with that of ringing as the zero.
LABEL_FROM_NAMES = np.array([[-len(label), *(name in label for name in PEAK_NAMES)] for label in LABELS], np.float64).T
# These come in this order, each at most once. Pmfa comes once too, at any time after the vent flow's peak.
_ORDER: tuple[PeakName, ...] = ("Pburst", "Pfv", "Pext", "Prev", "Pac")
# Of a hundred names that look certain, about one meets something that the weights were never shown.
_MOST_CONFIDENCE = 0.99


def _next_state(stage: int, has_pmfa: bool, label: tuple[PeakName, ...]) -> tuple[int, bool] | None:
    """A state is how far along `_ORDER` the story is, and whether it has had Pmfa. None if the label cannot follow."""
    for name in label:
        if name == "Pmfa":
            if has_pmfa:
                return None
            stage, has_pmfa = max(stage, 1 + _ORDER.index("Pfv")), True
        elif stage > _ORDER.index(name) or (name == "Prev" and stage <= _ORDER.index("Pext")):
            return None
        else:
            stage = 1 + _ORDER.index(name)
    return stage, has_pmfa


@cache
def _steps() -> Floats:
    """1 where a label (first axis) takes a story from one state (second axis) to another (third axis)."""
    states = [(stage, has_pmfa) for stage in range(len(_ORDER) + 1) for has_pmfa in (False, True)]
    return np.array(
        [[[_next_state(*old, label) == new for new in states] for old in states] for label in LABELS], float
    )


@dataclass(frozen=True, eq=False)
class Weights:
    by_clue: Floats  # a row for each of CLUES, and a column for each of NAMES
    calibration: Mapping[str, Sequence[float]]  # slope and offset in log-odds, for each kind of answer

    def confidence(self, probability: float, kind: str) -> float:
        """The share of names of this probability that proved right, on shots that were held out of the fit."""
        slope, offset = self.calibration.get(kind, (1.0, 0.0))
        probability = min(max(probability, 1e-6), 1 - 1e-6)
        odds = (probability / (1 - probability)) ** slope * float(np.exp(offset))
        return min(odds / (1 + odds), _MOST_CONFIDENCE)


@cache
def stored_weights() -> Weights:
    stored = tomllib.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    by_clue = np.array([[stored["clues"][clue].get(name, 0.0) for name in NAMES] for clue in CLUES])
    return Weights(by_clue, stored["calibration"])


_QUANTITIES = list(dict.fromkeys(clue.quantity for clue in CLUES.values()))
_COLUMNS = [_QUANTITIES.index(clue.quantity) for clue in CLUES.values()]
_NONE_AT, _FULL_AT = np.array([(clue.none_at, clue.full_at) for clue in CLUES.values()]).T


def clue_strengths(evidence: Sequence[Mapping[str, float]]) -> Floats:
    """A row for each candidate, with each clue from 0 to 1. Evidence that is absent counts for nothing."""
    values = np.array([list(map(found.get, _QUANTITIES, repeat(np.nan))) for found in evidence])[:, _COLUMNS]
    return np.fmin(np.fmax((values - _NONE_AT) / (_FULL_AT - _NONE_AT), 0.0), 1.0)


def possible_labels(names: Sequence[Sequence[PeakName]]) -> Floats:
    """1 for each label that each candidate could have."""
    return np.array([_possible_labels(tuple(each)) for each in names])


@cache
def _possible_labels(names: tuple[PeakName, ...]) -> list[float]:
    return [float(all(name in names for name in label)) for label in LABELS]


def label_odds(strengths: Floats, possible: Floats, by_clue: Floats) -> Floats:
    """Each label's odds against no name, for each candidate on its own."""
    return possible * np.exp(strengths @ (by_clue @ LABEL_FROM_NAMES))


def label_probabilities(odds: Floats) -> tuple[Floats, Floats]:
    """Each label's probability over all stories, and the logarithm of the stories' total odds.

    The axes of `odds` are shots, candidates and labels, so that the weights can be fitted to many shots at once.
    """
    steps, (shots, count, labels) = _steps(), odds.shape
    states = steps.shape[1]
    moves = (odds @ steps.reshape(labels, -1)).reshape(shots, count, states, states)
    before, after = np.zeros((shots, count + 1, 1, states)), np.ones((shots, count + 1, states, 1))
    before[:, 0, 0, 0] = 1
    for index in range(count):
        before[:, index + 1] = before[:, index] @ moves[:, index]
        after[:, -index - 2] = moves[:, -index - 1] @ after[:, -index - 1]
    through = before[:, :-1].swapaxes(2, 3) * after[:, 1:].swapaxes(2, 3)
    total = after[:, 0, 0, 0]
    return odds * (through.reshape(shots, count, -1) @ steps.reshape(labels, -1).T) / total[:, None, None], np.log(
        total
    )


def best_story(probabilities: Floats) -> list[tuple[PeakName, ...]]:
    """The consistent labels with which the most candidates are expected to be right."""
    steps = _successors()
    stories: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
    for row in probabilities.tolist():
        # A label with next to no chance cannot win, and no name is always possible.
        options = [(label, chance) for label, chance in enumerate(row) if chance > 0.01 or not label]
        longer: dict[int, tuple[float, tuple[int, ...]]] = {}
        for state, (right, story) in stories.items():
            for label, chance in options:
                if (new := steps[label][state]) is not None and (new not in longer or right + chance > longer[new][0]):
                    longer[new] = (right + chance, (*story, label))
        stories = longer
    return [LABELS[label] for label in max(stories.values())[1]]


@cache
def _successors() -> list[list[int | None]]:
    return [[int(row.argmax()) if row.any() else None for row in step] for step in _steps()]
