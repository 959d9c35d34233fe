"""The results table: a row a shot, failed ones too. It is written without pandas, whose import takes too long."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_core import from_json, to_json

from ...rigs.text import printable
from ..result.settings import PEAK_NAMES
from .processing import Entry

Row = dict[str, Any]

_FINDINGS = {
    "outcome": str,
    "error": str,
    "simulated": bool,
    "p_max_bar": float,
    "p_max_is_lower_bound": bool,
    "t_max_s": float,
    "cause": str,
    "dpdt_max_bar_s": float,
    "kg_bar_m_s": float,
    "impulse_bar_s": float,
    "rig": str,
    "volume_m3": float,
    "kv": float,
    "vent_area_m2": float,
}
_CONDITIONS = {
    "fuel": str,
    "percent": float,
    "ignition": str,
    "pstat_bar": float,
    "vent_count": int,
    "vent_shape": str,
    "vent_position": str,
    "initial_pressure_bar": float,
    "initial_temperature_k": float,
}
_PEAK = {"bar": ("pressure_bar", float), "time_s": ("time_s", float), "form": ("form", str), "basis": ("basis", str)}
_FIXED: dict[str, type] = {
    "file": str,
    **_FINDINGS,
    **_CONDITIONS,
    **{f"{peak}_{ending}": kind for peak in PEAK_NAMES for ending, (_, kind) in _PEAK.items()},
    "Pac_frequency_hz": float,
    "dpdt_1_bar_s": float,
    "dpdt_2_bar_s": float,
    "corrected": bool,
    "warnings": str,
    "report": str,
}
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
        # Probes and the log's own columns differ from rig to rig, so they come last, each kind together.
        order = sorted(found, key=lambda name: (name.startswith("log_"), name.startswith("speed_")))
        return cls(lines, _FIXED | {name: found[name] for name in order})

    def rows(self) -> Iterator[list[Any]]:
        return ([row.get(name) for name in self.columns] for row in map(from_json, self.lines))

    def as_csv(self) -> bytes:
        file = io.StringIO()
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(map(_no_formula, self.columns))
        writer.writerows(map(_no_formula, row) for row in self.rows())
        return file.getvalue().encode("utf-8")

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


def _row(entry: Entry) -> Row:
    line = entry.line()
    row = {"file": entry.name} | {name: line.get(name) for name in _FINDINGS}
    row |= _findings(line) | {"corrected": entry.corrected} if entry.error is None else {"outcome": "failed"}
    if report := entry.report_path:
        row["report"] = f"{report.parent.name}/{report.name}"
    row |= {f"log_{heading}": text for heading, text in entry.remarks.items()}
    return {_text(name): _text(value) for name, value in row.items() if value is not None and value != ""}


def _findings(line: Row) -> Row:
    row = {name: line["conditions"].get(name) for name in _CONDITIONS}
    peaks = {name: peak for name, peak in line["peaks"].items() if peak}
    arrivals = {name: arrival for name, arrival in line["arrivals"].items() if arrival}
    for name, peak in peaks.items():
        row |= {f"{name}_{ending}": peak[key] for ending, (key, _) in _PEAK.items()}
    row["Pac_frequency_hz"] = peaks.get("Pac", {}).get("frequency_hz")
    row |= {f"dpdt_{number}_bar_s": rise["dpdt_bar_s"] for number, rise in enumerate(line["rates_of_rise"][:2], 1)}
    row["warnings"] = " | ".join(line["warnings"])
    for name, arrival in arrivals.items():
        row |= {f"arrival_{name}_s": arrival["time_s"], f"arrival_{name}_sigma_s": arrival["sigma_s"]}
    for speed in (*line["speeds_from_spark"], *line["flame_speeds"]):
        pair = f"speed_{speed['from']}_{speed['to']}"
        row |= {f"{pair}_m_s": speed["speed_m_s"], f"{pair}_sigma_m_s": speed["sigma_m_s"]}
    return row


def _text(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not value.isprintable() else value


def _no_formula(value: Any) -> Any:
    """A spreadsheet runs a CSV cell that starts like a formula, even in quotes."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value
