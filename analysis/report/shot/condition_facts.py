"""A shot's rig and conditions in words."""

from ....rigs import describe_conditions
from ...result.result import Result
from ..wording import number, reworded
from .facts import Facts, known


def summary(result: Result) -> str:
    """The test in a line, for under the title."""
    stated = describe_conditions(result.conditions)
    kv = f"Kv {result.kv:.3g}" if result.kv and not result.conditions.kv else None
    phrases = [
        *(stated.get(key) for key in ("Vessel", "Ignition", "Vent")),
        kv,
        *map(stated.get, ("Duct", "Obstacles")),
    ]
    return " · ".join(filter(None, [stated.get("Mixture"), result.rig, *(reworded(each) for each in phrases if each)]))


def conditions(result: Result) -> Facts:
    stated, rig = describe_conditions(result.conditions), result.curves.shot.rig
    vent = [
        stated.get("Vent"),
        result.vent_area_m2 and not result.conditions.vent_area_m2 and f"area {number(result.vent_area_m2)} m²",
        result.kv and not result.conditions.kv and f"Kv {result.kv:.3g}",
    ]
    stated |= {"Vessel": _vessel(result), "Vent": ", ".join(part for part in vent if isinstance(part, str))}
    always = dict.fromkeys(("Vessel", "Mixture", "Ignition", "Vent"), "not given")
    about_rig = {
        "Rig": rig and ": ".join(filter(None, [rig.name, rig.description])),
        "Assumed by the rig file": rig and "; ".join(rig.assumed),
    }
    return known(about_rig) | always | {label: reworded(text) for label, text in known(stated).items()}


def _vessel(result: Result) -> str | None:
    """Dimensions that are only assumed are left out."""
    if (vessel := result.curves.shot.setup.vessel) is None:
        return None
    volume = f"{1e3 * vessel.volume_m3:.3g} L" if vessel.volume_m3 < 1 else f"{vessel.volume_m3:.4g} m³"
    length, width, height = (f"{size_m:.3g} m" for size_m in (vessel.axis_m, vessel.width_m, vessel.height_m))
    if vessel.shape == "sphere":
        return f"a sphere of {volume}, {width} across"
    if not (vessel.length_m or vessel.diameter_m):
        return volume
    if vessel.shape == "box":
        return f"a box of {volume}, {length} long, {width} wide and {height} high"
    return f"a cylinder of {volume}, {length} long and {width} across"
