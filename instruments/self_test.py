"""Trying every instrument of a rig at rest. It never opens the valve or raises the permit."""

from collections.abc import Generator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..rigs import Rig
from ..rigs.sensors import Sensor
from . import hardware
from .at_rest import ATMOSPHERE_BAR, judge_at_rest
from .bench import Bench
from .clock import RealClock
from .inputs import sensor_input
from .interfaces import Analyser, Clock, Daq, Gauge, Inputs, InstrumentError, Lines, WatchdogExpired
from .required_settings import (
    calibration_needs,
    channel_needs,
    daq_needs,
    gauge_needs,
    interlock_needs,
    line_doubts,
    line_needs,
    switches_of,
)

if TYPE_CHECKING:
    from .ni.driver import NiDriver

STREAM_BLOCKS, BLOCK_S = 5, 0.1
LEVEL_S = 0.1
VALVE_S = 3.0
AIR_PERCENT = 0.1  # of fuel: an analyser that reads more in air is off its zero

_DAQ, _GAUGE, _ANALYSER, _LINES, _WATCHDOG = "DAQ", "gauge", "analyser", "interlock lines", "watchdog"
_SILENT_AT_REST = {
    "ion": "take it away from the rig, and try it with a small flame",
    "photodiode": "try it with a lamp",
    "switch": "try it by hand, and reset it if it latches",
    "piezoelectric": "try it with a puff of air",
}


@dataclass
class Finding:
    instrument: str
    reading: str | None = None  # None if it could not be tried
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        return "PROBLEM" if self.problems else "not tried" if self.reading is None else "ok"

    def as_json(self) -> dict[str, Any]:
        return {"instrument": self.instrument, "ok": self.verdict == "ok"} | vars(self)


def check_bench(bench: Bench) -> list[Finding]:
    """Try instruments that are already open."""
    test = _SelfTest(bench.rig, bench.clock)
    test.try_daq(bench.daq)
    test.findings[_LINES].problems += interlock_needs(bench.rig)
    if bench.rig.procedure.uses_analyser:
        test.try_analyser(bench.analyser)
    else:
        test.try_gauge(bench.gauge)
    test.try_sensors(bench.daq, bench.rig.sensors, simulated=bench.simulated)
    test.try_lines(bench.lines)
    return test.all_findings()


def check_hardware(rig: Rig, driver: "NiDriver | None" = None) -> list[Finding]:
    """Open and try each real instrument by itself, so that one fault does not hide the next."""
    test = _SelfTest(rig, RealClock())
    test.findings[_DAQ].problems += daq_needs(rig) + calibration_needs(rig)
    test.findings[_ANALYSER if rig.procedure.uses_analyser else _GAUGE].problems += gauge_needs(rig)
    test.findings[_LINES].problems += line_needs(rig)
    wired = [sensor for sensor in rig.sensors if not channel_needs(sensor)]
    daq = None
    with test.trying(_DAQ):
        driver = driver or hardware.ni_driver()
        if wired:
            daq = hardware.open_daq(rig, driver, wired)
            test.try_daq(daq)
    if rig.procedure.uses_analyser:
        if daq and not gauge_needs(rig):
            test.try_analyser(hardware.open_analyser(rig, daq, test.clock))
    elif not gauge_needs(rig) and (daq or rig.wiring.gauge.port):
        with closing(hardware.open_gauge(rig, daq, test.clock)) as gauge:
            test.try_gauge(gauge)
    if daq:
        test.try_sensors(daq, wired, simulated=False)
    if driver and not line_needs(rig):
        with test.trying(_LINES), closing(hardware.open_lines(rig, driver, test.clock)) as lines:
            test.try_lines(lines)
    return test.all_findings()


def _switches_in_words(inputs: Inputs, switches: Sequence[str]) -> str:
    valve = "open" if inputs.valve_open else "closed" if inputs.valve_closed else "between closed and open"
    words = {
        "fuel_line_parked": f"fuel line {'parked' if inputs.fuel_line_parked else 'not parked'}",
        "doors_locked": f"doors {'locked' if inputs.doors_locked else 'not locked'}",
        "valve_open": f"gate valve {valve}",
    } | {name: f"{name}: {'yes' if met else 'no'}" for name, met in inputs.interlocks.items()}
    return ", ".join(text for name, text in words.items() if name in switches)


