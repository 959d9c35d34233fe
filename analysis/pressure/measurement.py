"""What the pressure of an explosion gives: its maximum and its rates of rise."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from ...rigs import Setup, VentlabError
from ..conditioning.explosion_outline import Outline, flame_time_s
from ..conditioning.record import Prepared
from ..conditioning.smoothing import (
    CYCLES_PER_FLAME_TIME,
    Smoothed,
    Smoother,
    choose_smoother,
    describe,
    dpdt_cutoff_hz,
    smooth,
    without_ripple,
    working_step_s,
)
from ..conditioning.transducers import Transducer
from ..flame.milestones import flame_at_vent
from ..flame.timing import Flame
from ..result.curves import Curve
from ..result.flame import Arrival
from ..result.peaks import Alternative, Peak, UnnamedPeak
from ..result.pressure import RateOfRise, Smoothing
from ..result.settings import PEAK_NAMES, PeakName, Settings
from ..signals.extrema import highest
from ..signals.filters import Spectrum
from ..signals.oscillation import Burst, later_bursts
from ..signals.sampling import Trace
from .doubts import doubts_about_maximum, prefilter_warnings
from .faint_rise import faint_rise
from .outcome import find_outcome
from .plateau import find_plateau
from .rates_of_rise import rates_of_rise


@dataclass(frozen=True)
class Figures:
    """The fields of a Result that come from the pressure."""

    outcome: Literal["vented", "closed"]
    smoothing: Smoothing
    p_max_bar: float
    t_max_s: float
    dpdt_max_bar_s: float
    p_max_is_lower_bound: bool
    p_max_sigma_bar: float | None = None
    dpdt_max_sigma_bar_s: float | None = None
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
    transducer: Transducer  # the inside one that was analysed
    smoother: Smoother
    calm: Spectrum  # less any ringing that the smoother would keep
    outside_spectrum: Spectrum | None = None
    only_burst: Burst | None = None  # where the whole explosion is one acoustic oscillation, and so is the maximum
    burning_rate: Curve | None = None  # as the peaks' stage infers it
    barely_began: bool = False  # the record ends in the first few mbar, so it has no peaks to name


def flame_as_evidence(record: Prepared, flame: Flame) -> Flame:
    """Without the probes whose times cannot be set against the pressure's."""
    probes = [probe for probe in flame.probes if probe.signal.name not in record.off_the_clock]
    arrivals = {name: arrival for name, arrival in flame.arrivals.items() if name not in record.off_the_clock}
    return replace(flame, probes=probes, arrivals=arrivals)


