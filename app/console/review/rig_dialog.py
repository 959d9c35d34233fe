"""The rig to scale, the blast's decay, and how a shot was made and read."""

import base64

from nicegui import ui

from ..state.review.shot_review import RigView
from .parts import text


def draw_rig(view: RigView) -> None:
    for drawing in view.drawings:
        source = f"data:image/svg+xml;base64,{base64.b64encode(drawing).decode()}"
        ui.element("img").classes("rv-drawing").props.update(src=source, alt="A figure from the shot's report")
    if not view.drawings:
        text("p", "The rig cannot be drawn. Choose a rig file under Conditions.", "rv-muted")
    for title, facts in view.facts.items():
        text("h2", title)
        with ui.element("table").classes("rv-table rv-facts"):
            for label, words in facts.items():
                with ui.element("tr"):
                    text("th", label)
                    text("td", words)
