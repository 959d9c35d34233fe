"""A campaign's conditions and findings in words."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

from ...campaign.cases import Case
from ...campaign.repeats import Repeats, Spread
from ...campaign.shots import Campaign
from ...campaign.trends import CauseChange, Series
from ..wording import NOTHING, decimals, fixed, listed, number

FACTOR_TITLES = {
    "ignition": "Ignition position",
    "vent_count": "Number of vents",
    "vent_shape": "Shape of the vent",
    "vent_position": "Position of the vent",
    "pstat_bar": "Vent cover, Pstat",
    "percent": "Concentration",
}
_WORDS: dict[str, Callable[[Any], str]] = {
    "ignition": "{} ignition".format,
    "closed": lambda _: "closed",
    "kv": "Kv {:g}".format,
    "vent_area_m2": "vent {:g} m²".format,
    "pstat_bar": "Pstat {:g} bar".format,
    "vent_count": lambda count: counted(count, "vent"),
    "vent_shape": str,
    "vent_position": "{} vent".format,
    "initial_pressure_bar": "from {:g} bar".format,
    "initial_temperature_k": "at {:g} K".format,
    "rig": str,
    "volume_m3": "{:g} m³".format,
}


class Labels:
    """Names each case by what sets it apart. What all share is said once, in `common`."""

    def __init__(self, cases: Iterable[Case]) -> None:
        cases = set(cases)
        vented = {case for case in cases if not case.closed}
        self._shown = {"closed", "kv", "vent_area_m2", "pstat_bar"}
        for name in _WORDS:
            among = vented if name.startswith("vent_") else cases
            if len({getattr(case, name) for case in among}) > 1:
                self._shown.add(name)
        self._mixed = len({case.simulated for case in cases}) > 1
        if len({(case.rig, case.volume_m3) for case in cases}) == len({case.rig for case in cases} - {None}):
            self._shown.discard("volume_m3")  # the rig's name says it
        some = next(iter(vented or cases), Case())
        shared = [name for name in _WORDS if name not in self._shown and _is_stated(some, name)]
        hidden = {"volume_m3"} if "rig" in self._shown else set()
        self.common = [_WORDS[name](getattr(some, name)) for name in shared if name not in hidden]

    def __call__(self, case: Case) -> str:
        mixture = (
            " ".join(filter(None, [case.fuel, f"{case.percent:g} %" if case.percent else None])) or "fuel not stated"
        )
        words = [_WORDS[name](getattr(case, name)) for name in _WORDS if name in self._shown and _is_stated(case, name)]
        return ", ".join([mixture, *words]) + " (simulated)" * (case.simulated and self._mixed)


def _is_stated(case: Case, name: str) -> bool:
    """One open vent and room conditions go without saying."""
    usual = next(field.default for field in fields(Case) if field.name == name)
    value = getattr(case, name)
    if name.startswith("initial_"):
        return abs(value / usual - 1) > 0.04
    return value is not None and value != usual


def level(case: Case, factor: str) -> str:
    value = getattr(case, factor)
    if value is None:
        return "not stated"
    if factor == "percent":
        return f"{value:g} %"
    if factor == "pstat_bar":
        return f"{value:g} bar" if value else "open"
    return counted(value, "vent") if factor == "vent_count" else value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def mean_and_sd(found: Spread | None) -> str:
    """The mean to three figures, and the standard deviation to the same place."""
    if found is None:
        return NOTHING
    places = decimals(found.mean, 3)
    return fixed(found.mean, places) + ("" if found.sd is None else f" ± {fixed(found.sd, places)}")


def causes(group: Repeats) -> str:
    if group.case.closed or not group.tests:
        return NOTHING
    named = [(cause or "not shown", count) for cause, count in group.causes.most_common()]
    words = named[0][0] if len(named) == 1 else ", ".join(f"{cause} ×{count}" for cause, count in named)
    inferred = sum(test.cause_is_inferred for test in group.tests)
    return words + (
        "" if not inferred else " (inferred)" if inferred == len(group.tests) else f" ({inferred} inferred)"
    )


def cause_change(change: CauseChange) -> str:
    words = f"{change.below} at Kv {change.kv_below:g} gives way to {change.above} at Kv {change.kv_above:g}"
    return (
        words
        + (f"; straight lines between them cross at {number(change.kv_equal, 2)}" if change.kv_equal else "")
        + "."
    )


def no_change(series: Series) -> str:
    clear = [group.cause for group in series.groups if group.cause and group.case.kv and group.case.is_known]
    if len(clear) < 2:
        return "It cannot be told: fewer than two vents have a clear cause."
    return f"It is {clear[0]} at every Kv{'' if len(clear) == len(series.groups) else ' that has a clear cause'}."


def tally(campaign: Campaign) -> str:
    outcomes = [test.outcome for test in campaign.tests]
    counts = {
        "vented": outcomes.count("vented"),
        "in a closed vessel": outcomes.count("closed"),
        "with no ignition": outcomes.count("no_ignition"),
        "that could not be analysed": len(campaign.failed),
    }
    parts = [f"{count:,} {words}" for words, count in counts.items() if count]
    return f"{counted(sum(counts.values()), 'shot')}: {listed(parts)}."
