import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

from support.archives import made_test
from support.figure_checks import check_layout
from ventlab.analysis import Presentation
from ventlab.analysis.archive.campaign_files import FIGURES, PAGE, Order
from ventlab.analysis.archive.job import Coverage, Wanted
from ventlab.analysis.campaign.findings import Findings
from ventlab.analysis.campaign.repeats import group_repeats
from ventlab.analysis.campaign.shots import Campaign, Speed
from ventlab.analysis.report import html_page
from ventlab.analysis.report.campaign import correlation_plots, figures
from ventlab.analysis.report.campaign.labels import Labels
from ventlab.analysis.report.campaign.writing import write_campaign
from ventlab.analysis.result.peaks import Alternative, Peak
from ventlab.analysis.result.presentation import presenting
from ventlab.physics.correlations import METHODS


def varied_shots():
    speeds = {"speeds": (Speed(("spark", "T1"), 0.1, 3.0), Speed(("T1", "T2"), 0.4, 9.0))}
    return [
        *(made_test(bar, pfv=0.04, pext=bar, kv=5.4, more=speeds) for bar in (0.058, 0.060, 0.118)),
        made_test(0.131, pfv=0.131, pext=0.1, kv=10.9),
        made_test(0.2, kv=10.9, more={"is_lower_bound": True}),
        made_test(0.03, kv=5.4, ignition="centre"),
        made_test(0.07, kv=5.4, simulated=True),
        made_test(4.17, closed=True, more={"kg_bar_m_s": 18.3, "dpdt_bar_s": 85.0}),
    ]


def page_of(shots, tmp_path, **look):
    order = Order([PAGE], Wanted(presentation=Presentation(**look)))
    write_campaign(Campaign(shots), Coverage(), tmp_path, order)
    return (tmp_path / PAGE).read_text(encoding="utf-8")


@pytest.fixture
def undrawn(monkeypatch):
    """Each figure is only its name, which is quick."""
    monkeypatch.setattr(figures.Plot, "drawn", lambda plot: None)
    monkeypatch.setattr(html_page, "figure_html", lambda _, name, caption: f"[figure {name}]")


def figure_names(page):
    return re.findall(r"\[figure (\w+)\]", page)


def test_every_section_of_a_varied_campaign(tmp_path, undrawn):
    page = page_of(varied_shots(), tmp_path)
    drawn = ["repeats", "peaks_against_kv", "traces", "flame_speeds", "ignition", "predictions", "bias"]
    assert figure_names(page) == [*drawn, "predictions_simulated", "bias_simulated"]
    for words in (
        "0.08 ± 0.03",
        "2.00 times the median",
        "≥ 0.200",
        "Pext at Kv 5.4 gives way to Pfv at Kv 10.9",
        "Partly simulated",
        ">18.3<",
        "no: at least 2 more",
        "unverified",
    ):
        assert words in page
    assert not re.search(r'(src|href)="http', page)


def test_the_chosen_unit_and_labels_leave_no_trace_of_ours(tmp_path, undrawn):
    shots = [*varied_shots(), made_test(0.09, pstat_bar=0.07, more={"warnings": ("Pfv is near 0.05 bar",)})]
    page = page_of(shots, tmp_path, pressure_unit="kPa", peak_labels="Pfv=P2,Pext=P3")
    text = re.sub(r"<[^>]*>", " ", page.partition("<main>")[2].partition("</main>")[0])
    assert not re.findall(r"\b(?:bar|Pfv|Pext)\b", text)
    assert all(words in text for words in ("8 ± 3", "Pstat 7 kPa", "P2 is near 5 kPa", "P3 at Kv 5.4"))


def test_the_least_sure_cause_comes_first_as_a_question(tmp_path, undrawn):
    def doubted(bar, confidence):
        other = [Alternative(name="Pmfa", confidence=0.3)]
        found = {"pressure_bar": bar, "time_s": 0.05, "form": "peak", "basis": "inferred", "evidence": ""}
        peak = Peak(**found, confidence=confidence, alternatives=other, settled_by="a flame probe at the vent")
        return made_test(bar, more={"cause_peak": peak})

    page = page_of([doubted(0.101, 0.7), doubted(0.102, 0.95), doubted(0.103, 0.55)], tmp_path)
    looks = page.partition('id="look"')[2].partition('id="repeats"')[0]
    assert re.findall(r"0\.10\d\.csv", looks) == ["0.103.csv", "0.101.csv"]
    assert "Is the maximum Pfv? The confidence is 55 %. It may instead be Pmfa (30 %). A flame probe" in looks


@pytest.mark.parametrize("width", ["60mm", "140mm"])
def test_every_figure_has_its_width_its_data_and_room_for_its_text(width):
    shots = [*varied_shots(), *(made_test(0.1 + n / 9, kv=5.4, obstacles=n) for n in (1, 3))]
    shots = [replace(shot, name=f"a rather long name of a file {shot.name}") for shot in shots]
    look = Presentation(figure_width_mm=width, pressure_unit="Pa")
    with presenting(look):
        findings = Findings(Campaign(shots), group_repeats(shots))
        kinds = figures.campaign_plots(findings, Labels(shot.case for shot in shots))
        assert "trend obstacles" in kinds
        for plot in (kind.first[0] for name, kind in kinds.items() if "simulated" not in name):
            figure = plot.drawn()
            check_layout(figure)
            assert (25.4 * figure.get_figwidth(), bool(figure.series)) == (pytest.approx(look.figure_width_mm), True)


def test_the_data_beside_the_overlay_holds_each_repeat_and_their_mean_in_bar(tmp_path):
    shots = [made_test(bar, closed=True) for bar in (4.0, 5.0)]
    wanted = Wanted(figures="svg", presentation=Presentation(pressure_unit="kPa"))
    write_campaign(Campaign(shots), Coverage(), tmp_path, Order([FIGURES], wanted))
    with Path(tmp_path, FIGURES, "repeats.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    highest = {name: max(float(r["pressure_bar"]) for r in rows if r["series"] == name) for name in ("4.0.csv", "mean")}
    assert highest == pytest.approx({"4.0.csv": 4.0, "mean": 4.5}, rel=0.005)


def test_the_highest_shot_is_not_claimed_where_a_clipped_one_may_have_passed_it(tmp_path, undrawn):
    sound, clipped = made_test(0.106), made_test(0.087, more={"is_lower_bound": True})
    assert "Another may have gone higher" in page_of([sound, clipped], tmp_path)
    assert "Another may have gone higher" not in page_of([clipped], tmp_path)


def test_a_campaign_with_no_explosion_still_has_a_page(tmp_path, undrawn):
    page = page_of([made_test(0.001, more={"outcome": "no_ignition"})], tmp_path)
    assert (figure_names(page), "1 shot: 1 with no ignition." in page) == ([], True)


def test_figures_are_capped_and_say_so_but_every_shot_is_listed(tmp_path, undrawn, monkeypatch):
    monkeypatch.setattr(figures, "MOST_FIGURES", 2)
    shots = [made_test(4 + at / 100, closed=True, percent=6 + at / 2) for at in range(15)]
    page = page_of(shots, tmp_path)
    assert figure_names(page) == ["traces", "traces_2", "percent"]
    assert "another 3 are in the tables only" in page
    assert all(shot.name in page for shot in shots)


def test_the_methods_drawn_in_colour_exist():
    assert set(correlation_plots.NAMED) <= set(METHODS)
