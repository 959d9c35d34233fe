"""What the pressure of an explosion gives: its maximum and its rates of rise."""

from dataclasses import dataclass, field, replace
from typing import Literal

from ...rigs import Setup, VentlabError
from ..conditioning.explosion_outline import Outline, flame_time_s
from ..conditioning.record import Prepared
from ..conditioning.sensor_health import Health
from ..conditioning.smoothing import (
    Smoothed,
    Smoother,
    choose_smoother,
    describe,
    dpdt_cutoff_hz,
    without_ripple,
    working_step_s,
)
from ..flame.milestones import flame_at_vent
from ..flame.timing import Flame
from ..result.curves import Curve
from ..result.flame import Arrival
from ..result.peaks import Alternative, Peak, UnnamedPeak
from ..result.pressure import RateOfRise, Smoothing
from ..result.settings import PEAK_NAMES, PeakName, Settings
from ..signals.extrema import highest
from ..signals.filters import Spectrum
from ..signals.sampling import Trace
from .doubts import doubts_about_maximum
from .outcome import find_outcome
from .rates_of_rise import closed_cutoff_hz, rates_of_rise


@dataclass(frozen=True)
class Figures:
    """The fields of a Result that come from the pressure."""

    outcome: Literal["vented", "closed"]
    smoothing: Smoothing
    p_max_bar: float
    t_max_s: float
    dpdt_max_bar_s: float
    p_max_is_lower_bound: bool
    kg_bar_m_s: float | None = None
    rates_of_rise: list[RateOfRise] = field(default_factory=list)
    cause: PeakName | None = None
    cause_confidence: float | None = None
    cause_alternatives: list[Alternative] = field(default_factory=list)
    impulse_bar_s: float | None = None
    peaks: dict[PeakName, Peak | None] = field(default_factory=lambda: dict.fromkeys(PEAK_NAMES))
    unnamed_peaks: list[UnnamedPeak] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Pressure:
    figures: Figures
    warnings: list[str]
    doubts: list[str]  # about the maximum
    shape: Outline
    spectrum: Spectrum  # of the inside pressure before smoothing
    inside: Smoothed
    outside: Smoothed | None
    flame_time_s: float  # the record's own time scale
    spark_s: float  # 0, unless the record's shape says that the flame began at another time
    burning_rate: Curve | None = None  # as the peaks' stage infers it


def measure_pressure(record: Prepared, flame: Flame, setup: Setup, settings: Settings) -> Pressure | None:
    """None where nothing ignited."""
    shape = record.inside.shape
    if shape is None or record.inside.health is Health.UNUSABLE:
        _refuse_a_blind_record(record, flame.arrivals)
        return None
    # The probe's own reading sets the smoothing, so that correcting an arrival moves no pressure.
    vent = flame_at_vent(setup, {probe.signal.name: probe.arrival for probe in flame.probes})
    vent_s = vent.time_s if vent and not setup.conditions.closed else None
    scale_s = flame_time_s(shape, vent_s, record.ignition.source == "spark")
    spark_s = (shape.risen_s if vent_s is None else vent_s) - scale_s
    step_s = working_step_s(settings, scale_s)
    spectrum = Spectrum(record.inside.clean.no_finer_than(step_s))
    smoother = choose_smoother(spectrum, settings, scale_s, shape.height_bar)
    calm = without_ripple(spectrum, smoother, spark_s, scale_s, shape.height_bar)
    inside = _smoothed(record.inside.name, calm, smoother)
    peak_s, peak_bar = highest(inside.trace)
    outcome, warnings = find_outcome(setup.conditions, inside.trace, shape)

    dpdt_hz = dpdt_cutoff_hz(settings)
    if outcome == "closed" and smoother.automatic and dpdt_hz is None:
        dpdt_hz = closed_cutoff_hz(calm, inside.trace, smoother.cutoff_hz)
    slope = (spectrum.lowpass(dpdt_hz) if dpdt_hz else inside.trace).slope()
    smoothing = describe(smoother, calm, inside.trace, dpdt_hz)
    lower_bound, doubts = doubts_about_maximum(record.inside, inside.trace, smoothing, inside.noise_bar)
    figures = Figures(outcome, smoothing, peak_bar, peak_s, highest(slope)[1], lower_bound)

    outside = None
    if outcome == "closed":
        figures = _closed(figures, slope, setup)
    elif record.outside:
        coarse = record.outside.clean.no_finer_than(max(step_s, 0.03 / smoother.cutoff_hz))
        outside = _smoothed(record.outside.name, Spectrum(coarse), smoother)
    return Pressure(figures, warnings, doubts, shape, spectrum, inside, outside, scale_s, spark_s)


def _smoothed(name: str, spectrum: Spectrum, smoother: Smoother) -> Smoothed:
    trace = smoother.apply(spectrum)
    return Smoothed(name, trace, smoother.noise_bar(spectrum.trace, trace))


def _closed(figures: Figures, slope: Trace, setup: Setup) -> Figures:
    rates = rates_of_rise(slope, figures.t_max_s)
    steepest = max(rate.dpdt_bar_s for rate in rates)
    kg_bar_m_s = setup.volume_m3 and steepest * setup.volume_m3 ** (1 / 3)
    return replace(figures, rates_of_rise=rates, dpdt_max_bar_s=steepest, kg_bar_m_s=kg_bar_m_s)


def _refuse_a_blind_record(record: Prepared, arrivals: dict[str, Arrival | None]) -> None:
    """A flame that the transducers missed is no misfire."""
    witnesses = [name for name, arrival in arrivals.items() if arrival]
    if record.outside and record.outside.shape:
        witnesses.append(record.outside.name)
    if len(witnesses) > 1 or record.inside.shape:
        seen = f", though {', '.join(witnesses)} saw the explosion" if witnesses else ""
        raise VentlabError(
            f"{record.inside.name} is dead or open, or the rise is too faint for it{seen}. "
            "Check its wiring, or name another inside column with --map."
        )
