"""How well each vent correlation predicts a campaign's maxima."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import geometric_mean, stdev

import numpy as np

from ... import physics
from ...physics import Prediction
from ...rigs import Conditions, Setup, VentlabError
from .repeats import Repeats
from .trends import Series

_CURVE_POINTS = 12
_KV_MARGIN, _LEAST_KV_RATIO = 1.25, 4.0  # ratios of Kv: beyond the tested vents, and from end to end


@dataclass
class Ratios:
    """Predicted over measured, one for each set of conditions, so that a much repeated test counts once."""

    values: list[float] = field(default_factory=list)

    @property
    def bias(self) -> float | None:
        return geometric_mean(self.values) if self.values else None

    @property
    def scatter(self) -> float | None:
        """The geometric standard deviation: about two thirds of the ratios are within this factor of the bias."""
        return math.exp(stdev(map(math.log, self.values))) if len(self.values) > 1 else None

    @property
    def too_low(self) -> int:
        return sum(value < 1 for value in self.values)


@dataclass
class Score:
    method: str
    source: str
    verified: bool = True
    every: Ratios = field(default_factory=Ratios)
    in_range: Ratios = field(default_factory=Ratios)


@dataclass(frozen=True)
class Scores:
    methods: list[Score]  # the least biased first
    compared: list[Repeats]
    left_out: int  # vented groups with no prediction, or with no maximum but a lower bound


def score_methods(groups: Sequence[Repeats]) -> Scores:
    vented = [group for group in groups if not group.case.closed]
    scores: dict[str, Score] = {}
    compared = []
    for group in vented:
        if not group.p_max_bar or not (predictions := _predictions(group.typical.thumbnail.setup)):
            continue
        compared.append(group)
        for found in predictions:
            score = scores.setdefault(found.method, Score(found.method, found.source))
            score.verified &= found.verified
            for ratios in (score.every, score.in_range) if found.in_range else (score.every,):
                ratios.values.append(found.p_red_bar / group.p_max_bar.mean)
    ranked = sorted(scores.values(), key=lambda score: abs(math.log(score.every.bias or 1.0)))
    return Scores(ranked, compared, len(vented) - len(compared))


def kv_span(series: Series) -> tuple[float, float]:
    """A little beyond the vents that were tested, and wide enough to show a slope if there was only one."""
    low, high = series.kvs[0], series.kvs[-1]
    margin = max(_KV_MARGIN, math.sqrt(_LEAST_KV_RATIO * low / high))
    return low / margin, high * margin


def predicted_curves(series: Series) -> dict[str, list[tuple[float, Prediction]]]:
    """Each method at values of Kv across the series' span."""
    setup, kvs = series.groups[0].typical.thumbnail.setup, series.kvs
    grid = np.geomspace(*kv_span(series), _CURVE_POINTS).tolist()
    curves = defaultdict(list)
    for kv in sorted({*grid, kvs[0], kvs[-1]}):
        for found in _predictions(replace(setup, conditions=setup.conditions.overridden_by(Conditions(kv=kv)))):
            curves[found.method].append((kv, found))
    return curves


def _predictions(setup: Setup) -> list[Prediction]:
    try:
        return [found for found in physics.predict(setup) if 0 < found.p_red_bar < math.inf]
    except VentlabError:  # the shot's own page says why
        return []
