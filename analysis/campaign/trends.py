"""What changes when one condition changes and all the others stay the same."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .cases import NONE_IS_ZERO, Case, as_number, natural_order
from .repeats import Repeats

# What an experimenter varies, with the conditions that change together when it does.
FACTORS: dict[str, tuple[str, ...]] = {
    "ignition": ("spark_x_m", "ignition"),
    "vent_count": ("vent_count",),
    "vent_shape": ("vent_shape",),
    "vent_position": ("vent_position",),
    "pstat_bar": ("pstat_bar",),
    "duct": ("duct_length_m", "duct_diameter_m"),
    "obstacles": ("obstacles", "obstacle_blockage"),
    "percent": ("phi", "percent"),
    "fuel": ("fuel", "percent"),
    "initial_pressure_bar": ("initial_pressure_bar",),
    "initial_temperature_k": ("initial_temperature_k",),
}
_OF_THE_VENT = ("vent_count", "vent_shape", "vent_position", "pstat_bar", "duct", "kv")
_LEAST_TREND_POINTS = 3


@dataclass(frozen=True, eq=False)
class Series:
    """Groups of repeats that differ in one thing, in order of it."""

    case: Case  # with None for what differs
    groups: list[Repeats]
    varied: tuple[str, ...] = ()

    @property
    def shots(self) -> int:
        return sum(len(group.with_lower_bounds) for group in self.groups)

    @property
    def kvs(self) -> list[float]:
        return sorted({group.case.kv for group in self.groups if group.case.kv})


class CauseChange(NamedTuple):
    below: str
    above: str
    kv_below: float
    kv_above: float
    kv_equal: float | None  # where Pfv and Pext are equal, if they cross there


def series_by(groups: Sequence[Repeats], *varied: str) -> list[Series]:
    found: defaultdict[Case, list[Repeats]] = defaultdict(list)
    for group in groups:
        found[group.case.without(*varied)].append(group)
    return [
        Series(case, sorted(alike, key=lambda group: level_order(group.case, varied)), varied)
        for case, alike in found.items()
    ]


def level_order(case: Case, varied: Sequence[str]) -> list[tuple[object, ...]]:
    return [natural_order(case.value(name)) for name in varied]


def vent_series(groups: Sequence[Repeats]) -> list[Series]:
    return series_by(groups, "kv", "vent_area_m2")


def factors(groups: Sequence[Repeats], by: Sequence[str] = ()) -> list[str]:
    """All that may have been varied: what the user asked for, the usual things, and any other stated condition."""
    others = sorted({name for group in groups for name, _ in group.case.others})
    return list(dict.fromkeys([*map(factor_of, by), *FACTORS, *map(factor_of, others)]))


def factor_of(condition: str) -> str:
    return next((factor for factor, names in FACTORS.items() if condition in names), condition)


def comparisons(groups: Sequence[Repeats], factor: str, *, asked_for: bool = False) -> list[Series] | None:
    """Like against like. None if the factor does not vary; empty if something else always varies with it.

    A factor that the user asked for is shown even then, as series of one group each.
    """
    varied = FACTORS.get(factor, (factor,))
    usable = [group for group in groups if group.p_max_bar and _can_be_compared(group.case, factor, asked_for)]
    # Each fuel has its own usual concentration.
    kinds = [(group.case.fuel if factor == "percent" else None, group.case) for group in usable]
    levels = {(fuel, case.fuel if factor == "fuel" else tuple(map(case.value, varied))) for fuel, case in kinds}
    if len(levels) == len({fuel for fuel, _ in levels}):
        return None
    series = series_by([group for group in usable if group.case.is_known], *varied)
    return [one for one in series if len(one.groups) > 1] or (series if asked_for else [])


def _can_be_compared(case: Case, factor: str, asked_for: bool) -> bool:
    if factor == "fuel":  # two fuels are alike only at one equivalence ratio
        return bool(case.fuel and (case.phi or asked_for))
    if factor in ("ignition", "percent"):  # an unstated one is not another one
        return any(case.value(name) is not None for name in FACTORS[factor])
    return not (case.closed and factor in _OF_THE_VENT)


def position(case: Case, name: str) -> float | None:
    """Where a case lies along an axis for this condition."""
    value = case.value(name)
    if value is None and name in NONE_IS_ZERO:
        # A duct or an obstacle that is stated only in part has no known place.
        return None if any(map(case.value, FACTORS[factor_of(name)])) else 0.0
    return as_number(value)


def trend_axis(series: Sequence[Series]) -> str | None:
    """The varied condition that can be an axis: it has a number for each group, and another for each of a series."""
    for name in series[0].varied[: 1 if "fuel" in series[0].varied else None]:
        positions = [[position(group.case, name) for group in one.groups] for one in series]
        distinct = all(None not in own and len(set(own)) == len(own) for own in positions)
        if distinct and max(map(len, positions)) >= _LEAST_TREND_POINTS:
            return name
    return None


def cause_changes(series: Series) -> list[CauseChange]:
    """Between neighbouring vents that each have a sure cause."""
    clear = [(group.case.kv, group.sure_cause, group) for group in series.groups if group.case.is_known]
    clear = [(kv, cause, group) for kv, cause, group in clear if kv and cause]
    changes = []
    for (kv_below, below, first), (kv_above, above, second) in pairwise(clear):
        if below != above:
            share = _crossing(first, second) if {below, above} == {"Pfv", "Pext"} else None
            kv_equal = None if share is None else kv_below + share * (kv_above - kv_below)
            changes.append(CauseChange(below, above, kv_below, kv_above, kv_equal))
    return changes


def _crossing(first: Repeats, second: Repeats) -> float | None:
    """How far from one to the other Pfv equals Pext, on straight lines between their means."""
    excesses = []
    for group in (first, second):
        pfv, pext = group.height_bar("Pfv"), group.height_bar("Pext")
        if not (pfv and pext):
            return None
        excesses.append(pfv.mean - pext.mean)
    before, after = excesses
    return before / (before - after) if before * after < 0 else None
