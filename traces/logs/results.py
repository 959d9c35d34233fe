"""A laboratory's past results, for an estimate to learn from: results.csv, or any table with the same columns."""

import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...rigs import Conditions, MeasuredTest, Rig, Setup, VentlabError, load_rig
from ...rigs.conditions import VENT_SIZES
from ...rigs.files import preset_names
from ..limits import MAX_LOG_BYTES, MAX_LOG_ROWS, read_bytes
from ..shot_file import MAGIC
from .columns import YES, Column, read_conditions
from .file_names import LoggedFiles
from .finding import Table, TableKind, find_tables, rows_of_tests, table_in

_FIELD_BY_HEADING = {
    "pmax": "p_max_bar",
    "pred": "p_max_bar",
    "pmaxislowerbound": "is_lower_bound",
    "outcome": "outcome",
    "simulated": "simulated",
}
_RESULTS = TableKind("p_max_bar", re.compile("max|red", re.IGNORECASE), partial(Column.headed, also=_FIELD_BY_HEADING))
_YES = YES - {"closed"}


@dataclass(frozen=True)
class PastResults:
    """The vented tests of a table. Iterating over it gives them."""

    tests: tuple[MeasuredTest, ...]
    warnings: tuple[str, ...] = ()  # one for each row that could not be read

    def __iter__(self) -> Iterator[MeasuredTest]:
        return iter(self.tests)


def read_results(path: str | os.PathLike[str], rig: Rig | None = None) -> PastResults:
    """Read the results.csv that `ventlab analyse` writes, or any table with columns for the conditions and p_max_bar.

    A row that names `rig`, a preset or a rig file takes its vessel from there. Closed and failed shots are passed over.
    """
    path = Path(path) / "results.csv" if os.path.isdir(path) else Path(path)  # noqa: PTH112 - as in load_rig
    tests, warnings, rigs = list[MeasuredTest](), list[str](), _Rigs(rig, path.parent)
    for table in _tables(path):
        for line, texts in rows_of_tests(table):
            try:
                tests += filter(None, [_test(table, texts, rigs)])
            except VentlabError as error:
                warnings.append(f"{path}, line {line}: {error}")
    if not tests:
        why = warnings[0].removeprefix(f"{path}, ") if warnings else "it needs a row for a vented shot that ignited."
        raise VentlabError(f"{path}: there is no test to learn from; {why}")
    return PastResults(tuple(tests), tuple(warnings))


def _tables(path: Path) -> list[Table]:
    data = read_bytes(path, MAX_LOG_BYTES)
    try:
        tables = _parquet_tables(data) if data.startswith(MAGIC) else find_tables(data, _RESULTS, strict=True)
        if not tables:
            raise VentlabError('no column is headed "p_max_bar". Give the results.csv that `ventlab analyse` writes.')
        if sum(len(table.rows) for table in tables) > MAX_LOG_ROWS:
            raise VentlabError(f"over the limit of {MAX_LOG_ROWS:,} rows. Keep those of the rig that you plan for.")
        for table in tables:
            counts = Counter(column.field for column in table.columns)
            read = [name for name in counts if name == "p_max_bar" or name in Conditions.model_fields]
            if twice := next((name for name in read if counts[name] > 1), None):
                both = " and ".join(f'"{column.heading}"' for column in table.columns if column.field == twice)
                raise VentlabError(f"the columns {both} mean the same. Keep one, and rename the other.")
    except VentlabError as error:
        raise VentlabError(f"{path}: {error}") from error
    return tables


def _parquet_tables(data: bytes) -> list[Table]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        names = [name for name in file.schema_arrow.names if _RESULTS.column(name).field]
        batch = next(file.iter_batches(MAX_LOG_ROWS + 1, columns=names), None)
        found = batch.to_pylist() if batch else []
    except (pa.ArrowException, OSError, ValueError) as error:
        raise VentlabError(f"the Parquet table cannot be read ({error}). Give results.csv instead.") from error
    rows = [names, *(["" if row[name] is None else str(row[name]) for name in names] for row in found)]
    return list(filter(None, [table_in(enumerate(rows, 1), _RESULTS, ".")]))


class _Rigs:
    def __init__(self, own: Rig | None, folder: Path) -> None:
        self._files = LoggedFiles(folder)
        self._by_name: dict[str, Rig | None] = {own.name: own} if own else {}

    def named(self, name: str) -> Rig | None:
        """None for a bare name that is not known here. The row's volume then stands for its vessel."""
        if name not in self._by_name:
            is_file, is_preset = name.lower().endswith(".toml"), name.lower() in preset_names()
            self._by_name[name] = (
                load_rig(self._files.find(name) if is_file else name) if is_file or is_preset else None
            )
        return self._by_name[name]


def _test(table: Table, texts: list[str], rigs: _Rigs) -> MeasuredTest | None:
    if any(texts[len(table.columns) :]):
        raise VentlabError("the row has more cells than the header. Put quotes round a cell that holds a comma.")
    pairs = zip(table.columns, texts, strict=False)
    cells = {column.field: (column, text) for column, text in pairs if column.field and not column.is_blank(text)}
    words = {name: text.lower() for name, (_, text) in cells.items()}
    if words.get("outcome") in ("closed", "no_ignition", "failed") or "p_max_bar" not in cells:
        return None
    # results.csv gives the vent and the mixture in two ways each.
    for name in [name for name in VENT_SIZES if name in cells][1:] + ["phi"] * ("percent" in cells):
        cells.pop(name, None)
    conditions = read_conditions(dict(cells.values()), table.decimal, from_workbook=table.from_workbook)
    if conditions.closed:
        return None
    needs = {"fuel": conditions.fuel, "percent": conditions.percent, "vent size, such as kv": cells.keys() & VENT_SIZES}
    if missing := [name for name, stated in needs.items() if not stated]:
        raise VentlabError(f"the row gives no {' and no '.join(missing)}. Add that to the table, or to the test log.")
    column, text = cells["p_max_bar"]
    if not column.unit and not text[-1].isalpha():
        raise VentlabError(f'the column "{column.heading}" has no unit. Head it "p_max_bar" or "p_max [kPa]".')
    rig = rigs.named(cells["rig"][1]) if "rig" in cells else None
    flags = {name: words.get(name) in _YES for name in ("is_lower_bound", "simulated")}
    return MeasuredTest(Setup(rig, conditions), column.number(text, table.decimal), **flags)
