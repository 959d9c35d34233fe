"""Flags that say how figures, pages and printed tables look."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

from typer import Option

from .common import flag_group

if TYPE_CHECKING:
    from ...analysis import Presentation


class _Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


Figures = Annotated[
    _Format | None, Option(case_sensitive=False, help="Also save each figure as a file, with its data as CSV.")
]

_WIDTH = Option(
    metavar="90mm", help="Draw each figure at exactly this width, and save it: as PDF, or as --figures says."
)
_UNIT = Option(metavar="kPa", help="The unit of pressure in figures, pages and printed tables. JSON and CSV keep bar.")
_LABELS = Option(metavar="Pfv=P2,Pext=P3", help="Your own labels for the peaks, in figures, pages and printed tables.")


def _presentation(
    figure_width: Annotated[str | None, _WIDTH] = None,
    pressure_unit: Annotated[str | None, _UNIT] = None,
    peak_labels: Annotated[list[str] | None, _LABELS] = None,
) -> "Presentation":
    from ...analysis import Presentation

    return Presentation.typed(figure_width, pressure_unit, ",".join(peak_labels) if peak_labels else None)


presentation_flags = flag_group("presentation", _presentation)
