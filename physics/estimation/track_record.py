"""How the methods did on the published tests: a weight for each, and the spread of their weighted mean."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean

from ...rigs.measured_test import MeasuredTest
from .members import Answers, answers_for

PATH = Path(__file__).with_name("track_record.json")  # benchmarks/validation.py makes it
SHARE = 0.9  # of tests, that the interval holds

TestsByLaboratory = Mapping[str, Sequence[MeasuredTest]]


@dataclass(frozen=True)
class TrackRecord:
    weights: dict[str, float]
    half_width: float  # of the interval, as the logarithm of a ratio

    def log_bar(self, answers: Answers) -> float:
        return _weighted_log_bar(self.weights, answers)


@cache
def published_record() -> TrackRecord:
    return TrackRecord(**json.loads(PATH.read_text(encoding="utf-8")))


def record_on(tests: TestsByLaboratory) -> TrackRecord:
    """The width comes from each laboratory's errors under weights that were found without that laboratory."""
    from scipy.special import stdtrit

    errors = []
    for laboratory, own in tests.items():
        weights = _weights({other: found for other, found in tests.items() if other != laboratory})
        errors += [_weighted_log_bar(weights, answers_for(test.setup)) - math.log(test.p_max_bar) for test in own]
    rms = math.sqrt(fmean([error**2 for error in errors], _test_weights(tests)))
    # One laboratory's tests err together, so it is the number of laboratories that says how well the spread is known.
    return TrackRecord(_weights(tests), rms * float(stdtrit(len(tests), (1 + SHARE) / 2)))


def _weights(tests: TestsByLaboratory) -> dict[str, float]:
    """The inverse square of each method's mean square error.

    The plain inverse suits methods that err independently. These share their physics, so the poor ones add little.
    """
    squares, counts = Counter[str](), Counter[str]()
    for test, weight in zip((test for own in tests.values() for test in own), _test_weights(tests), strict=True):
        answers = answers_for(test.setup)
        for name, log_bar in answers.log_bar.items():
            error = log_bar + answers.log_fittings - math.log(test.p_max_bar)
            squares.update({name: weight * answers.say[name] * error**2})
            counts.update({name: weight * answers.say[name]})
    weights = {name: (counts[name] / squares[name]) ** 2 for name in counts if counts[name]}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _test_weights(tests: TestsByLaboratory) -> list[float]:
    """A laboratory counts by the square root of its number of tests, so that no one rig rules the record."""
    return [len(own) ** -0.5 for own in tests.values() for _ in own]


def _weighted_log_bar(weights: Mapping[str, float], answers: Answers) -> float:
    shares = [weights.get(name, 0.0) * answers.say[name] for name in answers.log_bar]
    return fmean(answers.log_bar.values(), shares) + answers.log_fittings
