"""The peaks' part of the analysis: their names, and what follows for the maximum and the impulse."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...rigs import Setup
from ..conditioning.record import Prepared
from ..conditioning.sensor_health import ms
from ..flame.timing import Flame
from ..pressure.measurement import Pressure
from ..pressure.rates_of_rise import impulse_bar_s
from ..result.curves import Curve
from ..result.peaks import Peak
from ..result.settings import Corrections, PeakName
from ..signals.oscillation import NEAR_HALF_THE_RATE
from .cause import as_far_as_recorded, find_cause, hides_the_maximum
from .corrections import corrected
from .naming import examine, name_peaks
from .observations import observe
from .unnamed import unnamed_peaks
from .weighing import stored_weights


def with_named_peaks(
    record: Prepared, flame: Flame, pressure: Pressure, setup: Setup, corrections: Corrections
) -> Pressure:
    """A closed vessel has none."""
    figures, transducer, smoothed = pressure.figures, pressure.transducer, pressure.inside.trace
    if figures.outcome == "closed":
        return pressure
    examined = examine(observe(record, flame, pressure, setup))
    weighed = name_peaks(examined, stored_weights())
    # Where no cover is stated there may be none, so a peak that looks like a cover's is only warned of.
    stated = dict(weighed)
    if not setup.conditions.covered:
        stated["Pburst"] = None
    peaks = as_far_as_recorded(corrected(stated, examined, corrections.peaks_s), transducer, pressure.flame_time_s)
    cause, t_max_s, p_max_bar, doubts = find_cause(peaks, figures.t_max_s, figures.p_max_bar, pressure.flame_time_s)
    if hides_the_maximum(transducer, smoothed, peaks):
        cause, doubts = None, []
    warnings = [*pressure.warnings, *_warnings(weighed, pressure, setup, corrections), *doubts]
    main_s = [peak.time_s for name in ("Pfv", "Pext") if (peak := peaks[name])]
    impulse, whole = impulse_bar_s(smoothed, max([figures.t_max_s, *main_s]), pressure.inside.noise_bar)
    if not whole:
        warnings.append("the pressure is not back at zero when the record ends, so the impulse counts only that far")
    highest = peaks[cause] if cause else None
    figures = replace(
        figures,
        peaks=peaks,
        unnamed_peaks=unnamed_peaks(examined, peaks, weighed),
        cause=cause,
        cause_confidence=highest.confidence if highest else None,
        cause_alternatives=highest.alternatives if highest else [],
        impulse_bar_s=impulse,
        p_max_bar=p_max_bar,
        t_max_s=t_max_s,
    )
    rate = examined.balance.burning if examined.balance else None
    burning_rate = Curve("burning rate", "m³/s", rate.time_s, rate.values) if rate else None
    return replace(pressure, figures=figures, warnings=warnings, burning_rate=burning_rate)


def _warnings(
    peaks: Mapping[PeakName, Peak | None], pressure: Pressure, setup: Setup, corrections: Corrections
) -> Iterator[str]:
    pstat_bar, cover, acoustic = setup.conditions.pstat_bar, peaks["Pburst"], peaks["Pac"]
    if "Pburst" not in corrections.peaks_s:
        if pstat_bar and cover is None:
            yield f"no peak marks the failure of the cover, which is rated {pstat_bar:g} bar"
        if pstat_bar is None and cover:
            yield f"the peak at {ms(cover.time_s)} looks like a cover's failure. If the vent was covered, add --pstat"
    if acoustic and (acoustic.frequency_hz or 0.0) * pressure.spectrum.trace.step_s > NEAR_HALF_THE_RATE:
        yield (
            f"Pac sounds at {acoustic.frequency_hz:.0f} Hz, near half the sample rate, so its height may be too low "
            "and its frequency an alias"
        )
