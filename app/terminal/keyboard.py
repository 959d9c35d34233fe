"""Typed lines, read on a thread of their own so that they never hold up the screen, nor the screen an abort."""

import io
import queue
import re
import sys
import threading
from collections.abc import Callable
from typing import NamedTuple

ABORT_WORDS = ("abort", "quit", "exit", "stop", "q")


class Typed(NamedTuple):
    line: str | None  # None at the end of input
    step: int | None  # that was on the screen when it was typed


class Keyboard:
    """A person may type at any time. Piped lines are read only at a prompt, so that each answers one."""

    def __init__(self) -> None:
        self.on_abort: Callable[[], None] = lambda: None  # called at once, though the screen may be frozen
        self.is_terminal = sys.stdin is not None and sys.stdin.isatty()
        self.step_shown: int | None = None
        self._lines: queue.Queue[Typed] = queue.Queue()  # a SimpleQueue can overstay its timeout for ever
        self._reading = False
        self._read_line = _line_reader()

    def poll(self, seconds: float, *, prompting: bool) -> Typed | None:
        if not self._reading and (prompting or self.is_terminal):
            self._reading = True
            threading.Thread(target=self._read, name="ventlab keyboard", daemon=True).start()
        try:
            typed = self._lines.get(timeout=seconds)
        except queue.Empty:
            return None
        self._reading = self.is_terminal or typed.line is None
        return typed

    def _read(self) -> None:
        while True:
            try:
                line = self._read_line()
            except (OSError, ValueError):
                line = ""
            typed = Typed(line.strip().lower() if line else None, self.step_shown)
            if typed.line in ABORT_WORDS:
                self.on_abort()
            self._lines.put(typed)
            if not (line and self.is_terminal):
                return


def typed_percent(text: str) -> float | None:
    """An analyser's reading as a person types it, with a decimal point or a comma.

    >>> typed_percent("4,02 %"), typed_percent("four")
    (4.02, None)
    """
    number = re.fullmatch(r"([-+]?(?:\d{1,3}(?:[.,]\d{0,9})?|[.,]\d{1,9}))\s*%?", text.strip(), re.ASCII)
    return float(number[1].replace(",", ".")) if number else None


def _line_reader() -> Callable[[], str]:
    if sys.stdin is None:
        return str
    # Unbuffered, because Python cannot exit while a thread waits inside a buffered sys.stdin.
    raw = getattr(getattr(sys.stdin, "buffer", None), "raw", None)
    if not isinstance(raw, io.RawIOBase):
        return sys.stdin.readline
    return lambda: raw.readline(1000).decode("utf-8-sig", errors="replace")  # PowerShell may lead with a mark
