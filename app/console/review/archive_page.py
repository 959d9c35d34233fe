"""The archive as a table. Only the page of rows in view is sent to the browser."""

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
from ..state.review.archive_table import Shelf
from ..state.review.folder_listing import key_of
from ..state.review.overlay import MOST_OVERLAID
from ..state.review.table_filters import CHOICES, SHOWS, Query, choices
from ..widgets import set_prop
from .parts import button, in_turn, off_loop, problem, refuse, text, url
from .upload_area import drop_zone
from .worker import Worker

_ROWS_A_PAGE = 100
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
    "cause": '{{ props.value }} <small v-if="props.row.is_inferred">inferred</small>',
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
    def __init__(self, page: Frame, shelf: Shelf, worker: Worker, asked: Mapping[str, str]) -> None:
        self._shelf, self._worker, self._client = shelf, worker, ui.context.client
        self._query, self._page_number, self._showings = Query.from_text(asked), 1, 0
        self._checking = True
        with ui.element().classes("rv-page"):
            with ui.element().classes("rv-title"):
                with ui.element().classes("rv-names"):
                    text("h1", "Archive")
                    self._source = text("p", str(shelf.folder))
                drop_zone(page, shelf, self._read)
            self._notices = ui.element().classes("rv-notices")
            self._draw_filters()
            self._draw_table()

    async def open(self) -> None:
        await self._client.connected()
        if self._shelf.rows:  # as another page left them, while the folder is read again
            await self._show()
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
            rows=[], columns=columns, row_key="shot", selection="multiple", pagination=self._paging(0)
        )
        table.props("dense flat binary-state-sort hide-no-data").classes("rv-archive")
        table.props["rows-per-page-options"] = [_ROWS_A_PAGE]
        for name, cell in _CELLS.items():
            table.add_slot(f"body-cell-{name}", f'<q-td :props="props">{cell}</q-td>')
        table.on("request", self._turn, ["pagination"]).on_select(self._count_ticked)
        self._count_ticked()

    def _paging(self, rows: int) -> dict[str, Any]:
        order = {"sortBy": self._query.sort, "descending": self._query.descending}
        return order | {"page": self._page_number, "rowsPerPage": _ROWS_A_PAGE, "rowsNumber": rows}

    async def _read(self) -> None:
        shelf = self._shelf
        self._checking = True
        self._count.text = _CHECKING
        try:
            await off_loop(shelf.scan)
        except VentlabError as error:
            self._count.text = str(error)
            return
        self._checking = False
        if self._client.is_deleted:
            return
        logs = [key_of(shelf.folder, log) for log in shelf.listing.logs]
        self._source.text = printable(
            f"{shelf.folder} · " + (f"conditions from {listed(logs)}" if logs else "no test log")
        )
        with self._notices.clear():
            for notice in shelf.listing.notices:
                problem(notice)
        await self._show()
        while shelf.waiting and not self._client.is_deleted:
            await self._worker.fill_some()
            await self._show()

    async def _turn(self, event: GenericEventArguments) -> None:
        paging = event.args["pagination"]
        await self._ask(max(int(paging["page"]), 1), sort=str(paging["sortBy"]), descending=bool(paging["descending"]))

    async def _ask(self, page_number: int, /, **changes: Any) -> None:
        self._query, self._page_number = replace(self._query, **changes), page_number
        search = json.dumps(f"?{urlencode({k: v for k, v in asdict(self._query).items() if v})}")
        self._client.run_javascript(f"history.replaceState(null, '', sessionStorage.ventlabArchive = {search})")
        await self._show()
        self._client.run_javascript("document.querySelector('.rv-archive .q-table__middle').scrollTop = 0")

    async def _show(self) -> None:
        self._showings += 1
        rows, waiting, showing, fault = self._shelf.rows.values(), self._shelf.waiting, self._showings, None
        try:
            kept = await in_turn(self._query.apply, rows)
        except VentlabError as error:
            kept, fault = [], str(error)
        if showing != self._showings or self._client.is_deleted:
            return
        self._page_number = min(self._page_number, max(-(-len(kept) // _ROWS_A_PAGE), 1))
        shown = kept[(self._page_number - 1) * _ROWS_A_PAGE :][:_ROWS_A_PAGE]
        cells = [row.cells() | {"url": url("shot", row.shot)} for row in shown]
        if (cells, self._paging(len(kept))) != (self._table.rows, self._table.pagination):
            self._table.rows, self._table.pagination = cells, self._paging(len(kept))
        for name in CHOICES:
            select = self._selects[name]
            if (options := _options(choices(rows, name), select.value)) != select.options:
                select.set_options(options)
        self._count.text = _CHECKING if self._checking else fault or _counted(len(kept), len(rows), waiting)
        set_prop(self._count, "data-heed", bool(fault or waiting or self._checking))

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


def _counted(kept: int, rows: int, waiting: int) -> str:
    if not rows:
        return "No shots here yet. Fire one, or drop a file in."
    shots = f"{rows:,} shot{'s' * (rows > 1)}"
    return (shots if kept == rows else f"{kept:,} of {shots}") + f" · {waiting:,} still to analyse" * bool(waiting)
