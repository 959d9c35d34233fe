"""A comparison in words."""

from pathlib import PureWindowsPath
from typing import NamedTuple

from ...campaign.comparison_result import Comparison, Side
from ...result.peaks import is_sure
from ...result.result import Result
from ..wording import NOTHING, fixed, hertz, in_unit, listed, milliseconds, number, peak_label, pressure_number

# Repeats of one test scatter by about a tenth, so two maxima this close cannot be told apart.
ALIKE_SHARE = 0.15


class PeakRow(NamedTuple):
    label: str
    measured: str
    other: str
    ratio: str
    measured_ms: str
    other_ms: str


def ratio(value: float | None) -> str:
    return NOTHING if value is None else fixed(value, 2) if 0.1 <= value < 10 else number(value, 2)


def delay(comparison: Comparison) -> str:
    """In milliseconds."""
    return milliseconds(comparison.delay_s)


def verdict(comparison: Comparison) -> str:
    if comparison.p_max_ratio is None:
        return "It shows no explosion, so there is nothing to compare."
    sizes = f"Its maximum is {ratio(comparison.p_max_ratio)} times the measured one"
    if comparison.impulse_ratio is not None:
        sizes += f", and its impulse {ratio(comparison.impulse_ratio)} times"
    late_ms = float(delay(comparison))
    timing = f"It is {delay(comparison).lstrip('-')} ms {'later' if late_ms > 0 else 'earlier'}."
    return " ".join(filter(None, [f"{sizes}.", timing if late_ms else "It has no delay.", _causes(comparison)]))


def _causes(comparison: Comparison) -> str:
    measured, other = (side.result for side in comparison.sides)
    if not (measured.cause and other.cause):
        return "The cause of the maximum is not known in both." * (measured.outcome == other.outcome == "vented")
    if measured.cause == other.cause:
        label = peak_label(other.cause)
        if not comparison.same_cause:
            return f"Both maxima may be {label}, but that name is not sure."
        lacking = _only_measured(measured, other)
        return f"Both maxima are {label}." + f" The measured {listed(lacking)} was not found in it." * bool(lacking)
    both = f"its own is {peak_label(other.cause)}, and the measured one is {peak_label(measured.cause)}"
    if comparison.same_cause is None:
        return f"The maxima may have different causes, though a name is not sure: {both}."
    if abs((comparison.p_max_ratio or 0) - 1) <= ALIKE_SHARE:
        return f"The maxima agree, but for different reasons: {both}."
    return f"The maxima have different causes: {both}."


def _only_measured(measured: Result, other: Result) -> list[str]:
    """The labels of the sure peaks that the other does not have. A shoulder may need a probe to be seen at all."""
    lacking = {name: peak for name, peak in measured.peaks.items() if peak and other.peaks[name] is None}
    return [peak_label(name) for name, peak in lacking.items() if peak.form == "peak" and is_sure(peak.confidence)]


def peak_rows(comparison: Comparison) -> list[PeakRow]:
    """The maximum, then each named peak. A question mark follows the height of a peak whose name is not sure."""
    measured, other = (side.result for side in comparison.sides)

    def height(pressure_bar: float | None, sure: float | None) -> str:
        return pressure_number(pressure_bar) + "?" * (not is_sure(sure))

    times = milliseconds(measured.t_max_s), milliseconds(other.t_max_s)
    rows = [PeakRow("Maximum", maximum(measured), maximum(other), ratio(comparison.p_max_ratio), *times)]
    for name, pair in comparison.peaks.items():
        if pair:
            heights = height(pair.measured_bar, pair.measured_confidence), height(pair.other_bar, pair.other_confidence)
            times = milliseconds(pair.measured_time_s), milliseconds(pair.other_time_s)
            rows.append(PeakRow(peak_label(name), *heights, ratio(pair.ratio), *times))
    return rows


def maximum(result: Result) -> str:
    if result.p_max_is_lower_bound:
        return f"at least {pressure_number(result.p_max_bar)}"
    return pressure_number(result.p_max_bar, result.p_max_sigma_bar)


def impulse(result: Result) -> str:
    """In the unit of pressure times milliseconds."""
    return number(result.impulse_bar_s and 1e3 * in_unit(result.impulse_bar_s))


def smoothing(comparison: Comparison) -> str:
    if comparison.window_ms:
        return f"Every trace went through a moving average of {comparison.window_ms:g} ms."
    return f"Every trace went through a low-pass at {hertz(comparison.lowpass_hz or 0.0)}."


def short_names(sides: list[Side]) -> list[str]:
    """Each file's name; or, where two have one name, as OpenFOAM's all do, the parts of their paths that differ."""
    paths = [PureWindowsPath(side.name).parts for side in sides]
    names = []
    for parts in paths:
        namesakes = [other for other in paths if other[-1:] == parts[-1:] and other != parts]
        own = [part for part in parts[:-1] if any(part not in other for other in namesakes)]
        names.append("/".join([*own, *parts[-1:]] if own or "." in "".join(parts[-1:]) else parts[-3:]))
    return names
