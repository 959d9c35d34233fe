"""What the evidence about one candidate may refer to: the whole record, and the other peaks in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..balance import Balance
from ..landmarks import Landmarks
from ..maxima import Maximum
from ..observations import Observations

Quantities = Iterator[tuple[str, float]]

# What leads up to a peak, and what follows from it, lies within this share of the flame's age.
NEARBY = 0.25
# Below this suddenness, a peak has grown with the flame.
BROAD = 0.5
# A dip below this share of the maximum that follows it has emptied the vessel.
_EMPTIED = 0.6
# A maximum below this share of an earlier one is in that one's wake, even if it outgrows the swing before it.
_WAKE = 0.5


@dataclass(frozen=True, eq=False)
class Context:
    seen: Observations
    maxima: list[Maximum]
    marks: Landmarks
    balance: Balance | None

    @cached_property
    def humps(self) -> list[Maximum]:
        """The highest maximum of each hump, from the vent's opening on."""
        return [each for each in self.maxima if each.leads and each.time_s > self.marks.opened_s]

    @cached_property
    def main(self) -> Maximum | None:
        """The open vessel's highest maximum."""
        return max(self.humps, key=lambda each: each.pressure_bar, default=None)

    def suddenness(self, maximum: Maximum) -> float:
        return maximum.suddenness if self.has_its_own_rise(maximum) else 0.0

    def has_its_own_rise(self, maximum: Maximum) -> bool:
        """The rise behind a closed cover, or out of a swing's dip, says nothing of the flame or the cloud."""
        is_new = not self.is_rebound(maximum) or (maximum is self.main and maximum.has_knee)
        return is_new and maximum.time_s > self.marks.opened_s

    def is_rebound(self, maximum: Maximum) -> bool:
        return maximum in self._rebounds

    @cached_property
    def _rebounds(self) -> set[Maximum]:
        return set(filter(self._follows_a_higher_peak, self.maxima))

    def _follows_a_higher_peak(self, maximum: Maximum) -> bool:
        """Whether it follows a higher peak, the vessel emptied between the two, and no blast refilled it."""
        blast = self.marks.blast
        is_pushed = blast and maximum.dip_s < blast.time_s < maximum.time_s
        if is_pushed or maximum.dip_bar > _EMPTIED * maximum.pressure_bar:
            return False
        earlier_bar = [each.pressure_bar for each in self.humps if each.time_s < maximum.dip_s]
        if earlier_bar:
            return maximum.pressure_bar < max(earlier_bar[-1], _WAKE * max(earlier_bar))
        cover = self.marks.cover_maximum
        return bool(cover and cover.time_s < maximum.dip_s and cover.pressure_bar > maximum.pressure_bar)
