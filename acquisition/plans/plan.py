"""Test plans: a matrix of mixtures, vents and repeats, with a pressure that must not be exceeded."""

import itertools
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveFloat

from ...rigs import Conditions, Rig, Setup, VentlabError, load_rig
from ...rigs.files import preset_names, read_toml
from ...rigs.record import Record
from ..simulation.default_setup import completed, wired

PLAN_FORMAT = 1
MAX_TESTS = 10_000

_MIXTURE_SETTINGS = ("fuel", "percent")
_VENT_SIZES = ("kv", "blockage", "vent_area_m2", "vent_diameter_m", "closed")
_VENT_SETTINGS = (*_VENT_SIZES, "pstat_bar", "vent_count", "vent_shape", "vent_position")
_EXAMPLE = Conditions(fuel="methane", percent=10, ignition="end", kv=5.4)


@dataclass(frozen=True)
class PlannedTest:
    number: int  # its place in the plan, from 1
    conditions: Conditions
    repeat: int = 1

    @property
    def label(self) -> str:
        return describe(self.conditions)


@dataclass(frozen=True)
class Plan:
    """Tests in the order that they are fired. Only a plan with a name keeps its progress between runs."""

    rig: Rig
    tests: tuple[PlannedTest, ...]
    pressure_limit_bar: float | None = None  # above ambient
    name: str | None = None


def describe_vent(given: Conditions) -> str:
    if given.closed:
        return "closed"
    forms = {
        "kv": "Kv {:g}",
        "blockage": "blockage {:g}",
        "vent_area_m2": "vent {:g} m²",
        "vent_diameter_m": "vent {:g} m across",
        "vent_count": "{} holes",
        "vent_shape": "{}",
        "vent_position": "{}",
        "pstat_bar": "cover {:g} bar",
    }
    return ", ".join(form.format(value) for name, form in forms.items() if (value := getattr(given, name)) is not None)


def describe(given: Conditions) -> str:
    """
    >>> describe(Conditions(fuel="methane", percent=10, ignition="end", kv=5.4))
    'methane 10 %, end ignition, Kv 5.4'
    """
    return f"{given.fuel} {given.percent:g} %, {given.ignition} ignition, {describe_vent(given)}"


def plan_from(
    path: Path | None, setup: Setup, *, pressure_limit_bar: float | None = None, example: bool = False
) -> Plan:
    """What a command asks for: a plan file, or else the one test that `setup` describes.

    With `example`, which is for simulations, an example's values stand in for what `setup` does not state.
    """
    rig, given = setup.rig, setup.conditions
    if path and (given != Conditions() or pressure_limit_bar is not None):
        raise VentlabError(f"{path} sets the conditions and the limit. Change them there, or leave the plan out.")
    if path:
        return load_plan(path, rig)
    if example and given.volume_m3 is not None and rig is None:
        rig, given = _simulated_cube(setup)
    if given.volume_m3 is not None:
        raise VentlabError("a test is fired in a rig's own vessel. Drop --volume, and give a rig file with --rig.")
    if pressure_limit_bar is not None and not 0 < pressure_limit_bar < math.inf:
        raise VentlabError(f"the pressure limit is {pressure_limit_bar:g} bar. Give a number above 0.")
    if example:
        rig, given = rig or load_rig("leeds-10l"), _example_for(given, rig).overridden_by(given)
    missing = ["--rig"] * (rig is None) + [f"--{name}" for name in _unstated(given)]
    if rig is None or missing:
        raise VentlabError(f"a real test needs {', '.join(missing)}. Add that, or give a plan, or try --simulate.")
    return Plan(rig, (PlannedTest(1, given),), pressure_limit_bar)


def _simulated_cube(setup: Setup) -> tuple[Rig, Conditions]:
    """The vessel that `ventlab simulate --volume` makes, with transducers that can take a closed explosion."""
    rig, given = completed(setup)
    return wired(rig, ambient_bar=1.0, p_max_bar=8.0), given.model_copy(update={"volume_m3": None})


def _example_for(given: Conditions, rig: Rig | None) -> Conditions:
    percent = {"propane": 4.5, "ethylene": 7.5, "hydrogen": 30.0}.get(given.fuel or "", _EXAMPLE.percent)
    sparks = list(rig.spark_x_m) if rig else []
    return _EXAMPLE.model_copy(update={"percent": percent, "ignition": sparks[0] if sparks else _EXAMPLE.ignition})


