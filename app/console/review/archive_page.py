"""The archive as a table. Only the page of rows in view is sent to the browser."""

import asyncio
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import urlencode

from nicegui import ui
from nicegui.events import GenericEventArguments

from ....analysis.report.wording import listed
from ....rigs import VentlabError
from ....rigs.text import printable
from ..frame import Frame
from ..state.review.archive_table import ROWS_A_PAGE, ArchiveTable, TablePage
from ..state.review.overlay import MOST_OVERLAID
from ..state.review.table_filters import CHOICES, SHOWS, Query
from ..widgets import set_prop
from .archive import Archive
from .parts import button, problem, refuse, text, url
from .upload_area import drop_zone

_CHECKING = "Reading the folder…"
_HEADINGS = {
    "shot": "Shot",
    "date": "File date",
    "rig": "Rig",
    "fuel": "Fuel",
    "percent": ">%",
    "ignition": "Ignition",
    "kv": ">Kv",
    "pstat": ">Pstat, bar",
    "pmax": ">Pmax, bar",
    "tmax": ">at, ms",
    "dpdt": ">dP/dt, bar/s",
    "cause": "Cause",
    "outcome": "Remarks",
    "notes": "Notes",
}
_CELLS = {
    "shot": '<a :href="props.row.url" :title="props.value">{{ props.value }}</a>',
    "cause": "<span :data-heed=\"props.row.cause_words?.includes('?')\">{{ props.row.cause_words }}</span>",
    "outcome": """
        <span v-if="!['vented', 'closed'].includes(props.value)" class="rv-tag" :data-kind="props.value"
              :title="props.row.problems">{{ props.value }}</span>
        <span v-if="props.row.simulated" class="rv-tag" data-kind="simulated">simulated</span>
        <span v-if="props.row.corrected" class="rv-tag" data-kind="corrected">corrected</span>
        <span v-if="props.row.warnings" class="rv-tag" data-kind="warning" :title="props.row.problems"
              >{{ props.row.warnings }} {{ props.row.warnings > 1 ? "warnings" : "warning" }}</span>""",
    "notes": '<span :title="props.value">{{ props.value }}</span>',
}


