"""Filling by flow or recirculation: a gas analyser judges each step, read on the card or typed by the operator."""

import math
import statistics
from typing import Any

from ....physics.fuels import fuel_named
from ....rigs import Conditions
from ..states import Refused, State
from ..station import Station
from ..status import AnalyserStatus, GaugeStatus

# A tenth of the lower flammable limit is the usual first alarm of a gas detector.
FLUSHED_SHARE_OF_LIMIT = 0.1
# A steady reading moves by less than this share of the band that it must lie in.
STEADY_SHARE_OF_BAND = 0.25

_JUDGED = (State.AIR_CHECK, State.MIXING, State.PURGE_CHECK)


class AnalyserFilling:
    def __init__(self, station: Station, conditions: Conditions) -> None:
        self._station, self._readings = station, station.readings
        self._procedure, self._wiring = station.bench.rig.procedure, station.bench.rig.wiring.analyser
        self._typed = station.bench.analyser is None
        self._target_percent = conditions.percent or 0.0
        # The purge may be of an earlier test's fuel, so it is held to the lowest limit of the plan's fuels.
        fuels = {test.conditions.fuel or "methane" for test in station.plan.tests}
        self._flushed_percent = FLUSHED_SHARE_OF_LIMIT * min(fuel_named(fuel).lower_percent for fuel in fuels)
        self._mixture: tuple[float, float] | None = None
        self._fuel_logged = False

    def step(self, state: State) -> tuple[State, str] | None:
        """If the test cannot go on, returns the state that this leads to, and why."""
        if state in (State.AIR_CHECK, State.MIXING) and self._analyser_lost:
            return State.ABANDONED, f"no reading from the analyser: {self._readings.problem}"
        if state is State.AIR_CHECK:
            self._log_fuel()
        return None

    def confirm(self, state: State, percent: float | None) -> str | None:
        """Refuse a tick that the reading does not bear out. Returns a note for the tick sheet."""
        if state not in _JUDGED:
            return None
        if state is State.PURGE_CHECK and self._analyser_lost:
            return "not checked: no reading from the analyser"  # a dead analyser must not stop the purge from ending
        values = self._typed_value(state, percent) if self._typed else self._steady_values(state)
        values = values[len(values) // 2 :]  # the earlier half may still hold the last of the filling
        mean = statistics.fmean(values)
        if state is State.AIR_CHECK:
            self._log_fuel()
            if self._station.logbook.writing:
                raise Refused("the disk is slow, and the logbook is still being written. Try again in a moment.")
        if state is State.MIXING:
            # The stated accuracy is a rectangular bound. The scatter is not divided, as it may be a poor mix.
            accuracy = self._wiring.accuracy_percent / 100 * mean / math.sqrt(3)
            self._mixture = round(mean, 4), round(math.hypot(accuracy, statistics.pstdev(values)), 4)
        return f"{mean:z.2f} %" + ", typed" * self._typed

    def achieved(self) -> dict[str, float]:
        """The conditions that were measured, once the mixture is made."""
        return dict(zip(("percent", "percent_sigma"), self._mixture, strict=True)) if self._mixture else {}

    def details(self) -> dict[str, Any]:
        return {"target_percent": self._target_percent, "filling": self._procedure.filling, "typed": self._typed}

    def seconds_left(self, _state: State) -> None:
        """No step here is timed."""

    def gauge_status(self, _state: State) -> GaugeStatus:
        return GaugeStatus()

    def analyser_status(self, state: State) -> AnalyserStatus:
        band = self._band(state)
        on_target = band is not None and bool(self._steady_within(*band))
        return AnalyserStatus(self._readings.value, self._readings.problem, self._typed, band, on_target)

    def _log_fuel(self) -> None:
        """On the disk before any fuel is asked for, so that a restart after a crash begins with a purge."""
        if not self._fuel_logged:
            self._fuel_logged = True
            self._station.log("fuel_in")

    @property
    def _analyser_lost(self) -> bool:
        return self._readings.lost_for_s > self._procedure.gauge_timeout_s

    def _band(self, state: State) -> tuple[float, float] | None:
        if state is State.MIXING:
            tolerance = self._procedure.fuel_tolerance * self._target_percent
            return round(self._target_percent - tolerance, 6), round(self._target_percent + tolerance, 6)
        return (0.0, round(self._flushed_percent, 6)) if state in _JUDGED else None

    def _steady_within(self, low: float, high: float) -> list[float]:
        values = self._readings.held(low or -math.inf, high)  # its zero may lie a little below 0
        return values if values and max(values) - min(values) <= STEADY_SHARE_OF_BAND * (high - low) else []

    def _steady_values(self, state: State) -> list[float]:
        status = self.analyser_status(state)
        if status.percent is None:
            raise Refused(f"no reading from the analyser: {status.problem}")
        if not (status.band_percent and (values := self._steady_within(*status.band_percent))):
            steady_s = self._procedure.analyser_steady_s
            raise Refused(
                f"the analyser reads {status.percent:z.2f} %. It must be steady {status.wanted} for {steady_s:g} s."
            )
        return values

    def _typed_value(self, state: State, percent: float | None) -> list[float]:
        status = self.analyser_status(state)
        if percent is None or status.band_percent is None:
            raise Refused("this step needs the analyser's reading. Type it in percent by volume, such as 4.02.")
        low, high = status.band_percent
        if not (low or -high) <= percent <= high:
            raise Refused(f"the reading is {percent:g} %, and it must be {status.wanted}. Adjust it, and read again.")
        return [percent]
