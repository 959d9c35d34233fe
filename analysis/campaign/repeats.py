"""Shots of one case, with their mean, spread and outliers."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, stdev
from typing import NamedTuple

from ..result.peaks import is_sure
from .cases import Case
from .outliers import outlier_ratios, usual_scatter
from .shots import CampaignShot, Height, Speed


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
    shots: list[CampaignShot] = field(default_factory=list)  # those that count
    lower_bounds: list[CampaignShot] = field(default_factory=list)
    copies: dict[CampaignShot, CampaignShot] = field(default_factory=dict)  # the same trace as one that counts
    outliers: dict[CampaignShot, Outlier] = field(default_factory=dict)

    @cached_property
    def p_max_bar(self) -> Spread | None:
        return spread(shot.p_max_bar for shot in self.shots)

    @property
    def n(self) -> int:
        """How many shots the mean maximum is of; for records of probes alone, how many there are."""
        return self.p_max_bar.n if self.p_max_bar else len(self.shots)

    @property
    def with_lower_bounds(self) -> list[CampaignShot]:
        return [*self.shots, *self.lower_bounds]

    @cached_property
    def causes(self) -> Counter[str | None]:
        return Counter(shot.cause for shot in self.shots if shot.p_max_bar is not None)

    @property
    def cause(self) -> str | None:
        """The cause of more than half of the repeats."""
        return next((cause for cause, count in self.causes.items() if 2 * count > self.n), None)

    @property
    def sure_cause(self) -> str | None:
        """The cause that is sure in more than half of the repeats."""
        sure = sum(shot.cause == self.cause and is_sure(shot.confidence) for shot in self.shots)
        return self.cause if 2 * sure > self.n else None

    @cached_property
    def typical(self) -> CampaignShot:
        """The repeat whose maximum is the median."""
        measured = [shot for shot in self.shots if shot.p_max_bar] or self.lower_bounds or self.shots
        return sorted(measured, key=lambda shot: shot.p_max_bar or 0.0)[len(measured) // 2]

    def mean_of(self, name: str) -> Spread | None:
        return spread(getattr(shot, name) for shot in self.shots)

    def heights(self, peak: str) -> list[Height]:
        return [shot.heights[peak] for shot in self.shots if peak in shot.heights]

    def height_bar(self, peak: str) -> Spread | None:
        return spread(height.pressure_bar for height in self.heights(peak))

    def speeds(self) -> list[tuple[float, Spread]]:
        """By position, for each pair of probes. A clipped pressure does not spoil a flame speed."""
        pairs: defaultdict[tuple[str, str], list[Speed]] = defaultdict(list)
        for shot in self.with_lower_bounds:
            for speed in shot.speeds:
                pairs[speed.probes].append(speed)
        found = [(speeds[0].position_m, spread(speed.speed_m_s for speed in speeds)) for speeds in pairs.values()]
        return sorted(((position_m, mean) for position_m, mean in found if mean), key=lambda item: item[0])


def group_repeats(shots: Sequence[CampaignShot]) -> list[Repeats]:
    """Every explosion, in one group. A shot whose conditions are not known is a group of its own."""
    groups: dict[object, Repeats] = {}
    originals: dict[object, CampaignShot] = {}
    for shot in filter(lambda shot: shot.exploded, shots):
        key = shot.case if shot.case.is_known else shot
        group = groups.get(key) or groups.setdefault(key, Repeats(shot.case))
        # Noise makes these differ in the last digits unless the samples are the same, as in a converted file.
        findings = (shot.p_max_bar, shot.t_max_s, shot.dpdt_bar_s, shot.arrivals_s)
        original = originals.setdefault((key, findings), shot)
        if original is not shot:
            group.copies[shot] = original
        else:
            (group.lower_bounds if shot.is_lower_bound else group.shots).append(shot)
    alike: defaultdict[tuple[bool, bool], list[Repeats]] = defaultdict(list)
    for group in groups.values():
        alike[group.case.simulated, group.case.closed].append(group)
    for (_, closed), some in alike.items():
        _mark_outliers(some, "p_max_bar", "maximum")
        if closed:
            _mark_outliers(some, "dpdt_bar_s", "rate of rise")
    return sorted(groups.values(), key=lambda group: group.case.order)


def _mark_outliers(groups: list[Repeats], name: str, quantity: str) -> None:
    found = [{shot: value for shot in group.shots if (value := getattr(shot, name) or 0) > 0} for group in groups]
    usual = usual_scatter(list(values.values()) for values in found)
    for group, values in zip(groups, found, strict=True):
        shots = list(values)
        for at, ratio in outlier_ratios(list(values.values()), usual).items():
            group.outliers.setdefault(shots[at], Outlier(quantity, ratio))


def columns_that_differ(groups: Iterable[Repeats]) -> list[str]:
    """The log's own columns in which repeats differ. One of them may be a condition that ventlab does not know."""
    headings: dict[str, None] = {}
    for group in groups:
        shots = group.with_lower_bounds
        for heading in dict.fromkeys(heading for shot in shots for heading in shot.remarks if heading != "notes"):
            if len({" ".join(shot.remarks.get(heading, "").casefold().split()) for shot in shots}) > 1:
                headings[heading] = None
    return list(headings)
