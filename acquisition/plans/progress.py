"""How far a plan has come, by its logbook."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ...rigs import Conditions
from ..capture.logbook import Entry
from .plan import Plan, describe


class Progress:
    """Shots count by their conditions, not their place, so a plan can be extended or reordered part way through."""

    def __init__(self, plan: Plan, entries: Sequence[Entry], folder: Path) -> None:
        wanted = dict.fromkeys(test.conditions for test in plan.tests)
        self._limit_bar = plan.pressure_limit_bar
        self._shots = [e for e in entries if e.event == "shot" and e.plan == plan.name and e.conditions in wanted]
        good: defaultdict[Conditions | None, list[Path]] = defaultdict(list)
        for shot in self._shots:
            if shot.good and shot.file:
                good[shot.conditions].append(folder / shot.file)
        # The file of each test that is done, by its number.
        self.done = {
            test.number: good[test.conditions][test.repeat - 1]
            for test in plan.tests
            if test.repeat <= len(good[test.conditions])
        }

    @property
    def over_limit(self) -> str | None:
        """Why the plan may not go on. It stays so until its limit is raised, or those conditions leave it."""
        for shot in self._shots:
            if shot.conditions and (reason := over_limit(shot.peak_bar, self._limit_bar)):
                return (
                    f"the plan is stopped: in {shot.file or 'an unsaved shot'} ({describe(shot.conditions)}) {reason}. "
                    "Have the plan reviewed, then take those conditions out of it or raise its limit."
                )
        return None


def over_limit(peak_bar: float | None, limit_bar: float | None) -> str | None:
    if peak_bar is None or limit_bar is None or peak_bar <= limit_bar:
        return None
    return f"the pressure reached {peak_bar:.3g} bar, over the limit of {limit_bar:g} bar"
