"""Test plans: a matrix of mixtures, vents and repeats, with a pressure that must not be exceeded."""

import contextlib
import itertools
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveFloat

from ...physics.fuels import fuel_named
from ...rigs import Conditions, Rig, Setup, VentlabError, describe_conditions, load_rig
from ...rigs.files import preset_names, read_toml
from ...rigs.record import Record
from ...rigs.wording import describe_fuel
from ..simulation.default_setup import completed, wired
from .matrix import MIXTURE_SETTINGS, VENT_SETTINGS, as_list, choices_of, count_of, unstated

PLAN_FORMAT = 1
MAX_TESTS = 10_000
_MOST_PROBLEMS = 20

_EXAMPLE = Conditions(fuel="methane", percent=10, ignition="end", kv=5.4)


@dataclass(frozen=True)
class PlannedTest:
    """One shot of a plan."""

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
    """What must be fitted: the plate, and any duct and obstacles."""
    described = describe_conditions(given)
    return ", ".join(filter(None, (_describe_plate(given), described.get("Duct"), described.get("Obstacles"))))


def _describe_plate(given: Conditions) -> str:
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
    mixture = f"{describe_fuel(given.fuel or '')} {given.percent:g} %"
    return f"{mixture}, {describe_conditions(given).get('Ignition')}, {describe_vent(given)}"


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
    if example and (given.volume_m3 or given.box_m) and rig is None:
        rig, given = _simulated_box(setup)
    if given.volume_m3 or given.box_m:
        flag = "--box" if given.box_m else "--volume"
        raise VentlabError(f"a test is fired in a rig's own vessel. Drop {flag}, and give a rig file with --rig.")
    if pressure_limit_bar is not None and not 0 < pressure_limit_bar < math.inf:
        raise VentlabError(f"the pressure limit is {pressure_limit_bar:g} bar. Give a number above 0.")
    if example:
        rig, given = rig or load_rig("leeds-10l"), _example_for(given, rig).overridden_by(given)
    missing = ["--rig"] * (rig is None) + [f"--{name}" for name in unstated(given)]
    if rig is None or missing:
        raise VentlabError(f"a real test needs {', '.join(missing)}. Add that, or give a plan, or try --simulate.")
    return Plan(rig, (PlannedTest(1, _with_ignition(given, rig)),), pressure_limit_bar)


def _simulated_box(setup: Setup) -> tuple[Rig, Conditions]:
    """The vessel that `ventlab simulate` would make, with transducers that can take a closed explosion."""
    rig, given = completed(setup)
    return wired(rig, ambient_bar=1.0, p_max_bar=8.0), given.model_copy(update={"volume_m3": None, "box_m": None})


def _example_for(given: Conditions, rig: Rig | None) -> Conditions:
    percent = 30.0 if given.fuel == "hydrogen" else _EXAMPLE.percent  # 40 % burns fastest, but too hard for most rigs
    if given.fuel not in (None, "hydrogen"):
        with contextlib.suppress(VentlabError):  # the dry run reports an unknown fuel
            percent = fuel_named(given.fuel).reference_percent
    sparks = list(rig.spark_x_m) if rig else []
    return _EXAMPLE.model_copy(update={"percent": percent, "ignition": sparks[0] if sparks else _EXAMPLE.ignition})


def _with_ignition(given: Conditions, rig: Rig) -> Conditions:
    """A spark that is given by its place is named too, for the tick sheet."""
    return given.model_copy(update={"ignition": given.ignition or Setup(rig, given).ignition})


_Tables = Annotated[list[dict[str, Any]], BeforeValidator(as_list), Field(min_length=1)]


class PlanFile(Record):
    """The settings of a plan file. Each vent is fired with each spark and each mixture."""

    format: int = PLAN_FORMAT
    """The plan file's format, which is 1."""
    name: Annotated[str, Field(min_length=1)]
    """The name under which progress is kept. It is the file's name unless stated."""
    description: str = ""
    """A line about the plan."""
    rig: str | None = None
    """A preset, or the path of a rig file from the plan's folder. `--rig` overrides it."""
    pressure_limit_bar: Annotated[PositiveFloat, Field(strict=True)]
    """The highest overpressure that is allowed. A shot above it stops the plan."""
    repeats: Annotated[int, Field(ge=1, strict=True)] = 3
    """How many times each test is fired."""
    ignition: Annotated[list[str] | None, BeforeValidator(as_list), Field(min_length=1)] = None
    """Where the spark is: end, centre, side or front, or a list of them. Give this or `spark_x_m`."""
    spark_x_m: Annotated[list[Any] | None, BeforeValidator(as_list), Field(min_length=1)] = None
    """The spark's distance from the closed end, or a list of distances."""
    mixtures: _Tables
    """Tables that give `fuel`, and `percent` or `phi`. Any value may be a list."""
    vents: _Tables
    """Tables that give the vent's size or `closed`, and any cover, duct and obstacles. Any value may be a list."""


def load_plan(path: str | os.PathLike[str], rig: Rig | None = None) -> Plan:
    """Read a plan file. `rig` takes the place of the one that the file names."""
    path = Path(path)
    values = read_toml(path)
    if (version := str(values.get("format", PLAN_FORMAT))) != str(PLAN_FORMAT):
        raise VentlabError(f"{path}: this ventlab reads plan format {PLAN_FORMAT}, not {version}. Upgrade ventlab.")
    if "sensors" in values:
        raise VentlabError(f"{path}: this is a rig file, not a plan. Give it with --rig; ventlab init writes a plan.")
    file = PlanFile.checked({"name": path.stem} | values, str(path))
    sparks = file.model_dump(include={"ignition", "spark_x_m"}, exclude_none=True)
    count = file.repeats * count_of([sparks]) * count_of(file.mixtures) * count_of(file.vents)
    if not 0 < count <= MAX_TESTS:
        found = f"over {MAX_TESTS:,} tests. Split it into several plans" if count else "no tests. Fill its empty list"
        raise VentlabError(f"{path}: the plan has {found}.")
    # Vents are the outer loop, because changing the plate is the slow job.
    axes = [
        ("vents", file.vents, VENT_SETTINGS),
        ("ignition", [sparks], ("ignition", "spark_x_m")),
        ("mixtures", file.mixtures, MIXTURE_SETTINGS),
    ]
    problems: list[str] = []
    choices = [choices_of(name, tables, settings, problems) for name, tables, settings in axes]
    if problems:
        raise VentlabError(f"{path}: " + "\n  ".join(list(dict.fromkeys(problems))[:_MOST_PROBLEMS]))
    rig = rig or _named_rig(file.rig, path)
    tests: list[PlannedTest] = []
    repeats: dict[Conditions, int] = {}
    for vent, ignition, mixture in itertools.product(*choices):
        conditions = _with_ignition(Conditions.checked(vent | ignition | mixture), rig)
        for _ in range(file.repeats):
            repeats[conditions] = repeats.get(conditions, 0) + 1
            tests.append(PlannedTest(len(tests) + 1, conditions, repeats[conditions]))
    return Plan(rig, tuple(tests), file.pressure_limit_bar, file.name)


def _named_rig(name: str | None, plan_path: Path) -> Rig:
    if not name:
        raise VentlabError(f'{plan_path}: the plan names no rig. Add rig = "rig.toml" at its top, or give --rig.')
    return load_rig(name if name.strip().lower() in preset_names() else plan_path.parent / name.replace("\\", "/"))
