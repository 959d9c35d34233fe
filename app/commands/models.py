"""`ventlab predict`, `size`, `model` and `fit`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..flags.assumptions import correlation_flags, initial_state_flags, model_flags
from ..flags.common import Json, NoReport, condition_flags
from ..flags.reading import reading_flags
from ..terminal import model_tables
from ..terminal.output import FAILED, WRONG_CALL, errors_exit, print_json, stop, tell

if TYPE_CHECKING:
    from ...physics import Assumptions, Fit, ModelCurve
    from ...rigs import Conditions, MeasuredTest, Setup

commands = typer.Typer()

_MOST_WARNINGS = 5


@commands.command()
@correlation_flags
@initial_state_flags
@condition_flags
def predict(
    setup: "Setup",
    initial: "Conditions",
    assumptions: "Assumptions",
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="Use only this method, such as estimate or en14994.")
    ] = None,
    learn_from: Annotated[
        Path | None,
        typer.Option(metavar="RESULTS", help="Your own results.csv. It corrects the estimate near your own tests."),
    ] = None,
    json: Json = False,
) -> None:
    """Predict the reduced pressure by each method.

    It also gives one estimate with a 90 % interval. That is for planning tests, not for sizing a real vent.
    With --volume and no rig, the vessel is a cube. Pressures are in bar above the initial pressure.
    """
    from ...physics.estimation.estimate import NAME as ESTIMATE
    from ...physics.estimation.estimate import estimate, with_unused
    from ...physics.prediction import predictions_and_silences

    wanted = method and method.lower()
    if learn_from and wanted not in (None, ESTIMATE):
        stop(
            f"only the estimate learns from results, and {method} does not. Drop --method or --learn-from.", WRONG_CALL
        )
    with errors_exit(WRONG_CALL):
        setup = _with_percent(_from(setup, initial))
        predictions, silences = ([], {}) if wanted == ESTIMATE else predictions_and_silences(setup, assumptions, method)
        estimates = []
        if wanted in (None, ESTIMATE):
            estimates.append(with_unused(estimate(setup, _past_tests(learn_from, setup)), assumptions))
    if learn_from and not estimates[0].learnt_from:
        tell(f"Warning: nothing was learnt from {learn_from}. The estimate's notes say why.")
    if json:
        for prediction in (*predictions, *estimates):
            print_json(asdict(prediction))
        return
    model_tables.show_case(setup, assumptions)
    if wanted != ESTIMATE:
        model_tables.show_predictions(predictions, silences)
    for found in estimates:
        model_tables.show_estimate(found, after_table=bool(predictions))


@commands.command()
@correlation_flags
@initial_state_flags
@condition_flags
def size(
    setup: "Setup",
    initial: "Conditions",
    assumptions: "Assumptions",
    p_red_bar: Annotated[float, typer.Option("--pred", metavar="BAR", help="The highest pressure to allow.")],
    method: Annotated[str | None, typer.Option(metavar="NAME", help="Use only this method, such as en14994.")] = None,
    json: Json = False,
) -> None:
    """Size a vent for a reduced pressure by each method.

    With --volume and no rig, the vessel is a cube. Pressures are in bar above the initial pressure.
    """
    from ...physics.prediction import sizes_and_silences

    with errors_exit(WRONG_CALL):
        setup = _with_percent(_from(setup, initial))
        sizes, silences = sizes_and_silences(setup, p_red_bar, assumptions, method)
    if setup.vent_area_m2:
        tell("The vent size that you gave is not used. `ventlab predict` gives its pressure.")
    if json:
        for found in sizes:
            print_json(asdict(found))
        return
    model_tables.show_case(setup, assumptions, vent=False)
    model_tables.show_sizes(sizes, silences)


@commands.command()
@model_flags
@initial_state_flags
@condition_flags
def model(
    setup: "Setup",
    initial: "Conditions",
    assumptions: "Assumptions",
    name: Annotated[str, typer.Argument(metavar="NAME", help="The model: boeck, molkov or munday.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write NAME.csv and NAME.png here.")] = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Work out pressure against time with a published model."""
    from ... import physics
    from ...traces.safe_write import write_whole

    setup = _from(setup, initial)
    with errors_exit(WRONG_CALL):
        curve = physics.model(name, setup, assumptions)
    table = out / f"{curve.model}.csv" if out else None
    with errors_exit(FAILED):
        if table:
            write_whole(table, curve.to_csv().encode("utf-8"), replace=True, sync=False)
        plot = _write_plot(curve, None if no_report else out, curve.model)
    if json:
        print_json(curve.to_dict() | {"curve": table and str(table), "plot": plot})
        return
    model_tables.show_case(setup, assumptions, mixture=False)
    model_tables.show_curve(curve)
    written = " and ".join(str(path) for path in (table, plot) if path)
    typer.echo(f"\nWrote {written}" if written else "\nAdd --out DIR for the curve and its plot.")


