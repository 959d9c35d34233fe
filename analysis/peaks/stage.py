"""The peaks' part of the analysis: their names, and what follows for the maximum and the impulse."""

from collections.abc import Mapping
from dataclasses import replace

from ...rigs import Setup
from ..conditioning.record import Prepared
from ..conditioning.transducers import Transducer
from ..flame.timing import Flame
from ..pressure.measurement import Figures, Pressure
from ..pressure.rates_of_rise import impulse_bar_s
from ..result.settings import Corrections, PeakName
from .cause import as_far_as_recorded, find_cause, hides_the_maximum
from .naming import Evidence
from .rules import name_peaks


def with_named_peaks(
    record: Prepared, flame: Flame, pressure: Pressure, setup: Setup, corrections: Corrections
) -> Pressure:
    """A closed vessel has none."""
    if pressure.figures.outcome == "closed":
        return pressure
    timely = record.outside and record.outside.shape and (record.outside.harm < 2 or record.outside.clipped)
    outside = pressure.outside if timely else None
    evidence = Evidence(
        setup, pressure.spectrum, pressure.inside, outside, pressure.flame_time_s, pressure.spark_s, flame.arrivals
    )
    warnings = list(pressure.warnings)
    figures = _vented(pressure.figures, evidence, record.inside, corrections.peaks_s, warnings)
    return replace(pressure, figures=figures, warnings=warnings)


def _vented(
    figures: Figures,
    evidence: Evidence,
    transducer: Transducer,
    manual_s: Mapping[PeakName, float | None],
    warnings: list[str],
) -> Figures:
    smoothed, naming = evidence.inside.trace, name_peaks(evidence, manual_s)
    peaks = as_far_as_recorded(naming.peaks, transducer, evidence.moment_s)
    cause, t_max_s, p_max_bar, doubts = find_cause(peaks, figures.t_max_s, figures.p_max_bar, evidence.moment_s)
    if hides_the_maximum(transducer, smoothed, peaks):
        cause, doubts = None, []
    main_s = [peak.time_s for name in ("Pfv", "Pext") if (peak := peaks[name])]
    impulse, whole = impulse_bar_s(smoothed, max([figures.t_max_s, *main_s]), evidence.inside.noise_bar)
    warnings += naming.warnings + doubts
    if cause == "Pac" and t_max_s > smoothed.end_s - 3 * evidence.moment_s:
        warnings.append("the record ends while Pac is still growing, so the true maximum may be higher")
        figures = replace(figures, p_max_is_lower_bound=True)
    if smoothed.end_s > t_max_s + evidence.flame_time_s and transducer.end_bar < -0.2 * p_max_bar:
        warnings.append(
            f"{transducer.name} may be drifting, as when the flame heats it: it ends at {transducer.end_bar:.2g} bar. "
            "If so, the later peaks read low"
        )
    if not whole:
        warnings.append("the pressure is not back at zero when the record ends, so the impulse counts only that far")
    return replace(
        figures,
        peaks=peaks,
        unnamed_peaks=naming.unnamed(),
        cause=cause,
        impulse_bar_s=impulse,
        p_max_bar=p_max_bar,
        t_max_s=t_max_s,
    )
