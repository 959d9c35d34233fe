"""What each method that takes part in the estimate says about one test."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...rigs import Setup
from ..case import Case, case_of
from ..correlations import METHODS
from ..correlations.method import SONIC_BAR, NoAnswer
from ..twin import explode

TWIN = "twin"
# The correlations that answer for any fuel and follow its burning velocity. Of two with one formula, one is listed.
ANY_PRESSURE = ("nfpa68", "bradley_covered", "bradley_open", "molkov1992", "molkov2001")
SUBSONIC = ("swift", "laminar", "runes", "yao", "cubbage_simmonds", "rasbash1976")
# The subsonic formulae lose their say from here up to sonic flow. They were fitted to ovens and weak buildings.
_FADES_FROM_BAR = 0.3
_NO_DUCT_OR_OBSTACLES: dict[str, None] = dict.fromkeys(
    ("duct_length_m", "duct_diameter_m", "obstacles", "obstacle_blockage")
)


@dataclass(frozen=True)
class Answers:
    """Pressures are natural logarithms of bar."""

    case: Case
    log_bar: dict[str, float]  # by method, for the vessel without its duct and obstacles
    say: dict[str, float]  # by method, from 0 to 1: how far its kind of formula holds at this pressure
    log_fittings: float  # what the duct and the obstacles add, by the twin


@dataclass(frozen=True)
class _Question:
    """A rig cannot be hashed, and only these parts of it bear on the answers."""

    parts: tuple[object, ...]
    setup: Setup = field(compare=False)


def answers_for(setup: Setup) -> Answers:
    parts = (setup.conditions, setup.vessel, setup.spark_x_m, setup.rig and setup.rig.dump)
    return _answers(_Question(parts, setup))


@lru_cache(maxsize=4096)
def _answers(question: _Question) -> Answers:
    setup = question.setup
    case = case_of(setup, needs_vent=True)
    bare = replace(setup, conditions=setup.conditions.model_copy(update=_NO_DUCT_OR_OBSTACLES))
    bare_case, twin_bar = replace(case, duct=None, obstacles=None), _twin_bar(bare)
    pressures_bar = {TWIN: twin_bar}
    for name in (*ANY_PRESSURE, *SUBSONIC):
        try:
            pressures_bar[name] = METHODS[name].p_red_bar(bare_case, setup.vent_area_m2 or 0.0)
        except NoAnswer:
            continue
    subsonic_say = min(max(math.log(SONIC_BAR / twin_bar) / math.log(SONIC_BAR / _FADES_FROM_BAR), 0.0), 1.0)
    return Answers(
        case,
        # No vented test stays below its cover's Pstat, or passes a closed vessel's pressure.
        {name: math.log(min(max(bar, case.pstat_bar), case.gas.p_max_bar)) for name, bar in pressures_bar.items()},
        {name: subsonic_say if name in SUBSONIC else 1.0 for name in pressures_bar},
        math.log(_twin_bar(setup) / twin_bar) if case.duct or case.obstacles else 0.0,
    )


def _twin_bar(setup: Setup) -> float:
    """Where the spark's place is not stated, the geometric mean of end and central ignition."""
    if setup.spark_x_m is not None:
        return explode(setup).p_max_bar
    either = [setup.conditions.model_copy(update={"ignition": place}) for place in ("end", "centre")]
    return math.sqrt(math.prod(explode(replace(setup, conditions=given)).p_max_bar for given in either))
