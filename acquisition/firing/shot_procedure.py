"""One test, step by step down its tick sheet."""

from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from ...rigs import Conditions
from ..plans.plan import PlannedTest
from . import saving, tick_sheet
from .arming import check_ready_to_arm, start_attempt
from .attempt import Attempt
from .filling.by_analyser import AnalyserFilling
from .filling.by_gauge import GaugeFilling
from .saving import SavingResult
from .states import LIVE, Refused, State
from .station import Station
from .status import Outcome, Step

_FUEL_FLOWS = (State.FUEL, State.FILL, State.MIXING)


class ShotProcedure:
    """Commands reach it only in the states that the table gives them."""

    def __init__(self, station: Station, test: PlannedTest) -> None:
        self._station, self.test = station, test
        self._procedure = procedure = station.bench.rig.procedure
        unpurged = station.logbook.unpurged
        steps = [
            *(tick_sheet.no_ignition(procedure) if unpurged else []),
            *(tick_sheet.spark_test(procedure) if not station.logbook.spark_tested_today else []),
            *tick_sheet.explosion_test(procedure, test),
        ]
        self.sheet = tick_sheet.Sheet(steps, station.now)
        self.filling = (
            AnalyserFilling(station, test.conditions)
            if procedure.uses_analyser
            else GaugeFilling(station, test.conditions, self.sheet)
        )
        self.alarm = "an earlier test was left unfinished, so the vessel is purged first" if unpurged else None
        self.spark_test = self.state is State.SPARK_TEST
        self.aborted = False
        self.attempt: Attempt | None = None
        self._saving: Future[SavingResult] | None = None
        self._kept: SavingResult | None = None
        self._file: Path | None = None
        self._valve_open_s = 0.0
        self._misfires = 0
        self._reported = self._last_try_at_saving = False

    @property
    def state(self) -> State | None:
        """None once the test is over."""
        return self.sheet.to_do[0].state if self.sheet.to_do else None

    @property
    def retries_spent(self) -> bool:
        return self.state is State.MISFIRE and self._misfires > self._procedure.retries

    @property
    def _latest(self) -> Attempt:
        assert self.attempt, "only states that follow ARM ask for it"
        return self.attempt

    def step(self) -> None:
        state = self.state
        if state in LIVE:
            self._latest.step()
            self._follow_attempt()
        elif state is State.SAVING and self._saving and self._saving.done():
            self._judge(self._saving.result())
        elif state and (failure := self.filling.step(state)):
            self._give_up(*failure)
        self._note_spark_test()

    def _note_spark_test(self) -> None:
        """It lasts from its own first step until the first step of the test that follows."""
        if self.state is State.SPARK_TEST:
            self.spark_test, self.alarm = True, None
        elif self.state is State.PREPARE:
            self.spark_test, self.alarm = False, None

    def tick(self, percent: float | None) -> None:
        state = self.sheet.to_do[0].state
        self.sheet.tick(self._station.operator, self.filling.confirm(state, percent))
        if state in (State.PURGE_REFILL, State.PURGE_CHECK) and self.state is not State.PURGE_EVACUATE:
            self._station.log("purged")
        self._note_spark_test()

    def arm(self) -> None:
        station = self._station
        check_ready_to_arm(station, fuelled=not self.spark_test)
        self.attempt = start_attempt(station, self._known(), self._valve_open_s)
        self.alarm = None
        self.sheet.tick(station.operator)

    def fire(self) -> None:
        try:
            self._latest.fire()
        finally:
            self._follow_attempt()

    def disarm(self, reason: str | None) -> None:
        self._latest.stop(State.READY, reason or "disarmed by the operator")
        self._follow_attempt()

    def reset(self) -> None:
        interlocks = self._station.interlocks
        interlocks.check()
        if blocking := interlocks.blocking(*interlocks.met_by_people):
            raise Refused(f"cannot reset the trip: {blocking}.")
        self.sheet.tick(self._station.operator)
        self.alarm = None

    def retry(self) -> None:
        if self.state is State.UNSAVED:
            self._save_again()
        elif self.retries_spent:
            raise Refused(f"the spark has been tried {self._misfires} times, which is all that is allowed. Abandon.")
        else:
            self.sheet.tick(self._station.operator)

    def abandon(self, reason: str | None) -> None:
        if self.state is State.UNSAVED:
            self._last_try_at_saving = True
            self._save_again()
        else:
            reason = reason or self.alarm or "abandoned by the operator"
            self.sheet.put_first([Step(State.ABANDONED, "Abandon the test.")])
            self.sheet.tick(self._station.operator, reason)
            self._give_up(State.ABANDONED, reason)

    def abort(self, reason: str) -> None:
        """The permit is already low. A record that has begun is finished and saved before the test ends."""
        if self.aborted:
            return
        self.aborted, self.alarm = True, reason
        if self.state in LIVE:
            self._latest.stop(State.ABORTED, reason)
            self._follow_attempt()
        elif self.state is State.UNSAVED:
            self._save_again()
        elif self.state is not State.SAVING:
            self._give_up(State.ABORTED, reason)

    def _save_again(self) -> None:
        assert self._kept, "only the unsaved state asks for it"
        self.sheet.tick(self._station.operator)
        work = partial(saving.save, self._kept, self._station.store, self._latest.capture.journal_path)
        self._saving = self._station.disk.submit(work)

    def _known(self) -> dict[str, Any]:
        """What the shot file says of this test, as far as it has gone."""
        plan, planned = self._station.plan, self.test.conditions
        details = {
            "operator": self._station.operator,
            "plan": plan.name,
            "test": self.test.number,
            "repeat": self.test.repeat,
            "planned": planned.model_dump(mode="json", exclude_none=True),
            "pressure_limit_bar": plan.pressure_limit_bar,
            "spark_test": self.spark_test,
            "attempt": self._misfires + 1,
            "valve_open_s": round(self._valve_open_s, 2) if self._procedure.gate_valve else None,
            "mixing": self.filling.details(),
        }
        # The planned equivalence ratio would contradict the percent that was achieved.
        achieved = self.filling.achieved()
        conditions = planned.model_copy(update=achieved | {"phi": None}) if achieved else Conditions()
        return {"conditions": conditions, "details": details, "tick_sheet": self.sheet.entries()}

    def _follow_attempt(self) -> None:
        attempt = self._latest
        if attempt.cut:
            self.alarm = self.alarm or attempt.cut.reason
        if attempt.state is self.state:
            return
        if attempt.cut:
            self.sheet.pass_on_to(attempt.state)
        while self.state is not attempt.state:  # one pass of the loop may complete several steps
            self.sheet.tick(self._station.operator if self.state is State.ARMED else tick_sheet.SOFTWARE)
        if attempt.state is State.SAVING:
            self._station.interlocks.buffer_full = False
            self._valve_open_s = attempt.valve_open_s
            work = partial(saving.keep, attempt, self._station.store, spark_test=self.spark_test, **self._known())
            self._saving = self._station.disk.submit(work)

    def _judge(self, kept: SavingResult) -> None:
        """The record is saved, or could not be. Decide what comes next."""
        attempt = self._latest
        self._kept, self._file = kept, kept.path or self._file
        if kept.unsaved and not (self._last_try_at_saving or self.aborted):
            self.alarm = kept.disk_problem
            self.sheet.put_first([Step(State.UNSAVED, "Free some disk space, then RETRY to save the shot.")])
            return
        look, cut = kept.look, attempt.cut
        passed = self.spark_test and look.sparked and not (look.ignited or cut or self.aborted)
        notes = [kept.path and kept.path.name, cut and f"cut short: {cut.reason}", passed and "spark test passed"]
        self.sheet.tick(note="; ".join(note for note in notes if note) or None)
        if look.ignited or (look.sparked and kept.lost and not self.spark_test):
            self._fired(kept)
        elif self.aborted:
            self._give_up(State.ABORTED, self.alarm or "aborted")
        elif kept.lost and not self.spark_test:
            self._give_up(State.ABANDONED, f"there is no telling whether it ignited: {kept.lost}")
        elif cut and cut.state is State.VALVE_LEFT_OPEN:
            self._give_up(cut.state, cut.reason)
        elif cut:
            self.alarm = cut.reason
            trip = [Step(State.TRIPPED, "Put right what tripped, then RESET.")] * (cut.state is State.TRIPPED)
            self.sheet.put_first([*trip, *tick_sheet.firing(self._procedure)])
        elif passed:
            self._station.log("spark_test", good=True)
            self._valve_open_s, self._misfires, self.alarm = 0.0, 0, None
        else:
            self._misfires += 1
            self.alarm = f"misfire: {'the spark passed, but the pressure did not rise' if look.sparked else 'no spark'}"
            if self._misfires <= self._procedure.retries:
                self.sheet.put_first(tick_sheet.retry(self._procedure))
            else:
                self.sheet.to_do = tick_sheet.no_retry_left(self._procedure, fuelled=not self.spark_test)

    def _fired(self, kept: SavingResult) -> None:
        limit_bar = self._station.plan.pressure_limit_bar
        self.alarm = saving.faults_of_fired(kept, self._latest.cut, limit_bar, spark_test=self.spark_test)
        self._report(self.alarm, kept)
        if self.spark_test:
            self._station.log("fuel_in")
        if self.aborted:
            self.sheet.to_do.clear()
        elif self.spark_test or not kept.look.ignited:
            self.sheet.to_do = tick_sheet.no_ignition(self._procedure)

    def _give_up(self, state: State, reason: str) -> None:
        """End the test unfired, through whatever procedure leaves the vessel safe."""
        self.alarm = f"in the daily spark test, {reason}" if self.spark_test and not self.aborted else reason
        self._report(self.alarm)
        fuelled = self._station.logbook.unpurged is not None
        # The fuel may still be flowing, and the no-ignition procedure does not begin with that.
        shut_off = [Step(state, "Shut off the fuel.")] * (self.state in _FUEL_FLOWS and state is State.ABANDONED)
        self.sheet.to_do = shut_off + tick_sheet.way_out(self._procedure, state, fuelled=fuelled)

    def _report(self, reason: str | None, fired: SavingResult | None = None) -> None:
        if self._reported:
            return
        self._reported = True
        station, peak_bar = self._station, fired.look.peak_bar if fired else None
        file = fired.path if fired else self._file
        percent, sigma = map(self.filling.achieved().get, ("percent", "percent_sigma"))
        outcome = Outcome(self.test, fired is not None, reason, file, peak_bar, percent, sigma)
        name = file and (file.name if file.parent == station.store.folder else str(file))
        counts = bool(file and fired and fired.is_usable and not self.spark_test)
        station.log("shot", conditions=self.test.conditions, file=name, good=counts, peak_bar=peak_bar, reason=reason)
        station.outcomes.append(outcome)
