"""The flame: each probe with its picked foot, and speed against distance (Fakandu's figure 5.8)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....traces.channel import Floats
from ...result.flame import Arrival, FlameSpeed
from ...result.result import Result
from ..style import BLUE, INK, MUTED, SHADE, SMALL_PT, VERMILION, figure_of, fitted, legend_above, new_axes, plain
from ..thinning import thin
from ..wording import number, with_sigma
from .callouts import Callout, add_callouts
from .record_view import event_span, extent, places, sensors, within

LANE_IN, NARROWEST_LANE_IN, ALL_LANES_IN = 0.42, 0.13, 7.6  # the figure keeps to one page
LANE_FILL = 0.8
PROBE_POINTS = 16_000  # for all probes together, so that their number does not swell the page


def probes_figure(result: Result) -> Figure:
    """A lane for each probe: the whole event on the left, and the foot close up on the right."""
    probes, span_s = result.curves.probes, event_span(result)
    arrivals = [result.arrivals.get(name) for name in probes]
    lane_in = max(min(LANE_IN, ALL_LANES_IN / len(probes)), NARROWEST_LANE_IN)
    roomy = lane_in >= 0.3
    left_in = 1.25 if max(map(len, probes)) <= 11 else 1.6
    whole = new_axes(0.75 + lane_in * len(probes), left_in=left_in, right_in=3.05 if any(arrivals) else 1.3)
    whole.set(
        xlabel="Time from ignition (ms)",
        xlim=np.multiply(1e3, span_s),
        title="The whole event" if any(arrivals) else "",
    )
    whole.locator_params(axis="x", nbins=7 if span_s[1] < 10 else 3)  # long numbers need room
    axes = whole

    points = min(max(PROBE_POINTS // len(probes), 60), 800)
    traces = [thin(*within(curve, span_s, result.curves.pickup_s), points) for curve in probes.values()]
    heights = [float(np.ptp(extent(values))) for _, values in traces]
    # Stretched to fill its lane, the slow warming of a probe that saw no flame would look like one.
    usual = float(np.median([height for height, arrival in zip(heights, arrivals, strict=True) if arrival] or [0]))
    for lane, ((time_s, values), height, arrival) in enumerate(zip(traces, heights, arrivals, strict=True)):
        foot_ms = 1e3 * arrival.time_s if arrival else None
        _draw_lane(whole, lane, 1e3 * time_s, values, height if arrival else max(height, usual), foot_ms)
    if any(arrivals):
        box = whole.get_position()
        axes = whole.figure.add_axes((box.x1 + 0.03, box.y0, 0.2, box.height))
        axes.xaxis.set_label_coords(0.5, whole.xaxis.label.get_position()[1])
        _draw_feet(axes, result, points // 2)

    where = places(result)
    for lane, ((name, curve), height, arrival) in enumerate(zip(probes.items(), heights, arrivals, strict=True)):
        at = where.get(name, "")
        label = fitted(name, left_in - 0.15) + (f"\n{at}" if roomy and at not in ("", name) else "")
        found = _found(arrival) + (f"\nrange {number(height, 2)} {plain(curve.unit, 6)}" if roomy else "")
        for side, x, offset_pt, text, align in ((whole, 0, -5, label, "right"), (axes, 1, 5, found, "left")):
            side.annotate(
                text,
                (x, LANE_FILL / 2 - lane),
                (offset_pt, 0),
                xycoords=side.get_yaxis_transform(),
                textcoords="offset points",
                ha=align,
                va="center",
                clip_on=False,
                size=SMALL_PT if roomy else 6.5,
            )
    for side in {whole, axes}:
        side.set(ylim=(0.9 - len(probes), 0.9), yticks=[])
        side.hlines(0.9 - np.arange(len(probes)), *side.get_xlim(), color=SHADE, lw=0.6, zorder=0)
    return figure_of(whole)


def _found(arrival: Arrival | None) -> str:
    if arrival is None:
        return "no arrival"
    if arrival.basis != "measured":
        return f"{number(1e3 * arrival.time_s, 4)} ms, {arrival.basis}"
    return f"{with_sigma(1e3 * arrival.time_s, 1e3 * arrival.sigma_s)} ms"


def _draw_feet(axes: Axes, result: Result, points: int) -> None:
    found = {name: arrival for name in result.curves.probes if (arrival := result.arrivals.get(name))}
    step_s = max(float(np.ptp(result.curves.probes[name].time_s[:2])) for name in found)
    reach_s = max(0.05 * float(np.median([arrival.time_s for arrival in found.values()])), 10 * step_s)
    axes.set(xlabel="Time from the foot (ms)", xlim=(-1e3 * reach_s, 1e3 * reach_s), title="The foot, close up")
    axes.locator_params(axis="x", nbins=4)
    for lane, (name, curve) in enumerate(result.curves.probes.items()):
        if arrival := found.get(name):
            around_s = (arrival.time_s - reach_s, arrival.time_s + reach_s)
            time_s, values = thin(*within(curve, around_s, result.curves.pickup_s), points)
            _draw_lane(axes, lane, 1e3 * (time_s - arrival.time_s), values, float(np.ptp(extent(values))), 0.0)


def _draw_lane(axes: Axes, lane: int, time_ms: Floats, values: Floats, height: float, foot_ms: float | None) -> None:
    scaled = LANE_FILL * (values - extent(values)[0]) / (height or 1.0) - lane
    axes.plot(time_ms, scaled, color=MUTED if foot_ms is None else BLUE, lw=0.7)
    if foot_ms is not None:
        axes.plot([foot_ms, foot_ms], [-lane - 0.05, LANE_FILL - lane], color=VERMILION, lw=0.9)


def flame_speeds_figure(result: Result) -> Figure:
    """Each mean speed at the midpoint of its two probes, with a bar across the stretch that it covers."""
    axes, setup = new_axes(3.0), result.curves.shot.setup
    vent_m = setup.rig.vessel.axis_m if setup.rig else None  # a vent's probe need not state its place
    x_m = {name: vent_m if s.x_m is None else s.x_m for name, s in sensors(result).items()} | {"spark": setup.spark_x_m}
    speeds = sorted(result.all_speeds, key=lambda speed: speed.position_m)
    for noted, fill, label in (
        (False, BLUE, "Mean speed, ± one standard uncertainty"),
        (True, "white", "See its note"),
    ):
        if chosen := [speed for speed in speeds if bool(speed.note) == noted]:
            positions_m, values, sigmas = np.transpose([(s.position_m, s.speed_m_s, s.sigma_m_s) for s in chosen])
            axes.errorbar(
                positions_m, values, sigmas, fmt="o", ms=5, color=BLUE, mfc=fill, lw=1, capsize=2, label=label
            )
    halves_m = np.array([_half_stretch_m(speed, x_m) for speed in speeds])
    positions_m, values = np.transpose([(speed.position_m, speed.speed_m_s) for speed in speeds])
    stretches = (positions_m - halves_m, positions_m + halves_m)
    axes.hlines(values, *stretches, color=INK, lw=0.6, zorder=1, label="The stretch between its probes")

    landmarks = {"Spark": setup.spark_x_m}
    if setup.vessel:
        landmarks["Far end" if result.outcome == "closed" else "Vent"] = setup.vessel.axis_m
    marked = [Callout(name, at_m, 0.0, dashed=True) for name, at_m in landmarks.items() if at_m is not None]
    left_m, right_m = extent(*stretches, np.array([0.0, *(callout.x for callout in marked)]))
    margin_m = 0.04 * (right_m - left_m) or 0.1
    # One pair of probes that fired almost together has an uncertainty that would flatten all the rest.
    top = max(min(speed.speed_m_s + speed.sigma_m_s, 1.5 * values.max()) for speed in speeds)
    axes.set(xlim=(left_m - margin_m, right_m + margin_m), ylim=(0, 1.06 * top))
    axes.set(xlabel="Distance from the closed end (m)", ylabel="Flame speed (m/s)")
    add_callouts(axes, marked)
    legend_above(axes)
    return figure_of(axes)


def _half_stretch_m(speed: FlameSpeed, x_m: dict[str, float | None]) -> float:
    first_m, second_m = x_m.get(speed.first), x_m.get(speed.second)
    return 0.0 if first_m is None or second_m is None else abs(second_m - first_m) / 2
