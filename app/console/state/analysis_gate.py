"""While the rig is live, no new review begins and no file is taken in. The rig itself never waits for either.

A job that is under way goes on in its own process, so the rig shares the computer with it only until it ends.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

POLL_S = 0.1
RIG_FIRST = "The rig is armed. Try again when the test is over."


@dataclass(frozen=True)
class AnalysisGate:
    is_shut: Callable[[], bool]

    async def opened(self) -> None:
        while self.is_shut():
            await asyncio.sleep(POLL_S)


def gated(site: ASGIApp, gate: AnalysisGate) -> ASGIApp:
    """Turn away heavy requests, and pause a file that is already on its way.

    They are not left waiting, because a browser has only six connections to a server, and ABORT needs one.
    """

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def receive_when_open() -> Message:
            await gate.opened()
            return await receive()

        heavy = scope["type"] == "http" and ("/upload/" in scope["path"] or scope["path"] == "/archive/report")
        if heavy and gate.is_shut():
            await PlainTextResponse(RIG_FIRST, 503)(scope, receive, send)
        else:
            await site(scope, receive_when_open if heavy else receive, send)

    return serve
