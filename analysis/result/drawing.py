"""How a result or an archive asks for its pages and figures, without knowing who draws them.

Reports are built on results and archives, so those cannot import them. `ventlab.analysis` plugs them in here.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from .presentation import Presentation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Reports(Protocol):
    def verdict(self, result: Any, *, presentation: Presentation | None = None) -> str: ...

    def plot(self, result: Any, what: str, *, presentation: Presentation | None = None) -> "Figure": ...

    def write_report(
        self,
        result: Any,
        path: Path,
        *,
        corrections: Sequence[str],
        note: str,
        presentation: Presentation | None = None,
    ) -> Path: ...

    def save_figures(
        self, result: Any, folder: Path, format: str, *, stem: str, presentation: Presentation | None = None
    ) -> list[Path]: ...

    def write_campaign_report(self, entries: Any, coverage: Any, out: Path, order: Any) -> None: ...


_plugged_in: list[Callable[[], Reports]] = []


def plug_in(load: Callable[[], Reports]) -> None:
    """`load` is called only when something is drawn, since the reports take long to import."""
    _plugged_in[:] = [load]


def reports() -> Reports:
    return _plugged_in[0]()
