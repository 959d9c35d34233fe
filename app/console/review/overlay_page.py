"""Several shots on one chart."""

import asyncio
from pathlib import Path

from nicegui import ui

from ....rigs import VentlabError
from ..state.review.charts import overlay_style
from ..state.review.overlay import KEY, OverlaidRow, Overlay
from .chart import TraceChart
from .parts import back_link, heading_row, in_turn, kept_for_page, problem, refuse, text, url


class OverlayPage:
    def __init__(self, folder: Path, keys: list[str]) -> None:
        self._overlay, self._client = kept_for_page(Overlay.of, folder, keys), ui.context.client
        self._turn = asyncio.Lock()
        with ui.element().classes("rv-page") as self._root:
            self._title = ui.element().classes("rv-title")
        with self._title, ui.element().classes("rv-row rv-names"):
            back_link()
            self._heading = text("h1", "Reading the shots…")

    async def open(self) -> None:
        await self._client.connected()
        try:
            problems = await in_turn(Overlay.left_out, on=self._overlay)
            headings, rows = await in_turn(Overlay.table, on=self._overlay)
            described = await in_turn(Overlay.described, on=self._overlay) if rows else None
        except VentlabError as error:
            problems, headings, rows, described = [str(error)], [], [], None
        if self._client.is_deleted:
            return
        self._heading.text = f"Overlay of {len(rows)} shot{'s' * (len(rows) != 1)}"
        with self._root:
            with ui.element().classes("rv-notices"):
                for message in problems:
                    problem(message)
            if described is None:
                return
            with ui.element().classes("rv-card rv-traces"):
                self._chart = TraceChart(self._overlay, described)
            self._draw_table(headings, rows)
        with self._title:
            self._raw = ui.toggle({False: "Smoothed", True: "Raw"}, value=False)
            self._on_maximum = ui.toggle({False: "Align on ignition", True: "Align on Pmax"}, value=False)
            for toggle in (self._raw, self._on_maximum):
                toggle.props("no-caps unelevated color=white text-color=dark").on_value_change(self._redraw)

    def _draw_table(self, headings: list[str], rows: list[OverlaidRow]) -> None:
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
            try:
                described = await in_turn(Overlay.described, self._raw.value, self._on_maximum.value, on=self._overlay)
            except VentlabError as error:
                refuse(error)
                return
            if not self._client.is_deleted:
                self._chart.show(described)
