"""The header that every screen shares, and the beat by which a page and the server know that the other is there."""

import json
import math
from collections.abc import Callable, Generator
from contextlib import contextmanager
from typing import Any

from fastapi import Request
from nicegui import app, ui

from ...acquisition import Status
from .access import browser_of, is_loopback
from .state.console_context import ConsoleContext
from .state.operator_session import Viewer
from .widgets import Button, attempt, set_prop

_PERIOD_S = 0.1
_IDLE_BEAT_S = 0.4
_UNANSWERED_BEAT_S = 1.0  # a page that has fallen behind is sent no more than this, so no backlog grows
_HEAD = '<link rel="stylesheet" href="/static/console.css"><script src="/static/console.js"></script>'


def install(context: ConsoleContext) -> None:
    app.state.context = context

    # A plain request, so that it works before the page's websocket is up, and never queues behind it.
    @app.post("/abort")
    async def abort(request: Request) -> dict[str, bool]:
        controller = context.session.controller
        under_way = bool(controller and not controller.status.at_rest)
        context.session.abort(f"aborted from the console on {_place(request)}")
        return {"under_way": under_way}


def _place(request: Request) -> str:
    address = request.client.host if request.client else "localhost"
    return "the rig's computer" if is_loopback(address) else address


@contextmanager
def frame(title: str) -> Generator["Frame"]:
    """Draw the header. What is made inside the block goes below it."""
    ui.page_title(f"{title} · ventlab")
    ui.add_head_html(_HEAD)
    ui.colors(primary="#1f5c99")
    page = Frame(app.state.context)
    with ui.column().classes("vl-main"):
        yield page


class Frame:
    def __init__(self, context: ConsoleContext) -> None:
        self._client = client = ui.context.client
        self._context, self._session = context, context.session
        self.viewer = Viewer(browser_of(client.request), _place(client.request))
        self._followers: list[Callable[[Status], None]] = []
        self._sent_s = -math.inf
        self._sent: object = None
        self._draw_header()
        self._refresh_header(self._status)
        client.on_connect(self._arrive)
        client.on_disconnect(lambda: self._session.leave(self.viewer))
        ui.on("ventlab_drawn", lambda event: self._session.hear(self.viewer, shown_in(event.args)[1]))
        ui.timer(_PERIOD_S, self.refresh)

    def may_edit(self) -> bool:
        """Ask at the moment of each change: control may have passed to another browser since the page was drawn."""
        return self._session.may_edit(self.viewer)

    def follow(self, show: Callable[[Status], None]) -> None:
        """Have `show` called with the rig's status, now and as it changes."""
        self._followers.append(show)
        if status := self._status:
            show(status)

    def refresh(self) -> None:
        """The beat goes out behind what it vouches for, and not at all if drawing that fails."""
        status, now_s = self._status, self._session.now()
        waited_s = now_s - self._sent_s
        if not self.viewer.connected or (self.viewer.shown_s < self._sent_s and waited_s < _UNANSWERED_BEAT_S):
            return
        self._refresh_header(status)
        if status:
            for show in self._followers:
                show(status)
        step = status and status.step_number
        if waited_s >= _IDLE_BEAT_S or self._sent != (status and status.state, step):
            self._sent_s, self._sent = now_s, (status and status.state, step)
            beat = {"step": step, "at": now_s, "limit": self._session.silence_limit_s, "rig": status is not None}
            self._client.run_javascript(f"ventlab.beat({json.dumps(beat)})")

    @property
    def _status(self) -> Status | None:
        return self._session.controller.status if self._session.controller else None

    def _arrive(self) -> None:
        self._session.arrive(self.viewer, self._client.tab_id or self._client.id)
        self._sent_s = -math.inf
        self.refresh()

    def _draw_header(self) -> None:
        status, reviewing = self._status, self._client.request.url.path.startswith("/archive")
        with ui.header().classes("vl-header"), ui.element().classes("vl-bar"):
            ui.label("ventlab").classes("vl-brand")
            with ui.element("nav"):
                ui.link("Fire", "/fire").classes("" if reviewing else "vl-here")
                ui.link("Archive", "/archive").classes("vl-here" if reviewing else "")
            if status and status.simulated:
                ui.label("SIMULATED RIG").classes("vl-simulated")
            self._state = ui.label().classes("vl-state").props("id=rig-state role=status")
            self._control = ui.label().classes("vl-control").props("id=control")
            self._take = Button("Take control", "vl-on-dark").on_press(lambda _: self._try(self._ask))
            with ui.element().classes("vl-request").props("role=alert") as self._request:
                self._request_text = ui.label()
                Button("Hand over").on_press(lambda _: self._try(lambda: self._answer(hand_over=True)))
                Button("Keep control").on_press(lambda _: self._try(lambda: self._answer(hand_over=False)))
            abort = Button("ABORT", "vl-abort").props("id=abort")
            abort.on("click", js_handler="() => ventlab.abort()")
            abort.show(usable=status is not None)

    def _refresh_header(self, status: Status | None) -> None:
        session, viewer = self._session, self.viewer
        holder, asker, controls = session.holder, session.asker, session.controls(viewer)
        self._state.text, tone = _state_in_words(status, silent=session.sequence_is_silent())
        set_prop(self._state, "data-tone", tone)
        set_prop(self._state, "data-state", status.state.value if status else "none")
        if not viewer.connected:
            words = "Connecting…"
        elif controls:
            words = "" if asker else "You have control"
        elif asker is viewer:
            words = f"Asking for control: {session.seconds_to_answer:.0f} s"
        elif holder is None or not holder.connected:
            words = "Watching: nobody has control"
        elif holder.browser == viewer.browser:
            words = "Watching: another tab has control"
        else:
            words = f"Watching: a browser on {holder.place} has control"
        # With no rig, all of one browser's tabs can do all that there is to do.
        matters = status is not None or not self.may_edit()
        self._control.text = words if matters else ""
        set_prop(self._control, "data-yours", controls or not viewer.connected)
        self._take.show(
            "Take control" if self.may_edit() else "Ask for control",
            visible=matters and viewer.connected and not controls and asker is not viewer,
        )
        self._request.visible = controls and asker is not None
        if asker:
            self._request_text.text = (
                f"A browser on {asker.place} asks for control, and gets it in {session.seconds_to_answer:.0f} s."
            )

    def _ask(self) -> None:
        self._session.ask_for_control(self.viewer)

    def _answer(self, *, hand_over: bool) -> None:
        self._session.answer(self.viewer, hand_over=hand_over)

    async def _try(self, action: Callable[[], None]) -> None:
        if refusal := await attempt(action):
            ui.notify(refusal, type="warning")


def shown_in(sent: Any) -> tuple[int | None, float]:
    """The step and the time of the beat that a page sends back. Anything else counts as long ago."""
    step, at_s = (sent.get("step"), sent.get("at")) if isinstance(sent, dict) else (None, None)
    return step if type(step) is int else None, at_s if type(at_s) in (int, float) and at_s else -math.inf


def _state_in_words(status: Status | None, *, silent: bool) -> tuple[str, str]:
    if status is None:
        return "No rig: reviewing only", "rest"
    if silent:
        return "STATE NOT KNOWN", "alarm"
    if status.live or status.permit:
        return ("PERMIT ON" if status.permit else status.title.upper()), "live"
    if status.outputs_unknown:
        return "OUTPUTS NOT KNOWN", "alarm"
    return f"Not armed · {status.title}", "alarm" if status.alarm else "rest"
