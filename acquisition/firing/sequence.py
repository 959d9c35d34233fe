"""A plan, test after test. One thread calls `step` again and again, and `do` for each command in between."""

from collections.abc import Mapping
from pathlib import Path

from ...instruments.bench import Bench
from ...rigs import Conditions
from ..capture.shot_folder import Store, journals_in
from ..plans.forecast import Forecast
from ..plans.plan import Plan, PlannedTest
from ..plans.progress import Progress
from .channel_monitor import Levels
from .plan_needs import check_can_be_fired
from .shot_procedure import ShotProcedure
from .states import LIVE, TABLE, Command, Refused, State, check_change
from .station import Station
from .status import AnalyserStatus, GaugeStatus, PlanEntry, Status

# The card is left to the gauge or the analyser, or is still being stopped.
_NO_LEVELS = (State.EVACUATE, State.LEAK_TEST, State.FUEL, State.AIR, State.MIXING, State.SAVING)


class Sequence:
    def __init__(
        self, bench: Bench, plan: Plan, store: Store, operator: str, forecasts: Mapping[Conditions, Forecast]
    ) -> None:
        check_can_be_fired(plan)
        self._station = Station(bench, plan, store, operator)
        self._forecasts = forecasts
        self._levels = Levels(bench)
        self._procedure: ShotProcedure | None = None
        self._last: ShotProcedure | None = None
        self._skipped: set[int] = set()
        # A plan with no name has no past.
        self._first_entry = 0 if plan.name else len(self._station.logbook.entries)
        self._left_over = journals_in(store.folder)
        self._valve_excused_s = bench.clock.now()  # when it was last closed, or meant to be open
        self._take_stock()
        self.state = self._resting_state()

    def step(self) -> None:
        station = self._station
        if self.state in LIVE or self.state is State.SAVING:
            station.readings.pause("not read while the rig is armed")
        else:
            station.take_reading()
        if self.state not in _NO_LEVELS:
            attempt = self._procedure.attempt if self._procedure and self.state in LIVE else None
            self._levels.refresh(attempt.capture if attempt else None)
        if self.state not in LIVE:  # a live attempt checks them itself, just before it acts on them
            station.interlocks.check()
        if self._procedure:
            self._procedure.step()
        if station.interlocks.valve_closed or station.interlocks.outputs.valve:
            self._valve_excused_s = station.bench.clock.now()
        self._follow()

    def do(
        self, command: Command, *, step: int | None = None, reason: str | None = None, percent: float | None = None
    ) -> None:
        """Carry out a command, or raise Refused.

        With `step`, it is refused unless that is still the present step, so a double click cannot tick the next one.
        `reason` is recorded for a disarm, an abandon or an abort. `percent` is a tick's typed reading.
        """
        if command is Command.ABORT:
            self._abort(reason or "aborted by the operator")
            return
        row, procedure = TABLE[self.state], self._procedure
        if command not in row.commands:
            raise Refused(f'cannot {command} at "{row.title}". What can be done: {", ".join(row.commands)}.')
        if step is not None and step != self._step_number:
            raise Refused(f"cannot {command}: the sequence has moved on to another step.")
        if percent is not None and not (command is Command.TICK and self.status().wants_reading):
            raise Refused(f"cannot {command}: this step takes no typed reading.")
        try:
            if procedure is None:
                self._start_or_skip(command)
            elif command is Command.TICK:
                procedure.tick(percent)
            elif command is Command.DISARM:
                procedure.disarm(reason)
            elif command is Command.ABANDON:
                procedure.abandon(reason)
            else:
                getattr(procedure, command)()
        finally:
            self._follow()

    def make_safe(self) -> None:
        self._station.interlocks.make_safe()

    def close(self) -> None:
        """After the last step: see the vent's hold out, shut the valve, and only then wait for the disk."""
        self._station.interlocks.make_safe(wait=True)
        self._station.disk.finish()

    def change_operator(self, name: str) -> None:
        if not name.strip():
            raise Refused("every tick needs a name. Give the operator's.")
        self._station.operator = name.strip()

    def status(self) -> Status:
        station, procedure, shown = self._station, self._procedure, self._procedure or self._last
        test = procedure.test if procedure else self._next_test
        gauge, analyser = self._readings
        return Status(
            state=self.state,
            simulated=station.bench.simulated,
            operator=station.operator,
            plan=self._entries,
            test=test,
            spark_test=bool(procedure and procedure.spark_test),
            purge_due=station.logbook.unpurged is not None,
            sheet=(*shown.sheet.done, *shown.sheet.to_do) if shown else (),
            step_number=self._step_number,
            seconds_left=self._seconds_left,
            alarm=self._progress.over_limit if self.state is State.OVER_LIMIT else shown and shown.alarm,
            notices=self._notices,
            lamps=station.interlocks.lamps(),
            permit=station.interlocks.outputs.permit,
            own_button=not station.bench.lines.can_fire,
            gauge=gauge,
            levels=() if self.state in _NO_LEVELS else self._levels.levels,
            forecast=self._forecasts.get(test.conditions) if test else None,
            pressure_limit_bar=station.plan.pressure_limit_bar,
            outcomes=self._outcomes,
            last_shot=self._last_shot,
            outputs_unknown=station.interlocks.unsafe is not None,
            retries_spent=bool(procedure and procedure.retries_spent),
            gate_valve=station.bench.rig.procedure.gate_valve,
            analyser=analyser,
        )

    def _start_or_skip(self, command: Command) -> None:
        if stopped := self._progress.over_limit:
            raise Refused(stopped)
        if (test := self._next_test) is None:
            raise Refused("the plan has no test left.")
        self._last = None
        if command is Command.START:
            self._procedure = ShotProcedure(self._station, test)
        else:
            self._skipped.add(test.number)
            self._take_stock()

    def _abort(self, reason: str) -> None:
        self.make_safe()
        if self._procedure:
            self._procedure.abort(reason)
        self._follow()

    def _follow(self) -> None:
        """Take on the test's state, if the table allows the change."""
        if len(self._outcomes) != len(self._station.outcomes):
            self._take_stock()
        if (procedure := self._procedure) and procedure.state is None:
            self._station.log("tick_sheet", conditions=procedure.test.conditions, steps=procedure.sheet.entries())
            self._procedure, self._last = None, procedure
        state = (self._procedure and self._procedure.state) or self._resting_state()
        check_change(self.state, state)
        self.state = state

    def _resting_state(self) -> State:
        if self._last and self._last.aborted:
            return State.ABORTED
        if self._progress.over_limit:
            return State.OVER_LIMIT
        return State.IDLE if self._next_test else State.FINISHED

    def _take_stock(self) -> None:
        station = self._station
        self._outcomes = tuple(station.outcomes)
        self._progress = Progress(station.plan, station.logbook.entries[self._first_entry :], station.store.folder)
        self._entries = tuple(self._entry(test) for test in station.plan.tests)
        self._next_test = next((entry.test for entry in self._entries if entry.standing == "to do"), None)

    def _entry(self, test: PlannedTest) -> PlanEntry:
        if file := self._progress.done.get(test.number):
            return PlanEntry(test, "done", file)
        return PlanEntry(test, "skipped" if test.number in self._skipped else "to do")

    @property
    def _step_number(self) -> int | None:
        return len(self._procedure.sheet.done) if self._procedure else None

    @property
    def _seconds_left(self) -> float | None:
        if (procedure := self._procedure) is None:
            return None
        return (
            procedure.attempt.seconds_left
            if procedure.attempt and self.state in LIVE
            else procedure.filling.seconds_left(self.state)
        )

    @property
    def _readings(self) -> tuple[GaugeStatus, AnalyserStatus | None]:
        bench, latest = self._station.bench, self._station.readings
        if self._procedure:
            return self._procedure.filling.gauge_status(self.state), self._procedure.filling.analyser_status(self.state)
        if bench.rig.procedure.uses_analyser:
            return GaugeStatus(), AnalyserStatus(latest.value, latest.problem, typed=bench.analyser is None)
        return GaugeStatus(latest.value, latest.problem), None

    @property
    def _last_shot(self) -> Path | None:
        return next((outcome.file for outcome in reversed(self._outcomes) if outcome.file), None)

    @property
    def _notices(self) -> tuple[str, ...]:
        station = self._station
        notices = [station.interlocks.unsafe, self._levels.problem, *station.logbook.problems]
        overdue = station.bench.clock.now() - self._valve_excused_s > station.bench.rig.procedure.valve_travel_s
        if overdue and station.interlocks.inputs:
            notices.append("The gate valve has not closed, so gas can pass between the vessel and the dump vessel.")
        if self._left_over:
            notices.append(
                "An earlier run may have left a shot unsaved, which the pressure limit has not seen. "
                f'Stop, and first run: ventlab recover "{station.store.folder}"'
            )
        return tuple(filter(None, notices))
