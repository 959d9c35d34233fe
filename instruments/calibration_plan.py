"""Everything about a calibration that can be checked before the weights come out."""

import datetime
import math
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..rigs import Rig, VentlabError
from ..rigs.sensors import Calibration, Sensor
from . import hardware
from .at_rest import ATMOSPHERE_BAR
from .calibration import Fit, Point, take_point
from .calibration_file import Certificate, RigFile
from .keller import DEFAULT_RANGE_BAR, range_problem
from .simulated.bench import simulated_bench
from .simulated.world import AMBIENT_MBAR

LARGE_CHANGE = 0.02
NO_SERIAL = "SIMULATED"

_UP_AND_DOWN = (0, 1, 2, 3, 4, 3, 2, 1, 0)  # coming back down shows hysteresis


@dataclass(frozen=True)
class CalibrationPlan:
    file: RigFile
    rig: Rig
    sensor: Sensor
    serial: str
    loads_bar: tuple[float, ...]
    datum_bar: float  # added to a load, it gives what the transducer should read
    tolerance_percent: float
    out: Path | None
    simulate: bool

    def reader(self) -> Callable[[float], Point]:
        """Opens the DAQ, and gives the function that takes a point once that load is on."""
        sensor = self.sensor
        if not self.simulate:
            daq = hardware.open_daq(self.rig, hardware.ni_driver(), [sensor])
            return lambda load_bar: take_point(daq, sensor, self.datum_bar + load_bar)
        bench = simulated_bench(self.rig.model_copy(update={"sensors": (_on_the_tester(sensor),)}))

        def load_and_read(load_bar: float) -> Point:
            assert bench.world
            bar = self.datum_bar + load_bar
            bench.world.dead_weights_bar[sensor.name] = bar if sensor.absolute else bar + AMBIENT_MBAR / 1e3
            return take_point(bench.daq, sensor, bar)

        return load_and_read

    def certify(self, fit: Fit) -> Certificate:
        if fit.residual_percent > self.tolerance_percent:
            raise VentlabError(
                f"the largest residual is {fit.residual_percent:.2g} % of the span, over the tolerance of "
                f"{self.tolerance_percent:g} %, so nothing was saved. Check the loads and look for leaks, then repeat."
            )
        return Certificate(self.sensor.name, self.serial, fit, datetime.date.today(), self.simulate)

    def warnings(self, fit: Fit) -> list[str]:
        old = self.sensor.calibration
        change = fit.bar_per_v / old.bar_per_v - 1 if old else 0.0
        if abs(change) <= LARGE_CHANGE:
            return []
        return [f"the slope differs by {100 * change:+.1f} % from the rig file's; make sure that the loads were in bar"]


def plan_calibration(
    rig: str,
    sensor: str | None,
    *,
    serial: str | None = None,
    loads_bar: Sequence[float] = (),
    ambient_mbar: float | None = None,
    absolute: bool = False,
    tolerance_percent: float = 0.5,
    out: Path | None = None,
    simulate: bool = False,
) -> CalibrationPlan:
    """Raises one error that lists every problem."""
    file = RigFile.named(rig)
    loaded = file.load()
    transducer = _transducer(loaded, sensor)
    problems: list[str] = []

    @contextmanager
    def noting() -> Generator[None]:
        try:
            yield
        except VentlabError as error:
            problems.append(str(error))

    serial = (serial or transducer.serial or NO_SERIAL).strip()
    if not (serial and serial.isprintable()) or (serial == NO_SERIAL and not simulate):
        problems.append(f"a calibration belongs to one transducer. Add --serial with the number on {transducer.name}.")
    if not 0 < tolerance_percent < math.inf:
        problems.append(f"--tolerance {tolerance_percent:g} cannot be met. Give a percent above 0, such as 0.5.")
    if simulate and ambient_mbar is None and not absolute:
        ambient_mbar = AMBIENT_MBAR
    datum_bar, loads = 0.0, ()
    with noting():
        datum_bar = _datum_bar(transducer, ambient_mbar, absolute=absolute)
    with noting():
        loads = _checked_loads(transducer, loads_bar or _default_loads(transducer, datum_bar), datum_bar)
    if out or not simulate:
        with noting():
            file.check_can_save(out)
    if problems and not simulate:
        with noting():
            hardware.ni_driver()
    if problems:
        raise VentlabError("\n  ".join([f"{len(problems)} problems", *problems]) if problems[1:] else problems[0])
    return CalibrationPlan(file, loaded, transducer, serial, loads, datum_bar, tolerance_percent, out, simulate)


