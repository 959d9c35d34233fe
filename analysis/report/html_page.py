"""A self-contained HTML page. Templates live in templates/ and extend base.html; every value in them is escaped."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from markupsafe import Markup

from ...rigs.text import printable
from ...traces.safe_write import write_whole
from ...traces.version import software_version
from ..result.presentation import current_presentation
from . import wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOLDERS = (".", "shot", "campaign", "compare", "video")


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader([Path(__file__).parent / folder / "templates" for folder in _FOLDERS]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(number=wording.number, ms=wording.milliseconds, with_sigma=wording.with_sigma)
    templates.filters.update(sentence=wording.sentence, css_string=_css_string)
    presented = (wording.pressure, wording.pressure_number, wording.peak_label, wording.reworded)
    templates.filters.update({function.__name__: _at_each_use(function) for function in presented})
    cast(dict[str, Any], templates.globals).update(pressure_unit=wording.pressure_unit)
    return templates


def _at_each_use(function: Callable[..., str]) -> Callable[..., str]:
    """Jinja works out a plain filter of a constant only once, which would fix the first page's presentation."""
    return pass_context(lambda _context, *arguments, **options: function(*arguments, **options))


def _css_string(text: str) -> Markup:
    """Every character as its code, so that none can end the string or the style sheet."""
    return Markup('"{}"').format("".join(f"\\{ord(character):06x}" for character in printable(text)))


def write_page(path: Path, template: str, **values: Any) -> Path:
    """Fill a template and write it whole, in place of any earlier page."""
    page = _templates().get_template(template).render(software=software_version(), **values)
    write_whole(path, printable(page).encode("utf-8"), replace=True, sync=False)
    return path


def figure_html(figure: "Figure", name: str, caption: str) -> Markup:
    """The figure as inline SVG, with its caption and the buttons that save it. `name` is unique on the page."""
    from .style import figure_bytes

    svg = figure_bytes(figure, "svg", dpi=150, salt=name).decode("utf-8")
    svg = re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2)
    # Matplotlib numbers its groups alike in every figure, and an id may appear only once on a page.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r"\s*\n\s*", " ", svg)
    values = {"name": name, "caption": caption, "width_mm": current_presentation().figure_width_mm}
    return Markup(_templates().get_template("figure.html").render(svg=Markup(svg), **values))
