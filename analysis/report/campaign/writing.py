"""From an archive's results to the campaign's page."""

from collections.abc import Sequence
from pathlib import Path

from ...archive.processing import Entry


def write_campaign_report(entries: Sequence[Entry], log: Path | None, unlogged: Sequence[str], path: Path) -> Path:
    # Imported here, since they load Matplotlib and the correlations.
    from ...campaign.shots import Campaign
    from . import page

    page.write_campaign_report(Campaign.of(entries, log, unlogged), path)
    return path