def _transducer(rig: Rig, name: str | None) -> Sensor:
    transducers = rig.with_role("inside") + rig.with_role("outside", "dump")
    if not transducers:
        raise VentlabError(f"rig {rig.name} has no pressure transducer. Add one to its rig file.")
    name = transducers[0].name if name is None else name
    for sensor in transducers:
        if sensor.name.casefold() != name.strip().casefold():
            continue
        if sensor.is_piezoelectric:
            raise VentlabError(
                f"{sensor.name} is piezoelectric, so its signal leaks away under a steady weight. "
                "Work out bar_per_v from its certificate and its amplifier's gain, and write that in the rig file."
            )
        return sensor
    known = ", ".join(sensor.name for sensor in transducers)
    raise VentlabError(f'rig {rig.name} has no pressure transducer "{name}". Use one of: {known}.')


def _on_the_tester(sensor: Sensor) -> Sensor:
    """The simulated transducer follows the rig file's line, or without one has an output that suits its input."""
    suiting = Calibration(bar_per_v=(sensor.range_bar or DEFAULT_RANGE_BAR)[1] / max(map(abs, sensor.range_v)))
    return sensor.model_copy(update={"calibration": sensor.calibration or suiting})


def _datum_bar(sensor: Sensor, ambient_mbar: float | None, *, absolute: bool) -> float:
    if absolute and not sensor.absolute:
        raise VentlabError(f"{sensor.name} reads pressure above the atmosphere's. Drop --absolute, and load it so.")
    if absolute and ambient_mbar is not None:
        raise VentlabError("absolute loads need no barometer. Drop --ambient or --absolute.")
    if absolute or not sensor.absolute:
        return 0.0
    if ambient_mbar is None:
        raise VentlabError(
            f"{sensor.name} reads absolute pressure, and dead weights add to the atmosphere's. "
            "Add --ambient with the barometer's reading in mbar, or --absolute if the loads are absolute."
        )
    if not ATMOSPHERE_BAR[0] < ambient_mbar / 1e3 < ATMOSPHERE_BAR[1]:
        raise VentlabError(f"--ambient {ambient_mbar:g} is no atmospheric pressure. Give it in mbar, such as 1013.")
    return ambient_mbar / 1e3


def _default_loads(sensor: Sensor, datum_bar: float) -> list[float]:
    """Four round steps that stop short of the top of its range."""
    step_bar = float(f"{((sensor.range_bar or DEFAULT_RANGE_BAR)[1] - datum_bar) / 4.5:.2g}")
    return [round(step * step_bar, 9) for step in _UP_AND_DOWN]


def _checked_loads(sensor: Sensor, loads_bar: Sequence[float], datum_bar: float) -> tuple[float, ...]:
    if not all(map(math.isfinite, loads_bar)) or len(set(loads_bar)) < 3:
        raise VentlabError("a line with residuals needs three different loads, such as --load 0 --load 4 --load 8.")
    refused = [problem for load in sorted(set(loads_bar)) if (problem := range_problem(sensor, datum_bar + load))]
    if refused:
        raise VentlabError(f"{sensor.name}: {'; '.join(refused)}. Choose other loads, in bar.")
    return tuple(loads_bar)
