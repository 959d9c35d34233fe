from itertools import product

import numpy as np
import pytest

from ventlab.analysis.peaks.clues import CLUES
from ventlab.analysis.peaks.weighing import (
    LABELS,
    NAMES,
    best_story,
    clue_strengths,
    label_probabilities,
    stored_weights,
)


def is_consistent(story):
    """The order of the peaks, written out in a second way."""
    place = {name: index for index, label in enumerate(story) for name in label}
    in_order = [place[name] for name in ("Pburst", "Pfv", "Pext", "Prev", "Pac") if name in place]
    return (
        len(place) == sum(map(len, story))
        and in_order == sorted(in_order)
        and ("Prev" not in place or "Pext" in place)
        and all(place[name] < place.get("Pmfa", np.inf) for name in ("Pburst", "Pfv") if name in place)
    )


def test_probabilities_and_the_best_story_are_those_of_counting_every_story():
    odds = np.random.default_rng(0).lognormal(0, 1, (4, len(LABELS)))
    stories = [each for each in product(range(len(LABELS)), repeat=4) if is_consistent([LABELS[i] for i in each])]
    counted = np.zeros_like(odds)
    for story in stories:
        counted[range(4), story] += odds[range(4), story].prod()
    probabilities, log_total = label_probabilities(odds[np.newaxis])
    assert np.exp(log_total[0]) == pytest.approx(counted[0].sum())
    assert probabilities[0] == pytest.approx(counted / counted[0].sum())
    best = max(stories, key=lambda story: counted[range(4), story].sum())
    assert best_story(probabilities[0]) == [LABELS[each] for each in best]


def test_the_stored_weights_have_the_signs_that_physics_fixes():
    for (name, clue), row in zip(CLUES.items(), stored_weights().by_clue, strict=True):
        signs = {word[1:]: word[0] for word in clue.speaks.split()}
        for peak, weight in zip(NAMES, row, strict=True):
            assert {"+": weight >= 0, "-": weight <= 0, "±": True, None: weight == 0}[signs.get(peak)], (name, peak)


def test_evidence_that_is_absent_counts_for_nothing():
    strengths = dict(zip(CLUES, clue_strengths([{"push": 0.325}])[0], strict=True))
    assert {name: value for name, value in strengths.items() if value} == {
        "with_blast": 1,
        "pushed": pytest.approx(0.5),
    }
