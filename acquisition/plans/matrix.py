"""A plan file's tables, where any value may be a list, spread out into single choices."""

import itertools
import math
from typing import Any

from ...rigs import Conditions, VentlabError
from ...rigs.conditions import VENT_SIZES
from ...rigs.fuel_names import check_fuel

MIXTURE_SETTINGS = ("fuel", "percent", "phi")
_PLATE_SETTINGS = (*VENT_SIZES, "closed", "pstat_bar", "vent_count", "vent_shape", "vent_position")
VENT_SETTINGS = (*_PLATE_SETTINGS, "duct_length_m", "duct_diameter_m", "obstacles", "obstacle_blockage")


def unstated(given: Conditions) -> list[str]:
    stated = {
        "fuel": given.fuel,
        "percent": given.percent or given.phi,
        "ignition": given.ignition or given.spark_x_m is not None,
        "kv (or another size of vent, or closed)": given.closed
        or any(getattr(given, n) is not None for n in VENT_SIZES),
    }
    return [name for name, is_stated in stated.items() if not is_stated]


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def count_of(tables: list[dict[str, Any]]) -> int:
    counts = [math.prod(len(as_list(value)) for value in table.values()) for table in tables]
    return sum(counts) if all(counts) else 0


def choices_of(
    axis: str, tables: list[dict[str, Any]], settings: tuple[str, ...], problems: list[str]
) -> list[dict[str, Any]]:
    """One entry for each combination of the lists in each table. What is wrong goes into `problems`."""
    choices = []
    for number, table in enumerate(tables, 1):
        where = "" if axis == "ignition" else f"{axis}[{number}]"
        if unknown := [name for name in table if name not in settings]:
            problems.append(f"{where}: {', '.join(unknown)} is not a setting here; use {', '.join(settings)}")
            continue
        for values in itertools.product(*map(as_list, table.values())):
            choice = dict(zip(table, values, strict=True))
            problems += [
                f"{where or axis}: {name} should not be {str(value).lower()}"
                for name, value in choice.items()
                if isinstance(value, bool) and name != "closed"
            ]
            try:
                missing = [name for name in unstated(_checked(choice, where)) if name.split()[0] in settings]
            except VentlabError as error:
                problems.append(str(error))
                continue
            problems += [f"{where}: {name} is missing; add it".removeprefix(": ") for name in missing]
            choices.append({name: value for name, value in choice.items() if value is not False})
    return choices


def _checked(choice: dict[str, Any], where: str) -> Conditions:
    conditions = Conditions.checked(choice, where)
    try:
        check_fuel(conditions.fuel, conditions.phi)
    except VentlabError as error:
        raise VentlabError(f"{where}: {error}") from None
    return conditions
