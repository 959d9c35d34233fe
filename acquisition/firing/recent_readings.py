"""The latest readings of the gauge or the analyser, to judge whether it is steady."""

import math
from collections import deque

from ...instruments.interfaces import Clock

LEAST_READINGS = 3


class RecentReadings:
    """A reading that is missing makes it forget those before."""

    def __init__(self, clock: Clock, steady_s: float) -> None:
        self._clock, self._steady_s = clock, steady_s
        self._recent: deque[tuple[float, float]] = deque()
        self._lost_at_s: float | None = None
        self.time_s = clock.now()
        self.value: float | None = None
        self.problem: str | None = "not read yet"

    def add(self, time_s: float, value: float | None, problem: str | None) -> None:
        self.time_s, self.value, self.problem = time_s, value, problem
        if value is None:
            self._recent.clear()
            self._lost_at_s = time_s if self._lost_at_s is None else self._lost_at_s
            return
        self._lost_at_s = None
        self._recent.append((time_s, value))
        while len(self._recent) > LEAST_READINGS and self._recent[1][0] <= time_s - self._steady_s:
            self._recent.popleft()

    def pause(self, why: str) -> None:
        self.add(self._clock.now(), None, why)
        self._lost_at_s = None

    @property
    def lost_for_s(self) -> float:
        return 0.0 if self._lost_at_s is None else self._clock.now() - self._lost_at_s

    def held(self, low: float = -math.inf, high: float = math.inf) -> list[float]:
        """The readings of the last `steady_s` if they all lie in this range, or else none."""
        if len(self._recent) < LEAST_READINGS or self._recent[-1][0] - self._recent[0][0] < self._steady_s:
            return []
        values = [value for _, value in self._recent]
        return values if low <= min(values) and max(values) <= high else []
