"""A Barocel capacitance manometer, read by its analog output on the DAQ."""

import numpy as np

from ..rigs.wiring import GaugeWiring
from .interfaces import AnalogInput, Clock, Daq, GaugeReading, Identity, InstrumentError

AVERAGE_S = 0.1  # whole cycles of both 50 Hz and 60 Hz mains
ZERO_DRIFT = 0.005  # of full scale
UNSTEADY = 0.005  # of full scale; a loose lead hums or wanders by more than this
OVER_RANGE = 0.999  # of full scale; a card may clip just short of 10 V


class AnalogGauge:
    """A card runs one input task at a time, so each reading is a short task of its own.

    While that card records a shot the reading is stale. By then the gauge has been isolated from the vessel.
    """

    def __init__(self, daq: Daq, wiring: GaugeWiring, clock: Clock) -> None:
        if not (wiring.channel and wiring.full_scale_mbar):
            raise InstrumentError("the gauge needs both channel and full_scale_mbar in [wiring.gauge].")
        self._daq, self._wiring, self._clock = daq, wiring, clock
        self._full_scale_mbar = wiring.full_scale_mbar
        self._input = AnalogInput("gauge", wiring.channel, (-wiring.full_scale_v, wiring.full_scale_v), wiring.terminal)

    def identity(self) -> Identity:
        return self._wiring.model_dump(exclude_none=True, exclude={"number"})

    def read(self) -> GaugeReading:
        asked_s = self._clock.now()
        try:
            fraction = self._daq.measure([self._input], AVERAGE_S)[0] / self._wiring.full_scale_v
        except InstrumentError as error:
            return GaugeReading(asked_s, None, f"the gauge cannot be read: {error}")
        # A line is fitted so that filling, which ramps the pressure, does not count as unsteady.
        steps = np.linspace(-1, 1, len(fraction))
        slope, middle = np.polyfit(steps, fraction, 1)
        if fraction.max() > OVER_RANGE:
            problem = "is over its range, or its lead is loose. Lower the pressure, or check the lead"
        elif middle < -ZERO_DRIFT:
            problem = "reads below zero. Check its lead's polarity and its power, then zero it under vacuum"
        elif np.std(fraction - slope * steps) > UNSTEADY:
            problem = "is unsteady. Check its lead and the lead's screen"
        else:
            return GaugeReading(asked_s + AVERAGE_S / 2, float(middle * self._full_scale_mbar))
        return GaugeReading(asked_s, None, f"the gauge {problem}.")

    def close(self) -> None:
        """Nothing is held between readings."""
