"""A result as the text of a review's tables, with what each figure was before the unsaved changes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from .....analysis.report.shot.record_view import at_least, ends_under_pressure, places
from .....analysis.report.wording import NOTHING, fixed, hertz, milliseconds, number, with_sigma
from .....analysis.result.result import Result
from .....analysis.result.settings import PEAK_NAMES, Corrections, PeakName, Settings
from .....rigs.quantities import HERTZ, Measure, quantity
from .....rigs.units import seconds_per

Method = Literal["automatic", "low-pass", "moving average", "boeck"]
MILLISECONDS = Measure("52.1 or 52.1 ms", lambda unit: (seconds := seconds_per(unit)) and 1e3 * seconds)


@dataclass(frozen=True)
class Figure:
    now: str
    was: str | None = None  # only where it reads differently


@dataclass(frozen=True)
class PeakRow:
    name: PeakName
    found: bool
    pressure: Figure
    time: Figure
    basis: str
    evidence: str
    corrected: bool


@dataclass(frozen=True)
class ArrivalRow:
    probe: str
    place: str
    found: bool
    time: Figure
    sigma: str
    speed: Figure  # of the flame on its way to this probe
    corrected: bool


def headline(result: Result, stored: Result) -> dict[str, Figure]:
    texts: dict[str, Callable[[Result], str]] = {
        "Pmax, bar": lambda r: at_least(r, r.p_max_bar) + number(r.p_max_bar),
        "at, ms": lambda r: milliseconds(r.t_max_s),
        "Cause": lambda r: r.cause or NOTHING,
        "dP/dt, bar/s": lambda r: bounded(r.dpdt_max_bar_s, r.p_max_is_lower_bound),
        "KG, bar·m/s": lambda r: bounded(r.kg_bar_m_s, r.p_max_is_lower_bound),
        "Impulse, bar·ms": _impulse,
    }
    figures = {label: _figure(text, result, stored) for label, text in texts.items()}
    return {label: figure for label, figure in figures.items() if figure != Figure(NOTHING)}


def bounded(value: float | None, is_lower_bound: bool) -> str:
    return "≥ " * (is_lower_bound and value is not None) + number(value)


def _impulse(result: Result) -> str:
    if result.impulse_bar_s is None:
        return NOTHING
    return bounded(1e3 * result.impulse_bar_s, result.p_max_is_lower_bound or ends_under_pressure(result))


def peak_rows(result: Result, stored: Result, corrections: Corrections) -> list[PeakRow]:
    def row(name: PeakName) -> PeakRow:
        def pressure(r: Result) -> str:
            return at_least(r, p.pressure_bar) + number(p.pressure_bar) if (p := r.peaks[name]) else NOTHING

        peak, corrected = result.peaks[name], name in corrections.peaks_s
        time = _figure(lambda r: _exact_ms(p.time_s) if (p := r.peaks[name]) else NOTHING, result, stored)
        basis = ["by hand"] if corrected else [peak.basis] if peak else []
        basis += ["shoulder"] if peak and peak.form == "shoulder" else []
        basis += [hertz(peak.frequency_hz)] if peak and peak.frequency_hz else []
        evidence = peak.evidence if peak else ""
        return PeakRow(name, bool(peak), _figure(pressure, result, stored), time, ", ".join(basis), evidence, corrected)

    return [row(name) for name in PEAK_NAMES] if result.outcome == "vented" else []


def arrival_rows(result: Result, stored: Result, corrections: Corrections) -> list[ArrivalRow]:
    corrected, where = {name.casefold() for name in corrections.arrivals_s}, places(result)

    def row(probe: str) -> ArrivalRow:
        def speed(r: Result) -> str:
            speeds = [each for each in r.all_speeds if each.second == probe]
            return "; ".join(f"{with_sigma(s.speed_m_s, s.sigma_m_s, 4)} from {s.first}" for s in speeds) or NOTHING

        arrival = result.arrivals.get(probe)
        time = _figure(lambda r: _exact_ms(a.time_s) if (a := r.arrivals.get(probe)) else NOTHING, result, stored)
        sigma = f"± {_exact_ms(max(arrival.sigma_s, 1e-5))}" if arrival else ""
        place = where[probe] if where.get(probe, probe) != probe else ""
        speeds = _figure(speed, result, stored)
        return ArrivalRow(probe, place, bool(arrival), time, sigma, speeds, probe.casefold() in corrected)

    return [row(probe) for probe in dict.fromkeys([*result.arrivals, *stored.arrivals, *_naming_probes(result)])]


def _naming_probes(result: Result) -> list[str]:
    """Those that name peaks are offered even if they were not recorded: a film can give their times."""
    if result.outcome != "vented":
        return []
    rig = result.curves.shot.rig
    return [sensor.name for sensor in rig.with_role("vent", "wall")] if rig else ["vent", "wall"]


def smoothing_words(result: Result) -> str:
    """The setting in use, and how much the maximum depends on it."""
    if (smoothing := result.smoothing) is None:
        return ""
    setting = hertz(smoothing.lowpass_hz) if smoothing.lowpass_hz else f"{smoothing.window_ms:g} ms"
    half, twice = number(smoothing.p_max_at_half_bar), number(smoothing.p_max_at_twice_bar)
    return (
        f"{smoothing.method.capitalize()}, {setting}: the smoothed maximum is {number(smoothing.p_max_smoothed_bar)} "
        f"bar. At half that setting it is {half}, and at twice, {twice}."
    )


def smoothing_flag(settings: Settings) -> str:
    """What gives `ventlab analyse` the same smoothing."""
    if settings.preset:
        return f"--smoothing {settings.preset}"
    return f"--lowpass {settings.lowpass_hz:g}" if settings.lowpass_hz else f"--window-ms {settings.window_ms or 0:g}"


def starting_value(method: Method, stored: Result) -> str:
    """A first setting to try, close to the automatic one."""
    cutoff_hz = (stored.smoothing and stored.smoothing.lowpass_hz) or 500.0
    values = {"low-pass": cutoff_hz, "moving average": 600 / cutoff_hz}
    return f"{float(number(values[method], 2)):g}" if method in values else ""


def typed_settings(method: Method, text: str) -> Settings:
    if method == "low-pass":
        return Settings.checked({"lowpass_hz": quantity(text, HERTZ, "the cut-off")})
    if method == "moving average":
        return Settings.checked({"window_ms": quantity(text, MILLISECONDS, "the window")})
    return Settings(preset="boeck" if method == "boeck" else None)


def typed_time_s(text: str) -> float | None:
    """Milliseconds, unless another unit is typed. An empty box says that there is none."""
    if text.strip().lower() in ("", "none", "-", NOTHING):
        return None
    return quantity(text, MILLISECONDS, "the time") / 1e3


def _exact_ms(time_s: float) -> str:
    return fixed(1e3 * time_s, 2)


def _figure(text: Callable[[Result], str], result: Result, stored: Result) -> Figure:
    now, was = text(result), text(stored)
    return Figure(now, None if was == now else was)