def _unstated(given: Conditions) -> list[str]:
    names = [name for name in (*_MIXTURE_SETTINGS, "ignition") if getattr(given, name) is None]
    sized = given.closed or any(getattr(given, name) is not None for name in _VENT_SIZES if name != "closed")
    return names if sized else [*names, "kv (or another size of vent, or closed)"]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


_Tables = Annotated[list[dict[str, Any]], BeforeValidator(_as_list), Field(min_length=1)]


class PlanFile(Record):
    format: int = PLAN_FORMAT
    name: Annotated[str, Field(min_length=1)]
    description: str = ""
    rig: str | None = None
    pressure_limit_bar: Annotated[PositiveFloat, Field(strict=True)]
    repeats: Annotated[int, Field(ge=1, strict=True)] = 3
    ignition: Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]
    mixtures: _Tables
    vents: _Tables


def load_plan(path: str | os.PathLike[str], rig: Rig | None = None) -> Plan:
    """Read a plan file. `rig` takes the place of the one that the file names."""
    path = Path(path)
    values = read_toml(path)
    if (version := str(values.get("format", PLAN_FORMAT))) != str(PLAN_FORMAT):
        raise VentlabError(f"{path}: this ventlab reads plan format {PLAN_FORMAT}, not {version}. Upgrade ventlab.")
    if "sensors" in values:
        raise VentlabError(f"{path}: this is a rig file, not a plan. Give it with --rig; ventlab init writes a plan.")
    file = PlanFile.checked({"name": path.stem} | values, str(path))
    count = file.repeats * len(file.ignition) * _count(file.mixtures) * _count(file.vents)
    if not 0 < count <= MAX_TESTS:
        found = f"over {MAX_TESTS:,} tests. Split it into several plans" if count else "no tests. Fill its empty list"
        raise VentlabError(f"{path}: the plan has {found}.")
    # Vents are the outer loop, because changing the plate is the slow job.
    axes = [
        ("vents", file.vents, _VENT_SETTINGS),
        ("ignition", [{"ignition": file.ignition}], ("ignition",)),
        ("mixtures", file.mixtures, _MIXTURE_SETTINGS),
    ]
    problems: list[str] = []
    choices = [_choices(name, tables, settings, problems) for name, tables, settings in axes]
    if problems:
        raise VentlabError(f"{path}: " + "\n  ".join(list(dict.fromkeys(problems))[:20]))
    tests: list[PlannedTest] = []
    repeats: dict[Conditions, int] = {}
    for vent, ignition, mixture in itertools.product(*choices):
        conditions = Conditions.checked(vent | ignition | mixture)
        for _ in range(file.repeats):
            repeats[conditions] = repeats.get(conditions, 0) + 1
            tests.append(PlannedTest(len(tests) + 1, conditions, repeats[conditions]))
    return Plan(rig or _named_rig(file.rig, path), tuple(tests), file.pressure_limit_bar, file.name)


def _count(tables: list[dict[str, Any]]) -> int:
    counts = [math.prod(len(_as_list(value)) for value in table.values()) for table in tables]
    return sum(counts) if all(counts) else 0


def _choices(
    axis: str, tables: list[dict[str, Any]], settings: tuple[str, ...], problems: list[str]
) -> list[dict[str, Any]]:
    """One entry for each combination of the lists in each table. What is wrong goes into `problems`."""
    choices = []
    for number, table in enumerate(tables, 1):
        where = "" if axis == "ignition" else f"{axis}[{number}]"
        if unknown := [name for name in table if name not in settings]:
            problems.append(f"{where}: {', '.join(unknown)} is not a setting here; use {', '.join(settings)}")
            continue
        for values in itertools.product(*map(_as_list, table.values())):
            choice = dict(zip(table, values, strict=True))
            problems += [
                f"{where}: {name} should not be {str(value).lower()}"
                for name, value in choice.items()
                if isinstance(value, bool) and name != "closed"
            ]
            try:
                missing = [name for name in _unstated(Conditions.checked(choice, where)) if name.split()[0] in settings]
            except VentlabError as error:
                problems.append(str(error))
                continue
            problems += [f"{where or axis}: {name} is missing; add it" for name in missing]
            choices.append({name: value for name, value in choice.items() if value is not False})
    return choices


def _named_rig(name: str | None, plan_path: Path) -> Rig:
    if not name:
        raise VentlabError(f'{plan_path}: the plan names no rig. Add rig = "rig.toml" at its top, or give --rig.')
    return load_rig(name if name.strip().lower() in preset_names() else plan_path.parent / name.replace("\\", "/"))
