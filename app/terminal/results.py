"""Results as the terminal shows them."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...analysis.report import confidence
from ...analysis.report.shot.verdicts import verdict
from ...analysis.report.wording import (
    NOTHING,
    in_unit,
    listed,
    milliseconds,
    number,
    pressure_number,
    pressure_unit,
    reworded,
    with_sigma,
)
from ...rigs import describe_conditions
from ...rigs.text import printable
from .output import say, show_table, tell

if TYPE_CHECKING:
    from ...analysis import Result
    from ...analysis.archive.batch import Batch
    from ...analysis.archive.processing import Entry

_LONGEST_LIST = 40  # rows: about one screen
_NAMED_ALIKE = 8


def show_result(result: "Result", report_path: Path | None = None) -> None:
    """One shot: its verdict, conditions, peaks, transducers, flame speeds and warnings, and where its report is."""
    unit, channels = pressure_unit(), [*result.transducers, *result.arrivals]
    say(f"{result.file}: {verdict(result)}" if result.file else verdict(result))
    if stated := describe_conditions(result.conditions):
        say(f"Conditions: {reworded('; '.join(stated.values()))}.")
    if result.dpdt_max_bar_s is not None:
        rate = pressure_number(result.dpdt_max_bar_s, result.dpdt_max_sigma_bar_s)
        say(f"The greatest rate of rise is {rate} {unit}/s.")
    show_table(("Peak", unit, "ms", "Confidence", "Evidence"), _peak_rows(result, channels))
    show_table(("Transducer", "Place", unit, "ms", f"Impulse ({unit} ms)"), _transducer_rows(result))
    show_table(("Probe", "Flame at (ms)", "Speed (m/s)"), _probe_rows(result))
    closing = [
        *_questions(result),
        *(f"Warning: {reworded(warning, channels)}" for warning in result.warnings),
        *(f"Note: {clock.sentence}" for clock in result.loggers),
        *(f"Note: {reworded(note, channels)}" for note in result.missing),
        *([f"Report: {report_path}"] if report_path else []),
    ]
    if closing:
        say("\n".join(["", *closing]))


def show_batch(batch: "Batch", page: Path | None) -> None:
    """A lone shot in full, or else a row each while they fit a screen; then where the files are."""
    entries, first = batch.entries, batch.entries[0]
    if len(entries) == 1 and first.error is None:
        show_result(first.result(), first.report_path)
    elif len(entries) > 1:
        if len(entries) <= _LONGEST_LIST:
            show_table(("File", "Outcome", pressure_unit(), "ms", "Cause", "Warnings"), list(map(_cells, entries)))
        failed, reused = sum(entry.error is not None for entry in entries), sum(entry.reused for entry in entries)
        counts = {"analysed": len(entries) - failed - reused, "unchanged": reused, "failed": failed}
        say(f"\n{len(entries)} shots: {', '.join(f'{count} {word}' for word, count in counts.items() if count)}.")
    if page:
        say(f"Campaign report: {page}")
    if any(entry.error is None for entry in entries):
        if batch.wanted.figures and len(entries) == 1:
            say(f"Figures: {first.slot.figures_folder}")
        elif batch.wanted.figures:
            say(f"Figures: {batch.out / 'campaign.figures'} and {first.slot.folder / '*.figures'}")
        say(f"Table: {batch.out / 'results.csv'}, also .parquet and .xlsx")
        if len(entries) > 1:
            say(f"Repeats: {batch.out / 'repeats.csv'}, also .docx and .tex")


def show_problems(batch: "Batch") -> None:
    """On standard error, and last, so that they are not scrolled away."""
    selection = batch.selection
    lines = _errors(batch.entries)
    if selection.unlogged:
        lines += [f"Not in {selection.log}, and so not analysed:", *(f"  {name}" for name in selection.unlogged)]
    for line in (*lines, *selection.notices):
        tell(printable(line))


def _errors(entries: Sequence["Entry"]) -> list[str]:
    """A flag that is missing fails every shot alike, and is said once."""
    alike: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.error is not None:
            alike[entry.error.split(": ", 1)[-1]].append(entry)
    lines = []
    for first, *others in alike.values():
        lines.append(f"Error: {first.error}")
        if others:
            names = [entry.name for entry in others[:_NAMED_ALIKE]]
            more = [f"{len(others) - len(names):,} more, which the table lists"] if len(others) > len(names) else []
            lines.append(f"  The same for {listed([*names, *more])}.")
    return lines


def _peak_rows(result: "Result", channels: Sequence[str]) -> list[tuple[str, ...]]:
    rows = []
    for name, peak in result.peaks.items():
        if peak:
            sure = confidence.name_confidence(result, name)
            label = confidence.asked(name, sure) + " (shoulder)" * (peak.form == "shoulder")
            how_sure = confidence.how_sure(peak) if sure is None else confidence.percent(sure)
            evidence = reworded(peak.evidence, channels) + _basis(peak.basis)
            rows.append((peak, label, how_sure, evidence))
    rows += [(peak, "(no name)", "", reworded(peak.explanation or "")) for peak in result.unnamed_peaks]
    return [
        (label, pressure_number(peak.pressure_bar), milliseconds(peak.time_s), how_sure, evidence)
        for peak, label, how_sure, evidence in sorted(rows, key=lambda row: row[0].time_s)
    ]


def _questions(result: "Result") -> list[str]:
    """Of the lesser peaks. The verdict asks about the cause."""
    unsure = {name: peak for name, peak in result.peaks.items() if peak and not confidence.is_sure(peak.confidence)}
    return [
        f"{confidence.asked(name, peak.confidence)} {doubt}"
        for name, peak in unsure.items()
        if name != result.cause and (doubt := confidence.doubt(peak))
    ]


def _transducer_rows(result: "Result") -> list[tuple[str, ...]]:
    return [
        (
            name,
            reading.role,
            ">" * reading.p_max_is_lower_bound + pressure_number(reading.p_max_bar),
            milliseconds(reading.t_max_s),
            number(reading.impulse_bar_s and 1e3 * in_unit(reading.impulse_bar_s)),
        )
        for name, reading in result.transducers.items()
    ]


def _probe_rows(result: "Result") -> list[tuple[str, str, str]]:
    speeds = {s.second: f"{with_sigma(s.speed_m_s, s.sigma_m_s, 3)} from {s.first}" for s in result.all_speeds}
    return [
        (name, with_sigma(1e3 * found.time_s, 1e3 * found.sigma_s, 4) + _basis(found.basis), speeds.get(name, NOTHING))
        for name, found in result.arrivals.items()
        if found
    ]


def _cells(entry: "Entry") -> tuple[str, ...]:
    if entry.error is not None:
        return (entry.name or "(no file)", "failed")
    result = entry.result()
    return (
        entry.name,
        result.outcome.replace("_", " ") + " (simulated)" * result.simulated,
        _maximum(result),
        milliseconds(result.t_max_s),
        confidence.cause_in_brief(result),
        str(len(result.warnings) or ""),
    )


def _maximum(result: "Result") -> str:
    if result.p_max_is_lower_bound:
        return f">{pressure_number(result.p_max_bar)}"
    return pressure_number(result.p_max_bar, result.p_max_sigma_bar)


def _basis(basis: str) -> str:
    return "" if basis == "measured" else f" ({basis})"
