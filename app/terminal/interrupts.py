"""Ctrl-C, a closed window and a request to terminate. Each of them aborts, and none cuts the shutdown short."""

import contextlib
import signal
import sys
import threading
from collections.abc import Callable, Generator

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGTSTP")
_CTRL_C_EVENT, _CTRL_BREAK_EVENT = 0, 1  # Windows's other events are a closed window, a log-off and a shutdown
_CTRL_C = "aborted with Ctrl-C"


@contextlib.contextmanager
def on_interrupt(abort: Callable[[str], None]) -> Generator[None]:
    """Call `abort` with the reason, however often one comes, and raise nothing. Any thread may be the one to call."""

    def handle(number: int, _: object) -> None:
        abort(_CTRL_C if number == signal.SIGINT else f"aborted by {signal.Signals(number).name}")

    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)):
                restore.callback(signal.signal, number, signal.signal(number, handle))
        restore.enter_context(_on_console_event(abort))  # last, because Windows asks the newest handler first
        yield


@contextlib.contextmanager
def _on_console_event(abort: Callable[[str], None]) -> Generator[None]:
    """When its window is closed, Windows ends a process as soon as this handler returns, and Python's never runs.

    So the handler aborts, and waits for the shutdown. Windows allows it 5 s. If that is less than the vent's hold,
    the permit is already low, the valve stays open, and the journal holds the shot.
    """
    if sys.platform != "win32":
        yield
        return
    import ctypes
    from ctypes import wintypes

    shut_down = threading.Event()

    @ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)
    def handle(event: int) -> bool:
        if event in (_CTRL_C_EVENT, _CTRL_BREAK_EVENT):
            abort(_CTRL_C)  # at once: Python's handler would wait for a main thread that a frozen window holds up
        else:
            abort("aborted: the window was closed")
            shut_down.wait()
        return True

    _handlers.append(handle)
    ctypes.windll.kernel32.SetConsoleCtrlHandler(handle, True)
    try:
        yield
    finally:
        shut_down.set()
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handle, False)


_handlers: list[object] = []  # never freed, since Windows may still be inside one
