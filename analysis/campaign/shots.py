"""A campaign's shots, each cut down to what its tables and figures use."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

from ..archive.processing import Entry
from ..archive.thumbnail_curves import Thumbnail
from ..result.result import Outcome
from ..result.settings import PeakName
from .cases import Case, nominal_cases


class Height(NamedTuple):
    pressure_bar: float
    is_shoulder: bool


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
    t_max_s: float | None = None
    is_lower_bound: bool = False
    cause: PeakName | None = None
    cause_is_inferred: bool = False
    corrected: bool = False
    dpdt_bar_s: float | None = None
    kg_bar_m_s: float | None = None
    rates_bar_s: tuple[float, ...] = ()
    pfv: Height | None = None
    pext: Height | None = None
    speeds: tuple[Speed, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: str = ""

    @classmethod
    def of(cls, entry: Entry) -> Self:
        result = entry.result()
        peaks = {name: peak for name, peak in result.peaks.items() if peak}
        heights = {name: Height(peak.pressure_bar, peak.form == "shoulder") for name, peak in peaks.items()}
        return cls(
            name=entry.name,
            page=entry.report_path,
            case=Case.of(result),
            thumbnail=Thumbnail.from_stored(json.loads(entry.thumbnail_json), result),
            outcome=result.outcome,
            p_max_bar=result.p_max_bar,
            t_max_s=result.t_max_s,
            is_lower_bound=result.p_max_is_lower_bound,
            cause=result.cause,
            cause_is_inferred=result.cause in peaks and peaks[result.cause].basis == "inferred",
            corrected=entry.corrected,
            dpdt_bar_s=result.dpdt_max_bar_s,
            kg_bar_m_s=result.kg_bar_m_s,
            rates_bar_s=tuple(rise.dpdt_bar_s for rise in result.rates_of_rise),
            pfv=heights.get("Pfv"),
            pext=heights.get("Pext"),
            speeds=tuple(Speed((s.first, s.second), s.position_m, s.speed_m_s) for s in result.all_speeds),
            warnings=tuple(result.warnings),
            notes=entry.remarks.get("notes", ""),
        )

    @property
    def exploded(self) -> bool:
        return self.outcome != "no_ignition" and (self.p_max_bar or 0) > 0


@dataclass(frozen=True)
class Campaign:
    tests: list[CampaignShot]
    failed: Sequence[Entry] = ()
    log: Path | None = None
    unlogged: Sequence[str] = ()

    @classmethod
    def of(cls, entries: Sequence[Entry], log: Path | None = None, unlogged: Sequence[str] = ()) -> Self:
        tests = [CampaignShot.of(entry) for entry in entries if entry.error is None]
        cases = nominal_cases([test.case for test in tests])
        tests = [replace(test, case=case) for test, case in zip(tests, cases, strict=True)]
        return cls(tests, [entry for entry in entries if entry.error is not None], log, unlogged)
