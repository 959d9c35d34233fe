"""Checking a plan without running it. A problem forbids the run; a warning is for the operator to weigh."""

import contextlib
import os
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...instruments import simulated_bench
from ...instruments.hardware import ni_driver, open_daq
from ...instruments.required_settings import daq_needs, gauge_needs, line_doubts, line_needs
from ...instruments.vent_hold import default_vent_hold_s, vent_hold_s
from ...physics import estimate, mixture
from ...physics.fuels import fuel_named
from ...rigs import Conditions, MeasuredTest, Rig, Setup, VentlabError
from ...rigs.sensors import PRESSURE_ROLES
from ...rigs.units import STANDARD_PRESSURE_BAR
from ..capture.logbook import Entry, Logbook
from ..capture.rig_lock import hold_rig
from ..capture.stream import post_trigger_s
from ..firing.plan_needs import procedure_problems
from .forecast import Forecast, forecast
from .plan import Plan, describe
from .pressure_limits import harm_limits, passed_by, range_limits, transducer_limits
from .progress import Progress

# Each estimate runs the twin, and a plan that is longer than this takes months to fire.
_MOST_ESTIMATES = 100


@dataclass
class Review:
    """What a dry run found."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    forecasts: dict[Conditions, Forecast] = field(default_factory=dict)
    done: dict[int, Path] = field(default_factory=dict)  # the file of each test that is done, by its number


def review_plan(plan: Plan, folder: Path, *, simulated: bool) -> Review:
    """Everything that can be known beforehand, all together. It writes no file, and touches no output."""
    review = Review(problems=procedure_problems(plan))
    _check_rig(plan, review, simulated=simulated)
    for conditions in dict.fromkeys(test.conditions for test in plan.tests):
        try:
            _check_test(plan, conditions, review)
        except VentlabError as error:
            review.problems.append(str(error))
    try:
        entries = Logbook(folder, plan.rig.name, simulated=simulated).entries
    except VentlabError as error:
        if plan.name:
            raise
        entries = []  # only the estimate would have read them
        review.warnings.append(str(error))
    if plan.name:
        progress = Progress(plan, entries, folder)
        review.done = progress.done
        review.problems += filter(None, [progress.over_limit])
    _add_estimates(plan, _fired(plan.rig, entries), review)
    _check_card(plan.rig, review, simulated=simulated)
    _check_disk(plan.rig, folder, len(plan.tests) - len(review.done), review)
    review.problems, review.warnings = list(dict.fromkeys(review.problems)), list(dict.fromkeys(review.warnings))
    return review


def _check_rig(plan: Plan, review: Review, *, simulated: bool) -> None:
    rig, limit_bar = plan.rig, plan.pressure_limit_bar
    if not simulated:
        review.problems += [
            f"rig {rig.name}: {need}." for need in (*daq_needs(rig), *gauge_needs(rig), *line_needs(rig))
        ]
        review.warnings += [f"rig {rig.name}: {doubt}." for doubt in line_doubts(rig)]
    elif not rig.with_role("spark"):
        review.problems.append(f'rig {rig.name} records no spark signal. Add a sensor with role = "spark".')
    if not rig.with_role("inside"):
        review.problems.append(
            f'rig {rig.name} has no transducer to watch the pressure. To fire it, add a sensor with role = "inside".'
        )
    if bare := [sensor.name for sensor in rig.with_role(*PRESSURE_ROLES) if not sensor.calibration]:
        review.problems.append(f"no calibration for {', '.join(bare)}. Add it to the rig file: see ventlab calibrate.")
    if not simulated and any("calibration" in item for item in rig.assumed):
        review.warnings.append(
            f"rig {rig.name} only assumes its calibrations. Run ventlab calibrate before a real test."
        )
    if rig.procedure.gate_valve and (hold_s := vent_hold_s(rig)) < (usual_s := default_vent_hold_s(rig)):
        review.warnings.append(
            f"vent_hold_s is {hold_s:g} s, and a very lean flame may need {usual_s:.2g} s. "
            "Be sure that your slowest explosion is over by then."
        )
    full_scale_mbar = None if rig.procedure.uses_analyser else rig.wiring.gauge.full_scale_mbar
    if full_scale_mbar and full_scale_mbar < 1000 * STANDARD_PRESSURE_BAR:
        review.warnings.append(f"the gauge's full scale is {full_scale_mbar:g} mbar, so it may not reach ambient.")
    design_bar = rig.vessel.design_pressure_bar
    if design_bar is None:
        review.warnings.append(f"rig {rig.name} gives no design_pressure_bar, so the vessel's strength is not checked.")
    elif limit_bar and limit_bar > design_bar:
        review.problems.append(
            f"the pressure limit, {limit_bar:g} bar, is above the vessel's design pressure of {design_bar:g}. Lower it."
        )
    if limit_bar:
        review.warnings += [
            f"{name} reads up to {top_bar:.3g} bar over ambient, which is below the limit of {limit_bar:g} bar."
            for name, top_bar, _ in transducer_limits(rig)
            if top_bar < limit_bar
        ]


def _check_test(plan: Plan, conditions: Conditions, review: Review) -> None:
    rig, setup, label = plan.rig, Setup(plan.rig, conditions), describe(conditions)
    assert conditions.fuel and conditions.percent
    fuel_named(conditions.fuel).check_flammable(conditions.percent)
    setup.check_vent_fits()
    setup.check_spark_fits()
    if setup.ignition != conditions.ignition:
        raise VentlabError(
            f"{label}: a spark there is {setup.ignition} ignition. Give ignition or spark_x_m, not both."
        )
    burning = mixture(conditions.fuel, conditions.percent)
    if rig.dump and rig.dump.design_pressure_bar and not conditions.closed:
        rise_bar = dump_rise_bar(rig, burning.expansion_ratio)
        if rise_bar > rig.dump.design_pressure_bar:
            review.problems.append(
                f"{label}: the dump vessel would reach {rise_bar:.3g} bar, above its design pressure of "
                f"{rig.dump.design_pressure_bar:g} bar. Check its volume, or weaken the mixture."
            )
    design_bar = rig.vessel.design_pressure_bar
    if (
        design_bar
        and rig.procedure.gate_valve
        and not conditions.closed
        and (closed_bar := burning.p_max_bar) > design_bar
    ):
        review.warnings.append(
            f"{conditions.fuel} {conditions.percent:g} %: if the card loses power, the gate valve can shut on a flame. "
            f"With no vent it reaches {closed_bar:.2g} bar, above the vessel's design pressure of {design_bar:g} bar."
        )
    if (expected := forecast(setup)) is None:
        review.warnings.append(f"{label}: no method predicts this test.")
        return
    review.forecasts[conditions] = expected
    # Only a prediction that no method falls below forbids the test.
    harms, spoils = harm_limits(rig), range_limits(rig)
    spoils += [("the pressure limit", bar) for bar in [plan.pressure_limit_bar] if bar]
    if certain := passed_by(expected.low_bar, harms):
        review.problems.append(f"{label}: predicted {expected}, above {certain}. Take this test out.")
    elif likely := passed_by(expected.high_bar, harms + spoils):
        verb = "is above" if expected.low_bar == expected.high_bar else "reaches above"
        review.warnings.append(f"{label}: the predicted {expected} {verb} {likely}.")


def _fired(rig: Rig, entries: list[Entry]) -> list[MeasuredTest]:
    """The vented shots of any plan on this rig. One that did not count, such as a clipped one, is a lower bound."""
    return [
        MeasuredTest(Setup(rig, shot.conditions), shot.peak_bar, is_lower_bound=not shot.good, simulated=shot.simulated)
        for shot in entries
        if shot.event == "shot"
        and shot.conditions
        and not shot.conditions.closed
        and shot.peak_bar
        and shot.peak_bar > 0
    ]


def _add_estimates(plan: Plan, fired: list[MeasuredTest], review: Review) -> None:
    """They only ever add warnings: no estimate forbids a test, or clears one."""
    next_first = sorted(plan.tests, key=lambda test: test.number in review.done)
    distinct = dict.fromkeys(test.conditions for test in next_first)
    vented = [conditions for conditions in distinct if conditions in review.forecasts and not conditions.closed]
    for conditions in vented[:_MOST_ESTIMATES]:
        found = estimate(Setup(plan.rig, conditions), fired)
        review.forecasts[conditions] = replace(review.forecasts[conditions], estimate=found)
        limits = harm_limits(plan.rig) + range_limits(plan.rig)
        if passed := passed_by(found.high_bar, limits):
            review.warnings.append(
                f"{describe(conditions)}: the estimate is {found}, and the top of that range passes {passed}."
            )
    if len(vented) > _MOST_ESTIMATES:
        review.warnings.append(f"only the next {_MOST_ESTIMATES} of the {len(vented)} vented tests have an estimate.")


def dump_rise_bar(rig: Rig, expansion_ratio: float) -> float:
    """Thesis eq. 3.5: (E − 1) Vt / (Vt + Vd), with the ambient pressure taken as 1 bar."""
    assert rig.dump
    return (expansion_ratio - 1) * rig.vessel.volume_m3 / (rig.vessel.volume_m3 + rig.dump.volume_m3)


def _check_card(rig: Rig, review: Review, *, simulated: bool) -> None:
    with contextlib.ExitStack() as held:
        try:
            if not simulated:
                held.enter_context(hold_rig(rig))
            daq = simulated_bench(rig).daq if simulated else open_daq(rig, ni_driver(), rig.sensors)
        except VentlabError:  # a plan is often checked at a desk
            review.warnings.append("the card cannot be reached, so its rate is not checked. ventlab check says why.")
            return
        try:
            rate_hz = daq.check().rate_hz
        except VentlabError as error:
            review.problems.append(str(error))
            return
    if abs(rate_hz / rig.wiring.rate_hz - 1) > 1e-6:
        review.warnings.append(f"the card will run at {rate_hz:,.2f} Hz, not the {rig.wiring.rate_hz:,.0f} asked for.")


def _check_disk(rig: Rig, folder: Path, tests: int, review: Review) -> None:
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        review.problems.append(f"{folder}: shots cannot be written there. Choose another folder with --out.")
        return
    mb_per_s = 2 * len(rig.sensors) * rig.wiring.rate_hz / 1e6
    shot_mb = mb_per_s * (rig.procedure.pre_trigger_s + post_trigger_s(rig))  # as if it would not compress
    working_mb = 2 * (shot_mb + mb_per_s * rig.procedure.fire_window_s)  # a misfire's journal, and its file
    free_mb, needed_mb = shutil.disk_usage(existing).free / 1e6, working_mb + tests * shot_mb
    if tests and free_mb < needed_mb:
        (review.problems if free_mb < working_mb else review.warnings).append(
            f"{folder}: {free_mb:,.0f} MB are free, and the plan may need {needed_mb:,.0f} MB. "
            "Free some space, or choose another folder with --out."
        )
