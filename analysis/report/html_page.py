"""A self-contained HTML page. Templates live in templates/ and extend base.html; every value in them is escaped."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ...rigs.text import printable
from ...traces.safe_write import write_whole
from ...traces.version import software_version
from . import wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader([Path(__file__).parent / folder / "templates" for folder in (".", "shot", "campaign")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(number=wording.number, ms=wording.milliseconds, with_sigma=wording.with_sigma)
    templates.filters.update(sentence=wording.sentence, css_string=_css_string)
    return templates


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
    return Markup(_templates().get_template("figure.html").render(svg=Markup(svg), name=name, caption=caption))
