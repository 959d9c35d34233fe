"""Small parts that the review pages share. Text from files goes only into labels and properties, never into markup."""

import asyncio
import logging
from collections.abc import Callable, Iterable
from typing import Any, TypeVar
from urllib.parse import urlencode

from nicegui import app, ui
from nicegui.elements.mixins.text_element import TextElement

from ....rigs import VentlabError
from ....rigs.text import printable
from ..state.analysis_gate import Turns
from ..widgets import sentence

Made = TypeVar("Made")

WATCHING = "Another browser has control, so nothing can be saved from this one. Ask for control in the header."


async def in_turn(work: Callable[..., Made], *arguments: Any, **named: Any) -> Made:
    """In a thread, once the rig is not armed."""
    turns: Turns = app.state.room.desk.turns

    def attempt() -> list[Made]:
        with turns.job() as granted:
            return [work(*arguments, **named)] if granted else []

    while True:
        await turns.free()
        if made := await asyncio.to_thread(attempt):
            return made[0]


async def off_loop(work: Callable[..., Made], *arguments: Any) -> Made:
    """As `in_turn`. A fault of ventlab's own becomes a message too, so that no page is left waiting for ever."""
    try:
        return await in_turn(work, *arguments)
    except VentlabError:
        raise
    except Exception as error:
        logging.getLogger(__name__).exception("a review failed")
        raise VentlabError(
            f"ventlab itself failed ({type(error).__name__}: {error}). Please report it, with the file."
        ) from error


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


def back_link() -> None:
    """To the table as it was left, with its filters."""
    back = ui.link("← Archive", "/archive").classes("rv-back")
    back.on("click", js_handler="e => { e.currentTarget.search = sessionStorage.ventlabArchive ?? '' }")
