"""The estimate that a person plans the next shot with."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...rigs import Setup
from ...rigs.measured_test import MeasuredTest
from ..case import Assumptions, vented_case
from ..remarks import Prediction
from .prior import prior_for
from .track_record import TrackRecord, published_record

NAME = "estimate"
NOT_FOR_SIZING = "for planning tests, not for sizing a real vent"
_SOURCE = "the correlations and the twin, weighted by their record on published tests"
# One cover differs from the next, so a test may stay this far below the stated Pstat.
_WEAKEST_COVER = 0.8


@dataclass(frozen=True, kw_only=True)
class Estimate(Prediction):
    """The likeliest reduced pressure. About 90 % of tests fall between `low_bar` and `high_bar`."""

    low_bar: float
    high_bar: float
    learnt_from: int = 0  # the number of the laboratory's own tests that were used

    def __str__(self) -> str:
        return f"{self.p_red_bar:.2g} bar ({self.low_bar:.2g} to {self.high_bar:.2g})"


def estimate(setup: Setup, learn_from: Iterable[MeasuredTest] = ()) -> Estimate:
    """One reduced pressure with a 90 % interval. It is for planning tests, not for sizing a real vent.

    `learn_from` holds the laboratory's own tests, as `ventlab.traces.read_results` gives them. They correct the
    estimate and narrow its interval near their own conditions.

    >>> from ventlab.rigs import Conditions, load_rig
    >>> found = estimate(Setup(load_rig("leeds-10l"), Conditions(fuel="methane", percent=10, ignition="end", kv=10.9)))
    >>> found.low_bar < 0.128 < found.high_bar
    True
    """
    return estimate_by(published_record(), setup, learn_from)


def with_unused(found: Estimate, assumptions: Assumptions | None) -> Estimate:
    """The methods' record is that of ventlab's own inputs, so stated ones are left out, with a note."""
    if assumptions in (None, Assumptions()):
        return found
    return replace(found, notes=("takes no account of the stated assumptions, such as Su or turbulence", *found.notes))


def estimate_by(record: TrackRecord, setup: Setup, learn_from: Iterable[MeasuredTest] = ()) -> Estimate:
    case, prior = vented_case(setup), prior_for(setup, record)
    logs = (prior.log_bar, prior.log_bar - prior.half_width, prior.log_bar + prior.half_width)
    notes, learnt_from, is_near = [], 0, False
    if tests := list(learn_from):
        from .learning import lesson_for  # SciPy is slow to import

        lesson = lesson_for(setup, prior, tests, record)
        logs = (lesson.log_bar, lesson.log_low_bar, lesson.log_high_bar)
        notes, learnt_from, is_near = lesson.notes, lesson.tests, lesson.is_near
    in_range = is_near or not prior.novelties
    if not in_range:
        notes.insert(0, f"the interval is widened by a guess: no test behind it had {' or '.join(prior.novelties)}")
    if case.ignition is None:
        notes.append("the spark's place is not stated, which widens the interval")
    p_red_bar, low_bar, high_bar = (min(math.exp(log_bar), case.gas.p_max_bar) for log_bar in logs)
    if high_bar == case.gas.p_max_bar:
        notes.append("the top is a closed vessel's pressure, which only a detonation or strong acoustics can pass")
    return Estimate(
        NAME,
        p_red_bar,
        in_range,
        (*notes, NOT_FOR_SIZING),
        verified=in_range,
        source=_SOURCE,
        low_bar=max(low_bar, _WEAKEST_COVER * min(case.pstat_bar, p_red_bar)),
        high_bar=high_bar,
        learnt_from=learnt_from,
    )
