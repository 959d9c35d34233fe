"""The tables beside a shot's chart. Each control hands one change to the page."""

from collections.abc import Awaitable, Callable
from functools import partial

from nicegui import ui

from ....analysis.report.shot.peak_table import PeakWords
from ....analysis.report.shot.transducers import TransducerRow
from ....analysis.report.shot.verdicts import CAUSES
from ....analysis.report.wording import NOTHING, milliseconds
from ....analysis.result.settings import PEAK_NAMES, PeakName
from ....rigs.text import printable
from ..state.review.findings_tables import ArrivalRow, PeakRow, Value
from ..state.review.shot_editor import ShotEditor
from ..state.review.shot_review import Findings, type_time
from ..widgets import sentence
from .parts import button, heading_row, hinted, text

Change = Callable[..., Awaitable[None]]  # takes a method of ShotEditor, and its arguments


def draw_headline(findings: Findings) -> None:
    for label, value in findings.headline.items():
        with ui.element().classes("rv-figure"):
            text("dt", label)
            with ui.element("dd"):
                _value(value)


def draw_findings(findings: Findings, change: Change, choose: Callable[[str], object]) -> None:
    _notes("Warnings", findings.warnings, "rv-warnings")
    if findings.peaks:
        _peaks(findings, change)
    if findings.arrivals:
        _arrivals(findings.arrivals, change, choose)
    if findings.transducers:
        _transducers(findings.transducers)
    if findings.peak_words:
        _reasons(findings.peak_words)
    _notes("What more could be found", findings.missing, "rv-muted")


def _notes(title: str, notes: list[str], classes: str) -> None:
    if notes:
        with ui.element().classes(f"rv-notes-list {classes}"):
            text("h2", title)
            for note in notes:
                text("p", sentence(note))


def _peaks(findings: Findings, change: Change) -> None:
    with ui.element("table").classes("rv-table rv-peaks"):
        heading_row(["Peak", f">{findings.unit}", ">ms", "Confidence", ""])
        for row in findings.peaks:
            with ui.element("tr").classes("" if row.found else "rv-absent").props(f"data-name={row.name}"):
                with ui.element("th"):
                    if row.found:
                        _name_menu(row.found, findings.peaks, change)
                    else:
                        hinted(text("span", row.name, "rv-name"), sentence(CAUSES[row.name]))
                with ui.element("td").classes("rv-number"):
                    _value(row.pressure)
                _time_box(row.name, row.time, partial(change, type_time, ShotEditor.set_peak, row.name))
                _confidence(row)
                _reset(row.name, row.corrected, partial(change, ShotEditor.reset_peak, row.name))
        for peak in (peak for peak in findings.peak_words if peak.name is None):
            with ui.element("tr"):
                with ui.element("th"):
                    _name_menu(peak, findings.peaks, change)
                text("td", peak.pressure, "rv-number")
                text("td", f"{1e3 * peak.time_s:.2f}", "rv-number rv-plain-time")
                hinted(text("td", peak.cause), peak.evidence).props("colspan=2")


def _confidence(row: PeakRow) -> None:
    if (peak := row.found) is None:
        text("td", "removed by hand" if row.corrected else "not found", "rv-by-hand" * row.corrected)
        return
    with hinted(text("td", ""), f"{peak.evidence} {peak.doubt}".strip()):
        text("span", peak.confidence, "rv-by-hand" * row.corrected).props["data-heed"] = not peak.is_sure
        text("small", " " + ", ".join(peak.tags))


def _name_menu(peak: PeakWords, rows: list[PeakRow], change: Change) -> None:
    def give(new: PeakName) -> Awaitable[None]:
        if peak.name:
            return change(ShotEditor.rename_peak, peak.name, new)
        return change(ShotEditor.set_peak, new, peak.time_s)

    holders = {row.name: row.found for row in rows}
    opener = text("button", peak.label, "vl-button rv-name rv-menu").props("type=button")
    opener.props["aria-label"] = f"Rename {peak.name}" if peak.name else "Name this peak"
    with opener, ui.menu().classes("rv-names-menu"):
        for new in PEAK_NAMES:
            if new != peak.name:
                with ui.menu_item(on_click=partial(give, new)).props("dense"):
                    text("b", new)
                    with text("span", CAUSES[new]):
                        if holder := holders[new]:
                            text("small", f"takes the name from the peak at {milliseconds(holder.time_s)} ms")
        if peak.name:
            remove = partial(change, ShotEditor.set_peak, peak.name, None)
            ui.menu_item(f"There is no {peak.name} in this shot", remove).props("dense")


def _reasons(peaks: list[PeakWords]) -> None:
    with ui.element("details").classes("rv-reasons").props("open"):
        text("summary", "The evidence")
        for peak in peaks:
            with ui.element("p"):
                text("b", peak.label if peak.name else f"At {milliseconds(peak.time_s)} ms, {peak.cause}.")
                against = peak.against and f"Against it: {peak.against}"
                text("span", " ".join(filter(None, [peak.evidence, against, peak.doubt])))


def _arrivals(rows: list[ArrivalRow], change: Change, choose: Callable[[str], object]) -> None:
    with ui.element("table").classes("rv-table rv-arrivals"):
        heading_row(["Probe", ">Arrival, ms", "", "Flame speed, m/s", ""])
        for row in rows:
            with ui.element("tr").classes("" if row.found else "rv-absent") as line:
                line.props["data-name"] = printable(row.probe)
                with ui.element("th"):
                    name = button(row.probe, partial(choose, row.probe), "rv-name", hint="Pick out this probe's trace")
                    name.style(f"border-left: 5px solid {row.colour}")
                    text("small", row.place)
                _time_box(row.probe, row.time, partial(change, type_time, ShotEditor.set_arrival, row.probe))
                with ui.element("td").classes("rv-sigma"):
                    text("small", "by hand" if row.corrected else row.sigma, "rv-by-hand" * row.corrected)
                with ui.element("td").classes("rv-speed"):
                    _value(row.speed)
                _reset(row.probe, row.corrected, partial(change, ShotEditor.reset_arrival, row.probe))


def _transducers(rows: list[TransducerRow]) -> None:
    with ui.element("table").classes("rv-table rv-transducers"):
        heading_row(["Transducer", ">Maximum", ">at, ms", ">Impulse"])
        for row in rows:
            with ui.element("tr"):
                with hinted(text("th", row.name), row.place):
                    text("small", row.place.removesuffix(" from the vent"))
                for value in (row.p_max, row.t_max_ms, row.impulse):
                    text("td", value, "rv-number")


def _time_box(name: str, time: Value, take: Callable[[str], Awaitable[None]]) -> None:
    with ui.element("td").classes("rv-number"):
        box = ui.element("input").classes("rv-time").props("inputmode=decimal placeholder=none autocomplete=off")
        box.props.update({"value": time.now.replace(NOTHING, ""), "aria-label": printable(f"{name} time, ms")})
        box.on("change", lambda event: take(str(event.args)), js_handler="e => emit(e.target.value)")
        _was(time)


def _reset(name: str, corrected: bool, reset: Callable[[], object]) -> None:
    with ui.element("td").classes("rv-reset"):
        if corrected:
            made = button("Auto", reset, hint=f"Put {name} back to what the analysis finds")
            made.props["aria-label"] = printable(f"{name} back to automatic")


def _value(value: Value) -> None:
    text("span", value.now, "rv-now")
    _was(value)


def _was(value: Value) -> None:
    if value.was is not None:
        text("small", f"was {value.was.replace(NOTHING, 'none')}", "rv-was")
