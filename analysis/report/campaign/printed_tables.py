"""The table of repeats as a paper prints it, in the chosen unit and with the chosen labels."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...archive.grouping_columns import LOG_PREFIX
from ...campaign import closed_vessel
from ...campaign.closed_vessel import ClosedSummary, closed_summary
from ...campaign.repeats import Repeats
from ...result.settings import PEAK_NAMES
from ..wording import NOTHING, in_unit, number, peak_label, pressure_number, pressure_unit
from . import labels, words

_MOST_COLUMNS = 8  # more do not fit a page in readable type, so the peaks get a table of their own
VENTED_NOTE = (
    "Values are the mean ± the sample standard deviation of n repeats. A number in brackets says how many repeats "
    "have that peak. A question mark means that the name is unsure."
)
CLOSED_NOTE = (
    "The rules are those of EN 15967:2022 for evaluating and reporting, and no conformance is claimed. A result is the "
    "highest value of its tests. Pmax is an overpressure. The rate of rise is rounded up, and KG is that rate times "
    "the cube root of the volume. Scatter is the range over the mean, for the pressure and then for the rate. "
    f"A mixture needs {closed_vessel.TESTS_NEEDED} tests, or {closed_vessel.TESTS_NEEDED_IF_ALIKE} if they scatter by "
    f"at most {100 * closed_vessel.MOST_PRESSURE_SCATTER:.0f} % and {100 * closed_vessel.MOST_RATE_SCATTER:.0f} %."
)


class Column(NamedTuple):
    heading: str
    cells: list[str]
    is_number: bool = True


class PrintedTable(NamedTuple):
    caption: str
    columns: list[Column]
    note: str

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def repeats_tables(groups: Sequence[Repeats], by: Sequence[str] = ()) -> list[PrintedTable]:
    """For the vented groups and for the closed, as far as there are any."""
    vented, closed = ([group for group in groups if group.case.closed == wanted] for wanted in (False, True))
    tables = []
    if vented:
        table = _table("Vented explosions", vented, by, maximum_columns(vented), VENTED_NOTE)
        peaks = peak_columns(vented)
        if not peaks or len(table.columns) + len(peaks) <= _MOST_COLUMNS:
            tables.append(table._replace(columns=[*table.columns, *peaks]))
        else:
            numbers = Column("Group", [str(at) for at, _ in enumerate(vented, 1)])
            tables.append(table._replace(columns=[numbers, *table.columns]))
            tables.append(table._replace(caption="The named peaks of the same groups.", columns=[numbers, *peaks]))
    if closed:
        tables.append(_table("Closed-vessel explosions", closed, by, closed_columns(closed), CLOSED_NOTE))
    return tables


def _table(title: str, groups: Sequence[Repeats], by: Sequence[str], found: list[Column], note: str) -> PrintedTable:
    said = labels.Labels(group.case for group in groups)
    shared = [*said.shared, *["simulated"] * all(group.case.simulated for group in groups)]
    caption = f"{title}: {', '.join(shared)}." if shared else f"{title}."
    return PrintedTable(caption, [*_condition_columns(groups, said, by), *found], note)


def _condition_columns(groups: Sequence[Repeats], said: labels.Labels, by: Sequence[str]) -> list[Column]:
    columns = []
    if not all(group.case.is_known for group in groups):
        columns.append(Column("Shot", ["" if g.case.is_known else g.typical.name for g in groups], is_number=False))
    for name in dict.fromkeys([*said.varied, *by]):
        is_text = name.startswith(LOG_PREFIX) or any(isinstance(group.case.value(name), str) for group in groups)
        columns.append(Column(labels.heading(name), [labels.cell(group.case, name) for group in groups], not is_text))
    if said.is_partly_simulated:
        columns.append(Column("Source", ["simulated" if g.case.simulated else "measured" for g in groups], False))
    return columns


def maximum_columns(groups: Sequence[Repeats]) -> list[Column]:
    return [
        Column("n", [str(group.n) for group in groups]),
        Column(f"Maximum ({pressure_unit()})", [_maximum(group) for group in groups]),
        Column("Cause", [words.causes(group) for group in groups], is_number=False),
    ]


def peak_columns(groups: Sequence[Repeats]) -> list[Column]:
    return [
        Column(f"{peak_label(peak)} ({pressure_unit()})", [words.peak_height(group, peak) for group in groups])
        for peak in PEAK_NAMES
        if any(group.heights(peak) for group in groups)
    ]


def _maximum(group: Repeats) -> str:
    bounds_bar = [shot.p_max_bar for shot in group.lower_bounds if shot.p_max_bar]
    if group.p_max_bar or not bounds_bar:
        return words.mean_and_sd(group.p_max_bar)
    return f"≥ {pressure_number(max(bounds_bar))}"


def closed_columns(groups: Sequence[Repeats]) -> list[Column]:
    summaries, unit = [closed_summary(group) for group in groups], pressure_unit()

    def each(cell: Callable[[ClosedSummary], str], *, is_bound: bool = True) -> list[str]:
        return ["≥ " * (is_bound and one.is_lower_bound) + cell(one) if one else NOTHING for one in summaries]

    return [
        Column("n", [str(group.n) for group in groups]),
        Column(f"Pmax ({unit})", each(lambda one: pressure_number(one.p_max_bar))),
        Column(f"Range ({unit})", [words.lowest_to_highest(group.p_max_bar) for group in groups]),
        Column(f"(dP/dt)max ({unit}/s)", each(lambda one: _rounded_rate(one.dpdt_bar_s))),
        Column(f"Range ({unit}/s)", [words.lowest_to_highest(group.mean_of("dpdt_bar_s")) for group in groups]),
        Column(f"KG ({unit} m/s)", each(lambda one: pressure_number(one.kg_bar_m_s))),
        Column("Scatter", each(words.scatter, is_bound=False)),
        Column("Enough tests", each(words.enough_tests, is_bound=False), is_number=False),
    ]


def _rounded_rate(dpdt_bar_s: float | None) -> str:
    """It is rounded already, so zeros after its point would claim too much."""
    text = number(dpdt_bar_s and in_unit(dpdt_bar_s))
    return text.rstrip("0").removesuffix(".") if "." in text else text
