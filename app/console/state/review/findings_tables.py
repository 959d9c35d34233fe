"""A result as the text of a review's tables, with what each value was before the unsaved changes."""

from collections.abc import Callable
from dataclasses import dataclass

from .....analysis.report.shot.headline import Tile, headline
from .....analysis.report.shot.peak_table import PeakWords, peak_height, peak_words
from .....analysis.report.shot.record_view import has_pressure, places
from .....analysis.report.wording import NOTHING, fixed, with_sigma
from .....analysis.result.flame import Arrival
from .....analysis.result.peaks import Peak
from .....analysis.result.result import Result
from .....analysis.result.settings import PEAK_NAMES, Corrections, PeakName
from .....rigs.quantities import Measure, quantity
from .....rigs.units import seconds_per
from .charts import probe_colours

MILLISECONDS = Measure("52.1 or 52.1 ms", lambda unit: (seconds := seconds_per(unit)) and 1e3 * seconds)


@dataclass(frozen=True)
class Value:
    now: str
    was: str | None = None  # only where it reads differently


@dataclass(frozen=True)
class PeakRow:
    name: PeakName
    found: PeakWords | None
    pressure: Value
    time: Value
    corrected: bool


@dataclass(frozen=True)
class ArrivalRow:
    probe: str
    place: str
    colour: str
    found: bool
    time: Value
    sigma: str
    speed: Value  # of the flame on its way to this probe
    corrected: bool


def headline_values(result: Result, stored: Result) -> dict[str, Value]:
    """Under headings that hold their units."""
    values, before = {}, headline(stored)
    for name, tile in headline(result).items():
        old = before.get(name, Tile("", NOTHING, tile.unit))
        was = old.value if old.unit == tile.unit or name == "Cause" else f"{old.value} {old.unit}"
        values[", ".join(filter(None, [name, tile.unit]))] = Value(tile.value, None if was == tile.value else was)
    return values


def peak_rows(result: Result, stored: Result, corrections: Corrections) -> list[PeakRow]:
    """A row for each of the six names, found or not, so that any can be given a time."""
    found = {words.name: words for words in peak_words(result)}

    def row(name: PeakName) -> PeakRow:
        def height(of: Result) -> str:
            return peak_height(of, peak.pressure_bar) if (peak := of.peaks[name]) else NOTHING

        time = _value(lambda of: _exact_ms(of.peaks[name]), result, stored)
        return PeakRow(name, found.get(name), _value(height, result, stored), time, name in corrections.peaks_s)

    return [row(name) for name in PEAK_NAMES] if result.outcome == "vented" and has_pressure(result) else []


def arrival_rows(result: Result, stored: Result, corrections: Corrections) -> list[ArrivalRow]:
    corrected, where = {name.casefold() for name in corrections.arrivals_s}, places(result)
    colours = probe_colours(result)

    def row(probe: str) -> ArrivalRow:
        def speed(of: Result) -> str:
            speeds = [each for each in of.all_speeds if each.second == probe]
            return "; ".join(f"{with_sigma(s.speed_m_s, s.sigma_m_s, 4)} from {s.first}" for s in speeds) or NOTHING

        arrival = result.arrivals.get(probe)
        time = _value(lambda of: _exact_ms(of.arrivals.get(probe)), result, stored)
        sigma = f"± {fixed(max(1e3 * arrival.sigma_s, 0.01), 2)}" if arrival else ""
        place = where[probe] if where.get(probe, probe) != probe else ""
        speeds, colour = _value(speed, result, stored), colours.get(probe, "transparent")
        return ArrivalRow(probe, place, colour, bool(arrival), time, sigma, speeds, probe.casefold() in corrected)

    return [row(probe) for probe in dict.fromkeys([*result.arrivals, *stored.arrivals, *_naming_probes(result)])]


def _naming_probes(result: Result) -> list[str]:
    """Those that name peaks are offered even if they were not recorded: a film can give their times."""
    if result.outcome != "vented" or not has_pressure(result):
        return []
    rig = result.curves.shot.rig
    return [sensor.name for sensor in rig.with_role("vent", "wall")] if rig else ["vent", "wall"]


def typed_time_s(text: str) -> float | None:
    """Milliseconds, unless another unit is typed. An empty box says that there is none."""
    if text.strip().lower() in ("", "none", "-", NOTHING):
        return None
    return quantity(text, MILLISECONDS, "the time") / 1e3


def _exact_ms(finding: Peak | Arrival | None) -> str:
    return fixed(1e3 * finding.time_s, 2) if finding else NOTHING


def _value(text: Callable[[Result], str], result: Result, stored: Result) -> Value:
    now, was = text(result), text(stored)
    return Value(now, None if was == now else was)
