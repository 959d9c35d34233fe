"""How results are shown to a person. It changes no result, and no key of a JSON or CSV file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from ...rigs import VentlabError
from ...rigs.quantities import Measure, quantity
from ...rigs.record import Record
from ...rigs.text import plain
from .settings import PEAK_NAMES, PeakName

PressureUnit = Literal["Pa", "hPa", "kPa", "MPa", "mbar", "bar", "psi"]

# The narrowest journal column is about 57 mm. Below that, readable type leaves no room for the data.
NARROWEST_FIGURE_MM, WIDEST_FIGURE_MM = 55.0, 500.0
LONGEST_LABEL = 12  # characters: six labels must fit side by side above a trace

_MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "inches": 25.4, "pt": 25.4 / 72}
_WIDTH = Measure("90mm, 8.5cm or 3.5in", lambda unit: _MM_PER_UNIT.get(unit.lower()))


class Presentation(Record):
    """The width of figures, the unit of pressure and the labels of the peaks, for figures, pages and printed tables.

    Each may be given as it is typed on the command line.

    >>> Presentation(figure_width_mm="9cm", pressure_unit="kpa", peak_labels="Pfv=P2,Pext=P3")
    Presentation(figure_width_mm=90.0, pressure_unit='kPa', peak_labels={'Pfv': 'P2', 'Pext': 'P3'})
    """

    figure_width_mm: float | None = None
    """The exact width of every figure. Without it, a figure fills an A4 page between the margins."""
    pressure_unit: PressureUnit | None = None
    """The unit of every pressure shown. Without it, pressures are in bar, and very small ones in mbar."""
    peak_labels: dict[PeakName, str] = Field(default_factory=dict)
    """What to call each peak in place of its own name, such as P2 for Pfv."""

    @classmethod
    def typed(
        cls, figure_width: str | None = None, pressure_unit: str | None = None, peak_labels: str | None = None
    ) -> Self:
        """From the text of the three flags. One error names every flag that is wrong."""
        values, problems = {}, []
        for flag, field, text in (
            ("--figure-width", "figure_width_mm", figure_width),
            ("--pressure-unit", "pressure_unit", pressure_unit),
            ("--peak-labels", "peak_labels", peak_labels),
        ):
            if text is not None:
                try:
                    values[field] = getattr(cls.checked({field: text}), field)
                except VentlabError as error:
                    problems.append(f"{flag}: {str(error).removeprefix(f'{field}: ')}")
        if problems:
            raise VentlabError("\n".join(problems))
        return cls(**values)

    def __hash__(self) -> int:
        return hash((self.figure_width_mm, self.pressure_unit, frozenset(self.peak_labels.items())))

    @field_validator("figure_width_mm", mode="before")
    @classmethod
    def _read_width(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        try:
            return quantity(value, _WIDTH, "width")
        except VentlabError as error:
            raise ValueError(str(error).removeprefix("width: ")) from None

    @field_validator("figure_width_mm")
    @classmethod
    def _printable_width(cls, width_mm: float | None) -> float | None:
        if width_mm is not None and not NARROWEST_FIGURE_MM <= width_mm <= WIDEST_FIGURE_MM:
            raise ValueError(
                f"a figure can be {NARROWEST_FIGURE_MM:g} to {WIDEST_FIGURE_MM:g} mm wide, not {width_mm:g} mm. "
                f"Give the width with its unit, such as {_WIDTH.example}."
            )
        return width_mm

    @field_validator("pressure_unit", mode="before")
    @classmethod
    def _read_unit(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        units = {unit.lower(): unit for unit in get_args(PressureUnit)}
        if (unit := units.get(plain(value).lower())) is None:
            raise ValueError(f'"{value[:40]}" is not a unit of pressure. Use one of {", ".join(units.values())}.')
        return unit

    @field_validator("peak_labels", mode="before")
    @classmethod
    def _read_labels(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        names, labels = {name.lower(): name for name in PEAK_NAMES}, {}
        for pair in filter(None, map(plain, re.split("[,;]", value))):
            typed, equals, label = map(str.strip, pair.partition("="))
            if not equals:
                raise ValueError(f'"{pair[:40]}" cannot be read. Write the labels in the form Pfv=P2,Pext=P3.')
            if (name := names.get(typed.lower())) is None:
                raise ValueError(f'"{typed[:40]}" is not a peak. The peaks are {", ".join(PEAK_NAMES)}.')
            if labels.setdefault(name, label) != label:
                raise ValueError(f"{name} is given two labels. Give it one.")
        return labels

    @model_validator(mode="after")
    def _labels_tell_peaks_apart(self) -> Self:
        shown: dict[str, str] = {}
        for name in PEAK_NAMES:
            label = self.peak_labels.get(name, name)
            if not 0 < len(label.strip()) <= LONGEST_LABEL or not label.isprintable():
                raise ValueError(f"the label of {name} must have 1 to {LONGEST_LABEL} characters, such as P2.")
            if (other := shown.setdefault(label, name)) != name:
                raise ValueError(f'{other} and {name} would both be shown as "{label}". Give each its own label.')
        return self


_CURRENT: ContextVar[Presentation | None] = ContextVar("presentation", default=None)
_DEFAULT = Presentation.model_construct()


def current_presentation() -> Presentation:
    """The choices of the nearest `presenting` block, or the defaults outside any."""
    return _CURRENT.get() or _DEFAULT


@contextmanager
def presenting(presentation: Presentation | None) -> Iterator[None]:
    """Everything worded or drawn in this block, in this thread, follows these choices. None changes nothing."""
    entered = _CURRENT.set(presentation or _CURRENT.get())
    try:
        yield
    finally:
        _CURRENT.reset(entered)
