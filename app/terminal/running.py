"""`ventlab run`: the dry run, and the sequence with each shot analysed as soon as it is saved."""

import contextlib
from collections import Counter
from collections.abc import Generator
from dataclasses import asdict, dataclass
from pathlib import Path

import typer

from ...acquisition import Plan, control
from ...acquisition.firing.status import Outcome
from ...acquisition.plans.dry_run import Review
from ...acquisition.plans.plan import describe_vent
from ...rigs import VentlabError, describe_conditions
from ...rigs.wording import describe_fuel
from .interrupts import on_interrupt
from .keyboard import Keyboard
from .output import print_json, print_table, tell
from .session import Session

_MOST_IN_A_LINE = 20  # findings; standard error has them all


@dataclass(frozen=True)
class RunOptions:
    operator: str
    simulate: bool
    faults: list[str]
    unattended: bool
    report: bool


def show_dry_run(plan: Plan, review: Review, *, as_json: bool) -> bool:
    """Returns whether the plan can be run."""
    (_print_tests if as_json else _print_matrix)(plan, review)
    _warn(review)
    for problem in review.problems:
        tell(f"Error: {problem}")
    tell("The plan cannot be run as it stands." if review.problems else "The plan can be run. Nothing was fired.")
    return not review.problems


def run_plan(plan: Plan, review: Review, out: Path, options: RunOptions, *, as_json: bool) -> bool:
    """Returns whether every test was fired, kept and analysed."""
    _warn(review)
    if review.problems:
        raise VentlabError("\n  ".join(review.problems))
    analysed: list[bool] = []

    def on_outcome(outcome: Outcome) -> None:
        if as_json:
            print_json(outcome.to_dict())
        if outcome.file and outcome.fired:
            analysed.append(_analyse(outcome.file, report=options.report, show=not as_json))

    keyboard = None if options.unattended else Keyboard()
    session = Session(keyboard, on_outcome)
    rig = control(
        plan,
        out,
        operator=options.operator,
        simulate=options.simulate,
        faults=options.faults,
        unattended=options.unattended,
        forecasts=review.forecasts,
    )
    with on_interrupt(session.abort), rig as controller:
        if not (options.simulate or (keyboard and keyboard.is_terminal)):
            raise VentlabError("a real rig is fired by a person at a terminal, never by piped input. Try --simulate.")
        kind = "SIMULATED rig" if options.simulate else "Rig"
        tell(f"{kind} {plan.rig.name}. Operator: {options.operator}. Shots go to {out}")
        return session.run(controller) and all(analysed)


@contextlib.contextmanager
def refusal_as_json(as_json: bool) -> Generator[None]:
    """A run that cannot begin still gives a script its line."""
    try:
        yield
    except VentlabError as error:
        if as_json:
            print_json({"fired": False, "reason": str(error), "file": None})
        raise


def _warn(review: Review) -> None:
    for warning in review.warnings:
        tell(f"Warning: {warning}")


def _print_tests(plan: Plan, review: Review) -> None:
    for test in plan.tests:
        expected = review.forecasts.get(test.conditions)
        findings = {
            "done": test.number in review.done,
            "predicted_bar": expected and [expected.low_bar, expected.high_bar],
            "estimate": asdict(expected.estimate) if expected and expected.estimate else None,
            "pressure_limit_bar": plan.pressure_limit_bar,
            "problems": review.problems[:_MOST_IN_A_LINE],
            "warnings": review.warnings[:_MOST_IN_A_LINE],
        }
        print_json(Outcome(test, False, "dry run").to_dict() | findings)


def _print_matrix(plan: Plan, review: Review) -> None:
    done = Counter(test.conditions for test in plan.tests if test.number in review.done)
    rows = []
    for conditions, count in Counter(test.conditions for test in plan.tests).items():
        expected = review.forecasts.get(conditions)
        predicted = f"{expected} ({expected.basis})" if expected else "-"
        mixture = f"{describe_fuel(conditions.fuel or '')} {conditions.percent:g} %"
        spark = describe_conditions(conditions).get("Ignition", "").replace(" ignition", "")
        estimate = str(expected.estimate) if expected and expected.estimate else "-"
        rows.append((mixture, spark, describe_vent(conditions), f"{done[conditions]} of {count}", estimate, predicted))
    limit = f"pressure limit {plan.pressure_limit_bar:g} bar" if plan.pressure_limit_bar else "no pressure limit"
    typer.echo(f"{plan.name or 'One test'} on rig {plan.rig.name}, {limit}\n")
    print_table(("Mixture", "Spark", "Vent", "Done", "Estimate (90 %)", "Predicted"), rows)
    if estimates := [expected.estimate for expected in review.forecasts.values() if expected.estimate]:
        learnt = max(estimate.learnt_from for estimate in estimates)
        learning = f" It has learnt from {learnt} of this rig's shots." * bool(learnt)
        typer.echo(f"\nThe estimate is for planning tests, not for sizing a real vent.{learning}")
    typer.echo()


def _analyse(path: Path, *, report: bool, show: bool) -> bool:
    try:
        from ...analysis.archive import analyse_stored
        from .results import show_result

        result, report_path = analyse_stored(path, report=report)
        if show:
            show_result(result, report_path)
        elif report_path:
            tell(f"Report: {report_path}")
    except Exception as error:  # the vessel is still to be made safe and purged, whatever went wrong here
        said = str(error) if isinstance(error, VentlabError) else repr(error)
        tell(f"Error: the shot is saved, but was not analysed. {said}")
        return False
    return True
