"""What was in the vessel, where it was lit, and how it was vented."""

import contextlib
import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from .errors import VentlabError
from .fuel_names import common_name, percent_at, phi_at
from .quantities import box_sides_m
from .record import Record, Word
from .vessel import Size, Vessel

Ignition = Literal["end", "centre", "side", "front"]

VENT_SIZES = ("kv", "blockage", "vent_area_m2", "vent_diameter_m")
_DUCT = ("duct_length_m", "duct_diameter_m")
_IGNITION_BY_WORD = {"center": "centre", "central": "centre", "middle": "centre", "back": "end", "rear": "end"}
# An equivalence ratio is quoted to two figures, and laboratories take slightly different shares of oxygen in air.
_PHI_TOLERANCE = 0.05


class Conditions(Record):
    """One test's conditions. Any may be unknown. The vent's size is given in one way only.

    >>> Conditions(fuel="CH4", percent=10, ignition="end", kv=5.4).fuel
    'methane'
    >>> Conditions(fuel="H2:0.7,CH4:0.3", phi=1).percent
    18.1
    """

    volume_m3: Annotated[float, Field(gt=0, le=1e9)] | None = None
    """The vessel's volume, where there is no rig file."""
    fuel: str | None = None
    """A fuel's name or formula, or a blend by volume such as `H2:0.7,CH4:0.3`."""
    percent: Annotated[float, Field(gt=0, le=100)] | None = None
    """The fuel's share of the mixture by volume. It is worked out from `phi` if only that is given."""
    percent_sigma: Annotated[float, Field(ge=0)] | None = None
    """The standard uncertainty of `percent`."""
    ignition: Ignition | None = None
    """Where the spark is: at the closed end, the centre, the side wall, or the front (near the vent)."""
    kv: PositiveFloat | None = None
    """The vent's size as the vent coefficient, V^(2/3) / Av."""
    blockage: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The vent's size as the share of the end wall that is closed."""
    vent_area_m2: PositiveFloat | None = None
    """The vent's size as the area of all its holes."""
    vent_diameter_m: PositiveFloat | None = None
    """The vent's size as the diameter of each hole."""
    closed: bool | None = None
    """True for a vessel with no vent."""
    pstat_bar: Annotated[float, Field(ge=0)] | None = None
    """The overpressure at which the vent's cover fails when it is loaded slowly."""
    vent_count: Annotated[int, Field(ge=1)] | None = None
    """The number of holes in the vent plate."""
    vent_shape: Word | None = None
    """A word for the holes' shape, such as round or square."""
    vent_position: Word | None = None
    """A word for the vent's place in its wall, such as central or offset."""
    initial_pressure_bar: PositiveFloat | None = None
    """The absolute pressure before the spark."""
    initial_temperature_k: PositiveFloat | None = None
    """The mixture's temperature before the spark."""
    phi: Annotated[float, Field(ge=0.01, le=20)] | None = None
    """The equivalence ratio, given instead of `percent`."""
    box_m: tuple[Size, Size, Size] | None = None
    """A box's length, width and height, where there is no rig file. The length runs from the closed end to the vent."""
    spark_x_m: Annotated[float, Field(ge=0, le=1e4)] | None = None
    """The spark's distance from the closed end. It replaces the place that `ignition` implies."""
    duct_length_m: Annotated[float, Field(ge=0, le=1e3)] | None = None
    """The length of a duct on the vent. 0 means that there is none."""
    duct_diameter_m: Annotated[float, Field(ge=1e-4, le=100)] | None = None
    """The duct's bore. If it is not given, the duct has the vent's area."""
    obstacles: Annotated[int, Field(ge=0, le=100_000)] | None = None
    """The number of obstacles, or rows of them, in the flame's path."""
    obstacle_blockage: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The share of the vessel's cross-section that one obstacle or row blocks."""

    @model_validator(mode="before")
    @classmethod
    def _percent_from_phi(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("percent") is None and isinstance(values.get("fuel"), str):
            # A bad phi is reported by its own field, and an unknown fuel by whatever needs its properties.
            with contextlib.suppress(VentlabError, TypeError, ValueError, OverflowError):
                if 0.01 <= (phi := float(values.get("phi"))) <= 20:  # pyright: ignore[reportArgumentType]
                    return values | {"percent": float(f"{percent_at(values['fuel'], phi):.4g}")}
        return values

    @field_validator("fuel", mode="before")
    @classmethod
    def _common_fuel_name(cls, fuel: Any) -> Any:
        return common_name(fuel) if isinstance(fuel, str) else fuel

    @field_validator("ignition", mode="before")
    @classmethod
    def _common_ignition_name(cls, ignition: Any) -> Any:
        if not isinstance(ignition, str):
            return ignition
        word = ignition.strip().lower()
        return _IGNITION_BY_WORD.get(word, word)

    @field_validator("box_m", mode="before")
    @classmethod
    def _box_from_text(cls, box: Any) -> Any:
        try:
            return box_sides_m(box) if isinstance(box, str) else box
        except VentlabError as error:
            raise ValueError(str(error)) from None

    @model_validator(mode="after")
    def _one_vent(self) -> Self:
        given = [name for name in VENT_SIZES if getattr(self, name) is not None] + (["closed"] if self.closed else [])
        if len(given) > 1:
            raise ValueError(f"the vent is given as {' and as '.join(given)}; keep one of them")
        if self.closed and self.pstat_bar:
            raise ValueError("a closed vessel has no vent cover; drop pstat, or give the vent's size")
        if self.closed and self.ducted:
            raise ValueError("a closed vessel has no vent duct; drop the duct, or give the vent's size")
        return self

    @model_validator(mode="after")
    def _no_contradiction(self) -> Self:
        if self.obstacles == 0 and self.obstacle_blockage:
            raise ValueError("there are 0 obstacles, yet they have a blockage; give their number, or drop the blockage")
        if self.phi and (implied := self.equivalence_ratio) and abs(self.phi / implied - 1) > _PHI_TOLERANCE:
            raise ValueError(
                f"{self.percent:g} % {self.fuel} has phi {implied:.3g}, not {self.phi:g}; keep one of them"
            )
        if self.box_m and self.volume_m3:
            try:
                Vessel.box(self.box_m, self.volume_m3)
            except VentlabError:
                enclosed = f"the box encloses {math.prod(self.box_m):.4g} m³"
                raise ValueError(f"{enclosed} but the volume is {self.volume_m3:g} m³; keep one of them") from None
        return self

    @property
    def vented(self) -> bool | None:
        """Whether there is a vent; None where the conditions do not say."""
        if self.closed:
            return False
        sized = any(getattr(self, name) is not None for name in VENT_SIZES)
        return True if sized or self.pstat_bar or self.ducted or self.closed is False else None

    @property
    def covered(self) -> bool:
        """Whether the vent has a cover."""
        return bool(self.pstat_bar)

    @property
    def ducted(self) -> bool:
        """Whether the vent has a duct. A bore with no length is a duct of unknown length."""
        return bool(self.duct_length_m or (self.duct_diameter_m and self.duct_length_m is None))

    @property
    def obstructed(self) -> bool:
        """Whether there are obstacles in the vessel."""
        return bool(self.obstacles or self.obstacle_blockage)

    @property
    def equivalence_ratio(self) -> float | None:
        """The equivalence ratio that `percent` implies; None if ventlab does not know the fuel."""
        if self.fuel and self.percent and self.percent < 100:
            with contextlib.suppress(VentlabError):
                return phi_at(self.fuel, self.percent)
        return None

    def overridden_by(self, other: "Conditions | None") -> "Conditions":
        """These conditions, with whatever `other` states in their place. A new vent replaces the old one whole."""
        if other is None:
            return self
        values, stated = self.model_dump(exclude_none=True), other.model_dump(exclude_none=True)
        replaced = self._displaced_by(other)
        return Conditions.checked({name: value for name, value in values.items() if name not in replaced} | stated)

    def _displaced_by(self, other: "Conditions") -> set[str]:
        """The fields that say in another way what `other` now says, or that it makes untrue."""
        new_fuel_at_same_phi = self.phi and other.fuel and other.fuel != self.fuel
        rules: list[tuple[object, tuple[str, ...]]] = [
            (other.vented, ("closed",)),
            (other.closed or any(getattr(other, name) is not None for name in VENT_SIZES), VENT_SIZES),
            (other.closed, ("pstat_bar", *_DUCT)),
            (other.percent or other.phi, ("percent", "percent_sigma", "phi")),
            (new_fuel_at_same_phi, ("percent", "percent_sigma")),
            (other.volume_m3 or other.box_m, ("volume_m3", "box_m")),
            (other.ignition and other.ignition != self.ignition, ("spark_x_m",)),
            (other.spark_x_m not in (None, self.spark_x_m) and self.ignition != "side", ("ignition",)),
            (other.duct_length_m == 0, _DUCT),
            (other.obstacles == 0, ("obstacle_blockage",)),
            (other.obstacle_blockage and self.obstacles == 0, ("obstacles",)),
        ]
        return {name for applies, names in rules if applies for name in names}
