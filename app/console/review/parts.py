"""Small parts that the review pages share. Text from files goes only into labels and properties, never into markup."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

from nicegui import app, ui
from nicegui.elements.mixins.text_element import TextElement

from ....rigs.text import printable
from ..state.analysis_gate import AnalysisGate
from ..state.analysis_process import REVIEWS, AnalysisProcess, Kept, Made
from ..widgets import sentence

WATCHING = "Another browser has control, so nothing can be saved from this one. Ask for control in the header."


async def in_turn(work: Callable[..., Made], *arguments: Any, on: AnalysisProcess | Kept[Any] = REVIEWS) -> Made:
    """In another process, once the rig is not live. Any failure is a VentlabError."""
    gate: AnalysisGate = app.state.gate
    await gate.opened()
    return await asyncio.wrap_future(on.submit(work, *arguments))


def kept_for_page(make: Callable[..., Made], *arguments: Any) -> Kept[Made]:
    """An object in the review process that lasts as long as the current page."""
    kept = Kept(REVIEWS, make, *arguments)
    ui.context.client.on_delete(kept.release)
    return kept


def url(page: str, *keys: str) -> str:
    return f"/archive/{page}?{urlencode([('shot', key) for key in keys])}"


def text(tag: str, words: str, classes: str = "") -> TextElement:
    return TextElement(tag=tag, text=printable(words)).classes(classes)


def button(label: str, on_click: Callable[[], Any], classes: str = "", *, hint: str = "") -> TextElement:
    made = text("button", label, f"vl-button {classes}").props("type=button").on("click", on_click, args=[])
    return hinted(made, hint)


def hinted(element: TextElement, hint: str) -> TextElement:
    if hint:
        element.props["title"] = printable(hint)
    return element


def heading_row(headings: Iterable[str]) -> None:
    """A heading that starts with ">" stands over numbers."""
    with ui.element("thead"), ui.element("tr"):
        for heading in headings:
            text("th", heading.removeprefix(">"), "rv-number" * heading.startswith(">"))


def problem(message: object) -> TextElement:
    return text("div", sentence(str(message)), "rv-problem").props("role=alert")


def refuse(message: object) -> None:
    ui.notify(sentence(printable(str(message))), type="warning", multi_line=True, timeout=10_000, close_button="Close")


@contextmanager
def dialog(title: str) -> Iterator[None]:
    with ui.dialog(value=True) as opened, ui.card().classes("rv-dialog"):
        opened.on("hide", opened.delete, args=[])
        with ui.element().classes("rv-row w-full justify-between"):
            text("h1", title)
            button("Close", opened.close)
        yield


def back_link() -> None:
    """To the table as it was left, with its filters."""
    back = ui.link("← Archive", "/archive").classes("rv-back")
    back.on("click", js_handler="e => { e.currentTarget.search = sessionStorage.ventlabArchive ?? '' }")
