"""The conditions that make two shots repeats of one test."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from statistics import median_low
from typing import Any, Self

from ..archive.grouping_columns import LOG_PREFIX
from ..result.result import Result

# No two fills or days are quite alike, and a blockage of 0.6 is quoted as Kv 5.4. Values within these ratios are one.
# Any other condition is a piece of hardware, which is the same or is not.
SAME_WITHIN = {
    "volume_m3": 1.01,
    "percent": 1.02,
    "kv": 1.02,
    "vent_area_m2": 1.02,
    "pstat_bar": 1.02,
    "initial_pressure_bar": 1.05,  # the weather
    "initial_temperature_k": 1.04,  # 12 K: a laboratory in winter and in summer
}
AMBIENT_BAR, AMBIENT_K = 1.013, 293.0
# For these, 0 says the same as an empty cell.
NONE_IS_ZERO = ("pstat_bar", "duct_length_m", "obstacles", "obstacle_blockage")


@dataclass(frozen=True)
class Case:
    """In the order that tables sort by. Only the conditions that need a rule of their own have a field."""

    simulated: bool = False
    rig: str | None = None
    volume_m3: float | None = None
    closed: bool = False
    fuel: str | None = None
    percent: float | None = None
    phi: float | None = None
    ignition: str | None = None
    pstat_bar: float | None = 0.0
    vent_count: int | None = 1
    vent_shape: str | None = None
    vent_position: str | None = None
    initial_pressure_bar: float | None = AMBIENT_BAR
    initial_temperature_k: float | None = AMBIENT_K
    others: tuple[tuple[str, Any], ...] = ()  # every other stated condition and chosen column of the log, by name
    kv: float | None = None
    vent_area_m2: float | None = None  # only where there is no volume to give Kv

    @classmethod
    def of(cls, result: Result) -> Self:
        stated = result.conditions.model_dump(exclude_none=True, exclude={"percent_sigma"})
        stated = {name: value for name, value in stated.items() if value or name not in NONE_IS_ZERO}
        if result.kv or result.vent_area_m2:  # one vent, in whichever way its size was stated
            stated |= {"blockage": None, "vent_diameter_m": None}
            stated |= {"kv": result.kv, "vent_area_m2": None if result.kv else result.vent_area_m2}
        closed = result.outcome == "closed" or bool(result.conditions.closed)
        if closed:
            stated = {name: value for name, value in stated.items() if not name.startswith(("vent_", "kv", "pstat"))}
        found = {"simulated": result.simulated, "rig": result.rig, "volume_m3": result.volume_m3, "closed": closed}
        return cls().changed(stated | found)

    def value(self, name: str) -> Any:
        """Of any condition, or of a chosen column of the log. None if it is not stated."""
        return getattr(self, name) if name in _FIELDS else dict(self.others).get(name)

    def changed(self, values: Mapping[str, Any]) -> Self:
        others = dict(self.others) | {name: value for name, value in values.items() if name not in _FIELDS}
        kept = tuple(sorted(item for item in others.items() if item[1] is not None))
        return replace(self, others=kept, **{name: value for name, value in values.items() if name in _FIELDS})

    def without(self, *names: str) -> Self:
        return self.changed(dict.fromkeys(names))

    @property
    def is_known(self) -> bool:
        """Whether enough is stated to call two such shots repeats. A column that the user groups by is enough."""
        if any(name.startswith(LOG_PREFIX) for name, _ in self.others):
            return True
        has_vent = self.closed or self.kv or self.vent_area_m2 or self.value("blockage") is not None
        return bool(self.fuel and (self.percent or self.phi) and has_vent)

    @property
    def order(self) -> list[Any]:
        others = [(name, natural_order(value)) for name, value in self.others]
        return [others if name == "others" else natural_order(getattr(self, name)) for name in _FIELDS]


_FIELDS = dict.fromkeys(field.name for field in fields(Case))


def as_number(value: Any) -> float | None:
    """The number that a value is, or that the text of a log's cell spells with either decimal mark."""
    if isinstance(value, str):
        return float(value.replace(",", ".")) if re.fullmatch(r"[-+]?\d{1,15}([.,]\d+)?", value) else None
    return float(value) if isinstance(value, int | float) else None


def natural_order(value: Any) -> tuple[Any, ...]:
    """What is not stated comes first, then numbers by size, then text, in which "plate 9" is before "plate 10"."""
    if value is None:
        return (0,)
    if (size := as_number(value)) is not None:
        return 1, size
    parts = re.split(r"(\d{1,15})", str(value).casefold())
    return 2, [int(part) if at % 2 else part for at, part in enumerate(parts)]


def nominal_cases(cases: Sequence[Case], exact: Collection[str] = ()) -> list[Case]:
    """The same cases, with values that differ only by chance made equal, except for the conditions in `exact`."""
    by_fuel: defaultdict[str | None, list[Case]] = defaultdict(list)
    for case in cases:
        by_fuel[case.fuel].append(case)
    merged: dict[Case, Case] = {case: case for case in cases}
    for name, ratio in SAME_WITHIN.items():
        if name in exact or (name == "percent" and "phi" in exact):
            continue
        for alike in by_fuel.values() if name == "percent" else [cases]:
            nominal = _nominal((case.value(name) for case in alike), ratio)
            for case in set(alike):
                if value := case.value(name):
                    merged[case] = replace(merged[case], **{name: nominal[value]})
    phis = _phi_of_each_mixture([merged[case] for case in cases])
    merged = {key: replace(case, phi=phis.get((case.fuel, case.percent), case.phi)) for key, case in merged.items()}
    return [merged[case] for case in cases]


def _phi_of_each_mixture(cases: Sequence[Case]) -> dict[tuple[str | None, float | None], float]:
    """A mixture is the same whether a shot states its concentration or its equivalence ratio."""
    stated: defaultdict[tuple[str | None, float | None], list[float]] = defaultdict(list)
    for case in cases:
        if case.percent and case.phi:
            stated[case.fuel, case.percent].append(case.phi)
    return {mixture: median_low(phis) for mixture, phis in stated.items()}


def _nominal(values: Iterable[float | None], ratio: float) -> dict[float, float]:
    """Split at the widest gap until each run spans no more than `ratio`; a run's median stands for it."""
    nominal: dict[float, float] = {}
    runs = [sorted(filter(None, values))]
    while runs:
        run = runs.pop()
        if run and run[-1] > ratio * run[0]:
            gaps = [high / low for low, high in pairwise(run)]
            at = gaps.index(max(gaps)) + 1
            runs += [run[:at], run[at:]]
        elif run:
            nominal |= dict.fromkeys(run, float(f"{median_low(run):.3g}"))
    return nominal
