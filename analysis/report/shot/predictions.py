"""The measured Pred beside what each method predicts for the same test."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ....rigs import Setup, VentlabError
from ...result.result import Result
from ..wording import listed

if TYPE_CHECKING:
    from ....physics import Prediction


@dataclass(frozen=True)
class Comparison:
    predictions: tuple["Prediction", ...] = ()
    why_none: str | None = None  # and what would unlock them


# The page asks three times for each shot, and a shot's repeats ask again. A Setup cannot be a key for functools.cache.
_LATEST: list[tuple[Setup, Comparison]] = []


def compare(result: Result) -> Comparison:
    """Predictions for a vented shot, the highest first. A report is still made when there can be none."""
    if result.outcome != "vented" or result.p_max_bar is None:
        return Comparison()
    setup = result.curves.shot.setup
    found = next((comparison for known, comparison in _LATEST if known == setup), None) or _predicted(setup)
    _LATEST[:] = [(setup, found)]
    return found


def _predicted(setup: Setup) -> Comparison:
    if wanted := _missing(setup):
        return Comparison(why_none=f"Predictions need {listed(wanted)}.")
    from ....physics import predict

    try:
        predictions = predict(setup)
    except VentlabError as error:
        return Comparison(why_none=f"No prediction can be made: {error}")
    return Comparison(tuple(sorted(predictions, key=lambda found: -found.p_red_bar)))


def parted_notes(prediction: "Prediction") -> tuple[list[str], list[str]]:
    """Its remarks, and apart from them what is unverified."""
    mark = "unverified: "
    doubts = [note.removeprefix(mark) for note in prediction.notes if note.startswith(mark)]
    return [note for note in prediction.notes if not note.startswith(mark)], doubts


def _missing(setup: Setup) -> list[str]:
    given = setup.conditions
    sized = any(size is not None for size in (given.kv, given.blockage, given.vent_area_m2, given.vent_diameter_m))
    needs = {
        "the vessel (--rig or --volume)": setup.vessel,
        "the vent's size (--kv, --blockage, --vent-area or --vent-diameter)": sized,
        "the fuel (--fuel)": given.fuel,
        "the concentration (--percent)": given.percent or given.phi,
    }
    return [need for need, known in needs.items() if not known]
