"""A correlation as its author wrote it, and the solving that turns it round."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from ..case import Case
from ..remarks import Remarks

PSI_BAR = 0.06894757
# Vent flow chokes at about this overpressure.
SONIC_BAR = 0.9

_P_RED_SEARCH_BAR = (1e-12, 1e9)
_AREA_SEARCH_FACES = (1e-9, 1e6)

Formula = Callable[[Case, float], float]


class NoAnswer(Exception):
    """The method says nothing about this case. The message says why."""


@dataclass(frozen=True)
class Method:
    """Give the formula that the source prints: Pred in bar from an area in m², or the area from Pred."""

    name: str
    source: str
    review: Callable[[Case, float, float], Remarks]  # given the area and Pred
    p_red: Formula | None = None
    area: Formula | None = None
    step_bar: Callable[[Case], float] | None = None  # where `area` changes formula, and jumps
    uses_su: bool = True
    uses_duct: bool = False
    uses_obstacles: bool = False

    def p_red_bar(self, case: Case, area_m2: float) -> float:
        """Where a jump leaves two answers, the higher. Where it leaves none, the pressure of the jump."""
        if self.p_red:
            return self.p_red(case, area_m2)
        assert self.area
        area, (least, most) = self.area, _P_RED_SEARCH_BAR
        steps = [step for step in [self.step_bar(case) if self.step_bar else 0] if step > least]
        for high, low in pairwise([most, *steps, least]):
            low *= 1 + 1e-12
            if area(case, low) >= area_m2:
                return falls_to(area_m2, lambda p_red_bar: area(case, p_red_bar), low, high)
        raise NoAnswer("gives no pressure for a vent this large")

    def area_m2(self, case: Case, p_red_bar: float) -> float:
        if self.area:
            area_m2 = self.area(case, p_red_bar)
            if not 0 < area_m2 < math.inf:
                raise NoAnswer("gives no vent for this Pred")
            return area_m2
        low, high = (faces * case.face_m2 for faces in _AREA_SEARCH_FACES)
        if not self.p_red_bar(case, high) < p_red_bar < self.p_red_bar(case, low):
            raise NoAnswer("gives this Pred for no size of vent")
        return falls_to(p_red_bar, lambda area_m2: self.p_red_bar(case, area_m2), low, high)


def falls_to(target: float, falling: Callable[[float], float], low: float, high: float) -> float:
    """Bisection on a log scale. Every shot's report comes this way, and importing scipy would double its time."""
    while high / low > 1 + 1e-10:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if falling(middle) > target else (low, middle)
    return high
