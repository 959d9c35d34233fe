"""The rig drawn to scale, so that a wrong position is seen at a glance."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ....rigs import Setup
from ....rigs.vessel import Vessel
from ...result.result import Result
from ..figure_files import keep_data
from ..layout import axes_below, notes_below
from ..style import (
    BLUE,
    BOTTOM_IN,
    FAINT,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    SHADE,
    VERMILION,
    figure_of,
    figure_width_in,
    legend_above,
    new_axes,
    plain,
)
from ..wording import PROBE_WORDS, listed
from .callouts import Band, Callout, add_callouts, most_callouts
from .rig_layout import Placed, half_height_m, half_vent_m, placed, unplaced

SIDE_IN, TOP_IN, TALLEST_IN = 0.2, 0.05, 2.0
SMALLEST_VESSEL_IN = 0.8  # a vessel that far sensors make shorter than this gets a second, closer view
MOST_OBSTACLES = 30  # more would merge into a block
_ASSUMED_BLOCKAGE = 0.3  # only to draw obstacles whose blockage is not stated; the note says so
_MOST_NAMED = 8
_SYMBOLS: dict[str, tuple[str, dict[str, Any]]] = {
    "transducer": ("Transducer", {"marker": "s", "mfc": BLUE}),
    "thermocouple": (PROBE_WORDS["thermocouple"].capitalize(), {"marker": "o", "mfc": "white"}),
    "ion": (PROBE_WORDS["ion"].capitalize(), {"marker": "^", "mfc": GREEN}),
    "photodiode": (PROBE_WORDS["photodiode"].capitalize(), {"marker": "D", "mfc": ORANGE}),
    "switch": (PROBE_WORDS["switch"].capitalize(), {"marker": "v", "mfc": FAINT}),
    "spark": ("Spark", {"marker": "*", "mfc": VERMILION, "ms": 10, "zorder": 3.5}),
}


def rig_figure(result: Result) -> Figure:
    setup = result.curves.shot.setup
    vessel, points = setup.vessel, placed(setup)
    assert vessel is not None
    near = [point for point in points if point.x_m <= 1.1 * vessel.axis_m and abs(point.y_m) <= vessel.axis_m]
    whole = _View(setup, vessel, points, points)
    views = [whole]
    if whole.in_per_m * vessel.axis_m < SMALLEST_VESSEL_IN and len(near) < len(points):
        far = [point for point in points if point not in near]
        views = [_View(setup, vessel, points, far), _View(setup, vessel, near, near, with_duct=False)]

    axes = new_axes(TOP_IN + views[0].height_in + BOTTOM_IN, left_in=SIDE_IN, right_in=SIDE_IN, top_in=TOP_IN)
    views[0].draw(axes)
    legend_above(axes)
    for view in views[1:]:
        view.draw(axes_below(axes, view.height_in, share_x=False))
    for point in points:
        keep_data(axes, point.name, kind=point.kind, x_m=point.x_m, y_m=point.y_m)
    wall = _wall(setup, vessel)
    keep_data(axes, "Vessel", x_m=wall[0], y_m=wall[1])
    notes_below(figure_of(axes), _notes(setup))
    return figure_of(axes)


class _View:
    """One frame, in which a metre is as long across the axis as along it."""

    def __init__(
        self, setup: Setup, vessel: Vessel, points: list[Placed], named: list[Placed], *, with_duct: bool = True
    ) -> None:
        self._setup, self._vessel, self._points = setup, vessel, points
        width_in, half_m = figure_width_in() - 2 * SIDE_IN, half_height_m(vessel, vessel.axis_m / 2)
        xs_m = [0.0, vessel.axis_m + setup.duct_length_m * with_duct, *(point.x_m for point in points)]
        ys_m = [-half_m, half_m, *(point.y_m for point in points)]
        ys_m += [sign * (setup.duct_diameter_m or 0.0) / 2 for sign in (-1, 1)]
        self.in_per_m = min(0.92 * width_in / np.ptp(xs_m), TALLEST_IN / np.ptp(ys_m))
        middle_m, reach_m, margin_m = (min(xs_m) + max(xs_m)) / 2, width_in / self.in_per_m / 2, 0.07 / self.in_per_m
        self._x_m, self._y_m = (middle_m - reach_m, middle_m + reach_m), (min(ys_m) - margin_m, max(ys_m) + margin_m)

        most = most_callouts(72 * width_in)
        sensors = [point for point in named if point.kind != "spark"]
        self._above = _callouts([point for point in sensors if point.kind == "transducer"], most)
        self._below = _callouts([point for point in sensors if point.kind != "transducer"], most)
        bands_pt = sum(Band.fitted(band, 72 * width_in).height_pt for band in (self._above, self._below))
        self.height_in = float(np.ptp(self._y_m)) * self.in_per_m + bands_pt / 72

    def draw(self, axes: Axes) -> None:
        axes.set(xlim=self._x_m, ylim=self._y_m, xlabel="Distance from the closed end (m)")
        axes.yaxis.set_visible(False)
        axes.spines["left"].set_visible(False)
        axes.plot(self._x_m, (0, 0), color=FAINT, lw=0.5, ls=(0, (8, 2, 1, 2)), zorder=1.5)
        _draw_hardware(axes, self._setup, self._vessel)
        for kind, (label, symbol) in _SYMBOLS.items():
            if places := [(point.x_m, point.y_m) for point in self._points if point.kind == kind]:
                style = {"ls": "none", "ms": 5, "mec": INK, "mew": 0.7, "zorder": 3} | symbol
                axes.plot(*np.transpose(places), label=label, **style)
        add_callouts(axes, self._above, self._below)


def _callouts(points: list[Placed], most: int) -> list[Callout]:
    step = max(-(-len(points) // most), 1)
    return [Callout(plain(point.name, 12), point.x_m, point.y_m) for point in points[::step]]


def _wall(setup: Setup, vessel: Vessel) -> np.ndarray:
    """Its x and y, from the vent's upper edge round the closed end to the vent's lower edge."""
    length_m, half_m, vent_m = vessel.axis_m, half_height_m(vessel, vessel.axis_m / 2), half_vent_m(setup, vessel)
    if vessel.shape == "sphere":
        opening = math.asin(vent_m / half_m)
        angles = np.linspace(opening, 2 * math.pi - opening, 73)
        return np.array([half_m * (1 + np.cos(angles)), half_m * np.sin(angles)])
    xs_m = [length_m, length_m, 0.0, 0.0, length_m, length_m]
    return np.array([xs_m, [vent_m, half_m, half_m, -half_m, -half_m, -vent_m]])


def _draw_hardware(axes: Axes, setup: Setup, vessel: Vessel) -> None:
    wall, given = _wall(setup, vessel), setup.conditions
    axes.fill(*wall, color=SHADE, lw=0, zorder=1)
    axes.plot(*wall, color=INK, lw=1.6, solid_capstyle="butt", solid_joinstyle="miter")
    vent_x_m, vent_m = wall[0][0], half_vent_m(setup, vessel)
    if vent_m:
        style = {"lw": 1.8, "label": "Vent cover"} if given.covered else {"lw": 1.0, "ls": ":", "label": "Open vent"}
        axes.plot((vent_x_m, vent_x_m), (-vent_m, vent_m), color=VERMILION, solid_capstyle="butt", **style)
    if setup.duct_length_m and setup.duct_diameter_m:
        end_m, half_m = vessel.axis_m + setup.duct_length_m, setup.duct_diameter_m / 2
        xs_m = [vent_x_m, vent_x_m, end_m, np.nan] * 2
        ys_m = [sign * y_m for sign in (1, -1) for y_m in (vent_m, half_m, half_m, np.nan)]
        axes.plot(xs_m, ys_m, color=MUTED, lw=1.0, label="Duct")
    if given.obstructed:
        bars = []
        for x_m in np.linspace(0, vessel.axis_m, min(given.obstacles or 1, MOST_OBSTACLES) + 2)[1:-1]:
            wall_m = half_height_m(vessel, x_m)
            opening_m = wall_m * math.sqrt(1 - (given.obstacle_blockage or _ASSUMED_BLOCKAGE))
            bars += [(x_m, y_m) for y_m in (wall_m, opening_m, np.nan, -wall_m, -opening_m, np.nan)]
        axes.plot(*np.transpose(bars), color="#8c8c8c", lw=2.6, solid_capstyle="butt", zorder=1.8, label="Obstacles")


def _notes(setup: Setup) -> list[str]:
    """Whatever the drawing does not know, so that none of it is taken for a fact."""
    given, vessel, names = (
        setup.conditions,
        setup.vessel,
        [plain(name, 16).replace(r"\$", "$") for name in unplaced(setup)],
    )
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
    names += ["the spark"] * (setup.spark_x_m is None)
    is_guessed = vessel and not (vessel.length_m or vessel.diameter_m or vessel.shape == "sphere")
    unknown = "places" if given.obstacle_blockage else "places and size"
    notes = [
        is_guessed and "The vessel's length is not stated, so its shape is assumed.",
        names and f"No place is stated for {listed(names)}.",
        not (setup.vent_area_m2 or given.closed) and "The vent's size is not stated.",
        (given.vent_count or 1) > 1 and f"The {given.vent_count} holes are drawn as one opening of the same area.",
        given.ducted and not (setup.duct_length_m and setup.duct_diameter_m) and "The duct's size is not stated.",
        given.obstructed and f"The obstacles' {unknown} are not stated: they are drawn evenly spaced.",
    ]
    text = " ".join(note for note in notes if isinstance(note, str))
    return [text] if text else []
