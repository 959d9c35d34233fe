"""The page of a whole campaign."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from urllib.parse import quote

from markupsafe import Markup

from ...archive.job import Coverage
from ...campaign import closed_vessel, outliers
from ...campaign.findings import Findings
from ...campaign.repeats import columns_that_differ
from ...campaign.shots import CampaignShot
from ...campaign.trends import cause_changes
from ..html_page import write_page
from . import labels, printed_tables, words
from .figures import PlotSet


def write_campaign_page(
    path: Path, findings: Findings, coverage: Coverage, plots: Mapping[str, PlotSet], drawn: Mapping[str, Markup]
) -> Path:
    """One HTML file, which links to the shots' pages by relative paths. `drawn` holds each plot under its name."""

    @cache
    def link(shot: CampaignShot) -> str | None:
        return quote(Path(os.path.relpath(shot.page, path.parent)).as_posix()) if shot.page else None

    return write_page(
        path,
        "campaign.html",
        findings=findings,
        campaign=findings.campaign,
        coverage=coverage,
        plots=plots,
        drawn=drawn,
        link=link,
        label=labels.Labels(shot.case for shot in findings.campaign.shots),
        labels=labels,
        words=words,
        tables=printed_tables,
        outlier_rule=outliers,
        closed_rule=closed_vessel,
        cause_changes=cause_changes,
        differing=columns_that_differ(findings.groups),
    )
