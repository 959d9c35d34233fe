"""Predictions, vent sizes, model curves and fits, for a person to read."""

import shutil
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import typer

from .output import print_table

if TYPE_CHECKING:
    from ...physics import Assumptions, Estimate, Fit, ModelCurve, Prediction, VentSize
    from ...rigs import Setup

_MOST_REPEATS, _SHORT_NOTE = 5, 30  # methods, and characters


def show_case(setup: "Setup", assumptions: "Assumptions", *, vent: bool = True, mixture: bool = True) -> None:
    from ...physics.case import case_of
    from ...rigs import describe_conditions

    case = case_of(setup, assumptions)
    vessel, gas = case.vessel, case.gas
    shape = f"{vessel.shape}, L/D {vessel.length_over_diameter:.3g}" if setup.rig or setup.conditions.box_m else "cube"
    described = describe_conditions(setup.conditions)
    parts = [described["Mixture"], f"{vessel.volume_m3:.4g} m³ {shape}"]
    if setup.conditions.closed:
        parts.append("closed")
    else:
        parts += [f"vent {setup.vent_area_m2:.4g} m², Kv {setup.kv:.3g}"] if vent else []
        parts.append(f"cover opens at {case.pstat_bar:g} bar" if case.pstat_bar else "no cover")
    parts += [described[heading] for heading in ("Ignition", "Duct", "Obstacles") if heading in described]
    _say("; ".join(parts))
    if mixture:
        _say(
            f"Su {gas.su_m_s:.3g} m/s, expansion ratio {gas.expansion_ratio:.3g}, adiabatic Pmax "
            f"{gas.p_max_bar:.3g} bar; {gas.initial_pressure_bar:.4g} bar, {gas.initial_temperature_k:.0f} K"
        )
    typer.echo()


def show_predictions(predictions: Sequence["Prediction"], silences: dict[str, str]) -> None:
    rows = [(found, [_figures(found.p_red_bar)]) for found in predictions]
    _show_methods(["Pred, bar"], rows, silences)


def show_estimate(found: "Estimate", *, after_table: bool) -> None:
    if after_table:
        typer.echo()
    low, likeliest, high = (f"{float(f'{bar:.2g}'):g}" for bar in (found.low_bar, found.p_red_bar, found.high_bar))
    _say(f"The estimate is {likeliest} bar. About 90 % of tests fall between {low} and {high} bar.")
    _show_notes(found.notes)


def show_sizes(sizes: Sequence["VentSize"], silences: dict[str, str]) -> None:
    rows = [(found, [_figures(found.vent_area_m2), _figures(found.kv)]) for found in sizes]
    _show_methods(["Vent, m²", "Kv"], rows, silences)


def show_curve(curve: "ModelCurve") -> None:
    from ...physics.fitting.record import in_words
    from ...physics.models.curve import SOURCES

    values = {
        "highest pressure, bar": curve.p_max_bar,
        "at, s": curve.t_max_s,
        "steepest rise, bar/s": curve.dpdt_max_bar_s,
        "cover opens, s": curve.vent_opens_s,
        "flame at the vent, s": curve.flame_at_vent_s,
        "external explosion, bar": curve.external_p_max_bar,
        "external explosion ends, s": curve.external_end_s,
        "all burnt, s": curve.burnt_out_s,
    }
    rows = [(name, _figures(value)) for name, value in values.items() if value is not None]
    print_table([SOURCES[curve.model], ""], rows)
    typer.echo()
    _say("With " + ", ".join(in_words(name, value) for name, value in curve.constants.items()))
    _show_notes(curve.notes)


def show_fit(name: str, fit: "Fit") -> None:
    from ...physics.fitting.record import LABELS, to_one_place

    settled = all(constant.determined for constant in fit.constants.values())
    verdict = "Good fit" if settled else "It fits, but does not settle every constant" if fit.good else "POOR FIT"
    _say(f"{name}: {fit.outcome}, fitted with {fit.model}. {verdict}.")
    _say(f"Peak {fit.p_max_bar:.3g} bar, model {fit.model_p_max_bar:.3g} bar; misfit {100 * fit.misfit:.1f} % rms")
    typer.echo()
    rows = [
        (
            ", ".join(filter(None, LABELS[constant])),
            *((_figures(found.value), "unknown") if found.sigma is None else to_one_place(found.value, found.sigma)),
            "" if found.determined else "not determined",
        )
        for constant, found in fit.constants.items()
    ]
    print_table(["Constant", "Value", "± 1σ", ""], rows)
    typer.echo()
    _show_notes([*fit.notes, "σ leaves out the model's error and the transducer's"])


def _show_methods(
    headers: list[str], rows: Sequence[tuple["Prediction | VentSize", list[str]]], silences: dict[str, str]
) -> None:
    for in_range, heading in ((True, "In range"), (False, "OUT OF RANGE")):
        group = [(one, values) for one, values in rows if one.in_range == in_range]
        repeated = Counter(note for one, _ in group for note in one.notes)
        # A long note that many methods share is printed once, under the table.
        shared = [note for note, count in repeated.items() if count > _MOST_REPEATS and len(note) > _SHORT_NOTE]
        marks = {note: f"[{number}]" for number, note in enumerate(shared, 1)}
        cells = [[one.method, *values, "; ".join(marks.get(n, n) for n in one.notes)] for one, values in group]
        if cells:
            print_table([heading, *headers, "Notes"], cells)
            for note, mark in marks.items():
                _say(f"{mark} {note}")
        elif in_range:
            typer.echo("No method is within its range.")
        typer.echo()
    if silences:
        typer.echo("No answer from:")
        _show_notes(f"{method} {reason}" for method, reason in silences.items())
        typer.echo()
    _say("For comparing methods. ventlab claims conformance to no standard.")


def _figures(value: float) -> str:
    """Three significant figures, with no exponent for a large number."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:#.3g}"


def _show_notes(notes: Iterable[str]) -> None:
    for text in notes:
        _say(f"- {text}")


def _say(text: str) -> None:
    width = shutil.get_terminal_size().columns
    typer.echo(textwrap.fill(text, width, subsequent_indent="  "))
