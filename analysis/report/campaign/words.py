"""A campaign's findings in words."""

from ...campaign.closed_vessel import ClosedSummary
from ...campaign.repeats import Repeats, Spread
from ...campaign.shots import Campaign, CampaignShot
from ...campaign.trends import CauseChange, Series
from ...result.peaks import is_sure
from .. import confidence
from ..wording import NOTHING, listed, number, peak_label, pressure_number


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def mean_and_sd(found: Spread | None) -> str:
    """Of pressures, or of their rates of rise, for a column whose heading gives the unit."""
    return pressure_number(found.mean, found.sd) if found else NOTHING


def peak_height(group: Repeats, peak: str) -> str:
    """With a question mark if the name is unsure in half of them or more, and their count if some repeats lack it."""
    heights = group.heights(peak)
    unsure = 2 * sum(not height.is_sure for height in heights) >= len(heights) > 0
    return mean_and_sd(group.height_bar(peak)) + "?" * unsure + f" ({len(heights)})" * (0 < len(heights) < group.n)


def cause(shot: CampaignShot) -> str:
    """Such as "Pext (93 %)", or "Pext? (62 %)"."""
    if shot.cause is None:
        return NOTHING
    how_sure = confidence.how_sure(shot.cause_peak) if shot.cause_peak else NOTHING
    return confidence.asked(shot.cause, shot.confidence) + f" ({how_sure})" * (how_sure != NOTHING)


def question(shot: CampaignShot) -> str:
    """For an unsure cause: the question, the runner-up and what would settle it. Empty for any other."""
    if not (shot.cause and shot.cause_peak) or is_sure(shot.confidence):
        return ""
    asked = f"Is the maximum {peak_label(shot.cause)}? The confidence is {confidence.how_sure(shot.cause_peak)}."
    return f"{asked} {confidence.doubt(shot.cause_peak)}".strip()


def causes(group: Repeats) -> str:
    """A cause is a question unless it is sure in more than half of the repeats that have it."""
    if group.case.closed or not group.causes:
        return NOTHING

    def named(name: str | None, count: int) -> str:
        sure = sum(shot.cause == name and is_sure(shot.confidence) for shot in group.shots)
        words = peak_label(name) + "?" * (2 * sure <= count) if name else "not shown"
        return words + f" ×{count}" * (len(group.causes) > 1)

    return ", ".join(named(*item) for item in group.causes.most_common())


def cause_change(change: CauseChange) -> str:
    below, above = peak_label(change.below), peak_label(change.above)
    crossing = f" Straight lines between them cross at Kv {number(change.kv_equal, 2)}." * bool(change.kv_equal)
    return f"{below} at Kv {change.kv_below:g} gives way to {above} at Kv {change.kv_above:g}.{crossing}"


def no_change(series: Series) -> str:
    sure = [cause for group in series.groups if (cause := group.sure_cause) and group.case.kv and group.case.is_known]
    if len(sure) < 2:
        return "This cannot be told, because fewer than two vents have a sure cause."
    return f"It is {peak_label(sure[0])} at every Kv{' that has a sure cause' * (len(sure) < len(series.groups))}."


def lowest_to_highest(found: Spread | None) -> str:
    return f"{pressure_number(found.low)} to {pressure_number(found.high)}" if found and found.n > 1 else NOTHING


def scatter(summary: ClosedSummary) -> str:
    shares = (summary.pressure_scatter, summary.rate_scatter)
    return ", ".join(NOTHING if share is None else f"{100 * share:.1f} %" for share in shares if any(shares)) or NOTHING


def enough_tests(summary: ClosedSummary) -> str:
    return f"no: at least {summary.tests_missing} more" if summary.tests_missing else "yes"


def tally(campaign: Campaign) -> str:
    outcomes = [shot.outcome for shot in campaign.shots]
    counts = {
        "vented": outcomes.count("vented"),
        "in a closed vessel": outcomes.count("closed"),
        "with no ignition": outcomes.count("no_ignition"),
        "that could not be analysed": len(campaign.failed),
    }
    parts = [f"{count:,} {words}" for words, count in counts.items() if count]
    return f"{counted(sum(counts.values()), 'shot')}: {listed(parts)}."
