"""Shots of one case, with their mean, spread and outliers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, stdev
from typing import NamedTuple

from .cases import Case
from .outliers import outlier_ratios, usual_scatter
from .shots import CampaignShot, Speed


class Spread(NamedTuple):
    n: int
    mean: float
    sd: float | None  # of the sample, so none for one value
    low: float
    high: float


def spread(values: Iterable[float | None]) -> Spread | None:
    known = [value for value in values if value is not None]
    if not known:
        return None
    return Spread(len(known), fmean(known), stdev(known) if len(known) > 1 else None, min(known), max(known))


class Outlier(NamedTuple):
    quantity: str
    ratio: float  # to the median of the other repeats


@dataclass(eq=False)
class Repeats:
    """Outliers stay in the means: only a person can tell a bad shot from the worst case."""

    case: Case
    tests: list[CampaignShot] = field(default_factory=list)  # those that count
    lower_bounds: list[CampaignShot] = field(default_factory=list)
    copies: dict[CampaignShot, CampaignShot] = field(default_factory=dict)  # the same trace as one that counts
    outliers: dict[CampaignShot, Outlier] = field(default_factory=dict)

    @cached_property
    def p_max_bar(self) -> Spread | None:
        return spread(test.p_max_bar for test in self.tests)

    @cached_property
    def causes(self) -> Counter[str | None]:
        return Counter(test.cause for test in self.tests)

    @property
    def cause(self) -> str | None:
        """The cause of more than half of the repeats."""
        return next((cause for cause, count in self.causes.items() if 2 * count > len(self.tests)), None)

    @property
    def typical(self) -> CampaignShot:
        """The repeat whose maximum is the median."""
        ranked = sorted(self.tests or self.lower_bounds, key=lambda test: test.p_max_bar or 0.0)
        return ranked[len(ranked) // 2]

    def mean_of(self, name: str) -> Spread | None:
        return spread(getattr(test, name) for test in self.tests)

    def height_bar(self, peak: str) -> Spread | None:
        return spread(height.pressure_bar for test in self.tests if (height := getattr(test, peak)))

    def speeds(self) -> list[tuple[float, Spread]]:
        """By position, for each pair of probes. A clipped pressure does not spoil a flame speed."""
        pairs: defaultdict[tuple[str, str], list[Speed]] = defaultdict(list)
        for test in (*self.tests, *self.lower_bounds):
            for speed in test.speeds:
                pairs[speed.probes].append(speed)
        found = [(speeds[0].position_m, spread(speed.speed_m_s for speed in speeds)) for speeds in pairs.values()]
        return sorted(((position_m, mean) for position_m, mean in found if mean), key=lambda item: item[0])


def group_repeats(tests: Sequence[CampaignShot]) -> list[Repeats]:
    """Every explosion, in one group. A shot whose conditions are not known is a group of its own."""
    groups: dict[object, Repeats] = {}
    originals: dict[object, CampaignShot] = {}
    for test in filter(lambda test: test.exploded, tests):
        key = test.case if test.case.is_known else test
        group = groups.setdefault(key, Repeats(test.case))
        # Noise makes these differ in the last digits unless the samples are the same, as in a converted file.
        original = originals.setdefault((key, test.p_max_bar, test.t_max_s, test.dpdt_bar_s), test)
        if original is not test:
            group.copies[test] = original
        else:
            (group.lower_bounds if test.is_lower_bound else group.tests).append(test)
    alike: defaultdict[tuple[bool, bool], list[Repeats]] = defaultdict(list)
    for group in groups.values():
        alike[group.case.simulated, group.case.closed].append(group)
    for (_, closed), some in alike.items():
        _mark_outliers(some, "p_max_bar", "maximum")
        if closed:
            _mark_outliers(some, "dpdt_bar_s", "rate of rise")
    return sorted(groups.values(), key=lambda group: group.case.order)


def _mark_outliers(groups: list[Repeats], name: str, quantity: str) -> None:
    found = [{test: value for test in group.tests if (value := getattr(test, name) or 0) > 0} for group in groups]
    usual = usual_scatter(list(values.values()) for values in found)
    for group, values in zip(groups, found, strict=True):
        tests = list(values)
        for at, ratio in outlier_ratios(list(values.values()), usual).items():
            group.outliers.setdefault(tests[at], Outlier(quantity, ratio))
