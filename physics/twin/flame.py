"""The flame inside the vessel: two half ellipsoids, back to back at the spark, that hold the burnt gas."""

import math
from dataclasses import dataclass

from ...rigs.vessel import Vessel
from .constants import VISCOSITY_M2_S, Constants
from .zones import Zones

# A hemisphere's curved area, and its flat face, over the area of a sphere of its volume.
_HEMISPHERE_AREA = 2 ** (2 / 3) / 2
_HEMISPHERE_FACE = _HEMISPHERE_AREA / 2
# The last share of the vessel burns in its corners, with a flame that shrinks as it goes.
_CORNERS = 0.08


@dataclass
class Tip:
    """One end of the flame. It travels on past the wall, which says how much of it has been flattened there."""

    room_m: float  # from the spark to the wall
    travel_m: float

    @property
    def reach_m(self) -> float:
        return min(self.travel_m, self.room_m)

    def flattened(self, radius_m: float) -> float:
        beyond_m = self.travel_m - self.room_m
        if beyond_m <= 0:
            return 0.0
        depth_m = min(radius_m, self.room_m) / 2
        return 1.0 if beyond_m >= depth_m else beyond_m / depth_m


class Flame:
    def __init__(self, vessel: Vessel, spark_x_m: float, at_side: bool, constants: Constants) -> None:
        self._constants, self._at_side = constants, at_side
        self._axis_m, self._half_width_m, self._surface_m2 = (
            vessel.axis_m,
            vessel.hydraulic_diameter_m / 2,
            vessel.surface_m2,
        )
        self._volume_m3, self._section_m2 = vessel.volume_m3, vessel.volume_m3 / vessel.axis_m
        # A flat box holds this many square tubes of its hydraulic diameter, side by side.
        self._breadth = vessel.width_m * vessel.height_m / vessel.hydraulic_diameter_m**2
        # How full its length of the vessel is when the flame first touches the sides.
        self._touch_fill = min(2 / 3 * math.pi * self._half_width_m**2 / self._section_m2, 0.9)
        self.spark_x_m = min(max(spark_x_m, 0.0), vessel.axis_m)
        self.radius_m = min(vessel.hydraulic_diameter_m, vessel.axis_m) / 60
        self.fore = Tip(vessel.axis_m - self.spark_x_m, self.radius_m)
        self.aft = Tip(self.spark_x_m, self.radius_m)
        self.kernel_m3 = 2 / 3 * math.pi * self.radius_m**2 * (self.fore.reach_m + self.aft.reach_m)
        self.area_m2 = self.wetted_m2 = self.tip_m_s = 0.0
        self.wall_contact = -1.0  # 0 at first touch, 1 when no gas is left beside the flame

    def burning_m_s(self, zones: Zones) -> float:
        """The laminar burning velocity, slowed by stretch while the flame is small and raised by cells as it grows."""
        constants = self._constants
        laminar_m_s = constants.burning_share(zones.gas) * zones.laminar_m_s
        reynolds = self.radius_m * laminar_m_s / VISCOSITY_M2_S
        wrinkling = (1 + (reynolds / constants.wrinkling_reynolds) ** 2) ** (constants.wrinkling_exponent / 2)
        return laminar_m_s * wrinkling / (1 + constants.stretch_m / self.radius_m)

    @property
    def length_share(self) -> float:
        """The share of the vessel's length that the flame spans."""
        return (self.fore.reach_m + self.aft.reach_m) / self._axis_m

    def fit(self, burnt_m3: float) -> None:
        """Give the flame the radius that holds this volume between its tips, and find its area and the hot wall's."""
        length_m = self._lengthened_m(burnt_m3 / self._section_m2)
        self.radius_m = radius_m = min(math.sqrt(1.5 * burnt_m3 / (math.pi * length_m)), self._half_width_m)
        fill = min(burnt_m3 / (self._section_m2 * length_m), 1.0)
        self.wall_contact = (fill - self._touch_fill) / (1 - self._touch_fill)
        alive = min(1 - self.wall_contact, 1.0) ** self._constants.quench_exponent
        face_m2 = math.pi * radius_m**2
        free_m2 = fronts_m2 = ends_m2 = 0.0
        for tip in (self.fore, self.aft):
            flattened = tip.flattened(radius_m)
            free_m2 += _half_ellipsoid_m2(tip.reach_m, radius_m) - flattened * face_m2
            fronts_m2 += (1 - flattened) * self._constants.front_bulge * self._breadth * face_m2
            ends_m2 += flattened * face_m2
        if self._at_side:
            ends_m2 += _HEMISPHERE_FACE * free_m2
            free_m2 *= _HEMISPHERE_AREA
        fronts_m2 *= min((1 - burnt_m3 / self._volume_m3) / _CORNERS, 1.0) ** (2 / 3)
        self.area_m2 = alive * free_m2 + (1 - alive) * fronts_m2
        self.wetted_m2 = alive * ends_m2 + (1 - alive) * self._surface_m2 * length_m / self._axis_m

    def advance(self, step_s: float, zones: Zones, burning_m_s: float, squeeze_per_s: float, drawn: "Draw") -> None:
        """Move each tip at the burning velocity plus the speed of the gas ahead of it.

        That gas moves away from the flame on all sides at first, then along the vessel as the walls confine it.
        The two add in quadrature, which gives a tube's exponentially accelerating finger flame.
        """
        unburnt_share = zones.unburnt_m3 / zones.volume_m3
        push_m_s = (zones.expansion - 1) * burning_m_s * (1 - drawn.burnt_share)
        self.tip_m_s = 0.0
        for tip in (self.fore, self.aft):
            ahead_m = tip.room_m - tip.reach_m
            radial_m_s = along_m_s = 0.0
            if ahead_m > 0:
                radial_m_s = push_m_s * min(unburnt_share, 1 - (tip.travel_m / tip.room_m) ** 3)
                along_m_s = squeeze_per_s * ahead_m * max(1 - self._half_width_m / tip.room_m, 0.0)
            if tip is self.fore:
                along_m_s += drawn.speed_m_s(ahead_m, self._section_m2, self._constants.vent_draw)
            speed_m_s = burning_m_s + math.hypot(radial_m_s, self._constants.axis_flow * max(along_m_s, 0.0))
            tip.travel_m += speed_m_s * step_s
            if ahead_m > 0:
                self.tip_m_s = max(self.tip_m_s, speed_m_s)

    def past_m(self, x_m: float) -> float:
        """How far the flame has gone beyond this point of the axis; negative until it gets there."""
        offset_m = min(max(x_m, 0.0), self._axis_m) - self.spark_x_m
        tip = self.fore if offset_m >= 0 else self.aft
        past_m = tip.travel_m - abs(offset_m)
        if self._at_side and tip.room_m:
            # From a spark at the wall it has to cross to the axis too, which it has done by the vessel's ends.
            past_m -= min(self._half_width_m, tip.room_m / 2) * (1 - abs(offset_m) / tip.room_m)
        return past_m

    def past_wall_m(self, x_m: float) -> float:
        """The same for a point on the side wall."""
        return min(self.past_m(x_m), (self.wall_contact - self._constants.wall_probe_fill) * self._half_width_m)

    def _lengthened_m(self, least_m: float) -> float:
        """The flame's length, after pushing on any tip that the burnt gas has outgrown."""
        for tip in (self.fore, self.aft):
            short_m = least_m - self.fore.reach_m - self.aft.reach_m
            if short_m > 0 and tip.travel_m < tip.room_m:
                tip.travel_m += short_m
        return self.fore.reach_m + self.aft.reach_m


@dataclass(frozen=True)
class Draw:
    """The vent's outflow, as the flame feels it."""

    flow_m3_s: float = 0.0
    burnt_share: float = 0.0
    area_m2: float = 1.0
    holes: int = 1

    def speed_m_s(self, distance_m: float, section_m2: float, pull: float) -> float:
        """The section's mean speed far from the vent, and a sink's close to it. Several holes share the pull."""
        sink_m2 = self.area_m2 + self.holes * 2 * math.pi * distance_m**2
        return self.flow_m3_s * (1 / section_m2 + pull / sink_m2)


def _half_ellipsoid_m2(length_m: float, radius_m: float) -> float:
    """Thomsen's approximation, good to about 1 %."""
    return 2 * math.pi * radius_m * ((2 * length_m**1.6 + radius_m**1.6) / 3) ** (1 / 1.6)
