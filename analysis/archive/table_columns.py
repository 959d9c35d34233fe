"""The columns of the results table, and a shot's cells in them. docs/archive.md says what they hold."""

from collections.abc import Mapping
from typing import Any, get_args

from ...rigs import Conditions
from ...rigs.text import printable
from ..result.peaks import is_sure
from ..result.settings import PEAK_NAMES
from .grouping_columns import LOG_PREFIX
from .processing import Entry

Row = dict[str, Any]

_FINDINGS = {
    "outcome": str,
    "error": str,
    "simulated": bool,
    "p_max_bar": float,
    "p_max_sigma_bar": float,
    "p_max_is_lower_bound": bool,
    "t_max_s": float,
    "cause": str,
    "cause_confidence": float,
    "cause_is_sure": bool,
    "cause_question": str,
    "cause_runner_up": str,
    "cause_runner_up_confidence": float,
    "cause_settled_by": str,
    "dpdt_max_bar_s": float,
    "dpdt_max_sigma_bar_s": float,
    "kg_bar_m_s": float,
    "impulse_bar_s": float,
    "rig": str,
    "volume_m3": float,
    "kv": float,
    "vent_area_m2": float,
}


def _cell_type(annotation: Any) -> type:
    """A condition that is neither a number nor a yes or no is written as text, as a log would have it."""
    if annotation in (bool, int, float):
        return annotation
    inner = get_args(annotation)
    return _cell_type(inner[0]) if inner and getattr(annotation, "__origin__", None) is not tuple else str


# Every condition but those that other columns give: the vessel's size and the vent's, and the outcome.
CONDITION_COLUMNS = {
    name: _cell_type(field.annotation)
    for name, field in Conditions.model_fields.items()
    if name not in (*_FINDINGS, "blockage", "vent_diameter_m", "closed")
}
_PEAK = {
    "bar": ("pressure_bar", float),
    "time_s": ("time_s", float),
    "form": ("form", str),
    "basis": ("basis", str),
    "confidence": ("confidence", float),
}
_TRANSDUCER = ("role", "p_max_bar", "p_max_is_lower_bound", "t_max_s", "impulse_bar_s", "distance_m")
_VIDEO = ("flame_at_vent_s", "length_max_m", "t_length_max_s", "width_max_m", "t_width_max_s")
FIXED_COLUMNS: dict[str, type] = {
    "file": str,
    **_FINDINGS,
    **CONDITION_COLUMNS,
    **{f"{peak}_{ending}": kind for peak in PEAK_NAMES for ending, (_, kind) in _PEAK.items()},
    "Pac_frequency_hz": float,
    "dpdt_1_bar_s": float,
    "dpdt_2_bar_s": float,
    "corrected": bool,
    "warnings": str,
    "report": str,
}
# These differ from rig to rig, so they come last, each kind together.
LATER_KINDS = ("arrival_", "speed_", "transducer_", "video_", LOG_PREFIX)


def condition_cells(conditions: Mapping[str, Any]) -> Row:
    """Several lengths, such as a box's sides, are written as a log has them: 4.6x4.6x3."""
    cells = {name: conditions.get(name) for name in CONDITION_COLUMNS}
    return {
        name: "x".join(f"{part:g}" for part in value) if isinstance(value, list | tuple) else value
        for name, value in cells.items()
    }


def table_row(entry: Entry) -> Row:
    line = entry.line()
    row = {"file": entry.name} | {name: line.get(name) for name in _FINDINGS}
    row |= _findings(line) | {"corrected": entry.corrected} if entry.error is None else {"outcome": "failed"}
    if report := entry.report_path:
        row["report"] = f"{report.parent.name}/{report.name}"
    row |= {LOG_PREFIX + heading: text for heading, text in entry.remarks.items()}
    return {cell_text(name): cell_text(value) for name, value in row.items() if value is not None and value != ""}


def _findings(line: Row) -> Row:
    row = condition_cells(line["conditions"]) | _doubt_about_cause(line)
    peaks = {name: peak for name, peak in line["peaks"].items() if peak}
    arrivals = {name: arrival for name, arrival in line["arrivals"].items() if arrival}
    for name, peak in peaks.items():
        row |= {f"{name}_{ending}": peak.get(key) for ending, (key, _) in _PEAK.items()}
    row["Pac_frequency_hz"] = peaks.get("Pac", {}).get("frequency_hz")
    row |= {f"dpdt_{number}_bar_s": rise["dpdt_bar_s"] for number, rise in enumerate(line["rates_of_rise"][:2], 1)}
    row["warnings"] = " | ".join(line["warnings"])
    for name, arrival in arrivals.items():
        row |= {f"arrival_{name}_s": arrival["time_s"], f"arrival_{name}_sigma_s": arrival["sigma_s"]}
    for speed in (*line["speeds_from_spark"], *line["flame_speeds"]):
        pair = f"speed_{speed['from']}_{speed['to']}"
        row |= {f"{pair}_m_s": speed["speed_m_s"], f"{pair}_sigma_m_s": speed["sigma_m_s"]}
    for name, reading in line.get("transducers", {}).items():
        row |= {f"transducer_{name}_{key}": reading.get(key) for key in _TRANSDUCER}
    return row | {f"video_{key}": (line.get("video") or {}).get(key) for key in _VIDEO}


def _doubt_about_cause(line: Row) -> Row:
    """`cause` stays a plain name, for programs. A person who reads an unsure one finds the question beside it."""
    cause, confidence = line["cause"], line.get("cause_confidence")
    if cause is None:
        return {}
    runner_up = next(iter(line.get("cause_alternatives") or ()), {})
    row = {
        "cause_is_sure": is_sure(confidence),
        "cause_runner_up": runner_up.get("name"),
        "cause_runner_up_confidence": runner_up.get("confidence"),
    }
    if not is_sure(confidence):
        row["cause_question"] = f"{cause} or {runner_up['name']}?" if runner_up else f"{cause}?"
        row["cause_settled_by"] = (line["peaks"].get(cause) or {}).get("settled_by")
    return row


def cell_text(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not value.isprintable() else value