class ArchivePage:
    def __init__(self, page: Frame, archive: Archive, asked: Mapping[str, str]) -> None:
        self._archive, self._client = archive, ui.context.client
        self._query, self._page_number = Query.from_text(asked), 1
        self._checking = True
        self._asking = asyncio.Lock()
        with ui.element().classes("rv-page"):
            with ui.element().classes("rv-title"):
                with ui.element().classes("rv-names"):
                    text("h1", "Archive")
                    self._source = text("p", str(archive.folder))
                drop_zone(page, archive.folder, self._read)
            self._notices = ui.element().classes("rv-notices")
            self._draw_filters()
            self._draw_table()

    async def open(self) -> None:
        await self._client.connected()
        await self._show()  # the rows as another page left them, while the folder is read again
        await self._read()

    def _draw_filters(self) -> None:
        with ui.element().classes("rv-filters"):
            search = ui.input("Search", placeholder="words, or pmax > 0.1", value=self._query.search)
            search.props("dense outlined clearable debounce=250 stack-label").classes("rv-search")
            self._selects = {}
            for name in (*CHOICES, "show"):
                value = getattr(self._query, name)
                select = ui.select(_options(list(SHOWS) if name == "show" else [], value), value=value)
                self._selects[name] = select.props("dense outlined options-dense").set_label(name.capitalize())
            for name, field in {"search": search, **self._selects}.items():
                field.on_value_change(lambda event, name=name: self._ask(1, **{name: event.value or ""}))
            self._count = text("span", _CHECKING, "rv-count").props("role=status")
            button("Refresh", self._read, hint="Read the folder and its logs again")
            self._untick = button("Untick all", self._untick_all)
            self._overlay = button("Overlay", self._open_overlay, "rv-primary")

    def _draw_table(self) -> None:
        columns = [
            {
                "name": name,
                "field": name,
                "label": heading.removeprefix(">"),
                "align": "right" if heading.startswith(">") else "left",
                "classes": f"rv-{name}",
                "sortable": True,
            }
            for name, heading in _HEADINGS.items()
        ]
        self._table = table = ui.table(
            rows=[], columns=columns, row_key="shot", selection="multiple", pagination=self._paging(0, 1)
        )
        table.props("dense flat binary-state-sort hide-no-data").classes("rv-archive")
        table.props["rows-per-page-options"] = [ROWS_A_PAGE]
        for name, cell in _CELLS.items():
            table.add_slot(f"body-cell-{name}", f'<q-td :props="props">{cell}</q-td>')
        table.on("request", self._turn, ["pagination"]).on_select(self._count_ticked)
        self._count_ticked()

    def _paging(self, rows: int, number: int) -> dict[str, Any]:
        order = {"sortBy": self._query.sort, "descending": self._query.descending}
        return order | {"page": number, "rowsPerPage": ROWS_A_PAGE, "rowsNumber": rows}

    async def _read(self) -> None:
        self._checking = True
        self._count.text = _CHECKING
        try:
            await self._archive.ask(ArchiveTable.scan)
            self._checking = False
            if (shown := await self._show()) is None:
                return
            logs = f"conditions from {listed(shown.logs)}" if shown.logs else "no test log"
            self._source.text = printable(f"{self._archive.folder} · {logs}")
            with self._notices.clear():
                for notice in shown.notices:
                    problem(notice)
            while shown and shown.waiting:
                await self._archive.fill_some()
                shown = await self._show()
        except VentlabError as error:
            self._count.text = str(error)

    async def _turn(self, event: GenericEventArguments) -> None:
        paging = event.args["pagination"]
        await self._ask(max(int(paging["page"]), 1), sort=str(paging["sortBy"]), descending=bool(paging["descending"]))

    async def _ask(self, page_number: int, /, **changes: Any) -> None:
        self._query, self._page_number = replace(self._query, **changes), page_number
        search = json.dumps(f"?{urlencode({k: v for k, v in asdict(self._query).items() if v})}")
        self._client.run_javascript(f"history.replaceState(null, '', sessionStorage.ventlabArchive = {search})")
        await self._show()
        self._client.run_javascript("document.querySelector('.rv-archive .q-table__middle').scrollTop = 0")

    async def _show(self) -> TablePage | None:
        """None if the page has gone, or the table cannot be had."""
        try:
            async with self._asking:  # so that an answer to an older question never comes last
                shown = await self._archive.ask(ArchiveTable.page, self._query, self._page_number, not self._checking)
        except VentlabError as error:
            self._count.text = str(error)
            return None
        if self._client.is_deleted:
            return None
        cells = [row | {"url": url("shot", row["shot"])} for row in shown.cells]
        if (cells, self._paging(shown.kept, shown.number)) != (self._table.rows, self._table.pagination):
            self._table.rows, self._table.pagination = cells, self._paging(shown.kept, shown.number)
        for name, values in shown.choices.items():
            select = self._selects[name]
            if (options := _options(values, select.value)) != select.options:
                select.set_options(options)
        self._count.text = _CHECKING if self._checking else shown.problem or _counted(shown)
        set_prop(self._count, "data-heed", bool(shown.problem or shown.waiting or self._checking))
        return shown

    def _untick_all(self) -> None:
        self._table.selected = []
        self._count_ticked()

    def _count_ticked(self) -> None:
        """Ticks outlast a change of filter, so that unlike shots can be gathered."""
        ticked = len(self._table.selected)
        self._untick.visible = bool(ticked)
        self._overlay.text = f"Overlay {ticked}" if ticked else "Overlay"
        self._overlay.props.update(disabled=not ticked, title="" if ticked else "Tick the shots to draw together")

    def _open_overlay(self) -> None:
        keys = [row["shot"] for row in self._table.selected]
        if len(keys) > MOST_OVERLAID:
            refuse(f"more than {MOST_OVERLAID} lines cannot be told apart. Untick {len(keys) - MOST_OVERLAID}.")
        else:
            ui.navigate.to(url("overlay", *keys))


def _options(values: list[str], chosen: str) -> dict[str, str]:
    return {"": "all"} | {value: value for value in (*values, chosen) if value}


def _counted(shown: TablePage) -> str:
    kept, rows, waiting = shown.kept, shown.total, shown.waiting
    if not rows:
        return "There are no shots here yet. Fire one, or drop a file in."
    shots = f"{rows:,} shot{'s' * (rows > 1)}"
    return (shots if kept == rows else f"{kept:,} of {shots}") + f" · {waiting:,} still to analyse" * bool(waiting)
