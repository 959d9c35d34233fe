"""From an archive's results to the campaign's tables of repeats, its page and its figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ....traces.safe_write import write_whole
from ...result.presentation import presenting

if TYPE_CHECKING:
    from ...archive.campaign_files import Order
    from ...archive.job import Coverage
    from ...archive.processing import Entry
    from ...campaign.repeats import Repeats
    from ...campaign.shots import Campaign


def write_campaign_report(entries: Sequence["Entry"], coverage: "Coverage", out: Path, order: "Order") -> None:
    # Imports are late in this file, since a shot's own page needs none of them.
    from ...campaign.shots import Campaign

    write_campaign(Campaign.of(entries, order.wanted.by), coverage, out, order)


def write_campaign(campaign: "Campaign", coverage: "Coverage", out: Path, order: "Order") -> None:
    from ...archive.campaign_files import FIGURES, PAGE, REPEATS
    from ...campaign.repeats import group_repeats
    from ...campaign.repeats_table import repeats_csv
    from .printed_tables import repeats_tables
    from .table_files import as_docx, as_latex

    groups = group_repeats(campaign.shots)
    with presenting(order.wanted.presentation):
        tables = repeats_tables(groups, campaign.by)
        for name, data in zip(
            REPEATS, (repeats_csv(groups, campaign.by), as_docx(tables), as_latex(tables)), strict=True
        ):
            if name in order.names:
                write_whole(out / name, data, replace=True, sync=False)
        if PAGE in order.names or FIGURES in order.names:
            _draw(campaign, groups, coverage, out, order)


def _draw(campaign: "Campaign", groups: list["Repeats"], coverage: "Coverage", out: Path, order: "Order") -> None:
    """Each figure is drawn once, for its file and for the page, and is then let go."""
    from ...archive.campaign_files import FIGURES, PAGE
    from ...campaign.findings import Findings
    from ..figure_files import save_figure
    from ..html_page import figure_html
    from .figures import campaign_plots
    from .labels import Labels
    from .page import write_campaign_page

    findings = Findings(campaign, groups)
    plots, drawn = campaign_plots(findings, Labels(shot.case for shot in campaign.shots)), {}
    for kind in plots.values():
        for plot in (*kind.first, *kind.further):
            figure = plot.drawn()
            if FIGURES in order.names:
                save_figure(figure, out / FIGURES / f"{plot.name}.{order.wanted.figures}")
            if PAGE in order.names:
                drawn[plot.name] = figure_html(figure, plot.name, kind.caption * (plot is kind.first[-1]))
    if PAGE in order.names:
        write_campaign_page(out / PAGE, findings, coverage, plots, drawn)
