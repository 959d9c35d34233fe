"""The table of repeats: a row for each group, in bar and seconds."""

from collections.abc import Sequence
from statistics import median_low
from typing import Any

from ..archive.grouping_columns import LOG_PREFIX
from ..archive.results_table import csv_bytes
from ..archive.table_columns import CONDITION_COLUMNS, condition_cells
from ..result.settings import PEAK_NAMES
from .closed_vessel import closed_summary
from .repeats import Repeats, Spread
from .shots import CampaignShot

_VESSEL_COLUMNS = ("rig", "volume_m3", "kv", "vent_area_m2")


def repeats_csv(groups: Sequence[Repeats], by: Sequence[str]) -> bytes:
    conditions = [*_VESSEL_COLUMNS, *CONDITION_COLUMNS]
    logged = [name for name in by if name.startswith(LOG_PREFIX)]
    rows = [_conditions(group, conditions, logged) | _findings(group) for group in groups]
    columns = [*conditions, *logged, *_findings(None)]
    return csv_bytes(columns, ([row.get(name) for name in columns] for row in rows))


def _conditions(group: Repeats, conditions: Sequence[str], logged: Sequence[str]) -> dict[str, Any]:
    """As the shots state them, and the median where they differ a little. What none states stays empty."""
    cells = [_stated(shot) for shot in group.with_lower_bounds]
    stated = {name: [own[name] for own in cells if own.get(name) is not None] for name in conditions}
    medians = {name: median_low(values) for name, values in stated.items() if values}
    return medians | {name: group.case.value(name) for name in logged}


def _stated(shot: CampaignShot) -> dict[str, Any]:
    setup = shot.thumbnail.setup
    vessel = dict(zip(_VESSEL_COLUMNS, (shot.case.rig, setup.volume_m3, setup.kv, setup.vent_area_m2), strict=True))
    return condition_cells(dict(setup.conditions)) | vessel


def _findings(group: Repeats | None) -> dict[str, Any]:
    """With no group, the empty cells, which give the columns."""
    closed = group and closed_summary(group)
    row = {
        "outcome": group and ("closed" if group.case.closed else "vented"),
        "simulated": group and group.case.simulated,
        "n": group and group.n,
        **_statistics("p_max", "bar", group and group.p_max_bar, extremes=True),
        "cause": group and group.cause,
        "cause_is_sure": bool(group.sure_cause) if group and group.cause else None,
        **_statistics("t_max", "s", group and group.mean_of("t_max_s")),
        **_statistics("dpdt_max", "bar_s", group and group.mean_of("dpdt_bar_s"), extremes=True),
        **_statistics("impulse", "bar_s", group and group.mean_of("impulse_bar_s")),
    }
    for peak in PEAK_NAMES:
        height = group and group.height_bar(peak)
        row |= {f"{peak}_n": height and height.n} | _statistics(peak, "bar", height)
    return row | {
        "closed_p_max_bar": closed and closed.p_max_bar,
        "closed_dpdt_max_bar_s": closed and closed.dpdt_bar_s,
        "closed_kg_bar_m_s": closed and closed.kg_bar_m_s,
        "closed_p_max_scatter": closed and closed.pressure_scatter,
        "closed_dpdt_max_scatter": closed and closed.rate_scatter,
        "closed_enough_tests": closed and not closed.tests_missing,
        "n_outliers": group and len(group.outliers),
        "n_lower_bounds": group and len(group.lower_bounds),
        "n_copies": group and len(group.copies),
        "shots": group and " | ".join(shot.name for shot in group.with_lower_bounds),
    }


def _statistics(quantity: str, unit: str, found: Spread | None, *, extremes: bool = False) -> dict[str, Any]:
    values = {"mean": found and found.mean, "sd": found and found.sd}
    if extremes:
        values |= {"lowest": found and found.low, "highest": found and found.high}
    return {f"{quantity}_{statistic}_{unit}": value for statistic, value in values.items()}