def measure_pressure(record: Prepared, flame: Flame, setup: Setup, settings: Settings) -> Pressure | None:
    """None where nothing ignited, or no transducer was inside."""
    transducer, began_s = record.inside, record.ignition.began_s
    if transducer is None:
        return None
    if (shape := transducer.shape or faint_rise(record, flame, setup)) is None or not transducer.usable:
        _refuse_a_blind_record(transducer, record.outside, flame.arrivals)
        return None
    scale_s, spark_s = _time_scale_s(record, shape, flame_as_evidence(record, flame), setup)
    step_s = working_step_s(settings, scale_s)
    spectrum = Spectrum(transducer.clean.no_finer_than(step_s))
    smoother = choose_smoother(spectrum, settings, scale_s, shape.height_bar, record.prefiltered_hz)
    calm = without_ripple(spectrum, smoother, spark_s, scale_s, shape.height_bar)
    inside = smooth(transducer.name, calm, smoother, began_s)
    barely_began = transducer.shape is None
    peak_s, peak_bar = highest(inside.trace, shape.onset_s if barely_began else -math.inf)
    outcome, warnings = find_outcome(setup.conditions, inside.trace, shape)

    dpdt_hz, dpdt_by_cutoff = dpdt_cutoff_hz(settings), []
    if outcome == "closed":
        plateau = find_plateau(spectrum, inside.trace, max(smoother.cutoff_hz, CYCLES_PER_FLAME_TIME / scale_s))
        dpdt_hz, dpdt_by_cutoff = dpdt_hz or (plateau.cutoff_hz if smoother.automatic else None), plateau.dpdt_by_cutoff
    elif shape.note_hz and smoother.automatic:  # the oscillation is all that rises
        dpdt_hz = dpdt_hz or 3 * shape.note_hz
    slope = (spectrum.lowpass(dpdt_hz) if dpdt_hz else inside.trace).slope()
    smoothing = describe(smoother, calm, inside.trace, dpdt_hz, dpdt_by_cutoff)
    burst = _only_burst(spectrum, shape, scale_s)
    if burst:
        peak_s, peak_bar = burst.time_s, burst.pressure_bar
    lower_bound, doubts = doubts_about_maximum(transducer, inside.trace, smoothing, inside.noise_bar, peak_bar)
    figures = Figures(outcome, smoothing, peak_bar, peak_s, highest(slope)[1], lower_bound)

    outside = outside_spectrum = None
    if outcome == "closed":
        figures = _closed(figures, slope, setup)
    else:
        doubts += prefilter_warnings(record.prefiltered_hz, scale_s)
        if record.outside:
            outside_spectrum = Spectrum(record.outside.clean.no_finer_than(max(step_s, 0.03 / smoother.cutoff_hz)))
            outside = smooth(record.outside.name, outside_spectrum, smoother, began_s)
    measured = Pressure(
        figures, warnings, doubts, shape, spectrum, inside, outside, scale_s, spark_s, transducer, smoother, calm
    )
    return replace(measured, outside_spectrum=outside_spectrum, only_burst=burst, barely_began=barely_began)


def _time_scale_s(record: Prepared, shape: Outline, flame: Flame, setup: Setup) -> tuple[float, float]:
    """The flame time, and when the flame began if it took that long."""
    # The probe's own reading sets the smoothing, so that correcting an arrival moves no pressure.
    vent = flame_at_vent(setup, {probe.signal.name: probe.arrival for probe in flame.probes})
    vent_s = vent.time_s if vent and vent.time_s < record.main_trace.end_s and not setup.conditions.closed else None
    scale_s = flame_time_s(shape, vent_s, record.ignition.source == "spark", record.ignition.began_s)
    return scale_s, (shape.risen_s if vent_s is None else vent_s) - scale_s


def _only_burst(spectrum: Spectrum, shape: Outline, scale_s: float) -> Burst | None:
    bursts = later_bursts(spectrum, -math.inf, scale_s, shape.height_bar / 2) if shape.note_hz else []
    burst = max(bursts, key=lambda burst: burst.pressure_bar, default=None)
    return burst and replace(burst, frequency_hz=shape.note_hz)


def _closed(figures: Figures, slope: Trace, setup: Setup) -> Figures:
    rates = rates_of_rise(slope, figures.t_max_s)
    steepest = max(rate.dpdt_bar_s for rate in rates)
    kg_bar_m_s = setup.volume_m3 and steepest * setup.volume_m3 ** (1 / 3)
    return replace(figures, rates_of_rise=rates, dpdt_max_bar_s=steepest, kg_bar_m_s=kg_bar_m_s)


def _refuse_a_blind_record(inside: Transducer, outside: Transducer | None, arrivals: dict[str, Arrival | None]) -> None:
    """A flame that the transducers missed is no misfire."""
    witnesses = [name for name, arrival in arrivals.items() if arrival]
    if outside and outside.shape:
        witnesses.append(outside.name)
    if len(witnesses) > 1 or inside.shape:
        seen = f", though {', '.join(witnesses)} saw the explosion" if witnesses else ""
        raise VentlabError(
            f"{inside.name} is dead or open, or the rise is too faint for it{seen}. "
            "Check its wiring and that the record is long enough, or name another inside column with --map."
        )
