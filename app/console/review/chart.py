"""The zoomable chart. The browser asks for the span in view, and gets it thinned to its own pixels."""

import inspect
from pathlib import Path
from typing import Any

from nicegui import run, ui
from nicegui.events import GenericEventArguments

from ..state.review.charts import Chart
from ..state.review.zoomable_traces import packed_windows

# The copy of uPlot that comes with NiceGUI, so that no network is needed.
UPLOT_STYLE = Path(inspect.getfile(ui.uplot)).with_name("dist") / "uPlot.min.css"


class TraceChart(ui.element, component="trace_chart.js", esm={"ventlab-drawing": "drawing"}):
    """Fills its container. With `editable`, dragging a name sends a "moved" event."""

    def __init__(
        self, chart: Chart, described: dict[str, Any], *, editable: bool = False, compact: bool = False
    ) -> None:
        super().__init__()
        self.props.update(editable=editable, compact=compact, version=0)
        self.show(chart, described)
        self.on("window", self._send_window)

    def show(self, chart: Chart, described: dict[str, Any]) -> None:
        """The zoom is kept. `described` is the chart's own, made off the event loop."""
        self._lines = chart.lines
        self.props.update(chart=described, version=self.props["version"] + 1)

    async def _send_window(self, event: GenericEventArguments) -> None:
        version, (from_ms, to_ms) = self.props["version"], event.args["span_ms"]
        windows = await run.io_bound(packed_windows, self._lines, (from_ms / 1e3, to_ms / 1e3), event.args["pixels"])
        if not self.is_deleted:
            self.run_method("receive", version, [from_ms, to_ms], windows)
