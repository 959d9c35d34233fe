"""The results table: a row a shot, failed ones too. It is written without pandas, whose import takes too long."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from pydantic_core import from_json, to_json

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
_FIXED: dict[str, type] = {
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
_LATER_KINDS = ("arrival_", "speed_", "transducer_", "video_", LOG_PREFIX)
_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """Rows are kept as JSON text, which is far smaller than the objects it stands for."""

    lines: Sequence[bytes]
    columns: dict[str, type]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Table":
        lines, found = list[bytes](), dict[str, type]()
        for row in map(_row, entries):
            lines.append(to_json(row))
            found |= {name: type(value) for name, value in row.items() if name not in _FIXED}
        order = [name for kind in _LATER_KINDS for name in found if name.startswith(kind)]
        return cls(lines, _FIXED | {name: found[name] for name in order})

    def rows(self) -> Iterator[list[Any]]:
        return ([row.get(name) for name in self.columns] for row in map(from_json, self.lines))

    def as_csv(self) -> bytes:
        return csv_bytes(self.columns, self.rows())

    def as_arrow(self) -> Any:
        import pyarrow as pa
        from pyarrow import json as arrow_json

        # By way of JSON, since building an array from a list imports pandas.
        types = {str: pa.string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}
        schema = pa.schema([(name, types[kind]) for name, kind in self.columns.items()])
        lines = b"\n".join(self.lines)
        return arrow_json.read_json(
            pa.BufferReader(lines),
            arrow_json.ReadOptions(use_threads=False, block_size=len(lines) + 1),
            arrow_json.ParseOptions(explicit_schema=schema),
        )

    def as_parquet(self) -> bytes:
        import pyarrow.parquet as pq

        file = io.BytesIO()
        pq.write_table(self.as_arrow(), file)
        return file.getvalue()

    def as_xlsx(self) -> bytes:
        from xlsxwriter import Workbook

        file = io.BytesIO()
        with Workbook(file, {"in_memory": True}) as book:
            sheet, bold = book.add_worksheet("results"), book.add_format({"bold": True})
            for at, name in enumerate(self.columns):
                sheet.write_string(0, at, name, bold)
                sheet.set_column(at, at, 28 if name in ("file", "warnings", "report") else len(name) + 4)
            # The plain `write` would turn text into formulas and links.
            by_kind: dict[type, Callable[..., Any]] = {str: sheet.write_string, bool: sheet.write_boolean}
            writers = [by_kind.get(kind, sheet.write_number) for kind in self.columns.values()]
            for line, row in enumerate(self.rows(), 1):
                for at, value in enumerate(row):
                    if value is not None:
                        writers[at](line, at, value)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(self.lines), len(self.columns) - 1)
        return file.getvalue()


def csv_bytes(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> bytes:
    """Text is quoted and numbers are not, so that a reader can tell the label "007" from the number 7."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_no_formula, columns))
    writer.writerows(map(_no_formula, row) for row in rows)
    return file.getvalue().encode("utf-8")


def condition_cells(conditions: Mapping[str, Any]) -> Row:
    """Several lengths, such as a box's sides, are written as a log has them: 4.6x4.6x3."""
    cells = {name: conditions.get(name) for name in CONDITION_COLUMNS}
    return {
        name: "x".join(f"{part:g}" for part in value) if isinstance(value, list | tuple) else value
        for name, value in cells.items()
    }


def _row(entry: Entry) -> Row:
    line = entry.line()
    row = {"file": entry.name} | {name: line.get(name) for name in _FINDINGS}
    row |= _findings(line) | {"corrected": entry.corrected} if entry.error is None else {"outcome": "failed"}
    if report := entry.report_path:
        row["report"] = f"{report.parent.name}/{report.name}"
    row |= {LOG_PREFIX + heading: text for heading, text in entry.remarks.items()}
    return {_text(name): _text(value) for name, value in row.items() if value is not None and value != ""}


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


def _text(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not value.isprintable() else value


def _no_formula(value: Any) -> Any:
    """A spreadsheet runs a CSV cell that starts like a formula, even in quotes."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(_FORMULA_STARTS) + _text(value)
