"""All that a campaign's shots show together, each part worked out when it is first wanted."""

from dataclasses import dataclass
from functools import cached_property

from .attention import needing_a_look
from .repeats import Repeats
from .scores import Scores, score_methods
from .shots import Campaign, CampaignShot
from .trends import Series, comparisons, factor_of, factors, vent_series


@dataclass(frozen=True)
class Findings:
    campaign: Campaign
    groups: list[Repeats]

    @cached_property
    def looks(self) -> dict[CampaignShot, list[str]]:
        return needing_a_look(self.campaign.shots, self.groups)

    @cached_property
    def series(self) -> list[Series]:
        return vent_series(self.groups)

    @cached_property
    def by_kv(self) -> list[Series]:
        return [one for one in self.series if len(one.kvs) > 1 and any(group.p_max_bar for group in one.groups)]

    @cached_property
    def compared(self) -> dict[str, list[Series]]:
        """For each thing that was varied, the series in which nothing else was."""
        asked = set(map(factor_of, self.campaign.by))
        found = {
            factor: comparisons(self.groups, factor, asked_for=factor in asked)
            for factor in factors(self.groups, self.campaign.by)
        }
        return {factor: series for factor, series in found.items() if series is not None}

    @cached_property
    def predicted(self) -> dict[bool, tuple[Scores, list[Series]]]:
        """By whether the shots are simulated: agreement with a simulation says nothing about a method."""
        found = {}
        for simulated in sorted({group.case.simulated for group in self.groups if not group.case.closed}):
            alike = [group for group in self.groups if group.case.simulated == simulated]
            scores = score_methods(alike)
            scored = set(scores.compared)
            found[simulated] = (
                scores,
                [one for one in vent_series(alike) if one.kvs and scored.intersection(one.groups)],
            )
        return found

    @cached_property
    def highest(self) -> CampaignShot | None:
        """The highest vented shot; a measured one, if there is any."""
        vented = [shot for shot in self.campaign.shots if shot.outcome == "vented" and shot.p_max_bar]
        return max(vented, key=lambda shot: (not shot.case.simulated, shot.p_max_bar), default=None)

    @property
    def other_lower_bounds(self) -> int:
        """Vented shots that may have gone higher than the highest."""
        others = (shot for shot in self.campaign.shots if shot is not self.highest)
        return sum(shot.is_lower_bound and shot.outcome == "vented" for shot in others)
