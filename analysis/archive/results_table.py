"""The results table: a row a shot, failed ones too. It is written without pandas, whose import takes too long."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic_core import from_json, to_json

from .processing import Entry
from .table_columns import FIXED_COLUMNS, LATER_KINDS, cell_text, table_row

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """Rows are kept as JSON text, which is far smaller than the objects it stands for."""

    lines: Sequence[bytes]
    columns: dict[str, type]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Table":
        lines, found = list[bytes](), dict[str, type]()
        for row in map(table_row, entries):
            lines.append(to_json(row))
            found |= {name: type(value) for name, value in row.items() if name not in FIXED_COLUMNS}
        order = [name for kind in LATER_KINDS for name in found if name.startswith(kind)]
        return cls(lines, FIXED_COLUMNS | {name: found[name] for name in order})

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


def _no_formula(value: Any) -> Any:
    """A spreadsheet runs a CSV cell that starts like a formula, even in quotes."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(_FORMULA_STARTS) + cell_text(value)
