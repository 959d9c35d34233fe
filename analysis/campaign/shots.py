"""A campaign's shots, each cut down to what its tables and figures use."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

from ..archive.grouping_columns import LOG_PREFIX
from ..archive.processing import Entry
from ..archive.thumbnail_curves import Thumbnail
from ..result.peaks import Peak, is_sure
from ..result.result import Outcome, Result
from ..result.settings import PeakName
from .cases import Case, nominal_cases

_UNEXPLAINED = ("unexplained", "perhaps a cover")


class Height(NamedTuple):
    pressure_bar: float
    is_shoulder: bool = False
    is_sure: bool = True


class Speed(NamedTuple):
    probes: tuple[str, str]
    position_m: float
    speed_m_s: float


@dataclass(frozen=True, eq=False, slots=True)
class CampaignShot:
    """A shot that was analysed."""

    name: str
    page: Path | None
    case: Case
    thumbnail: Thumbnail
    outcome: Outcome = "vented"
    p_max_bar: float | None = None
    p_max_sigma_bar: float | None = None
    t_max_s: float | None = None
    is_lower_bound: bool = False
    cause: PeakName | None = None
    cause_peak: Peak | None = None  # with the confidence and the runners-up of the cause
    corrected: bool = False
    dpdt_bar_s: float | None = None
    dpdt_sigma_bar_s: float | None = None
    kg_bar_m_s: float | None = None
    impulse_bar_s: float | None = None
    rates_bar_s: tuple[float, ...] = ()
    heights: Mapping[str, Height] = field(default_factory=dict)  # by the peak's name
    arrivals_s: tuple[float, ...] = ()
    speeds: tuple[Speed, ...] = ()
    warnings: tuple[str, ...] = ()
    unexplained_s: tuple[float, ...] = ()  # the times of maxima that have neither a name nor a harmless explanation
    channels: tuple[str, ...] = ()  # the names that warnings may hold
    remarks: Mapping[str, str] = field(default_factory=dict)  # the log's notes and its own columns

    @classmethod
    def of(cls, entry: Entry) -> Self:
        result = entry.result()
        return cls(
            name=entry.name,
            page=entry.report_path,
            case=Case.of(result),
            thumbnail=Thumbnail.from_stored(json.loads(entry.thumbnail_json), result),
            outcome=result.outcome,
            p_max_bar=result.p_max_bar,
            p_max_sigma_bar=result.p_max_sigma_bar,
            t_max_s=result.t_max_s,
            is_lower_bound=result.p_max_is_lower_bound,
            cause=result.cause,
            cause_peak=_cause_peak(result),
            corrected=entry.corrected,
            dpdt_bar_s=result.dpdt_max_bar_s,
            dpdt_sigma_bar_s=result.dpdt_max_sigma_bar_s,
            kg_bar_m_s=result.kg_bar_m_s,
            impulse_bar_s=result.impulse_bar_s,
            rates_bar_s=tuple(rise.dpdt_bar_s for rise in result.rates_of_rise),
            heights={
                name: Height(peak.pressure_bar, peak.form == "shoulder", is_sure(peak.confidence))
                for name, peak in result.peaks.items()
                if peak
            },
            arrivals_s=tuple(arrival.time_s for arrival in result.arrivals.values() if arrival),
            speeds=tuple(Speed((s.first, s.second), s.position_m, s.speed_m_s) for s in result.all_speeds),
            warnings=tuple(result.warnings),
            unexplained_s=tuple(peak.time_s for peak in result.unnamed_peaks if peak.explanation in _UNEXPLAINED),
            channels=(*result.transducers, *result.arrivals),
            remarks=entry.remarks,
        )

    @property
    def exploded(self) -> bool:
        """A record of probes alone has no maximum, but its flame speeds still count."""
        return self.outcome != "no_ignition" and (self.p_max_bar is None or self.p_max_bar > 0)

    @property
    def confidence(self) -> float | None:
        """In the cause of the maximum."""
        return self.cause_peak.confidence if self.cause_peak else None

    @property
    def cause_is_missing(self) -> bool:
        return self.outcome == "vented" and self.p_max_bar is not None and self.cause is None


def _cause_peak(result: Result) -> Peak | None:
    peak = result.peaks.get(result.cause) if result.cause else None
    if peak is None or result.cause_confidence is None:
        return peak
    doubts = {"confidence": result.cause_confidence, "alternatives": result.cause_alternatives[:1]}
    return peak.model_copy(update=doubts | {"evidence_for": [], "evidence_against": []})


@dataclass(frozen=True)
class Campaign:
    shots: list[CampaignShot]
    failed: Sequence[Entry] = ()
    by: tuple[str, ...] = ()  # conditions, and columns of the log under their names in the results table

    @classmethod
    def of(cls, entries: Sequence[Entry], by: tuple[str, ...] = ()) -> Self:
        shots = [CampaignShot.of(entry) for entry in entries if entry.error is None]
        spellings: dict[tuple[str, str], str] = {}
        cases = [shot.case.changed(_logged(shot, by, spellings)) for shot in shots]
        shots = [replace(shot, case=case) for shot, case in zip(shots, nominal_cases(cases, by), strict=True)]
        return cls(shots, [entry for entry in entries if entry.error is not None], by)

    @cached_property
    def simulated(self) -> int:
        return sum(shot.case.simulated for shot in self.shots)


def _logged(shot: CampaignShot, by: Sequence[str], spellings: dict[tuple[str, str], str]) -> dict[str, str]:
    """The shot's cells in the chosen columns. "Mesh" and "mesh" are one value, spelt as it first was."""
    cells = {LOG_PREFIX + heading: " ".join(text.split()) for heading, text in shot.remarks.items()}
    return {name: spellings.setdefault((name, cells[name].casefold()), cells[name]) for name in by if cells.get(name)}
