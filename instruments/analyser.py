"""A gas analyser with a straight-line analog output, read on the DAQ."""

from ..rigs.wiring import AnalyserWiring
from .barocel import AVERAGE_S, OVER_RANGE
from .interfaces import AnalogInput, AnalyserReading, Clock, Daq, Identity, InstrumentError

ZERO_DRIFT = 0.02  # of full scale; any further below zero, and the output is dead or reversed
UNSTEADY = 0.01  # of full scale; a loose lead hums or wanders by more than this


class AnalogAnalyser:
    """Each reading is a short task of its own, so there is none while the same card records a shot."""

    def __init__(self, daq: Daq, wiring: AnalyserWiring, clock: Clock) -> None:
        if not (wiring.channel and wiring.full_scale_percent):
            raise InstrumentError("the analyser needs both channel and full_scale_percent in [wiring.analyser].")
        self._daq, self._wiring, self._clock = daq, wiring, clock
        self._full_scale_percent = wiring.full_scale_percent
        range_v = (-wiring.full_scale_v, wiring.full_scale_v)
        self._input = AnalogInput("analyser", wiring.channel, range_v, wiring.terminal)

    def identity(self) -> Identity:
        return self._wiring.model_dump(exclude_none=True)

    def read(self) -> AnalyserReading:
        asked_s, wiring = self._clock.now(), self._wiring
        try:
            volts = self._daq.measure([self._input], AVERAGE_S)[0]
        except InstrumentError as error:
            return AnalyserReading(asked_s, None, f"the analyser cannot be read: {error}")
        fraction = (volts - wiring.zero_v) / (wiring.full_scale_v - wiring.zero_v)
        if fraction.max() > OVER_RANGE:
            problem = "is over its range, or its lead is loose. Shut off the fuel, and check the lead"
        elif fraction.mean() < -ZERO_DRIFT:
            problem = "reads below zero. Check its power and its lead, then zero it in air"
        elif fraction.std() > UNSTEADY:
            problem = "is unsteady. Check its lead and the lead's screen"
        else:
            return AnalyserReading(asked_s + AVERAGE_S / 2, float(fraction.mean() * self._full_scale_percent))
        return AnalyserReading(asked_s, None, f"the analyser {problem}.")
