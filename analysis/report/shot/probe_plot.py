"""Each flame probe in a lane of its own, with the arrival that was picked."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....traces.channel import Floats
from ...result.flame import Arrival
from ...result.result import Result
from ..figure_files import keep_data
from ..style import (
    BLUE,
    MUTED,
    SHADE,
    SMALL_PT,
    SMALLEST_PT,
    VERMILION,
    add_axes,
    box_in,
    figure_of,
    figure_width_in,
    fitted,
    is_narrow,
    new_axes,
    plain,
)
from ..text_size import text_width_pt
from ..thinning import thin
from ..wording import number, with_sigma
from .record_view import event_span, extent, places, time_label, within

LANE_IN, NARROWEST_LANE_IN, ALL_LANES_IN = 0.42, 0.13, 7.6  # the figure keeps to one page
TWO_LINES_IN = 0.3  # a lane this high has room for two lines of text
LANE_FILL = 0.8
PROBE_POINTS = 16_000  # for all probes together, so that their number does not swell the page
_CLOSE_UP_SHARE, _CLOSE_UP_GAP_IN = 0.2, 0.22  # of the figure's width
_CLOSE_UP_REACH = 0.05  # of the usual arrival time, on each side of an arrival
_LABEL_GAP_IN = 0.07


def probes_figure(result: Result) -> Figure:
    """The whole event on the left, and each arrival close up on the right if the figure is wide enough."""
    probes = result.curves.probes
    arrivals = [result.arrivals.get(name) for name in probes]
    lane_in = max(min(0.75 * LANE_IN if is_narrow() else LANE_IN, ALL_LANES_IN / len(probes)), NARROWEST_LANE_IN)
    roomy = lane_in >= TWO_LINES_IN
    size_pt = SMALL_PT if roomy and not is_narrow() else SMALLEST_PT
    points = min(max(PROBE_POINTS // len(probes), 60), 800)
    span_s = event_span(result)
    traces = [thin(*within(curve, span_s, result.curves.pickup_s), points) for curve in probes.values()]
    heights = [float(np.ptp(extent(values))) for _, values in traces]

    where, names, findings = places(result), [], []
    for (name, curve), height, arrival in zip(probes.items(), heights, arrivals, strict=True):
        at = where.get(name, "")
        names.append(fitted(name, 0.2 * figure_width_in()) + f"\n{at}" * (roomy and at not in ("", name)))
        findings.append(_found(arrival) + f"\nrange {number(height, 2)} {plain(curve.unit, 6)}".rstrip() * roomy)
    left_in, right_in = (
        2 * _LABEL_GAP_IN + max(text_width_pt(text, size_pt) for text in texts) / 72 for texts in (names, findings)
    )
    close_up_in = _CLOSE_UP_SHARE * figure_width_in() if any(arrivals) and not is_narrow() else 0.0
    right_in += close_up_in and close_up_in + _CLOSE_UP_GAP_IN
    top_in = 0.3 if close_up_in else 0.05
    last = whole = new_axes(0.45 + top_in + lane_in * len(probes), left_in=left_in, right_in=right_in, top_in=top_in)
    whole.set(xlabel=time_label(result), xlim=np.multiply(1e3, span_s), title="The whole event" * bool(close_up_in))
    box = box_in(whole)
    whole.locator_params(axis="x", nbins=max(int(box[2] / (0.45 if span_s[1] < 10 else 0.9)), 1))

    # Stretched to fill its lane, the slow warming of a probe that saw no flame would look like one.
    usual = float(np.median([height for height, arrival in zip(heights, arrivals, strict=True) if arrival] or [0]))
    lanes = []
    for (name, curve), (time_s, values), height, arrival in zip(probes.items(), traces, heights, arrivals, strict=True):
        scale = height if arrival else max(height, usual)
        lanes.append((1e3 * time_s, _in_lane(values, scale), 1e3 * arrival.time_s if arrival else None))
        keep_data(whole, name, time_s=time_s, reading=values, reading_unit=curve.unit)
        if arrival:
            keep_data(whole, f"Flame at {name}", time_s=arrival.time_s, sigma_s=arrival.sigma_s)
    _draw_lanes(whole, lanes)
    if close_up_in:
        last = add_axes(figure_of(whole), (box[0] + box[2] + _CLOSE_UP_GAP_IN, box[1], close_up_in, box[3]))
        _draw_close_ups(last, result, points // 2)
    _label_lanes(whole, names, -_LABEL_GAP_IN / box[2], "right", size_pt)
    _label_lanes(last, findings, 1 + _LABEL_GAP_IN / box_in(last)[2], "left", size_pt)
    return figure_of(whole)


def _found(arrival: Arrival | None) -> str:
    if arrival is None:
        return "no arrival"
    if arrival.basis != "measured":
        return f"{number(1e3 * arrival.time_s, 4)} ms, {arrival.basis}"
    return f"{with_sigma(1e3 * arrival.time_s, 1e3 * arrival.sigma_s)} ms"


def _draw_close_ups(axes: Axes, result: Result, points: int) -> None:
    probes = result.curves.probes
    found = {name: arrival for name in probes if (arrival := result.arrivals.get(name))}
    step_s = max(float(np.ptp(probes[name].time_s[:2])) for name in found)
    reach_s = max(_CLOSE_UP_REACH * abs(float(np.median([each.time_s for each in found.values()]))), 10 * step_s)
    axes.set(xlabel="From the arrival (ms)", xlim=(-1e3 * reach_s, 1e3 * reach_s), title="Close up")
    axes.locator_params(axis="x", nbins=4)
    lanes = []
    for name, curve in probes.items():
        if arrival := found.get(name):
            around_s = (arrival.time_s - reach_s, arrival.time_s + reach_s)
            time_s, values = thin(*within(curve, around_s, result.curves.pickup_s), points)
            lanes.append((1e3 * (time_s - arrival.time_s), _in_lane(values, float(np.ptp(extent(values)))), 0.0))
        else:
            lanes.append((np.empty(0), np.empty(0), None))
    _draw_lanes(axes, lanes)


def _in_lane(values: Floats, height: float) -> Floats:
    return LANE_FILL * (values - extent(values)[0]) / (height or 1.0)


def _draw_lanes(axes: Axes, lanes: list[tuple[Floats, Floats, float | None]]) -> None:
    """Each lane is its times, its heights and its arrival. Lines of one colour are drawn as one, which is quicker."""
    left, right = axes.get_xlim()
    strokes: dict[tuple[str, float], list[Floats]] = {}
    for lane, (time_ms, heights, arrival_ms) in enumerate(lanes):
        parts = {(SHADE, 0.6): ([left, right], [0.9, 0.9])}
        parts[MUTED if arrival_ms is None else BLUE, 0.7] = (time_ms, heights)  # pyright: ignore[reportArgumentType]
        if arrival_ms is not None:
            parts[VERMILION, 0.9] = ([arrival_ms, arrival_ms], [-0.05, LANE_FILL])
        for style, (xs, ys) in parts.items():
            strokes.setdefault(style, []).append(np.array([np.append(xs, np.nan), np.append(ys, np.nan) - lane]))
    for (colour, width_pt), lines in strokes.items():
        axes.plot(*np.hstack(lines), color=colour, lw=width_pt, zorder=2.1 if colour == VERMILION else 2)
    axes.set_ylim(0.9 - len(lanes), 0.9)
    axes.yaxis.set_visible(False)


def _label_lanes(axes: Axes, texts: list[str], x: float, align: str, size_pt: float) -> None:
    beside = axes.get_yaxis_transform()
    for lane, text in enumerate(texts):
        axes.text(x, LANE_FILL / 2 - lane, text, transform=beside, ha=align, va="center", size=size_pt)
