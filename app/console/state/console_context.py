"""What one running console has: its folder of shots, and a rig or else the reason why it has none."""

import contextlib
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path

from ....acquisition import Plan, control, review_plan
from ....acquisition.plans.plan import PlannedTest, plan_from
from ....rigs import Conditions, Setup, VentlabError, load_rig
from .fired_reports import Reports
from .operator_session import OperatorSession

NO_PLAN = "no plan or test was given, so the console is open for reviewing only."


@dataclass(frozen=True)
class ConsoleOptions:
    operator: str
    simulate: bool
    speed: float
    silence_limit_s: float


@dataclass(frozen=True)
class ConsoleContext:
    folder: Path
    session: OperatorSession
    reports: Reports
    plan: Plan | None
    why_no_rig: list[str]
    warnings: list[str]


def plan_for(path: Path | None, setup: Setup, limit_bar: float | None, *, simulate: bool) -> Plan | None:
    """None if nothing was asked for that could be fired."""
    if path or setup.rig or setup.conditions != Conditions() or limit_bar is not None:
        return plan_from(path, setup, pressure_limit_bar=limit_bar, example=simulate)
    return _training_plan() if simulate else None


def _training_plan() -> Plan:
    """It has no name, so each trainee begins it afresh."""
    vents = [Conditions(fuel="methane", percent=10, ignition="end", kv=kv) for kv in (5.4, 10.9)]
    tests = [(conditions, repeat) for conditions in vents for repeat in (1, 2, 3)]
    return Plan(load_rig("leeds-10l"), tuple(PlannedTest(n, *test) for n, test in enumerate(tests, 1)), 2.0)


@contextlib.contextmanager
def open_console(plan: Plan | None, folder: Path, options: ConsoleOptions) -> Generator[ConsoleContext]:
    """A rig that cannot be had does not stop the reviewing. Leaving the block aborts any test, and saves."""
    with contextlib.ExitStack() as held:
        controller, problems, warnings = None, [NO_PLAN], []
        reports = Reports()
        held.callback(reports.finish)
        if plan:
            try:
                review = review_plan(plan, folder, simulated=options.simulate)
                problems, warnings = review.problems, review.warnings
                if not problems:
                    rig = control(
                        plan,
                        folder,
                        operator=options.operator,
                        simulate=options.simulate,
                        speed=options.speed,
                        forecasts=review.forecasts,
                    )
                    controller = held.enter_context(rig)
            except VentlabError as error:
                problems = [str(error)]
        session = OperatorSession(controller, options.silence_limit_s)
        if controller:
            reports.follow(controller, session.gate)
        held.enter_context(session.watched())
        yield ConsoleContext(folder, session, reports, plan, problems, warnings)
