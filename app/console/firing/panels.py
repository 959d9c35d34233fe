"""The panels that only show things. Each is a macro of panels.html, sent again only when its text changes."""

import math
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from nicegui import ui

from ....acquisition import State
from ....acquisition.plans.plan import describe_vent
from ....rigs import describe_conditions
from ....rigs.wording import describe_fuel
from .. import review
from ..widgets import sentence
from . import words


@cache
def _macros() -> Any:
    # Names and steps come from users' files, so everything is escaped.
    templates = Environment(loader=PackageLoader(__package__ or ""), autoescape=True, undefined=StrictUndefined)
    templates.filters |= {"sentence": sentence, "ceil": math.ceil}
    shared = {"words": words, "State": State, "describe_vent": describe_vent}
    shared |= {"describe_fuel": describe_fuel, "describe_conditions": describe_conditions}
    shared |= {"shot_url": review.shot_url, "report_url": review.report_url}
    return templates.get_template("panels.html", globals=shared).module


def render(name: str, *values: object) -> str:
    return str(getattr(_macros(), name)(*values)).strip()


class Panel:
    def __init__(self, name: str, classes: str = "") -> None:
        self._name = name
        self._values: object = None
        self.element = ui.html(sanitize=False).classes(classes).props(f"id={name}")

    def show(self, *values: object) -> None:
        if values != self._values:
            self._values = values
            self.element.content = render(self._name, *values)
