"""The page of a whole campaign."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup

from ...campaign import outliers
from ...campaign.attention import needing_a_look
from ...campaign.repeats import Repeats, group_repeats
from ...campaign.scores import Scores, score_methods
from ...campaign.shots import Campaign, CampaignShot
from ...campaign.trends import FACTORS, Series, cause_changes, comparisons, vent_series
from ..html_page import figure_html, write_page
from ..style import styled
from . import correlation_plots, plots, words

# However many shots there are, the page stays of a size that a browser and a reader can take in.
PANELS_A_FIGURE, ROWS_A_FIGURE, MOST_FIGURES = 6, 24, 4


@dataclass(frozen=True)
class Drawer:
    labels: words.Labels

    def __call__(
        self,
        draw: Callable[..., Any],
        series: Sequence[Series],
        name: str,
        caption: str,
        each: int = PANELS_A_FIGURE,
        **more: Any,
    ) -> Markup:
        """A figure of the series that have the most shots. Further figures are folded away under it."""
        ranked = sorted(series, key=lambda one: -one.shots)
        drawn, figures = ranked[: each * MOST_FIGURES], []
        for number, first in enumerate(range(0, len(drawn), each), 1):
            shown = sorted(drawn[first : first + each], key=lambda one: one.case.order)
            make = partial(draw, shown, labels=self.labels, **more)
            simulated = all(one.case.simulated for one in shown)
            figures.append(_figure(make, f"{name}_{number}".removesuffix("_1"), caption, simulated=simulated))
        if len(figures) < 2:
            return Markup().join(figures)
        summary = f"Further sets of conditions: {len(drawn) - each}"
        if len(drawn) < len(series):
            summary += f"; another {len(series) - len(drawn):,} are in the tables only"
        folded = Markup("<details><summary>{}</summary>{}</details>").format(summary, Markup().join(figures[1:]))
        return figures[0] + folded


def write_campaign_report(campaign: Campaign, path: Path) -> Path:
    """One HTML file, which links to the shots' pages by relative paths."""
    tests, groups = campaign.tests, group_repeats(campaign.tests)
    labels = words.Labels(test.case for test in tests)
    series = vent_series(groups)
    by_kv = [one for one in series if len(one.kvs) > 1]
    highest = _highest(tests)
    return write_page(
        path,
        "campaign.html",
        campaign=campaign,
        groups=groups,
        labels=labels,
        words=words,
        plots=plots,
        methods=correlation_plots,
        rule=outliers,
        draw=Drawer(labels),
        figure=_figure,
        link=lambda test: _link(test, path.parent),
        highest=highest,
        unbounded=sum(test.is_lower_bound and test.outcome == "vented" and test is not highest for test in tests),
        simulated=sum(test.case.simulated for test in tests),
        looks=needing_a_look(tests, groups),
        series=series,
        by_kv=by_kv,
        changes={one: cause_changes(one) for one in by_kv},
        with_speeds=[one for one in series if any(group.speeds() for group in one.groups)],
        compared={name: found for name in FACTORS if (found := comparisons(groups, name)) is not None},
        rows_a_figure=ROWS_A_FIGURE,
        predicted=_predicted(groups),
    )


def _figure(draw: Callable[..., Any], name: str, caption: str, *values: Any, simulated: bool) -> Markup:
    with styled():
        figure = draw(*values)
        if simulated:  # a figure travels without its page
            figure.text(0.995, 0.0, "SIMULATED", ha="right", va="bottom", size=7, weight="bold", alpha=0.7)
    return figure_html(figure, name, caption)


def _predicted(groups: Sequence[Repeats]) -> dict[bool, tuple[Scores, list[Series]]]:
    """By whether the shots are simulated: agreement with a simulation says nothing about a method."""
    found = {}
    for simulated in sorted({group.case.simulated for group in groups if not group.case.closed}):
        alike = [group for group in groups if group.case.simulated == simulated]
        scores = score_methods(alike)
        compared = set(scores.compared)
        found[simulated] = scores, [one for one in vent_series(alike) if one.kvs and compared.intersection(one.groups)]
    return found


def _highest(tests: Sequence[CampaignShot]) -> CampaignShot | None:
    """The highest vented shot; a measured one, if there is any."""
    vented = [test for test in tests if test.exploded and test.outcome == "vented"]
    return max(vented, key=lambda test: (not test.case.simulated, test.p_max_bar), default=None)


def _link(test: CampaignShot, folder: Path) -> str | None:
    return quote(Path(os.path.relpath(test.page, folder)).as_posix()) if test.page else None
