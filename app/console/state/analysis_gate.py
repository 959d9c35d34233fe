"""The armed rig and the archive take turns at the interpreter.

Reading a workbook or a long table can hold every other thread up for half a second. That is enough to trip the rig,
which shuts the gate valve even while a flame burns.
"""

import asyncio
import math
import threading
from collections.abc import Callable, Generator
from contextlib import contextmanager

from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ....acquisition import Refused

ARM_WAIT_S = 4.0
KEEP_CLEAR_S = 30.0  # after a refused ARM, so that a busy reviewer cannot win every time
POLL_S = 0.1
RIG_FIRST = "The rig is armed, or about to be. Try again when that is over."


class Turns:
    def __init__(self, rig_is_busy: Callable[[], bool], now: Callable[[], float]) -> None:
        self._rig_is_busy, self._now = rig_is_busy, now
        self._jobs = 0
        self._clear_until_s = -math.inf
        self._changed = threading.Condition()

    @property
    def held(self) -> bool:
        return self._rig_is_busy() or self._now() < self._clear_until_s

    @contextmanager
    def job(self) -> Generator[bool]:
        """Gives whether heavy work may be done in the block. It never waits, so no pool's thread is tied up."""
        with self._changed:
            granted = not self.held
            self._jobs += granted
        try:
            yield granted
        finally:
            with self._changed:
                self._jobs -= granted
                self._changed.notify_all()

    async def free(self) -> None:
        while self.held:
            await asyncio.sleep(POLL_S)

    def clear_for_arming(self) -> None:
        """Wait for the jobs under way. `rig_is_busy` must be true already, so that no other begins."""
        with self._changed:
            clear = self._changed.wait_for(lambda: not self._jobs, ARM_WAIT_S)
            self._clear_until_s = -math.inf if clear else self._now() + KEEP_CLEAR_S
        if not clear:
            raise Refused("cannot arm yet: a shot is being read or analysed. Press ARM again in a few seconds.")


def taking_turns(site: ASGIApp, turns: Turns) -> ASGIApp:
    """Turn away heavy requests, and pause a file that is already on its way.

    They are not left waiting, because a browser has only six connections to a server, and ABORT needs one.
    """

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def receive_in_turn() -> Message:
            await turns.free()
            return await receive()

        heavy = scope["type"] == "http" and ("/upload/" in scope["path"] or scope["path"] == "/archive/report")
        if heavy and turns.held:
            await PlainTextResponse(RIG_FIRST, 503)(scope, receive, send)
        else:
            await site(scope, receive_in_turn if heavy else receive, send)

    return serve
