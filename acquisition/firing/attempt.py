"""One attempt at a spark, from ARM until the card has stopped: the only time that any output is active."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...instruments.bench import Bench
from ...instruments.interfaces import InstrumentError, Outputs
from ...traces.safe_write import write_error
from ..capture.stream import Capture, post_trigger_s
from .interlocks import BUFFER, DOORS, FUEL_LINE, GATE_VALVE, Interlocks
from .states import LIVE, Refused, State
from .station import Station

PULSE_S = 0.1
PULSE_WAIT_S = 1.0  # for the spark to follow the pulse
MAX_SILENCE_S = 0.5  # of a card that has begun to deliver
START_WAIT_S = 5.0

_VALVE_ONLY = Outputs(valve=True)


@dataclass(frozen=True)
class Cut:
    """Why an attempt was cut short, and the state that this leads to."""

    state: State
    reason: str
    sample: int  # how far the card had been read


class Attempt:
    def __init__(
        self, bench: Bench, interlocks: Interlocks, capture: Capture, journal: Path, valve_open_s: float
    ) -> None:
        self._clock, self._procedure, self._can_fire = bench.clock, bench.rig.procedure, bench.lines.can_fire
        self._post_trigger_s = post_trigger_s(bench.rig)
        self._interlocks = interlocks
        self.capture, self.journal = capture, journal
        self.state = State.ARMING
        self.cut: Cut | None = None
        self.valve_open_s = valve_open_s  # with earlier attempts on the same mixture
        self._entered_s = self._stepped_s = self._delivered_s = self._clock.now()
        self._delivered = 0
        self._permitted_s: float | None = None
        self._pulsed_s: float | None = None

    @property
    def permitted(self) -> bool:
        return self._permitted_s is not None

    @property
    def spark_was_possible(self) -> bool:
        return self.permitted or self.capture.trigger is not None

    @property
    def seconds_left(self) -> float | None:
        left_s = self._procedure.valve_open_limit_s - self.valve_open_s
        if self.state is State.FIRING and self._permitted_s is not None:
            wait_s = PULSE_WAIT_S if self._can_fire else self._procedure.fire_window_s
            left_s = min(left_s, self._permitted_s + wait_s - self._clock.now())
        return max(left_s, 0.0) if self.state in (State.ARMED, State.FIRING) else None

    def step(self) -> None:
        if not self._clock.real_time:
            self.capture.read_waiting()
        self._watch()
        try:
            if self.state is State.RECORDING:
                self._record()
            elif self.capture.trigger is not None:
                self._sparked()
            elif fault := self.capture.card_fault or self.capture.disk_fault or self._interlocks.fault:
                self.stop(State.TRIPPED, fault)
            elif self.state is State.ARMING:
                self._fill_buffer()
            elif self.state is State.OPENING:
                self._open_valve()
            else:
                self._stay_armed()
        except InstrumentError as error:
            self.stop(State.TRIPPED, str(error))

    def fire(self) -> None:
        self._watch()
        if blocking := self._interlocks.blocking():
            self.stop(State.TRIPPED, blocking)
            raise Refused(f"cannot fire: {blocking}.")
        self.capture.keep()
        self._enter(State.FIRING)

    def stop(self, leads_to: State, reason: str) -> None:
        """The one way to cut an attempt short: outputs safe first. If a spark was possible, the record runs on."""
        self._interlocks.make_safe()
        self.cut = self.cut or Cut(leads_to, reason, self.capture.count)
        if self.state in LIVE:
            self._enter(State.RECORDING if self.spark_was_possible or self.state is State.FIRING else State.SAVING)

    def _watch(self) -> None:
        self._interlocks.check()
        now_s = self._clock.now()
        if self.capture.count > self._delivered:
            self._delivered, self._delivered_s = self.capture.count, now_s
        delivering = now_s - self._delivered_s <= MAX_SILENCE_S and not self.capture.ended
        self._interlocks.buffer_full = self.capture.primed and delivering
        if self._interlocks.outputs.valve:
            self.valve_open_s += now_s - self._stepped_s
        self._stepped_s = now_s

    def _fill_buffer(self) -> None:
        if blocking := self._interlocks.blocking(FUEL_LINE, DOORS):
            self.stop(State.TRIPPED, blocking)
        elif not self._interlocks.blocking(BUFFER):
            self._interlocks.drive(_VALVE_ONLY)
            self._enter(State.OPENING)
        elif self._elapsed_s > self._procedure.pre_trigger_s + START_WAIT_S:
            self.stop(State.TRIPPED, "the card delivers no samples")

    def _open_valve(self) -> None:
        if blocking := self._interlocks.blocking(FUEL_LINE, DOORS, BUFFER):
            self.stop(State.TRIPPED, blocking)
        elif not (blocking := self._interlocks.blocking(GATE_VALVE)):
            self._enter(State.ARMED)
        elif self._elapsed_s > self._procedure.valve_travel_s:
            travel_s = self._procedure.valve_travel_s
            self.stop(State.TRIPPED, f"the gate valve did not open within {travel_s:g} s ({blocking})")

    def _stay_armed(self) -> None:
        limit_s = self._procedure.valve_open_limit_s
        if blocking := self._interlocks.blocking():
            self.stop(State.TRIPPED, blocking)
        elif self.valve_open_s > limit_s:
            self.stop(State.VALVE_LEFT_OPEN, f"the gate valve was open for over {limit_s:g} s")
        elif self.state is State.FIRING and self.capture.keeping:
            self._permit()

    def _permit(self) -> None:
        now_s = self._clock.now()
        if self._permitted_s is None:
            self._permitted_s = now_s
        elif self.seconds_left == 0:
            self._withdraw_permit()
            return
        elif self._can_fire and self._pulsed_s is None:
            self._pulsed_s = now_s
        pulsing = self._pulsed_s is not None and now_s - self._pulsed_s < PULSE_S
        self._interlocks.drive(Outputs(valve=True, permit=True, fire=pulsing))

    def _sparked(self) -> None:
        if not self.permitted:
            self.stop(State.TRIPPED, "a spark signal came without the permit: check the ignition circuit")
        else:
            self._withdraw_permit()
            self._record()

    def _withdraw_permit(self) -> None:
        """The valve stays open for the explosion to vent through."""
        self._interlocks.drive(_VALVE_ONLY)
        self._enter(State.RECORDING)

    def _record(self) -> None:
        # The permit is low by now, so neither a full disk nor a valve switch that the blast shakes shuts the valve.
        if not self.cut and (fault := self._interlocks.blocking(FUEL_LINE, DOORS)):
            self.stop(State.TRIPPED, fault)
        # With no spark signal, an explosion may still have begun at the permit's last moment.
        wait_s = self._post_trigger_s + (MAX_SILENCE_S if self.capture.trigger is None else START_WAIT_S)
        if self.capture.ended or self._elapsed_s > wait_s:
            self._interlocks.make_safe()
            self._enter(State.SAVING)

    def _enter(self, state: State) -> None:
        if state is not self.state:
            self.state, self._entered_s = state, self._clock.now()

    @property
    def _elapsed_s(self) -> float:
        return self._clock.now() - self._entered_s


def start_attempt(station: Station, known: dict[str, Any], valve_open_s: float) -> Attempt:
    """Start the card, the journal and the watchdog, or else leave none of them running. `known` is for the shot."""
    bench, store = station.bench, station.store
    try:
        capture = Capture(bench.daq, bench.rig, simulated=bench.simulated, devices=bench.identities(), **known)
    except InstrumentError as error:
        raise Refused(f"cannot arm: {error}") from error
    journal = None
    try:
        journal = store.next_journal(entry.file for entry in station.logbook.entries if entry.file)
        capture.journal_to(journal, store.create(journal))
        station.interlocks.start_watchdog()
    except (OSError, InstrumentError) as error:
        station.interlocks.make_safe()
        capture.close()
        if journal and not isinstance(error, FileExistsError):
            store.discard(journal)
        problem = write_error(store.folder, error) if isinstance(error, OSError) else error
        raise Refused(f"cannot arm: {problem}") from error
    if bench.clock.real_time:
        capture.read_in_background()
    return Attempt(bench, station.interlocks, capture, journal, valve_open_s)
