"""The interlock's switches and outputs on an NI card's digital lines, guarded by its watchdog."""

from collections.abc import Mapping
from contextlib import ExitStack, suppress

import numpy as np
from nidaqmx.constants import Level, LineGrouping
from nidaqmx.stream_readers import DigitalMultiChannelReader
from nidaqmx.stream_writers import DigitalMultiChannelWriter
from nidaqmx.types import DOExpirationState

from ...rigs import Rig
from ...rigs.wiring import INPUT_LINES, OutputLine
from ..inputs import device_of
from ..interfaces import SAFE, VENT_OPEN, Clock, Identity, Inputs, InstrumentError, Outputs, WatchdogExpired
from ..permits import check_outputs
from ..vent_hold import VentHold, vent_hold_s
from .driver import NiDriver, release
from .errors import ni_errors

TIMEOUT_S = 0.5

_WHAT = "interlock lines"


class _OutputTask:
    """Some of the output lines, which are written together."""

    def __init__(self, driver: NiDriver, lines: Mapping[str, OutputLine], tasks: ExitStack) -> None:
        self._lines = lines
        task = driver.task()
        tasks.callback(release, task)
        for name, item in lines.items():
            with ni_errors(f"{name} on {item.line}"):
                task.do_channels.add_do_chan(item.line, line_grouping=LineGrouping.CHAN_PER_LINE)
        task.start()
        self._writer = DigitalMultiChannelWriter(task.out_stream)

    def write(self, outputs: Outputs) -> None:
        levels = np.array([_is_high(name, item, outputs) for name, item in self._lines.items()])
        with ni_errors(_WHAT):
            self._writer.write_one_sample_one_line(levels, timeout=TIMEOUT_S)  # pyright: ignore[reportArgumentType]


def _is_high(name: str, item: OutputLine, outputs: Outputs) -> bool:
    return getattr(outputs, name) != (item.safe == "high")


