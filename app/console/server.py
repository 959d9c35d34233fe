"""The web server: it listens, puts the guard in front of every page, and makes the rig safe before it stops."""

import contextlib
import errno
import importlib
import socket
import sys
import threading
import webbrowser
from collections.abc import Generator
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from ...rigs import VentlabError
from ..terminal.interrupts import on_interrupt
from ..terminal.output import tell
from . import firing, frame, review
from .access import Access, Guard
from .state.analysis_gate import gated
from .state.console_context import ConsoleContext

_USUAL_PORTS = range(8765, 8785)
_STATIC = Path(__file__).parent / "static"
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="#22303c"/>'
    '<path d="M2 12h3l2-5 1 2 2-6 2 9h2" fill="none" stroke="#fff" stroke-width="1.4"/></svg>'
)


def listen(host: str, port: int | None) -> socket.socket:
    """With no `port`, on the first of the usual ones that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    problem = OSError()
    for number in _USUAL_PORTS if port is None else [port]:
        try:
            return socket.create_server((host, number), family=family)
        except OSError as error:
            problem = error
    if problem.errno in (errno.EADDRINUSE, errno.EACCES):
        raise VentlabError(f"port {port or _USUAL_PORTS[0]} is in use, or reserved. Choose another with --port.")
    raise VentlabError(f'cannot listen on "{host}". Give --host an address of this computer. ({problem})')


def address_of(host: str, port: int, token: str | None) -> str:
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/" + (f"?token={quote(token, safe='%')}" if token else "")


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Generator[None]:
        """`serve` handles them: uvicorn would wait for its connections before the rig heard of it."""
        yield


def _spare_the_search_for(server: uvicorn.Server) -> None:
    """NiceGUI looks for its server among all objects. That breaks any tuple that another thread is building."""
    vars(importlib.import_module("nicegui.ui_run_with"))["gc"] = SimpleNamespace(get_objects=lambda: [server])


def serve(
    context: ConsoleContext, listener: socket.socket, access: Access, address: str, *, open_browser: bool
) -> None:
    """Returns after Ctrl-C or a request to terminate. NiceGUI's pages are global, so a process calls this once."""
    app.add_static_files("/static", _STATIC, max_cache_age=0)
    frame.install(context)
    firing.add_pages(context)
    review.add_pages(context.folder, context.session.gate)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="ventlab",
        favicon=_ICON,
        # NiceGUI's own pings are timed from this. They may be lax, since the frame's beat guards the rig.
        reconnect_timeout=20,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    guarded = Guard(gated(site, context.session.gate), access)
    config = uvicorn.Config(
        guarded, log_level="warning", ws="wsproto", proxy_headers=False, timeout_graceful_shutdown=2
    )
    server = _Server(config)
    _spare_the_search_for(server)

    def announce() -> None:
        tell(f"The console is at {address}\nPress Ctrl-C to close it.")
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    def stop(reason: str) -> None:
        context.session.close(reason)
        server.should_exit = True

    # The sequence gives up the interpreter at each call to the card, and by default waits 5 ms to get it back.
    sys.setswitchinterval(0.001)
    app.on_startup(announce)
    with on_interrupt(stop):
        server.run([listener])
        if context.session.controller:  # while a second Ctrl-C still cannot cut the saving short
            context.session.controller.close()
