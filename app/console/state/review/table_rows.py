"""A shot as a row of the archive's table."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from .....analysis.archive.job import stamp
from .....analysis.archive.processing import Entry
from .....analysis.report.confidence import cause_in_brief
from .....analysis.report.wording import milliseconds, number
from .....analysis.result.result import Result
from .....rigs.text import printable
from .....rigs.wording import describe_fuel
from .folder_listing import Listed

_OUTCOMES = {"no_ignition": "no ignition"}


@dataclass(frozen=True)
class Row:
    """Values to sort by; `cells` gives them as text."""

    shot: str
    outcome: str  # vented, closed, no ignition, failed or waiting
    date: str | None = None  # of the file
    notes: str | None = None
    rig: str | None = None
    fuel: str | None = None
    percent: float | None = None
    ignition: str | None = None
    kv: float | None = None
    pstat: float | None = None
    pmax: float | None = None
    tmax: float | None = None  # ms
    dpdt: float | None = None
    cause: str | None = None
    confidence: float | None = None  # of the cause, in per cent
    cause_words: str | None = None
    is_lower_bound: bool = False
    simulated: bool = False
    corrected: bool = False
    problems: tuple[str, ...] = ()  # warnings, or the error

    @classmethod
    def of(cls, listed: Listed, entry: Entry | None) -> "Row":
        """Without an entry, the shot is waiting for its analysis."""
        job = listed.job
        times = stamp(job.paths[0])[1:2]
        known: dict[str, Any] = {
            "shot": listed.key,
            "date": _date(times[0]) if times else None,
            "notes": printable("; ".join(v if k == "notes" else f"{k}: {v}" for k, v in job.remarks.items())) or None,
        }
        if entry is None or entry.error is not None:
            problems = (printable(entry.error),) if entry and entry.error else ()
            known |= _conditions(job.setup.conditions.model_dump()) | {"problems": problems, "kv": job.setup.kv}
            return cls(outcome="failed" if entry else "waiting", **known)
        line = entry.line()
        cause_words, confidence = _cause(line)
        return cls(
            outcome=_OUTCOMES.get(line["outcome"]) or line["outcome"],
            rig=printable(line["rig"] or (f"{line['volume_m3']:.3g} m³" if line["volume_m3"] else "")) or None,
            kv=line["kv"],
            pmax=line["p_max_bar"],
            tmax=line["t_max_s"] and 1e3 * line["t_max_s"],
            dpdt=line["dpdt_max_bar_s"],
            cause=line["cause"],
            is_lower_bound=line["p_max_is_lower_bound"],
            confidence=confidence,
            cause_words=cause_words,
            simulated=line["simulated"],
            corrected=entry.corrected,
            problems=tuple(map(printable, line["warnings"])),
            **known | _conditions(line["conditions"]),
        )

    @cached_property
    def text(self) -> str:
        """What a search looks through."""
        words = (self.shot, self.outcome, self.date, self.notes, self.rig, self.fuel, self.ignition, self.cause)
        flags = ["simulated"] * self.simulated + ["corrected"] * self.corrected
        return " ".join([*filter(None, words), *flags, *self.problems]).casefold()

    def cells(self) -> dict[str, Any]:
        at_least = "≥ " * self.is_lower_bound
        return vars(self) | {
            "text": None,
            "percent": self.percent and f"{self.percent:.3g}",
            "kv": "closed" if self.outcome == "closed" else self.kv and f"{self.kv:.3g}",
            "pstat": f"{self.pstat:g}" if self.pstat else None,
            "pmax": None if self.pmax is None else at_least + _on_the_point(number(self.pmax), 4),
            "tmax": None if self.tmax is None else milliseconds(self.tmax / 1e3),
            "dpdt": None if self.dpdt is None else at_least + _on_the_point(number(self.dpdt), 2),
            "problems": "\n".join(self.problems),
            "warnings": 0 if self.outcome == "failed" else len(self.problems),
        }


def _cause(line: dict[str, Any]) -> tuple[str | None, float | None]:
    """In words, and its confidence. Only what they need is parsed, as an archive may hold thousands of results."""
    if (name := line["cause"]) is None:
        return None, None
    needed = {key: line[key] for key in ("outcome", "cause", "cause_confidence", "cause_alternatives")}
    result = Result.model_validate(needed | {"peaks": {name: line["peaks"][name]}})
    return cause_in_brief(result), result.cause_confidence and 100 * result.cause_confidence


def _on_the_point(figure: str, places: int) -> str:
    """Padded with blanks as wide as digits, so that 4.65 does not look smaller than the 0.0510 below it."""
    _, point, fraction = figure.partition(".")
    return figure + "\N{PUNCTUATION SPACE}" * (not point) + "\N{FIGURE SPACE}" * (places - len(fraction))


def _date(modified_ns: int) -> str | None:
    try:
        return f"{datetime.fromtimestamp(modified_ns / 1e9):%Y-%m-%d %H:%M}"
    except (OSError, ValueError, OverflowError):
        return None


def _conditions(given: dict[str, Any]) -> dict[str, Any]:
    fuel = given["fuel"] and printable(describe_fuel(given["fuel"]))
    spark_x_m = given.get("spark_x_m")
    ignition = given["ignition"] or (None if spark_x_m is None else f"at {spark_x_m:g} m")
    return {"fuel": fuel, "percent": given["percent"], "ignition": ignition, "pstat": given["pstat_bar"]}
