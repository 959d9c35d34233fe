"""Several shots on one chart."""

import asyncio

from nicegui import ui

from ....rigs import VentlabError
from ..state.review.archive_table import Shelf
from ..state.review.charts import overlay_style
from ..state.review.overlay import KEY, Overlay
from .chart import TraceChart
from .parts import back_link, heading_row, in_turn, off_loop, problem, text, url


class OverlayPage:
    def __init__(self, shelf: Shelf, keys: list[str]) -> None:
        self._shelf, self._keys, self._client = shelf, keys, ui.context.client
        self._turn = asyncio.Lock()
        with ui.element().classes("rv-page") as self._root:
            self._title = ui.element().classes("rv-title")
        with self._title, ui.element().classes("rv-row rv-names"):
            back_link()
            self._heading = text("h1", "Reading the shots…")

    async def open(self) -> None:
        await self._client.connected()
        try:
            overlay = await off_loop(Overlay.of, self._shelf.folder, self._keys)
        except VentlabError as error:
            overlay = Overlay(problems=[str(error)])
        self._overlay = overlay
        chart = await in_turn(overlay.chart) if overlay.results else None
        described = await in_turn(chart.described) if chart else {}
        if self._client.is_deleted:
            return
        self._heading.text = f"Overlay of {len(overlay.results)} shot{'s' * (len(overlay.results) != 1)}"
        with self._root:
            with ui.element().classes("rv-notices"):
                for message in overlay.problems:
                    problem(message)
            if chart is None:
                return
            with ui.element().classes("rv-card rv-traces"):
                self._chart = TraceChart(chart, described)
            self._draw_table()
        with self._title:
            self._raw = ui.toggle({False: "Smoothed", True: "Raw"}, value=False)
            self._on_maximum = ui.toggle({False: "Align on ignition", True: "Align on Pmax"}, value=False)
            for toggle in (self._raw, self._on_maximum):
                toggle.props("no-caps unelevated color=white text-color=dark").on_value_change(self._redraw)

    def _draw_table(self) -> None:
        headings, rows = self._overlay.table()
        with ui.element().classes("rv-card rv-overlaid"):
            table = ui.element("table").classes("rv-table")
            text("p", KEY, "rv-key")
        with table:
            heading_row(["Shot", "Test", "Cause", *(f">{heading}" for heading in headings)])
            for index, (key, test, cause, figures) in enumerate(rows):
                colour, dashed = overlay_style(index)
                with ui.element("tr"):
                    with ui.element("th"):
                        ui.element("i").style(f"border-top: 3px {'dashed' if dashed else 'solid'} {colour}")
                        ui.link(key, url("shot", key))
                    text("td", test)
                    text("td", cause)
                    for figure in figures:
                        text("td", figure, "rv-number")

    async def _redraw(self) -> None:
        async with self._turn:
            chart = await in_turn(self._overlay.chart, raw=self._raw.value, on_maximum=self._on_maximum.value)
            described = await in_turn(chart.described)
            if not self._client.is_deleted:
                self._chart.show(chart, described)
