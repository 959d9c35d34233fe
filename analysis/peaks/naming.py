"""The tops of one smoothed trace, and the names given to them so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ...rigs import Setup, VentlabError
from ..conditioning.sensor_health import ms
from ..conditioning.smoothing import Smoothed
from ..flame.milestones import Event
from ..result.finding import Basis
from ..result.flame import Arrival
from ..result.peaks import Peak, UnnamedPeak
from ..result.settings import PEAK_NAMES, PeakName
from ..signals.extrema import Top, find_tops, highest
from ..signals.filters import Spectrum

_MOST_UNNAMED = 20


@dataclass(frozen=True, eq=False)
class Evidence:
    setup: Setup
    spectrum: Spectrum  # of the inside pressure before smoothing
    inside: Smoothed
    outside: Smoothed | None
    flame_time_s: float
    spark_s: float  # 0, unless the record's own shape says that the flame began at another time
    arrivals: Mapping[str, Arrival | None]

    @property
    def moment_s(self) -> float:
        """How closely a peak and its event coincide, at this record's scale."""
        return max(self.flame_time_s / 55, self.inside.trace.step_s)


def relative(time_s: float, event: Event) -> str:
    apart_s = time_s - event.time_s
    if abs(apart_s) < 5e-5:
        return f"{'at' if event.what.startswith(('the peak', 'the sharp')) else 'as'} {event.what}"
    return f"{ms(abs(apart_s))} {'after' if apart_s > 0 else 'before'} {event.what}"


class Naming:
    def __init__(self, evidence: Evidence, manual_s: Mapping[PeakName, float | None]) -> None:
        self.evidence, self.manual_s = evidence, manual_s
        self.trace, self.moment_s = evidence.inside.trace, evidence.moment_s
        self.height_bar = highest(self.trace)[1]
        noise_bar = evidence.inside.noise_bar
        self.clear_bar = max(4 * noise_bar, 0.02 * self.height_bar)
        tops = find_tops(self.trace, max(3.5 * noise_bar, 0.008 * self.height_bar))
        self.tops = [top for top in tops if top.value > self.clear_bar]
        self.peaks: dict[PeakName, Peak | None] = dict.fromkeys(PEAK_NAMES)
        self.warnings: list[str] = []
        # Corrections claim their tops first, so that no rule gives the same top its old name as well.
        for name, time_s in manual_s.items():
            self.peaks[name] = None if time_s is None else self._manual(name, time_s)

    def give(self, name: PeakName, found: Peak | None) -> None:
        """Record what a rule found, unless a correction overrules it."""
        manual = self.peaks[name]
        if name not in self.manual_s:
            self.peaks[name] = None if found and self._is_renamed(name, found) else found
        elif name == "Pac" and manual and found and abs(found.time_s - manual.time_s) < 5 * self.moment_s:
            self.peaks[name] = found.model_copy(update={"basis": "manual", "evidence": manual.evidence})

    def _is_renamed(self, name: PeakName, found: Peak) -> bool:
        owner = self.owner(found.time_s)
        return owner in self.manual_s and {owner, name} != {"Pmfa", "Prev"}

    def _manual(self, name: PeakName, time_s: float) -> Peak:
        if not self.trace.start_s <= time_s <= self.trace.end_s:
            raise VentlabError(
                f"the correction puts {name} at {time_s:g} s, outside the record, which ends at "
                f"{self.trace.end_s:.4g} s. Give seconds from ignition."
            )
        return self.peak(self.nearest(time_s, 1.5, 1.5) or time_s, "manual", "named by a correction")

    def peak(self, where: Top | float, basis: Basis, evidence: str) -> Peak:
        if isinstance(where, Top):
            return Peak(pressure_bar=where.value, time_s=where.time_s, form="peak", basis=basis, evidence=evidence)
        return Peak(pressure_bar=self.trace.at(where), time_s=where, form="shoulder", basis=basis, evidence=evidence)

    def at_event(self, top: Top | None, event: Event) -> Peak:
        if top is None:
            return self.peak(event.time_s, event.basis, f"no maximum of its own; read {relative(event.time_s, event)}")
        return self.peak(top, event.basis, relative(top.time_s, event))

    def owner(self, time_s: float) -> PeakName | None:
        return next((name for name, peak in self.peaks.items() if peak and abs(peak.time_s - time_s) < 1e-9), None)

    def nearest(self, time_s: float, moments_before: float, moments_after: float) -> Top | None:
        near = [top for top in self.tops if -moments_before <= (top.time_s - time_s) / self.moment_s <= moments_after]
        return min(near, key=lambda top: abs(top.time_s - time_s), default=None)

    def crown_at(self, time_s: float) -> Top | None:
        """The top of a hump so broad that it is still level at this time."""
        level_bar = self.trace.at(time_s)
        around = (top for top in self.tops if top.trough_before_s < time_s < top.trough_after_s)
        return next((top for top in around if top.value - level_bar < 0.05 * min(top.value, 2 * top.rise)), None)

    def unnamed(self) -> list[UnnamedPeak]:
        """The prominent tops that got no name. The hump under an acoustic burst is part of Pac."""
        burst_s = burst.time_s if (burst := self.peaks["Pac"]) else math.inf
        return [
            UnnamedPeak(pressure_bar=top.value, time_s=top.time_s)
            for top in self.tops
            if self.owner(top.time_s) is None
            and abs(top.time_s - burst_s) > 5 * self.moment_s
            and top.value > 0.2 * self.height_bar
            and (top.prominence > 0.1 * self.height_bar or top.value >= self.height_bar)
        ][:_MOST_UNNAMED]
