"""A test that was fired, reduced to what a planner needs of it."""

import math
from dataclasses import dataclass

from .errors import VentlabError
from .setup import Setup


@dataclass(frozen=True)
class MeasuredTest:
    """A vented test's conditions and its highest overpressure, for an estimate to learn from."""

    setup: Setup
    p_max_bar: float
    is_lower_bound: bool = False  # the record was clipped or cut short
    simulated: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.p_max_bar < math.inf:
            raise VentlabError(f"a highest pressure of {self.p_max_bar:g} bar is no explosion. It must be above 0.")
