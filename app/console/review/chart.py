"""The zoomable chart. The browser asks for the span in view, and gets it thinned to its own pixels."""

import asyncio
import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments

from ....rigs import VentlabError
from ..state.analysis_process import Kept
from ..state.review.zoomable_traces import windows_of

# The copy of uPlot that comes with NiceGUI, so that no network is needed.
UPLOT_STYLE = Path(inspect.getfile(ui.uplot)).with_name("dist") / "uPlot.min.css"


class TraceChart(ui.element, component="trace_chart.js", esm={"ventlab-drawing": "drawing"}):
    """Fills its container. With `editable`, dragging a name sends a "moved" event."""

    def __init__(
        self, source: Kept[Any], described: dict[str, Any], *, editable: bool = False, compact: bool = False
    ) -> None:
        """`source` holds the lines that `described` tells of."""
        super().__init__()
        self._source, self._is_asking = source, False
        self.props.update(editable=editable, compact=compact, version=0)
        self.show(described)
        self.on("window", self._send_window)

    def show(self, described: dict[str, Any]) -> None:
        """The zoom is kept."""
        self.props.update(chart=described, version=self.props["version"] + 1)

    async def _send_window(self, event: GenericEventArguments) -> None:
        """The browser asks again until it is answered, so a question can be dropped while another is waiting."""
        if self._is_asking:
            return
        version, (from_ms, to_ms) = self.props["version"], event.args["span_ms"]
        asked = self._source.submit(windows_of, (from_ms / 1e3, to_ms / 1e3), event.args["pixels"])
        self._is_asking = True
        with suppress(VentlabError):  # the chart keeps its thinned whole
            windows = await asyncio.wrap_future(asked)
            if not self.is_deleted:
                self.run_method("receive", version, [from_ms, to_ms], windows)
        self._is_asking = False
