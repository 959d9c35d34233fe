"""All that a screen needs, as one snapshot that never changes. Any thread may read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ...instruments.sensor_levels import Level
from ..plans.forecast import Forecast
from ..plans.plan import PlannedTest
from .states import AT_REST, AUTOMATIC, LIVE, TABLE, Command, State


@dataclass(frozen=True)
class Step:
    """A line of the tick sheet. `by` and `at` are set once it is done."""

    state: State
    text: str
    by: str | None = None
    at: str | None = None  # ISO 8601
    note: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"state": self.state.value, "step": self.text, "operator": self.by, "time": self.at, "note": self.note}


@dataclass(frozen=True)
class Lamp:
    """One condition for ignition. `text` says how it stands, in words."""

    name: str
    ok: bool
    text: str


@dataclass(frozen=True)
class Target:
    """Where the gauge should be. `aim_mbar` lies between the two bounds."""

    aim_mbar: float
    low_mbar: float
    high_mbar: float


@dataclass(frozen=True)
class GaugeStatus:
    mbar: float | None = None  # None when it is stale; `problem` then says why
    problem: str | None = None
    target: Target | None = None
    on_target: bool = False  # and steady there, so that the step can be ticked
    leak_mbar_min: float | None = None


@dataclass(frozen=True)
class AnalyserStatus:
    percent: float | None = None  # None when it is stale, or typed; a simulation shows what there is to type
    problem: str | None = None
    typed: bool = False  # the operator reads it, and sends the percent with each tick that has a band
    band_percent: tuple[float, float] | None = None  # where this step needs it to be
    on_target: bool = False  # and steady there, so that the step can be ticked

    @property
    def wanted(self) -> str:
        """The band, in words."""
        low, high = self.band_percent or (0.0, 0.0)
        return f"between {low:.4g} and {high:.4g} %" if low else f"below {high:.3g} %"


@dataclass(frozen=True)
class Outcome:
    """How one test ended. It is good if it fired and there is no `reason`."""

    test: PlannedTest
    fired: bool
    reason: str | None = None
    file: Path | None = None  # a misfire's record is kept too
    peak_bar: float | None = None  # barely smoothed, for the pressure limit; the analysis gives Pred
    percent: float | None = None  # as achieved
    percent_sigma: float | None = None

    @property
    def good(self) -> bool:
        return self.fired and self.reason is None

    def to_dict(self) -> dict[str, Any]:
        """What `ventlab run --json` prints."""
        return {
            "fired": self.fired,
            "reason": self.reason,
            "file": str(self.file) if self.file else None,
            "test": self.test.number,
            "repeat": self.test.repeat,
            "conditions": self.test.conditions.model_dump(mode="json", exclude_none=True),
            "achieved_percent": self.percent,
            "achieved_percent_sigma": self.percent_sigma,
        }


@dataclass(frozen=True)
class PlanEntry:
    test: PlannedTest
    standing: Literal["done", "to do", "skipped"]
    file: Path | None = None


@dataclass(frozen=True)
class Status:
    state: State
    simulated: bool
    operator: str
    plan: tuple[PlanEntry, ...]
    test: PlannedTest | None  # under way, or else next
    spark_test: bool  # the daily spark test is under way: the vessel holds only air
    purge_due: bool  # the vessel may hold fuel or burnt gas

    sheet: tuple[Step, ...]  # done, present and to come
    step_number: int | None  # the present step's index in `sheet`; send it with a tick
    seconds_left: float | None  # of the leak test, the open valve, the wait for the rig's button, or the vent's hold
    alarm: str | None  # what went wrong with this test, or why the plan has stopped
    notices: tuple[str, ...]

    lamps: tuple[Lamp, ...]
    permit: bool
    own_button: bool  # after FIRE, the spark comes from the rig's own button
    gauge: GaugeStatus
    levels: tuple[Level, ...]

    forecast: Forecast | None
    pressure_limit_bar: float | None
    outcomes: tuple[Outcome, ...]  # of this run, oldest first; each appears as soon as its shot is saved
    last_shot: Path | None
    outputs_unknown: bool = False  # they could not be made safe
    retries_spent: bool = False  # at a misfire, no further try is allowed
    hands_busy: bool = False  # the simulated operator is still doing the present step
    gate_valve: bool = True  # whether the rig has one
    analyser: AnalyserStatus | None = None  # in place of the gauge, if the rig fills by flow or recirculation

    @property
    def wants_reading(self) -> bool:
        """Whether the present step is ticked with the analyser's reading, typed by the operator."""
        return bool(self.analyser and self.analyser.typed and self.analyser.band_percent)

    @property
    def title(self) -> str:
        return TABLE[self.state].title

    @property
    def commands(self) -> tuple[Command, ...]:
        """What this state takes. One of them may still be refused, such as ARM with a door open."""
        return tuple(each for each in TABLE[self.state].commands if not (each is Command.RETRY and self.retries_spent))

    @property
    def step(self) -> Step | None:
        return None if self.step_number is None else self.sheet[self.step_number]

    @property
    def live(self) -> bool:
        """From ARM until the record is complete and the vent's hold is over."""
        return self.state in LIVE

    @property
    def at_rest(self) -> bool:
        return self.state in AT_REST

    @property
    def waits_for_person(self) -> bool:
        return not self.hands_busy and (self.state not in AUTOMATIC or (self.permit and self.own_button))