class _SelfTest:
    def __init__(self, rig: Rig, clock: Clock) -> None:
        self.rig, self.clock = rig, clock
        mixed_by = _ANALYSER if rig.procedure.uses_analyser else _GAUGE
        self.findings = {name: Finding(name) for name in (_DAQ, mixed_by, _LINES, _WATCHDOG)}
        self._sensors = {sensor.name: Finding(sensor.name) for sensor in rig.sensors}
        self._vessel_bar: float | None = None

    def all_findings(self) -> list[Finding]:
        return [*self.findings.values(), *self._sensors.values()]

    @contextmanager
    def trying(self, instrument: str) -> Generator[Finding]:
        try:
            yield self.findings[instrument]
        except InstrumentError as error:
            said = str(error).removeprefix(f"{instrument}: ")
            self.findings[instrument].problems += [line.strip() for line in said.splitlines()]

    def try_daq(self, daq: Daq) -> None:
        with self.trying(_DAQ) as found:
            try:
                layout = daq.start()
                for _ in range(STREAM_BLOCKS):
                    daq.read(max(round(BLOCK_S * layout.rate_hz), 1))
            finally:
                daq.stop()
            found.reading = f"{len(layout.names)} channels at {layout.rate_hz:,.0f} Hz, no sample lost"
            found.notes += daq.notes()
            if not np.isclose(layout.rate_hz, asked_hz := self.rig.wiring.rate_hz, rtol=1e-9):
                found.notes.append(f"the card makes {layout.rate_hz:,.2f} Hz of {asked_hz:,.0f}; shots keep that rate")

    def try_gauge(self, gauge: Gauge) -> None:
        found, reading = self.findings[_GAUGE], gauge.read()
        if reading.mbar is None:
            found.problems.append(reading.problem or "no reading")
            return
        found.reading, self._vessel_bar = f"{reading.mbar:.1f} mbar", reading.mbar / 1e3
        if not ATMOSPHERE_BAR[0] < self._vessel_bar < ATMOSPHERE_BAR[1]:
            found.problems.append(
                f"{found.reading} is not atmospheric. Let the vessel up to air, or check the gauge's power and scale."
            )
            self._vessel_bar = None

    def try_analyser(self, analyser: Analyser | None) -> None:
        found = self.findings[_ANALYSER]
        if analyser is None:
            found.reading = "not wired, so the operator types its readings"
        elif (reading := analyser.read()).percent is None:
            found.problems.append(reading.problem or "no reading")
        else:
            found.reading = f"{reading.percent:z.2f} % of fuel"
            if abs(reading.percent) > AIR_PERCENT:
                found.problems.append(f"it reads {found.reading}. Flush the vessel with air, or zero the analyser.")

    def try_lines(self, lines: Lines) -> None:
        with self.trying(_LINES) as found:
            found.notes += line_doubts(self.rig)
            inputs = lines.read()
            found.reading, has_valve = _switches_in_words(inputs, switches_of(self.rig)), self.rig.procedure.gate_valve
            if has_valve and inputs.valve_open and inputs.valve_closed:
                found.problems.append(
                    "the gate valve reads both open and closed. Check its switches, and their true_when."
                )
            elif has_valve and not self._valve_shuts(lines):
                found.problems.append(
                    "the gate valve is driven shut but does not report closed. Check its air supply and its switches, "
                    "and safe and true_when in [wiring.lines]."
                )
            self._try_watchdog(lines)

    def try_sensors(self, daq: Daq, sensors: Sequence[Sensor], *, simulated: bool) -> None:
        for sensor in sensors:
            found = self._sensors[sensor.name]
            try:
                volts = daq.measure([sensor_input(sensor)], LEVEL_S)[0]
            except InstrumentError as error:
                if self.findings[_DAQ].reading:  # otherwise the DAQ's own finding has said why
                    found.problems.append(str(error))
                continue
            found.reading, found.problems = judge_at_rest(sensor, volts, self._vessel_bar)
            if sensor.kind in _SILENT_AT_REST:
                found.notes.append(f"at rest it reads the same whether it works or not; {_SILENT_AT_REST[sensor.kind]}")
            if not simulated and (line := sensor.calibration) and not (line.serial and sensor.serial):
                found.notes.append("its calibration is not tied to a serial number; ventlab calibrate does that")

    def _valve_shuts(self, lines: Lines) -> bool:
        """Opening the lines may only just have driven it shut."""
        give_up_s = self.clock.now() + VALVE_S
        while not lines.read().valve_closed:
            if self.clock.now() > give_up_s:
                return False
            self.clock.sleep(0.1)
        return True

    def _try_watchdog(self, lines: Lines) -> None:
        seconds = self.rig.wiring.lines.watchdog_s
        with self.trying(_WATCHDOG) as found:
            lines.start_watchdog()
            lines.feed_watchdog()
            self.clock.sleep(1.2 * seconds)
            try:
                lines.feed_watchdog()
                found.problems.append(
                    f"it did not expire when starved for over {seconds:g} s. Do not fire; see NI MAX."
                )
            except WatchdogExpired:
                found.reading = f"expires when not fed for {seconds:g} s"
            lines.stop_watchdog()
