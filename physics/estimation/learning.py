"""A laboratory's own tests, turned into a correction of the estimate near them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ...rigs import Setup, VentlabError
from ...rigs.measured_test import MeasuredTest
from ..case import vented_case
from .gaussian_process import GaussianProcess, Point, likeness
from .likeness import position
from .prior import Prior, prior_for
from .track_record import TrackRecord

# The nearest are kept. Each costs a run of the twin, and those further away would add next to nothing.
_MOST_TESTS = 200
_SAME_VOLUME = 0.02
_NEAR = 0.5  # as a correlation, or as a share of the variance
# Acoustics can add to a closed vessel's pressure, but a value beyond this many times it is in another unit.
_MOST_OVER_CLOSED = 2


@dataclass
class Lesson:
    """Pressures are natural logarithms of bar."""

    log_bar: float
    log_low_bar: float
    log_high_bar: float
    tests: int = 0
    is_near: bool = False
    notes: list[str] = field(default_factory=list)


def lesson_for(setup: Setup, prior: Prior, tests: Iterable[MeasuredTest], record: TrackRecord) -> Lesson:
    lesson = Lesson(prior.log_bar, prior.log_bar - prior.half_width, prior.log_bar + prior.half_width)
    here, usable = position(setup, prior.case), _usable(setup, tests, lesson.notes)
    if not usable:
        return lesson
    closeness = likeness([point for _, point in usable], here)
    nearest = sorted(zip(closeness, usable, strict=True), key=lambda pair: -pair[0])
    if whole := [found for _, found in nearest if not found[0].is_lower_bound][:_MOST_TESTS]:
        priors = [prior_for(test.setup, record) for test, _ in whole]
        errors = [math.log(test.p_max_bar) - its.log_bar for (test, _), its in zip(whole, priors, strict=True)]
        process = GaussianProcess([point for _, point in whole], errors, [its.half_width for its in priors])
        correction = process.at(here, prior.half_width)
        lesson.log_bar += correction.mean
        lesson.log_low_bar = lesson.log_bar - correction.half_width
        lesson.log_high_bar = lesson.log_bar + correction.half_width
        lesson.tests, lesson.is_near = len(whole), correction.explained >= _NEAR
        simulated = "simulated " * whole[0][0].simulated
        lesson.notes.insert(0, f"learnt from {len(whole)} {simulated}test{'s' * (len(whole) > 1)}")
        if not lesson.is_near:
            lesson.notes[0] += ", but far from these conditions"
    if bounds := [test for close, (test, _) in nearest if test.is_lower_bound and close >= _NEAR][:_MOST_TESTS]:
        # To leave clipped tests out in silence would teach the estimate only the low pressures.
        excess = max(math.log(test.p_max_bar) - prior_for(test.setup, record).log_bar for test in bounds)
        if prior.log_bar + excess > lesson.log_low_bar:
            lesson.log_high_bar = max(lesson.log_high_bar, prior.log_bar + max(excess, 0.0) + prior.half_width)
            lesson.log_bar = max(lesson.log_bar, prior.log_bar + excess)
            lesson.notes.append("a test near these conditions was clipped or cut short, so the top is kept high")
    return lesson


def _usable(setup: Setup, tests: Iterable[MeasuredTest], notes: list[str]) -> list[tuple[MeasuredTest, Point]]:
    """Each test that can be learnt from, with its position. Why the others cannot goes into `notes`."""
    usable, reasons = list[tuple[MeasuredTest, Point]](), Counter[str]()
    for test in tests:
        try:
            its_setup = _in_the_same_vessel(test.setup, setup)
            case = vented_case(its_setup)
            if test.p_max_bar > _MOST_OVER_CLOSED * case.gas.p_max_bar:
                raise VentlabError("the pressure is far above a closed vessel's. Check its unit.")
            usable.append((replace(test, setup=its_setup), position(its_setup, case)))
        except VentlabError as error:
            reasons[str(error).split(" (give")[0].rstrip(".")] += 1
    if (real := [found for found in usable if not found[0].simulated]) and len(real) < len(usable):
        reasons["simulated tests are not mixed with real ones"] = len(usable) - len(real)
    notes += [f"{count} left out: {reason}" for reason, count in reasons.most_common(3)]
    return real or usable


def _in_the_same_vessel(test: Setup, planned: Setup) -> Setup:
    """A table may give only a volume. If that is the planned vessel's, or is absent too, the test was fired there."""
    volume_m3 = test.volume_m3 or planned.volume_m3 or 0.0
    if test.rig or test.conditions.box_m:
        return test
    if math.isclose(volume_m3, planned.volume_m3 or 0.0, rel_tol=_SAME_VOLUME):
        vessel = {"volume_m3": planned.conditions.volume_m3, "box_m": planned.conditions.box_m}
        return Setup(planned.rig, test.conditions.model_copy(update=vessel))
    # The vessel's length is unknown, so a distance along it says nothing of where the spark was.
    return (
        replace(test, conditions=test.conditions.model_copy(update={"spark_x_m": None}))
        if test.conditions.spark_x_m
        else test
    )
