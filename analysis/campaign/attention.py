"""The shots that need a person's look, and why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .repeats import Repeats
from .shots import CampaignShot

WIDE_RATIO = 1.5


def needing_a_look(tests: Sequence[CampaignShot], groups: Sequence[Repeats]) -> dict[CampaignShot, list[str]]:
    """Those that bear on the campaign's numbers come first, then those that only carry warnings."""
    reasons: defaultdict[CampaignShot, list[str]] = defaultdict(list)
    for group in groups:
        for test, reason in _among_repeats(group):
            reasons[test].append(reason)
    for test in tests:
        if test.outcome == "no_ignition":
            reasons[test].append("No ignition.")
        elif test.outcome == "vented" and test.cause is None:
            reasons[test].append("The record does not show the cause of the maximum.")
    for test in tests:
        if test.warnings:
            reasons[test] += test.warnings
    return dict(reasons)


def _among_repeats(group: Repeats) -> Iterator[tuple[CampaignShot, str]]:
    for test, outlier in group.outliers.items():
        yield test, f"Outlier: its {outlier.quantity} is {outlier.ratio:.2f} times the median of its repeats."
    for test in group.lower_bounds:
        yield test, "Its maximum is only a lower bound, so it is left out of the means."
    for test, original in group.copies.items():
        yield test, f"The same trace as {original.name}, so it is not counted as a repeat."
    maxima = group.p_max_bar
    if maxima and not group.outliers and maxima.high > WIDE_RATIO * maxima.low:
        highest = max(group.tests, key=lambda test: test.p_max_bar or 0.0)
        yield highest, f"Its repeats disagree: its maximum is {maxima.high / maxima.low:.2f} times the lowest."
    for test in group.tests:
        if group.cause and test.cause not in (group.cause, None):
            yield test, f"Its cause is {test.cause}, where most of its repeats have {group.cause}."
