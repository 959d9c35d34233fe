"""The tables beside a shot's chart. Each control hands one change to the page."""

from collections.abc import Awaitable, Callable
from functools import partial

from nicegui import ui

from ....analysis.report.shot.verdicts import CAUSES
from ....analysis.report.wording import NOTHING, milliseconds, number
from ....analysis.result.settings import PEAK_NAMES, PeakName
from ....rigs.text import printable
from ..state.review.charts import probe_colours
from ..state.review.findings_tables import Figure, arrival_rows, headline, peak_rows, typed_time_s
from ..state.review.shot_editor import Editing
from ..widgets import sentence
from .parts import button, heading_row, hinted, text

Change = Callable[[Callable[[], None]], Awaitable[None]]


def draw_headline(editing: Editing) -> None:
    for label, figure in headline(editing.result, editing.stored).items():
        with ui.element().classes("rv-figure"):
            text("dt", label)
            with ui.element("dd"):
                _figure(figure)


def draw_findings(editing: Editing, change: Change, choose: Callable[[str], object]) -> None:
    result = editing.result
    _notes("Warnings", result.warnings, "rv-warnings")
    if result.outcome == "vented":
        _peaks(editing, change)
    if result.arrivals or result.outcome == "vented":
        _arrivals(editing, change, choose)
    _notes("Not worked out", result.missing, "rv-muted")


def _notes(title: str, notes: list[str], classes: str) -> None:
    if notes:
        with ui.element().classes(f"rv-notes-list {classes}"):
            text("h2", title)
            for note in notes:
                text("p", sentence(note))


def _peaks(editing: Editing, change: Change) -> None:
    with ui.element("table").classes("rv-table rv-peaks"):
        heading_row(["Peak", ">bar", ">ms", "Basis", ""])
        for row in peak_rows(editing.result, editing.stored, editing.corrections):
            with ui.element("tr").classes("" if row.found else "rv-absent").props(f"data-name={row.name}"):
                with ui.element("th"):
                    if row.found:
                        rename = partial(editing.rename_peak, row.name)
                        _name_menu(row.name, editing, change, rename, partial(editing.set_peak, row.name, None))
                    else:
                        hinted(text("span", row.name, "rv-name"), sentence(CAUSES[row.name]))
                with ui.element("td").classes("rv-number"):
                    _figure(row.pressure)
                _time_box(row.name, row.time, change, partial(editing.set_peak, row.name))
                hinted(text("td", row.basis or "not found", "rv-by-hand" * row.corrected), row.evidence)
                _reset(row.name, row.corrected, partial(change, partial(editing.reset_peak, row.name)))
        for peak in editing.result.unnamed_peaks:
            with ui.element("tr"):
                with ui.element("th"):
                    _name_menu("?", editing, change, partial(editing.set_peak, time_s=peak.time_s))
                text("td", number(peak.pressure_bar), "rv-number")
                text("td", f"{1e3 * peak.time_s:.2f}", "rv-number rv-plain-time")
                text("td", "no name").props("colspan=2")


def _name_menu(
    name: str,
    editing: Editing,
    change: Change,
    rename: Callable[[PeakName], None],
    remove: Callable[[], None] | None = None,
) -> None:
    opener = text("button", name, "vl-button rv-name rv-menu").props("type=button")
    opener.props["aria-label"] = f"Rename {name}" if remove else "Name this peak"
    with opener, ui.menu().classes("rv-names-menu"):
        for new in PEAK_NAMES:
            if new != name:
                with ui.menu_item(on_click=partial(change, partial(rename, new))).props("dense"):
                    text("b", new)
                    with text("span", CAUSES[new]):
                        if holder := editing.result.peaks[new]:
                            text("small", f"takes the name from the peak at {milliseconds(holder.time_s)} ms")
        if remove:
            ui.menu_item(f"There is no {name} in this shot", partial(change, remove)).props("dense")


def _arrivals(editing: Editing, change: Change, choose: Callable[[str], object]) -> None:
    colours = probe_colours(editing.result)
    with ui.element("table").classes("rv-table rv-arrivals"):
        heading_row(["Probe", ">Arrival, ms", "", "Flame speed, m/s", ""])
        for row in arrival_rows(editing.result, editing.stored, editing.corrections):
            with ui.element("tr").classes("" if row.found else "rv-absent") as line:
                line.props["data-name"] = printable(row.probe)
                with ui.element("th"):
                    name = button(row.probe, partial(choose, row.probe), "rv-name", hint="Pick out this probe's trace")
                    name.style(f"border-left: 5px solid {colours.get(row.probe, 'transparent')}")
                    text("small", row.place)
                _time_box(row.probe, row.time, change, partial(editing.set_arrival, row.probe))
                with ui.element("td").classes("rv-sigma"):
                    text("small", "by hand" if row.corrected else row.sigma, "rv-by-hand" * row.corrected)
                with ui.element("td").classes("rv-speed"):
                    _figure(row.speed)
                _reset(row.probe, row.corrected, partial(change, partial(editing.reset_arrival, row.probe)))


def _time_box(name: str, time: Figure, change: Change, place: Callable[[float | None], None]) -> None:
    with ui.element("td").classes("rv-number"):
        box = ui.element("input").classes("rv-time").props("inputmode=decimal placeholder=none autocomplete=off")
        box.props.update({"value": time.now.replace(NOTHING, ""), "aria-label": printable(f"{name} time, ms")})
        box.on(
            "change",
            lambda event: change(lambda: place(typed_time_s(str(event.args)))),
            js_handler="e => emit(e.target.value)",
        )
        _was(time)


def _reset(name: str, corrected: bool, reset: Callable[[], object]) -> None:
    with ui.element("td").classes("rv-reset"):
        if corrected:
            made = button("Auto", reset, hint=f"Put {name} back to what the analysis finds")
            made.props["aria-label"] = printable(f"{name} back to automatic")


def _figure(figure: Figure) -> None:
    text("span", figure.now, "rv-now")
    _was(figure)


def _was(figure: Figure) -> None:
    if figure.was is not None:
        text("small", f"was {figure.was.replace(NOTHING, 'none')}", "rv-was")
