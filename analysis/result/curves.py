"""The traces behind a result."""

from collections import UserDict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from ...traces import Shot
from ...traces.channel import Floats


@dataclass(frozen=True, eq=False)
class Curve:
    """An evenly sampled trace, in time from ignition, with its level before ignition taken off."""

    name: str
    unit: str
    time_s: Floats
    values: Floats


class CurvesOnDemand(UserDict[str, Any]):
    """Takes a function for each curve, and calls it when the curve is first wanted. Reprocessing wants none."""

    def __getitem__(self, name: str) -> Curve:
        if not isinstance(self.data[name], Curve):
            self.data[name] = self.data[name]()
        return self.data[name]


class _DictWhenRead:
    """A field that may be given CurvesOnDemand, and is read as a plain dict, which is what programs expect of it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, curves: object, given: Mapping[str, Curve]) -> None:
        vars(curves)[self._name] = given

    def __get__(self, curves: object, owner: type | None = None) -> dict[str, Curve]:
        if curves is None:
            return cast("dict[str, Curve]", ())  # the field's default, which a dataclass wants immutable
        if not isinstance(given := vars(curves)[self._name], dict):
            vars(curves)[self._name] = dict(given)
        return vars(curves)[self._name]


@dataclass(frozen=True, eq=False)
class Curves:
    """The traces behind a result, for drawing. Raw ones still hold the spark's pickup, and NaN in gaps.

    Where no transducer was inside the vessel, `raw` and `smoothed` are NaN throughout.
    """

    shot: Shot
    raw: Curve
    smoothed: Curve  # may be sampled more coarsely than `raw`
    outside_raw: Curve | None = None
    outside: Curve | None = None  # smoothed
    probes: _DictWhenRead = _DictWhenRead()
    transducers: Mapping[str, Curve] = field(default_factory=dict)  # each one that shows the explosion, smoothed
    pickup_s: tuple[float, float] | None = None  # the span left out of the analysis
    event_s: tuple[float, float] | None = None  # the span worth zooming to
    burning_rate: Curve | None = None  # inferred from the vessel's balance
