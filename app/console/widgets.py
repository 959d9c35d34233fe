"""Small parts that the header and the firing screen share."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Self

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from ...analysis.report.wording import sentence as sentence
from ...rigs import VentlabError

# Not the threads that analyse shots, or DISARM could wait its turn behind them.
_COMMANDING = ThreadPoolExecutor(4, "ventlab command")


class Button(TextElement):
    """A plain button. Greying it out is only a hint: its handler still runs, and must do the checking."""

    def __init__(self, text: str, kind: str = "") -> None:
        super().__init__(tag="button", text=text)
        self.classes(f"vl-button {kind}").props("type=button")

    def on_press(self, handler: Callable[[Any], object]) -> Self:
        """The handler gets what the page showed. The second click of a double click is dropped."""
        return self.on("click", lambda event: handler(event.args), js_handler="e => ventlab.press(e, emit)")

    def show(self, text: str | None = None, *, visible: bool = True, usable: bool = True) -> None:
        self.text = self.text if text is None else text
        self.visible = visible
        set_prop(self, "disabled", not usable)


def set_prop(element: ui.element, name: str, value: object) -> None:
    if element.props.get(name) != value:
        element.props[name] = value


async def attempt(action: Callable[..., None], *arguments: Any, **named: Any) -> str | None:
    """Run something that may wait for the sequence, off the server's loop. Returns why it was refused."""
    try:
        await asyncio.get_running_loop().run_in_executor(_COMMANDING, partial(action, *arguments, **named))
    except VentlabError as error:
        return sentence(str(error))
    return None
