"""What must be said beside a calculated number."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypedDict

from .case import Case

_LARGEST_VESSEL_M3 = 10
# The limit that Rasbash puts on L/D, applied across the vessel too.
FLATTEST_SECTION = 3
_STATED = {
    "su_m_s": "burning velocity",
    "p_max_bar": "Pmax",
    "expansion_ratio": "expansion ratio",
    "turbulence_factor": "turbulence factor",
    "discharge_coefficient": "discharge coefficient",
    "cover_mass_kg_m2": "cover mass",
}


@dataclass(frozen=True)
class Remark:
    kind: Literal["outside", "unverified", "note"]
    text: str


Remarks = Iterator[Remark]


@dataclass(frozen=True)
class Prediction:
    """One method's reduced pressure, with what must be said beside it."""

    method: str
    p_red_bar: float  # above the initial pressure
    in_range: bool = True  # whether the case is within what the method's source allows
    notes: tuple[str, ...] = ()  # each limit passed, then what is unverified, then the rest
    verified: bool = True  # False where a formula or value is recalled or derived, and not checked against a text
    source: str = ""


class Standing(TypedDict):
    in_range: bool
    notes: tuple[str, ...]
    verified: bool


def outside(text: str) -> Remark:
    return Remark("outside", text)


def unverified(text: str) -> Remark:
    return Remark("unverified", f"unverified: {text}")


def note(text: str) -> Remark:
    return Remark("note", text)


def within(name: str, value: float, low: float = -math.inf, high: float = math.inf, unit: str = "") -> Remarks:
    """Nothing if the value is in range. A value on the limit is in range, whatever rounding did to it."""
    for limit, side, beyond in ((low, "below", value < low), (high, "above", value > high)):
        if beyond and not math.isclose(value, limit, rel_tol=1e-6):
            yield outside(f"{name} {value:.3g} is {side} {limit:.4g} {unit}".rstrip())


def compact_and_central(case: Case) -> Remarks:
    """For theory that takes the flame as a sphere in a sphere."""
    yield from within("L/D", case.vessel.length_over_diameter, 0.5, 2)
    yield from not_flat(case)
    if case.ignition not in (None, "centre"):
        yield outside(f"for central ignition, not {case.ignition}")


def not_flat(case: Case) -> Remarks:
    """For what takes a vessel as compact, which L/D alone does not show of a box."""
    yield from within("the section's ratio of sides", case.vessel.flatness, high=FLATTEST_SECTION)


def no_duct(case: Case) -> Remarks:
    if case.duct:
        yield outside("takes no account of the duct, which raises the pressure")


def no_obstacles(case: Case) -> Remarks:
    if case.obstructed:
        yield outside("takes no account of the obstacles")


def burning_velocity(case: Case) -> Remarks:
    """For whatever rests on the tabulated burning velocity."""
    low, high = case.fuel.su_computed_percent
    if case.given.su_m_s is None and case.fuel.is_blend:
        yield unverified("the blend's burning velocity is from a mixing rule")
    elif case.given.su_m_s is None and not low <= case.gas.percent <= high:
        yield unverified(f"the burning velocity of {case.gas.percent:g} % {case.gas.fuel}")


def low_in_rooms(case: Case) -> Remarks:
    """For what has no limit of volume, yet fell far short of every large test in docs/validation.md."""
    if case.volume_m3 > _LARGEST_VESSEL_M3:
        yield note("read several times too low in tests in rooms of 33 and 64 m³")


def unused(names: Iterable[str]) -> Remarks:
    """For assumptions that the user stated, and might think were allowed for."""
    if words := [_STATED[name] for name in names]:
        yield note(f"takes no account of the stated {' or '.join(words)}")


def standing(remarks: Iterable[Remark]) -> Standing:
    """The flags, and the remarks' texts with the gravest first."""
    ordered = sorted(remarks, key=lambda remark: ("outside", "unverified", "note").index(remark.kind))
    kinds = {remark.kind for remark in ordered}
    notes = tuple(dict.fromkeys(remark.text for remark in ordered))
    return {"in_range": "outside" not in kinds, "notes": notes, "verified": "unverified" not in kinds}
