"""The conditions that make two shots repeats of one test."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import pairwise
from statistics import median
from typing import Any, Self

from ..result.result import Result

# No two fills or days are quite alike, and a blockage of 0.6 is quoted as Kv 5.4. Values within these ratios are one.
SAME_WITHIN = {
    "volume_m3": 1.01,
    "percent": 1.02,
    "kv": 1.02,
    "vent_area_m2": 1.02,
    "pstat_bar": 1.02,
    "initial_pressure_bar": 1.08,
    "initial_temperature_k": 1.08,
}
_AMBIENT_BAR, _AMBIENT_K = 1.013, 293.0


@dataclass(frozen=True)
class Case:
    """In the order that tables sort by."""

    simulated: bool = False
    rig: str | None = None
    volume_m3: float | None = None
    closed: bool = False
    fuel: str | None = None
    percent: float | None = None
    ignition: str | None = None
    pstat_bar: float | None = 0.0
    vent_count: int | None = 1
    vent_shape: str | None = None
    vent_position: str | None = None
    initial_pressure_bar: float = _AMBIENT_BAR
    initial_temperature_k: float = _AMBIENT_K
    kv: float | None = None
    vent_area_m2: float | None = None  # only where there is no volume to give Kv

    @classmethod
    def of(cls, result: Result) -> Self:
        given = result.conditions
        common = cls(
            simulated=result.simulated,
            rig=result.rig,
            volume_m3=result.volume_m3,
            closed=result.outcome == "closed" or bool(given.closed),
            fuel=given.fuel,
            percent=given.percent,
            ignition=given.ignition,
            initial_pressure_bar=given.initial_pressure_bar or _AMBIENT_BAR,
            initial_temperature_k=given.initial_temperature_k or _AMBIENT_K,
        )
        if common.closed:
            return common
        return replace(
            common,
            pstat_bar=given.pstat_bar or 0.0,
            vent_count=given.vent_count or 1,
            vent_shape=given.vent_shape,
            vent_position=given.vent_position,
            kv=result.kv,
            vent_area_m2=None if result.kv else result.vent_area_m2,
        )

    @property
    def is_known(self) -> bool:
        """Whether enough is stated to call two such shots repeats."""
        return bool(self.fuel and self.percent and (self.closed or self.kv or self.vent_area_m2))

    @property
    def order(self) -> list[tuple[bool, Any]]:
        return [(value is None, value) for value in astuple(self)]

    def without(self, *names: str) -> "Case":
        return replace(self, **dict.fromkeys(names))


def nominal_cases(cases: Sequence[Case]) -> list[Case]:
    """The same cases, with values that differ only by chance made equal."""
    distinct = set(cases)
    nominal = {name: _nominal((getattr(case, name) for case in cases), ratio) for name, ratio in SAME_WITHIN.items()}
    merged = {
        case: replace(
            case, **{name: values[value] for name, values in nominal.items() if (value := getattr(case, name))}
        )
        for case in distinct
    }
    return [merged[case] for case in cases]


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
            nominal |= dict.fromkeys(run, float(f"{median(run):.3g}"))
    return nominal
