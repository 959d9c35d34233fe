"""What the charts show: of one shot, of several together, and of the shot just fired."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import cycle
from typing import Any, Literal, Self

from .....analysis.report.colours import BLUE, COLOURS, FAINT, GREEN, INK, MUTED, ORANGE, PURPLE, SKY, VERMILION
from .....analysis.report.confidence import asked, name_confidence
from .....analysis.report.shot.record_view import event_span, has_pressure, time_zero
from .....analysis.result.curves import Curve
from .....analysis.result.result import Result
from .....rigs.text import printable
from .....traces.signals import find_signals
from .zoomable_traces import Line, Span, packed_windows, whole_span

_OVERVIEW_PIXELS = 1000
_MOST_LABELLED = 4  # in an overlay; more names would hide the lines


@dataclass(frozen=True)
class Mark:
    kind: Literal["peak", "arrival"]
    name: str  # empty for a peak that has none
    label: str
    time_s: float
    colour: str = INK
    pressure_bar: float | None = None
    hollow: bool = False  # a shoulder
    manual: bool = False
    hint: str = ""  # what it is, where the label does not say


@dataclass(frozen=True)
class Chart:
    lines: list[Line]
    event_s: Span
    marks: list[Mark] = field(default_factory=list)
    pickup_s: Span | None = None
    zero: str = "ignition"  # what time counts from

    def described(self) -> dict[str, Any]:
        """All that the browser needs to draw the whole record; it asks for windows as it zooms."""
        record_s = whole_span(self.lines)
        overviews = packed_windows(self.lines, record_s, _OVERVIEW_PIXELS)
        lines = [
            {name: value for name, value in vars(line).items() if name not in ("time_s", "values")} | {"overview": view}
            for line, view in zip(self.lines, overviews, strict=True)
        ]
        return {
            "lines": lines,
            "marks": [asdict(mark) for mark in self.marks],
            "record_s": record_s,
            "event_s": self.event_s,
            "pickup_s": self.pickup_s,
            "step_s": min(float(line.time_s[-1] - line.time_s[0]) / (len(line.time_s) - 1) for line in self.lines),
            "zero": self.zero,
        }


@dataclass(frozen=True)
class Repeat:
    """As much of an earlier shot as is drawn."""

    name: str
    smoothed: Curve
    event_s: Span
    burnt: bool

    @classmethod
    def of(cls, result: Result) -> Self:
        return cls(result.curves.shot.name, result.curves.smoothed, event_span(result), result.outcome != "no_ignition")


def probe_colours(result: Result) -> dict[str, str]:
    return dict(zip(result.arrivals, cycle(COLOURS)))


def shot_chart(result: Result, automatic: Result | None = None) -> Chart:
    """Every trace of a shot. Where another smoothing is on trial, the `automatic` one is drawn beside it."""
    curves, colours, even = result.curves, probe_colours(result), _evenly_sampled(result)
    lines = _pressure_lines(result, automatic, even) if has_pressure(result) else []
    if curves.burning_rate:
        lines.append(_line(curves.burning_rate, "burning rate", VERMILION, panel="burning", width_px=1.4))
    lines += [
        _line(curve, name, colours.get(name, MUTED), panel="probes", width_px=1.2, is_samples=name in even)
        for name, curve in curves.probes.items()
    ]
    arrivals = [
        Mark("arrival", name, name, arrival.time_s, colours[name], manual=arrival.basis == "manual")
        for name, arrival in result.arrivals.items()
        if arrival
    ]
    return Chart(lines, event_span(result), [*_peak_marks(result), *arrivals], curves.pickup_s, time_zero(result))


def _pressure_lines(result: Result, automatic: Result | None, even: set[str]) -> list[Line]:
    """The transducers that were not analysed are hidden until they are asked for."""
    curves = result.curves
    lines = [_line(curves.raw, f"{curves.raw.name} raw", FAINT, is_samples=curves.raw.name in even)]
    if raw := curves.outside_raw:
        lines.append(_line(raw, f"{raw.name} raw", "#9fd8c6", hidden=True, is_samples=raw.name in even))
    if curves.outside:
        lines.append(_line(curves.outside, _outside_label(curves.outside), GREEN, width_px=1.4))
    others = [name for name in curves.transducers if name not in (result.inside_channel, result.outside_channel)]
    for name, colour in zip(others, cycle((PURPLE, ORANGE, SKY, INK))):
        lines.append(_line(curves.transducers[name], name, colour, width_px=1.4, hidden=True))
    if automatic:
        lines.append(_line(automatic.curves.smoothed, "automatic", VERMILION, width_px=1.4, dashed=True))
    return [*lines, _line(curves.smoothed, f"{curves.smoothed.name} smoothed", BLUE, width_px=2.0)]


def latest_chart(result: Result, earlier: Sequence[Repeat]) -> Chart:
    """A shot with its named peaks, over earlier repeats. A misfire among those is no repeat."""
    curves = result.curves
    repeats = [each for each in earlier if each.burnt]
    group = f"{len(repeats)} earlier repeat{'s' * (len(repeats) > 1)}"
    lines = [_line(curves.raw, "raw", "#b9d8ea", is_samples=curves.raw.name in _evenly_sampled(result))]
    lines += [_line(each.smoothed, each.name, MUTED, group=group) for each in repeats]
    lines.append(_line(curves.smoothed, "this shot", BLUE, width_px=2.4))
    event_s = _union([event_span(result), *(each.event_s for each in repeats)])
    return Chart(lines, event_s, _peak_marks(result), curves.pickup_s)


def overlay_style(index: int) -> tuple[str, bool]:
    """A colour, and whether the line is dashed."""
    return COLOURS[index % len(COLOURS)], index >= len(COLOURS)


def overlay_chart(results: Sequence[tuple[str, Result]], *, raw: bool = False, on_maximum: bool = False) -> Chart:
    """The inside pressures of several shots, each with the cause of its maximum."""
    lines, marks, spans = [], [], []
    for index, (name, result) in enumerate(results):
        colour, dashed = overlay_style(index)
        shift_s = (result.t_max_s or 0.0) if on_maximum else 0.0
        curve = result.curves.raw if raw else result.curves.smoothed
        is_samples = raw and curve.name in _evenly_sampled(result)
        line = _line(curve, name, colour, width_px=1.0 if raw else 1.8, dashed=dashed, is_samples=is_samples)
        lines.append(replace(line, time_s=line.time_s - shift_s))
        if result.outcome != "no_ignition":
            start_s, stop_s = event_span(result)
            spans.append((start_s - shift_s, stop_s - shift_s))
        if result.cause and result.t_max_s is not None:
            label = asked(result.cause, name_confidence(result, result.cause)) if len(results) <= _MOST_LABELLED else ""
            marks.append(Mark("peak", line.label, label, result.t_max_s - shift_s, colour, result.p_max_bar))
    pickups = [span for _, result in results if raw and not on_maximum and (span := result.curves.pickup_s)]
    event_s = _union(spans) if spans else whole_span(lines)
    return Chart(lines, event_s, marks, _union(pickups) if pickups else None, "maximum" if on_maximum else "ignition")


def _line(curve: Curve, label: str, colour: str, **style: Any) -> Line:
    return Line(printable(label), curve.time_s, curve.values, colour, unit=printable(curve.unit), **style)


def _outside_label(curve: Curve) -> str:
    return curve.name if curve.name == "outside" else f"{curve.name} outside"


def _evenly_sampled(result: Result) -> set[str]:
    """The others were put on an even grid, whose points are not the file's."""
    return {signal.name for signal in find_signals(result.curves.shot) if signal.channel.interval_s}


def _peak_marks(result: Result) -> list[Mark]:
    marks = []
    for name, peak in result.peaks.items():
        if peak:
            label, form = asked(name, name_confidence(result, name)), peak.form == "shoulder"
            marks.append(Mark("peak", name, label, peak.time_s, INK, peak.pressure_bar, form, peak.basis == "manual"))
    for peak in result.unnamed_peaks:
        label, hint = "~" if peak.explanation == "ringing" else "?", f"No name ({peak.explanation or 'unexplained'})"
        marks.append(Mark("peak", "", label, peak.time_s, MUTED, peak.pressure_bar, hint=hint))
    if result.outcome == "closed" and result.t_max_s is not None:
        marks.append(Mark("peak", "", "Pmax", result.t_max_s, INK, result.p_max_bar))
    return marks


def _union(spans: Sequence[Span]) -> Span:
    return min(span[0] for span in spans), max(span[1] for span in spans)
