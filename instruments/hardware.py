"""Opening a rig's real instruments."""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ..rigs import Rig
from ..rigs.sensors import Sensor
from .analyser import AnalogAnalyser
from .barocel import AnalogGauge
from .bench import Bench
from .clock import RealClock
from .inputs import sensor_input
from .interfaces import Analyser, Clock, Daq, Gauge, InstrumentError, Lines, NoGauge
from .required_settings import calibration_needs, channel_needs, daq_needs, gauge_needs, has_wired_analyser, line_needs

if TYPE_CHECKING:
    from .ni.driver import NiDriver


def open_bench(rig: Rig, *, driver: "NiDriver | None" = None) -> Bench:
    """The real instruments, with their outputs safe. All that the rig file or this PC lacks is one error."""
    needs = [*daq_needs(rig), *calibration_needs(rig), *gauge_needs(rig), *line_needs(rig)]
    try:
        driver = driver or ni_driver()
    except InstrumentError as error:
        needs.append(str(error))
    if needs or driver is None:
        raise _unready(rig, needs)
    clock = RealClock()
    with ExitStack() as opened:
        lines = open_lines(rig, driver, clock)
        opened.callback(lines.close)
        daq = open_daq(rig, driver, rig.sensors)
        bench = Bench(rig, daq, open_gauge(rig, daq, clock), lines, clock, analyser=open_analyser(rig, daq, clock))
        opened.pop_all()
    return bench


def ni_driver() -> "NiDriver":
    from .ni.driver import NiDriver

    return NiDriver()


def open_daq(rig: Rig, driver: "NiDriver", sensors: Sequence[Sensor]) -> Daq:
    from .ni.daq import NiDaq

    if needs := [need for sensor in sensors for need in channel_needs(sensor)]:
        raise _unready(rig, needs)
    return NiDaq(driver, [sensor_input(sensor) for sensor in sensors], rig.wiring.rate_hz)


def open_lines(rig: Rig, driver: "NiDriver", clock: Clock) -> Lines:
    from .ni.lines import NiLines

    if needs := line_needs(rig):
        raise _unready(rig, needs)
    return NiLines(driver, rig, clock)


def open_gauge(rig: Rig, daq: Daq | None, clock: Clock) -> Gauge:
    if needs := gauge_needs(rig):
        raise _unready(rig, needs)
    if rig.procedure.uses_analyser:
        return NoGauge()
    if rig.wiring.gauge.port:
        from .tic import TicGauge

        return TicGauge(rig.wiring.gauge, clock)
    if daq is None:
        raise InstrumentError("the gauge is read through the DAQ, so mend that first.")
    return AnalogGauge(daq, rig.wiring.gauge, clock)


def open_analyser(rig: Rig, daq: Daq, clock: Clock) -> Analyser | None:
    return AnalogAnalyser(daq, rig.wiring.analyser, clock) if has_wired_analyser(rig) else None


def _unready(rig: Rig, needs: list[str]) -> InstrumentError:
    if len(needs) == 1:
        return InstrumentError(f"rig {rig.name}: {needs[0]}")
    return InstrumentError(f"rig {rig.name} is not ready for hardware: {len(needs)} problems\n  " + "\n  ".join(needs))
