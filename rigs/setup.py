"""A rig and a test's conditions together, and the geometry that follows from them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from .conditions import Conditions, Ignition
from .errors import VentlabError
from .rig import Rig
from .vessel import Vessel

# Front ignition where the rig gives no place for it. FM Global's was 0.25 m from the vent of a room 4.6 m long.
_FRONT_SPARK_SHARE = 0.95
# A spark within this share of the length from either end counts as end or front ignition.
_END_ZONE_SHARE = 0.25
# Kv is quoted to two figures, and so are lengths: a fully open end may come out this much larger than its wall.
_ROUNDING = 1.03


def _ignition_at(length_share: float) -> Ignition:
    return "end" if length_share < _END_ZONE_SHARE else "front" if length_share > 1 - _END_ZONE_SHARE else "centre"


def _fits_its_name(length_share: float, where: Ignition) -> bool:
    return length_share <= 1 and where in ("side", _ignition_at(length_share))


@dataclass(frozen=True)
class Setup:
    """What cannot be worked out from what is given is None.

    >>> round(Setup(conditions=Conditions(volume_m3=10, vent_area_m2=2)).kv, 3)
    2.321
    """

    rig: Rig | None = None
    conditions: Conditions = field(default_factory=Conditions)

    def __post_init__(self) -> None:
        if not isinstance(self.rig, Rig | None):
            raise TypeError('give a Setup a Rig first: Setup(load_rig("leeds-10l"), Conditions(...)).')

    @cached_property
    def vessel(self) -> Vessel | None:
        """The rig's vessel; with only a volume, a cube. A stated box wins; a stated volume keeps the rig's shape."""
        given, own = self.conditions, self.rig.vessel if self.rig else None
        if given.box_m:
            box = Vessel.box(given.box_m, given.volume_m3)
            return box.model_copy(update={"design_pressure_bar": own.design_pressure_bar}) if own else box
        if given.volume_m3 is None:
            return own
        return own.scaled_to(given.volume_m3) if own else Vessel(volume_m3=given.volume_m3)

    @property
    def volume_m3(self) -> float | None:
        """The vessel's volume."""
        return self.vessel.volume_m3 if self.vessel else None

    @property
    def vent_area_m2(self) -> float | None:
        """All holes together. None for a closed vessel too."""
        given, vessel = self.conditions, self.vessel
        if given.vent_diameter_m:
            return (given.vent_count or 1) * math.pi * given.vent_diameter_m**2 / 4
        if vessel and given.kv:
            return vessel.volume_m3 ** (2 / 3) / given.kv
        if vessel and given.blockage is not None:
            return (1 - given.blockage) * vessel.cross_section_m2
        return given.vent_area_m2

    @property
    def kv(self) -> float | None:
        """The vent coefficient, V^(2/3) / Av."""
        if self.conditions.kv or not (self.volume_m3 and self.vent_area_m2):
            return self.conditions.kv
        return self.volume_m3 ** (2 / 3) / self.vent_area_m2

    @property
    def spark_x_m(self) -> float | None:
        """The spark's distance from the closed end: as stated, else the rig's place for that ignition."""
        where, x_m = self.conditions.ignition, self.conditions.spark_x_m
        if where is None or self.vessel is None:
            return x_m
        # A volume alone is taken as a cube. A place that does not suit its ignition there is from another shape.
        if x_m is not None and (self._length_is_known or _fits_its_name(x_m / self.vessel.axis_m, where)):
            return x_m
        if self.rig and where in self.rig.spark_x_m:
            return self.rig.spark_x_m[where]
        return {"end": 0.0, "front": _FRONT_SPARK_SHARE}.get(where, 0.5) * self.vessel.axis_m

    @property
    def ignition(self) -> Ignition | None:
        """The kind of ignition. Where the spark's place is stated in a vessel of known length, it is the nearest."""
        where, x_m = self.conditions.ignition, self.conditions.spark_x_m
        if x_m is None or where == "side":
            return where
        if self.vessel is None or (where and not self._length_is_known):
            return where or ("end" if x_m == 0 else None)
        return _ignition_at(x_m / self.vessel.axis_m)

    @property
    def duct_length_m(self) -> float:
        """0 where no duct is stated, or its length is not."""
        return self.conditions.duct_length_m or 0.0

    @property
    def duct_diameter_m(self) -> float | None:
        """As stated; else that of a round duct with the vent's area. None with no duct."""
        if not self.conditions.ducted:
            return None
        return self.conditions.duct_diameter_m or (self.vent_area_m2 and math.sqrt(4 * self.vent_area_m2 / math.pi))

    @property
    def _length_is_known(self) -> bool:
        return bool(self.rig or self.conditions.box_m)

    def check_spark_fits(self) -> None:
        """Refuse a spark that is beyond the vent."""
        x_m = self.conditions.spark_x_m and self.spark_x_m
        if self.vessel and x_m and x_m > _ROUNDING * self.vessel.axis_m:
            way_out = "in metres from the closed end" if self._length_is_known else "with the vessel's shape (--box)"
            raise VentlabError(
                f"the spark at x = {x_m:g} m is outside a vessel {self.vessel.axis_m:.3g} m long. Give it {way_out}."
            )

    def check_vent_fits(self) -> None:
        """Refuse a vent larger than the wall that holds it."""
        if self.vessel and self.vent_area_m2 and self.vent_area_m2 > _ROUNDING * self.vessel.cross_section_m2:
            raise VentlabError(
                f"the vent ({self.vent_area_m2:.4g} m²) is larger than the wall that holds it "
                f"({self.vessel.cross_section_m2:.4g} m²). Give a smaller vent, or check the vessel's size."
            )