class NiLines:
    """Opening them drops the permit at once, whatever an earlier program left there.

    That program may have died on a burning vessel. So a valve that is not closed is left alone for one whole hold.
    """

    def __init__(self, driver: NiDriver, rig: Rig, clock: Clock) -> None:
        self._wiring = wiring = rig.wiring.lines
        self._clock = clock
        self._hold = VentHold(rig, clock)
        self._watched = self._counting = self._closed = self._expiry_keeps_vent = False
        self._expiry: WatchdogExpired | None = None
        self._identity = driver.identify(item.line for item in (*wiring.outputs.values(), *wiring.inputs.values()))
        with ExitStack() as tasks, ni_errors(_WHAT):
            inputs = driver.task()
            tasks.callback(release, inputs)
            for name, item in wiring.inputs.items():
                with ni_errors(f"{name} on {item.line}"):
                    inputs.di_channels.add_di_chan(item.line, line_grouping=LineGrouping.CHAN_PER_LINE)
            inputs.start()
            self._reader = DigitalMultiChannelReader(inputs.in_stream)
            found = self.read()
            may_be_burning = wiring.valve is not None and (found.valve_open or not found.valve_closed)
            lines = {name: item for name, item in wiring.outputs.items() if name != "valve" or not may_be_burning}
            self._take_over(driver, lines, tasks)
            if may_be_burning:
                clock.sleep(vent_hold_s(rig))
            self._outputs = _OutputTask(driver, wiring.outputs, tasks)
            self._outputs.write(SAFE)
            self._tasks = tasks.pop_all()

    @property
    def can_fire(self) -> bool:
        return self._wiring.fire is not None

    @property
    def vent_held_s(self) -> float:
        return self._hold.left_s

    def identity(self) -> Identity:
        return {**self._identity, "watchdog_s": self._wiring.watchdog_s}

    def read(self) -> Inputs:
        asked_s = self._clock.now()  # before the read, so that a slow answer counts as old
        levels = np.zeros(len(self._wiring.inputs), bool)
        with ni_errors(_WHAT):
            self._reader.read_one_sample_one_line(levels, timeout=TIMEOUT_S)  # pyright: ignore[reportArgumentType]
        wired = zip(self._wiring.inputs.items(), levels.tolist(), strict=True)
        met = {name: high == (item.true_when == "high") for (name, item), high in wired}
        usual = {name: met.pop(name, False) for name in INPUT_LINES}
        return Inputs(asked_s, **usual, interlocks=met)

    def write(self, outputs: Outputs) -> None:
        check_outputs(outputs, watched=self._watched, can_fire=self.can_fire)
        if outputs == SAFE:
            self._hold.write(outputs, self._write_despite_expiry)
            return
        if self._expiry:
            raise self._expiry
        if outputs.permit:
            self._keep_vent_on_expiry(outputs.valve or self._hold.valve_open)
        self._hold.write(outputs, self._outputs.write)

    def hold_vent(self) -> None:
        self._hold.restart()
        self._keep_vent_on_expiry(self._hold.valve_open)

    def start_watchdog(self) -> None:
        self.stop_watchdog()
        with ni_errors(_WHAT):
            self._start_counting(self._wiring.outputs, SAFE)
        self._watched, self._expiry, self._expiry_keeps_vent = True, None, False

    def feed_watchdog(self) -> None:
        if not self._watched:
            raise InstrumentError("the watchdog is not running. Start it first.")
        if self._expiry:
            raise self._expiry
        with ni_errors(_WHAT):
            self._watchdog.reset_timer()

    def stop_watchdog(self) -> None:
        self._watched = False
        self.write(SAFE)
        if self._hold.valve_open:
            self._hold.wait()
            self.write(SAFE)
        with ni_errors(_WHAT):
            self._stop_counting(self._outputs)

    def close(self) -> None:
        if self._closed:
            return
        try:
            self.stop_watchdog()
        except InstrumentError:
            if self._counting:  # closing the watchdog's task may disarm it, so first let it do its work
                self._clock.sleep(1.1 * self._wiring.watchdog_s)
        self._tasks.close()
        self._closed = True

    def _take_over(self, driver: NiDriver, lines: Mapping[str, OutputLine], tasks: ExitStack) -> None:
        """Make these lines safe, and stop a watchdog that a dead program has left counting or expired."""
        with ExitStack() as briefly:
            outputs = _OutputTask(driver, lines, briefly)
            with suppress(WatchdogExpired):
                outputs.write(SAFE)
            self._watchdog = driver.watchdog(device_of(lines["permit"].line), self._wiring.watchdog_s)
            tasks.callback(release, self._watchdog)
            self._start_counting(lines, SAFE)
            self._stop_counting(outputs)

    def _write_despite_expiry(self, outputs: Outputs) -> None:
        """An expired watchdog takes no writes. It is cleared here, and its error is kept until the next start."""
        try:
            self._outputs.write(outputs)
        except WatchdogExpired as expiry:
            self._expiry = expiry
            with ni_errors(_WHAT):
                self._watchdog.clear_expiration()
            self._outputs.write(outputs)

    def _keep_vent_on_expiry(self, valve_open: bool) -> None:
        """NI's "no change" applies to a whole port, which the permit may share. So the open level is set instead."""
        if self._expiry_keeps_vent or not (valve_open and self._wiring.valve):
            return
        self.feed_watchdog()
        with ni_errors(_WHAT):
            self._watchdog.stop()  # its levels cannot be changed while it runs
            self._watched = self._counting = False
            self._start_counting(self._wiring.outputs, VENT_OPEN)
        self._watched = self._expiry_keeps_vent = True

    def _start_counting(self, lines: Mapping[str, OutputLine], on_expiry: Outputs) -> None:
        levels = {
            item.line: Level.HIGH if _is_high(name, item, on_expiry) else Level.LOW for name, item in lines.items()
        }
        self._watchdog.cfg_watchdog_do_expir_states([DOExpirationState(*line) for line in levels.items()])
        self._watchdog.start()
        self._counting = True

    def _stop_counting(self, outputs: _OutputTask) -> None:
        if not self._counting:
            return
        if self._watchdog.expired:
            self._watchdog.clear_expiration()
            outputs.write(SAFE)
        self._watchdog.stop()
        self._counting = False
