"""One attempt at a spark, from ARM until the card has stopped: the only time that any output is active."""

import contextlib
from dataclasses import dataclass

from ...instruments.interfaces import VENT_OPEN, InstrumentError, Outputs
from ..capture.stream import Capture, post_trigger_s
from .interlocks import BUFFER, GATE_VALVE
from .states import LIVE, Refused, State
from .station import Station

PULSE_S = 0.1
PULSE_WAIT_S = 1.0  # for the spark to follow the pulse
MAX_SILENCE_S = 0.5  # of a card that has begun to deliver
START_WAIT_S = 5.0  # for the card's first samples, and for its last
JOURNAL_WAIT_S = 30.0  # a sleeping disk or a network folder may take this long to make a file
SWITCH_SHAKE_S = 0.25  # a blast shakes the valve's switches for less than this; any longer, and the valve has moved


@dataclass(frozen=True)
class Cut:
    """Why an attempt was cut short, and the state that this leads to."""

    state: State
    reason: str
    valve_switch_only: bool = False  # which the blast itself may have shaken, before the spark was known


class Attempt:
    def __init__(self, station: Station, capture: Capture, valve_open_s: float) -> None:
        bench = station.bench
        self._clock, self._procedure, self._can_fire = bench.clock, bench.rig.procedure, bench.lines.can_fire
        self._post_trigger_s = post_trigger_s(bench.rig)
        self._interlocks = station.interlocks
        self.capture = capture
        self.valve_moved = False  # off its open position by itself, during the record
        self._valve_seen_open_s = self._clock.now()
        self.state = State.ARMING
        self.cut: Cut | None = None
        self.valve_open_s = (
            valve_open_s if self._procedure.gate_valve else 0.0
        )  # with earlier attempts on the same mixture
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
        if self.state is State.RECORDING:
            return self._interlocks.vent_held_s or None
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
        try:
            self._interlocks.hold_vent()  # a step ahead of the permit, so that the switches are read after it
        except InstrumentError as error:
            self.stop(State.TRIPPED, str(error))
            raise Refused(f"cannot fire: {error}") from error
        self.capture.keep()
        self._enter(State.FIRING)

    def stop(self, leads_to: State, reason: str) -> None:
        """The one way to cut an attempt short. If a spark was possible, the vent stays open and the record runs on."""
        if self.capture.trigger is not None and not self.permitted and self.state is not State.RECORDING:
            with contextlib.suppress(InstrumentError):  # the hold has begun, even if the watchdog cannot be told
                self._interlocks.hold_vent()
        self._interlocks.make_safe()
        valve_switch_only = not self._interlocks.fault and reason == self._interlocks.blocking(GATE_VALVE)
        if self.cut is None or self.cut.valve_switch_only:
            self.cut = Cut(leads_to, reason, valve_switch_only)
        if self.state in LIVE:
            burning = self.spark_was_possible or self.state in (State.FIRING, State.RECORDING)
            self._enter(State.RECORDING if burning or self._interlocks.vent_held_s else State.SAVING)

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
        if self._interlocks.fault or not self._interlocks.blocking(GATE_VALVE):
            self._valve_seen_open_s = now_s

    def _fill_buffer(self) -> None:
        if blocking := self._interlocks.blocking(*self._interlocks.met_by_people):
            self.stop(State.TRIPPED, blocking)
        elif not self.capture.journal_open:
            if self._elapsed_s > JOURNAL_WAIT_S:
                self.stop(State.TRIPPED, f"the disk has not answered for {JOURNAL_WAIT_S:g} s")
        elif not self._interlocks.blocking(BUFFER):
            # With no gate valve this drives no line, and the hold after the spark only tells people to keep out.
            self._interlocks.drive(VENT_OPEN)
            self._enter(State.OPENING if self._procedure.gate_valve else State.ARMED)
        elif self._elapsed_s > self._procedure.pre_trigger_s + START_WAIT_S:
            self.stop(State.TRIPPED, "the card delivers no samples")

    def _open_valve(self) -> None:
        if blocking := self._interlocks.blocking(*self._interlocks.met_by_people, BUFFER):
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
        elif self.valve_open_s > limit_s and not self._procedure.gate_valve:
            self.stop(State.READY, f"the rig was armed for over {limit_s:g} s")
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
        self._interlocks.make_safe()
        self._enter(State.RECORDING)

    def _record(self) -> None:
        """The permit is low and the vent is held. A door that opens now is reported, but can change no output."""
        interlocks, capture = self._interlocks, self.capture
        fault = interlocks.blocking(*interlocks.met_by_people)
        if fault and (self.cut is None or self.cut.valve_switch_only):
            self.stop(State.TRIPPED, fault)
        # With no spark signal, an explosion may still have begun at the permit's last moment.
        wait_s = self._post_trigger_s + (MAX_SILENCE_S if capture.trigger is None else START_WAIT_S)
        if not (capture.ended or self._elapsed_s > wait_s):
            shaken_s = self._clock.now() - self._valve_seen_open_s
            self.valve_moved |= interlocks.outputs.valve and shaken_s > SWITCH_SHAKE_S
        elif interlocks.unsafe or not interlocks.outputs.valve:  # lines that are out of reach must not keep the shot
            self._enter(State.SAVING)

    def _enter(self, state: State) -> None:
        if state is not self.state:
            self.state, self._entered_s = state, self._clock.now()
        if state is State.SAVING:
            self.capture.stop_reading()

    @property
    def _elapsed_s(self) -> float:
        return self._clock.now() - self._entered_s
