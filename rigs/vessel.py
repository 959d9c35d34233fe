"""The test vessel's size and shape. Positions are x, from the closed end towards the vent."""

import contextlib
import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, SerializerFunctionWrapHandler, model_serializer, model_validator

from .record import AnyCase, Record

Size = Annotated[float, Field(ge=1e-4, le=1e4)]
# Dished ends and flanges make the dimensions and the volume differ by up to this factor; litres typed as m³ by more.
_VOLUME_MISMATCH = 1.5


class Vessel(Record):
    """The test vessel. With no dimensions, a box is a cube, and a cylinder is as long as it is wide."""

    volume_m3: Annotated[float, Field(gt=0, le=1e9)]
    """The free volume. It is worked out if all the dimensions are given."""
    shape: Annotated[Literal["cylinder", "sphere", "box"], AnyCase] = "box"
    """A vessel with a diameter is a cylinder unless this says otherwise."""
    length_m: Size | None = None
    """From the closed end to the vent."""
    diameter_m: Size | None = None
    """The bore of a cylinder or a sphere."""
    design_pressure_bar: PositiveFloat | None = None
    """The overpressure that the vessel is rated for."""
    # These two are held under other names, since the properties `width_m` and `height_m` answer for every shape.
    stated_width_m: Size | None = Field(default=None, alias="width_m")
    """A box's width, across the axis."""
    stated_height_m: Size | None = Field(default=None, alias="height_m")
    """A box's height, across the axis."""

    @classmethod
    def box(cls, sides_m: tuple[float, float, float], volume_m3: float | None = None) -> Self:
        """A box of this length, width and height."""
        sides = dict(zip(("length_m", "width_m", "height_m"), sides_m, strict=True))
        return cls.checked(sides | ({"volume_m3": volume_m3} if volume_m3 else {}))

    @model_validator(mode="before")
    @classmethod
    def _what_follows_from_the_dimensions(cls, values: object) -> object:
        if not isinstance(values, dict):
            return values
        sides: list[Any]
        if (diameter_m := values.get("diameter_m")) is None:
            share, sides = 1.0, [values.get(name) for name in ("length_m", "width_m", "height_m")]
        else:
            values = {"shape": "cylinder"} | values
            is_sphere = str(values["shape"]).lower() == "sphere"
            share = math.pi / (6 if is_sphere else 4)
            sides = [diameter_m, diameter_m, diameter_m if is_sphere else values.get("length_m")]
        with contextlib.suppress(OverflowError, TypeError, ValueError):  # each size's own check says what is wrong
            return {"volume_m3": share * math.prod(map(float, sides))} | values
        return values

    @model_validator(mode="after")
    def _dimensions_hold_the_volume(self) -> Self:
        if self.shape == "box" and self.diameter_m:
            raise ValueError('a box has no diameter_m; remove it, or set shape = "cylinder"')
        if self.shape != "box" and (self.stated_width_m or self.stated_height_m):
            raise ValueError(f"a {self.shape} has no width_m or height_m; give a diameter, or a width and a height")
        enclosed_m3 = self.cross_section_m2 * self.axis_m * (2 / 3 if self.shape == "sphere" else 1)
        if not 1 / _VOLUME_MISMATCH < enclosed_m3 / self.volume_m3 < _VOLUME_MISMATCH:
            raise ValueError(
                f"the dimensions enclose {enclosed_m3:.4g} m³ but volume_m3 is {self.volume_m3:g}; "
                "check their units, or leave volume_m3 out"
            )
        return self

    @model_serializer(mode="wrap")
    def _as_in_a_rig_file(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        values = {name.removeprefix("stated_"): value for name, value in dump(self).items()}
        return {name: value for name, value in values.items() if value or name not in ("width_m", "height_m")}

    def scaled_to(self, volume_m3: float) -> Self:
        """A vessel of the same proportions."""
        scale = (volume_m3 / self.volume_m3) ** (1 / 3)
        names = ("length_m", "diameter_m", "stated_width_m", "stated_height_m")
        sizes = {name: size_m * scale for name in names if (size_m := getattr(self, name))}
        return self.model_copy(update={"volume_m3": volume_m3} | sizes)

    @property
    def axis_m(self) -> float:
        """From the closed end to the vent."""
        if self.shape == "sphere":
            return self.diameter_m or (6 * self.volume_m3 / math.pi) ** (1 / 3)
        if self.length_m:
            return self.length_m
        width_m = self.diameter_m or self.stated_width_m or self.stated_height_m
        if width_m is None:
            return (self.volume_m3 / self._section_share) ** (1 / 3)
        return self.volume_m3 / (self._section_share * width_m * (self.stated_height_m or width_m))

    @property
    def width_m(self) -> float:
        """Across the axis: the bore, or a box's width. A box's section is square unless stated."""
        return self.stated_width_m or self._side_beside(self.stated_height_m)

    @property
    def height_m(self) -> float:
        """Across the axis: the bore, or a box's height."""
        return self.stated_height_m or self._side_beside(self.stated_width_m)

    @property
    def hydraulic_diameter_m(self) -> float:
        """Four times the section's area over its perimeter: the bore, or the side of a square."""
        return 2 * self.width_m * self.height_m / (self.width_m + self.height_m)

    @property
    def flatness(self) -> float:
        """The cross-section's longer side over its shorter one."""
        return max(self.width_m, self.height_m) / min(self.width_m, self.height_m)

    @property
    def cross_section_m2(self) -> float:
        return self.width_m * self.height_m * self._section_share

    @property
    def surface_m2(self) -> float:
        """The inner surface, vent included."""
        if self.shape == "sphere":
            return math.pi * self.width_m**2
        return self.cross_section_m2 * (2 + 4 * self.axis_m / self.hydraulic_diameter_m)

    @property
    def length_over_diameter(self) -> float:
        """On the hydraulic diameter, as NFPA 68 takes it."""
        return self.axis_m / self.hydraulic_diameter_m

    @property
    def _section_share(self) -> float:
        """The cross-section's area over that of the rectangle round it."""
        return 1.0 if self.shape == "box" else math.pi / 4

    def _side_beside(self, other_side_m: float | None) -> float:
        if self.shape == "sphere":
            return self.axis_m
        rectangle_m2 = self.volume_m3 / self.axis_m / self._section_share
        return self.diameter_m or (rectangle_m2 / other_side_m if other_side_m else math.sqrt(rectangle_m2))


class DumpVessel(Record):
    """What the vent discharges into."""

    volume_m3: PositiveFloat
    """The dump vessel's volume."""
    design_pressure_bar: PositiveFloat | None = None
    """The overpressure that the dump vessel is rated for."""
