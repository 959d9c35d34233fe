"""Sphinx's settings. The site needs no network, and its search works from a plain folder."""

import re
from typing import Any

project = html_title = "ventlab"
extensions = ["myst_parser"]
myst_heading_anchors = 4
html_theme = "furo"
html_show_copyright = False
html_copy_source = False


def _add_navigation(app: Any, page: str, source: list[str]) -> None:
    """The side bar is made from the tables of index.md, so that no page holds anything but plain Markdown."""
    if page == "index":
        for section in source[0].split("\n## ")[1:]:
            pages = "\n".join(re.findall(r"^\| \[.*?\]\((.*?)\.md\)", section, re.MULTILINE))
            if pages:
                source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {section.splitlines()[0]}\n\n{pages}\n```\n"


def setup(app: Any) -> None:
    from pygments.lexers.special import TextLexer

    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _add_navigation)
