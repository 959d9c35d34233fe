"""Each channel's present level, for the operator to look over before arming."""

import math
from collections.abc import Iterable

from ...instruments.at_rest import judge_at_rest
from ...instruments.bench import Bench
from ...instruments.inputs import sensor_input
from ...instruments.interfaces import InstrumentError
from ...instruments.sensor_levels import Level, level_of
from ..capture.stream import Capture

INTERVAL_S = 1.0
_MAINS_PERIOD_S = 0.02
_SAMPLES_AVERAGED = 200  # of a block: enough for a level, and quick on the thread that checks the interlocks


def blind_transducers(bench: Bench) -> str | None:
    """Why no transducer inside the vessel can be believed, if none can. The pressure limit rests on them."""
    if not (sensors := bench.rig.with_role("inside")):
        return 'the rig has no transducer with role = "inside", so the pressure limit cannot be watched.'
    try:
        volts = bench.daq.measure([sensor_input(sensor) for sensor in sensors], _MAINS_PERIOD_S)
    except InstrumentError as error:
        return str(error)
    problems = {sensor.name: judge_at_rest(sensor, row, None)[1] for sensor, row in zip(sensors, volts, strict=True)}
    if not all(problems.values()):
        return None
    return "the vessel's pressure would not be recorded. " + " ".join(f"{n}: {p[0]}" for n, p in problems.items())


class Levels:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._due_s = -math.inf
        self.levels: tuple[Level, ...] = ()
        self.problem: str | None = None

    def refresh(self, capture: Capture | None) -> None:
        """From the capture while there is one, since the card runs one task at a time."""
        bench = self._bench
        if bench.clock.now() < self._due_s:
            return
        self._due_s = bench.clock.now() + INTERVAL_S
        if capture:
            if (codes := capture.latest) is not None:
                self._show(capture.layout.volts(codes[:, :: max(1, codes.shape[1] // _SAMPLES_AVERAGED)]).mean(axis=1))
            return
        try:
            self._show(bench.daq.measure([sensor_input(s) for s in bench.rig.sensors], _MAINS_PERIOD_S).mean(axis=1))
        except InstrumentError as error:
            self.levels, self.problem = (), f"No channel levels: {error}"

    def _show(self, volts: Iterable[float]) -> None:
        sensors = self._bench.rig.sensors
        self.levels, self.problem = tuple(level_of(s, float(v)) for s, v in zip(sensors, volts, strict=True)), None
