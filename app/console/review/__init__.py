"""The review pages: the archive, one shot, and several overlaid."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from fastapi import Query, Request
from fastapi.responses import FileResponse, PlainTextResponse, Response
from nicegui import app, ui

from ....analysis.report.shot.verdicts import verdict
from ....rigs import VentlabError
from ..frame import frame
from ..state.review.archive_table import Shelf
from ..state.review.folder_listing import key_of
from ..state.review.latest_shot import Repeats
from .archive_page import ArchivePage
from .chart import UPLOT_STYLE, TraceChart
from .overlay_page import OverlayPage
from .parts import hinted, in_turn, off_loop, problem, text, url
from .shot_page import ShotPage
from .worker import Worker

__all__ = ["add_pages", "latest_trace", "report_url", "shot_url"]


def add_pages(folder: Path) -> None:
    app.state.shelf = shelf = Shelf(folder)
    app.state.repeats = Repeats()
    app.on_shutdown(shelf.close)
    worker = Worker(shelf)
    for style in (UPLOT_STYLE, Path(__file__).with_name("review.css")):
        ui.add_css(style.read_text(encoding="utf-8"), shared=True)

    @ui.page("/archive")
    async def archive(request: Request) -> None:
        with frame("Archive") as page:
            await ArchivePage(page, shelf, worker, request.query_params).open()

    @ui.page("/archive/shot")
    async def one_shot(shot: str = "") -> None:
        with frame("Shot") as page:
            await ShotPage(page, shelf, worker, shot).open()

    @ui.page("/archive/overlay")
    async def overlay(shot: Annotated[list[str] | None, Query()] = None) -> None:
        with frame("Overlay"):
            await OverlayPage(shelf, shot or []).open()

    @app.get("/archive/report")
    async def report(shot: str = "") -> Response:
        try:
            entry = await worker.finish(await in_turn(shelf.stored, shot, report=True))
        except VentlabError as error:
            return PlainTextResponse(str(error).encode(errors="replace"), 404)
        if entry.report_path is None:
            return PlainTextResponse(f"There is no report. {entry.error}".encode(errors="replace"), 422)
        return FileResponse(entry.report_path, headers={"cache-control": "no-store"})


def shot_url(shot_file: Path) -> str:
    return url("shot", key_of(app.state.shelf.folder, shot_file))


def report_url(shot_file: Path) -> str:
    return url("report", key_of(app.state.shelf.folder, shot_file))


async def latest_trace(shot_file: Path, earlier: Sequence[Path]) -> None:
    """Draw the shot with its named peaks over `earlier` repeats, oldest first. It fills the current container."""
    with ui.element().classes("rv-latest") as box:
        try:
            result, chart = await off_loop(app.state.repeats.latest, shot_file, earlier)
            described = await off_loop(chart.described)
        except VentlabError as error:
            if not box.is_deleted:
                problem(error)
            return
        if box.is_deleted:
            return
        with ui.element().classes("rv-row"):
            text("p", verdict(result), "rv-verdict")
            if count := len(result.warnings):
                tag = text("span", f"{count} warning{'s' * (count > 1)}", "rv-tag").props("data-kind=warning")
                hinted(tag, "\n".join(result.warnings))
        TraceChart(chart, described, compact=True)
