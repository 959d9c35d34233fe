"""The shots that need a person's look, and why."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..result.peaks import is_sure
from .repeats import Repeats
from .shots import CampaignShot

# Sound repeats scatter by about a tenth, so a highest this many times the lowest is no chance.
WIDE_RATIO = 1.5


def needing_a_look(shots: Sequence[CampaignShot], groups: Sequence[Repeats]) -> dict[CampaignShot, list[str]]:
    """The least confident cause comes first. A shot that is here only for an unsure cause has no other reason.

    Among equals, those that bear on the campaign's numbers come before those that only carry warnings.
    """
    reasons: defaultdict[CampaignShot, list[str]] = defaultdict(list)
    for group in groups:
        for shot, reason in _among_repeats(group):
            reasons[shot].append(reason)
    for shot in shots:
        if shot.outcome == "no_ignition":
            reasons[shot].append("The mixture did not ignite.")
        elif shot.cause_is_missing:
            reasons[shot].append("The record does not show the cause of the maximum.")
        elif shot.unexplained_s:
            times = ", ".join(f"{1e3 * time_s:.1f}" for time_s in shot.unexplained_s)
            reasons[shot].append(f"No name explains the pressure's peak at {times} ms.")
    for shot in shots:
        if shot.warnings or not is_sure(shot.confidence):
            reasons[shot] += shot.warnings
    return {shot: reasons[shot] for shot in sorted(reasons, key=_confidence)}


def _confidence(shot: CampaignShot) -> float:
    if shot.confidence is not None:
        return shot.confidence
    return 0.0 if shot.cause_is_missing else 1.0


def _among_repeats(group: Repeats) -> Iterator[tuple[CampaignShot, str]]:
    for shot, outlier in group.outliers.items():
        yield shot, f"It is an outlier: its {outlier.quantity} is {outlier.ratio:.2f} times the median of its repeats."
    for shot in group.lower_bounds:
        yield shot, "Its maximum is only a lower bound, so it is left out of the means."
    for shot, original in group.copies.items():
        yield shot, f'It is the same trace as "{original.name}", so it is not counted as a repeat.'
    maxima = group.p_max_bar
    if maxima and not group.outliers and maxima.high > WIDE_RATIO * maxima.low:
        highest = max(group.shots, key=lambda shot: shot.p_max_bar or 0.0)
        yield highest, f"Its repeats disagree: its maximum is {maxima.high / maxima.low:.2f} times the lowest."
    for shot in group.shots:
        if group.cause and shot.cause not in (group.cause, None):
            yield shot, f"Its cause is {shot.cause}, where most of its repeats have {group.cause}."