@commands.command()
@model_flags
@reading_flags
@initial_state_flags
@condition_flags
def fit(
    setup: "Setup",
    initial: "Conditions",
    reading: dict[str, Any],
    assumptions: "Assumptions",
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="One shot. If it has a file for each channel, give them all."),
    ],
    name: Annotated[
        str | None, typer.Option("--model", metavar="NAME", help="The model: boeck, molkov or munday.")
    ] = None,
    until_s: Annotated[float | None, typer.Option("--until", metavar="S", help="Fit only up to this time.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a plot of the fit over the shot here.")] = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Fit a model's constants to a shot.

    A closed shot gives the burning velocity and Munday's b and β. A vented one gives the turbulence factor and the
    discharge coefficient, and β if it passes about 0.3 bar. A constant that you state is held, and the others are
    fitted. The model is munday if closed and molkov if vented, unless you name another.
    """
    from ...analysis import analyse
    from ...analysis.fitting import fit_shot
    from ...physics.models.curve import model_name
    from ...rigs import VentlabError
    from ...traces import load_shot

    with errors_exit(WRONG_CALL):
        name = name and model_name(name)
    file = files[0]
    try:
        shot = load_shot(files, rig=setup.rig, conditions=_from(setup, initial).conditions, **reading)
        found = fit_shot(analyse(shot), assumptions, model=name, until_s=until_s)
        plot = _write_plot(found, None if no_report else out, f"{file.stem}-fit")
    except VentlabError as error:
        if json:
            print_json({"file": str(file), "error": str(error)})
        several = " Several files are read as one shot's channels: fit one shot at a time." * (len(files) > 1)
        stop((str(error) if file.name in str(error) else f"{file}: {error}") + several, FAILED)
    if json:
        print_json({"file": str(file)} | found.to_dict() | {"plot": plot})
        return
    model_tables.show_fit(str(file), found)
    typer.echo(f"\nWrote {plot}" if plot else "\nAdd --out DIR for the overlay.")


def _from(setup: "Setup", initial: "Conditions") -> "Setup":
    return replace(setup, conditions=setup.conditions.overridden_by(initial))


def _past_tests(path: Path | None, setup: "Setup") -> tuple["MeasuredTest", ...]:
    if path is None:
        return ()
    from ...traces import read_results

    results = read_results(path, setup.rig)
    for warning in results.warnings[:_MOST_WARNINGS]:
        tell(f"Warning: {warning} The row is left out.")
    if (more := len(results.warnings) - _MOST_WARNINGS) > 0:
        tell(f"Warning: {more} more rows are left out.")
    return results.tests


def _with_percent(setup: "Setup") -> "Setup":
    from ...physics.case import at_most_reactive

    completed = at_most_reactive(setup)
    if completed is not setup:
        tell(f"No --percent: taking {completed.conditions.percent:g} %, the fuel's most reactive mixture.")
    return completed


def _write_plot(subject: "ModelCurve | Fit", folder: Path | None, stem: str) -> str | None:
    if folder is None:
        return None
    from ...physics.plots import png
    from ...traces.safe_write import write_whole

    path = folder / f"{stem}.png"
    write_whole(path, png(subject.plot()), replace=True, sync=False)
    return str(path)
