"""The review pages: the archive, one shot, and several overlaid."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from fastapi import Query, Request
from fastapi.responses import FileResponse, PlainTextResponse, Response
from nicegui import app, ui

from ....rigs import VentlabError
from ..frame import frame
from ..state.analysis_gate import AnalysisGate
from ..state.analysis_process import FIRED_SHOTS, Kept
from ..state.review.archive_table import ArchiveTable
from ..state.review.folder_listing import key_of
from ..state.review.latest_shot import LatestShot
from .archive import Archive
from .archive_page import ArchivePage
from .chart import UPLOT_STYLE, TraceChart
from .overlay_page import OverlayPage
from .parts import hinted, in_turn, problem, text, url
from .shot_page import ShotPage

__all__ = ["add_pages", "latest_trace", "report_url", "shot_url"]


def add_pages(folder: Path, gate: AnalysisGate) -> None:
    app.state.gate = gate
    app.state.archive = archive = Archive(folder)
    app.on_shutdown(archive.close)
    for style in (UPLOT_STYLE, Path(__file__).with_name("review.css")):
        ui.add_css(style.read_text(encoding="utf-8"), shared=True)

    @ui.page("/archive")
    async def all_shots(request: Request) -> None:
        with frame("Archive") as page:
            await ArchivePage(page, archive, request.query_params).open()

    @ui.page("/archive/shot")
    async def one_shot(shot: str = "") -> None:
        with frame("Shot") as page:
            await ShotPage(page, archive, shot).open()

    @ui.page("/archive/overlay")
    async def overlay(shot: Annotated[list[str] | None, Query()] = None) -> None:
        with frame("Overlay"):
            await OverlayPage(archive.folder, shot or []).open()

    @app.get("/archive/report")
    async def report(shot: str = "") -> Response:
        try:
            entry = await archive.finish(await archive.ask(ArchiveTable.report_of, shot))
        except VentlabError as error:
            return PlainTextResponse(str(error).encode(errors="replace"), 404)
        if entry.report_path is None:
            return PlainTextResponse(f"There is no report. {entry.error}".encode(errors="replace"), 422)
        return FileResponse(entry.report_path, headers={"cache-control": "no-store"})


def shot_url(shot_file: Path) -> str:
    return url("shot", key_of(app.state.archive.folder, shot_file))


def report_url(shot_file: Path) -> str:
    return url("report", key_of(app.state.archive.folder, shot_file))


async def latest_trace(shot_file: Path, earlier: Sequence[Path]) -> None:
    """Draw the shot with its named peaks over `earlier` repeats, oldest first. It fills the current container."""
    latest, stored = Kept(FIRED_SHOTS, LatestShot, shot_file, earlier), ui.context.client.storage
    with ui.element().classes("rv-latest") as box:
        # A page shows one such chart at a time, and may stay open for a day of shots.
        if before := stored.get("latest shot"):
            before.release()
        else:
            ui.context.client.on_delete(lambda: stored["latest shot"].release())
        stored["latest shot"] = latest
        try:
            verdict, warnings, described = await in_turn(LatestShot.view, on=latest)
        except VentlabError as error:
            if not box.is_deleted:
                problem(error)
            return
        if box.is_deleted:
            return
        with ui.element().classes("rv-row"):
            text("p", verdict, "rv-verdict")
            if count := len(warnings):
                tag = text("span", f"{count} warning{'s' * (count > 1)}", "rv-tag").props("data-kind=warning")
                hinted(tag, "\n".join(warnings))
        TraceChart(latest, described, compact=True)
