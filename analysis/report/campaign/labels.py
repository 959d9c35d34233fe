"""A campaign's conditions in words."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ....rigs.wording import describe_fuel
from ...archive.grouping_columns import LOG_PREFIX
from ...campaign.cases import NONE_IS_ZERO, SAME_WITHIN, Case
from ...campaign.trends import FACTORS
from ..wording import NOTHING, in_unit, pressure_unit
from .words import counted


class _Condition(NamedTuple):
    title: str
    phrase: str | Callable[[Any], str] = "{}"
    unit: str = ""


# In the order in which they are said. A condition that is not here is said under its own name.
_CONDITIONS = {
    "fuel": _Condition("Fuel"),
    "percent": _Condition("Concentration", unit="%"),
    "phi": _Condition("Equivalence ratio", "φ {}"),
    "ignition": _Condition("Ignition", "{} ignition"),
    "spark_x_m": _Condition("Spark position", "spark at {}", "m"),
    "kv": _Condition("Kv", "Kv {}"),
    "blockage": _Condition("Vent blockage", "blockage {}"),
    "vent_area_m2": _Condition("Vent area", "vent {}", "m²"),
    "pstat_bar": _Condition("Pstat", "Pstat {}", "bar"),
    "vent_count": _Condition("Number of vents", lambda count: counted(count, "vent")),
    "vent_shape": _Condition("Vent shape"),
    "vent_position": _Condition("Vent position", "{} vent"),
    "duct_length_m": _Condition("Duct length", "duct {} long", "m"),
    "duct_diameter_m": _Condition("Duct diameter", "duct {} wide", "m"),
    "obstacles": _Condition("Obstacles", lambda count: counted(count, "obstacle")),
    "obstacle_blockage": _Condition("Obstacle blockage", "obstacle blockage {}"),
    "initial_pressure_bar": _Condition("Initial pressure", "from {}", "bar"),
    "initial_temperature_k": _Condition("Initial temperature", "at {}", "K"),
    "rig": _Condition("Rig"),
    "box_m": _Condition("Box", "box {}", "m"),
    "volume_m3": _Condition("Volume", unit="m³"),
}
_FACTOR_TITLES = {"ignition": "Ignition position", "pstat_bar": "Vent cover, Pstat", "duct": "Duct"}
_MIXTURE = ("fuel", "percent", "phi")
_ALWAYS_SAID = ("kv", "vent_area_m2", "pstat_bar")
_USUAL = Case()


def _condition(name: str) -> _Condition:
    title = name.removeprefix(LOG_PREFIX) if name.startswith(LOG_PREFIX) else name.replace("_", " ")
    return _CONDITIONS.get(name) or _Condition(title, lambda value: f"{title} {_text(value)}")


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return " × ".join(map(_text, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _unit(name: str) -> str:
    return pressure_unit() if _condition(name).unit == "bar" else _condition(name).unit


def as_shown(name: str, value: Any) -> Any:
    """A pressure in the chosen unit, and any other value as it is."""
    return in_unit(value) if _condition(name).unit == "bar" else value


def title(factor: str) -> str:
    return _FACTOR_TITLES.get(factor) or _condition(factor).title


def heading(name: str) -> str:
    """For a column or an axis."""
    return _condition(name).title + f" ({_unit(name)})" * bool(_unit(name))


def cell(case: Case, name: str) -> str:
    """For a column whose heading gives the unit. A user's own text is left exactly as it is."""
    value = case.value(name)
    if name.startswith(LOG_PREFIX) or value is None:
        return value or ("0" if name in NONE_IS_ZERO and name != "pstat_bar" else NOTHING)
    return describe_fuel(value) if name == "fuel" else _text(as_shown(name, value))


def phrase(case: Case, name: str) -> str:
    words = _condition(name).phrase
    if name.startswith(LOG_PREFIX):
        return f"{title(name)}: {case.value(name)}"
    return words(case.value(name)) if callable(words) else words.format(f"{cell(case, name)} {_unit(name)}".strip())


def level(case: Case, factor: str) -> str:
    """What a case has of the thing that was varied."""
    if factor.startswith(LOG_PREFIX):
        return case.value(factor) or "not stated"
    if factor in ("fuel", "percent"):
        return mixture(case)
    names = [name for name in _in_order(FACTORS.get(factor, (factor,))) if case.value(name) not in (None, 0)]
    absent = {"pstat_bar": "open", "duct": "no duct", "obstacles": "no obstacles"}.get(factor, "not stated")
    return ", ".join(phrase(case, name) for name in names) or absent


def mixture(case: Case) -> str:
    strength = "phi" if case.phi else "percent" if case.percent else None
    return " ".join(filter(None, [case.fuel and cell(case, "fuel"), strength and phrase(case, strength)]))


class Labels:
    """Names each case by what sets it apart. What all share is said once, in `common`."""

    def __init__(self, cases: Iterable[Case]) -> None:
        cases = set(cases)
        vented = {case for case in cases if not case.closed}
        names = _in_order({*_CONDITIONS, *(name for case in cases for name, _ in case.others)})

        def varies(name: str) -> bool:
            among = vented if name.startswith(("vent_", "kv", "pstat")) else cases
            return len({case.value(name) for case in among}) > 1

        self.varied = [name for name in names if varies(name)]
        if len({(case.rig, case.volume_m3) for case in cases}) == len({case.rig for case in cases} - {None}):
            self.varied = [name for name in self.varied if name != "volume_m3"]  # the rig's name says it
        self._said = [name for name in names if name not in _MIXTURE and name in (*self.varied, *_ALWAYS_SAID)]
        self._some = next(iter(vented or cases), _USUAL)
        self._shared = [name for name in names if not varies(name) and _is_stated(self._some, name)]
        self.is_partly_simulated = len({case.simulated for case in cases}) > 1

    @property
    def shared(self) -> list[str]:
        """Every condition that all the cases have."""
        of_mixture = [name for name in self._shared if name in _MIXTURE]
        words = [phrase(self._some, name) for name in self._shared if name not in _MIXTURE]
        return [" ".join(phrase(self._some, name) for name in of_mixture), *words] if of_mixture else words

    @property
    def common(self) -> list[str]:
        """Those of them that a case's own label leaves out."""
        return [phrase(self._some, name) for name in self._shared if name not in (*_MIXTURE, *self._said)]

    def __call__(self, case: Case) -> str:
        words = [mixture(case), "closed" * case.closed]
        words += [phrase(case, name) for name in self._said if _is_stated(case, name)]
        label = ", ".join(filter(None, words)) or "no other condition stated"
        return label + " (simulated)" * (case.simulated and self.is_partly_simulated)


def _in_order(names: Iterable[str]) -> list[str]:
    names = set(names)
    return [*(name for name in _CONDITIONS if name in names), *sorted(names - _CONDITIONS.keys())]


def _is_stated(case: Case, name: str) -> bool:
    """One open vent and a room's pressure and temperature go without saying."""
    value, usual = case.value(name), _USUAL.value(name)
    if value is not None and name.startswith("initial_"):
        return max(value / usual, usual / value) > SAME_WITHIN[name] ** 0.5
    return value is not None and value != usual
