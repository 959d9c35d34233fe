import re

from support.archives import made_test
from ventlab.analysis.campaign.shots import Campaign, Speed
from ventlab.analysis.report.campaign import correlation_plots
from ventlab.analysis.report.campaign import page as campaign_page
from ventlab.physics.correlations import METHODS


def page_of(tests, tmp_path):
    path = campaign_page.write_campaign_report(Campaign(tests), tmp_path / "campaign.html")
    return path.read_text(encoding="utf-8")


def figures(page):
    return re.findall(r'<figure id="figure-(\w+)"', page)


def test_every_section_of_a_varied_campaign(tmp_path):
    speeds = {"speeds": (Speed(("spark", "T1"), 0.1, 3.0), Speed(("T1", "T2"), 0.4, 9.0))}
    tests = [
        *(made_test(bar, pfv=0.04, pext=bar, kv=5.4, more=speeds) for bar in (0.058, 0.060, 0.118)),
        made_test(0.131, pfv=0.131, pext=0.1, kv=10.9),
        made_test(0.2, kv=10.9, more={"is_lower_bound": True}),
        made_test(0.03, kv=5.4, ignition="centre"),
        made_test(0.07, kv=5.4, simulated=True),
        made_test(4.17, closed=True, more={"kg_bar_m_s": 18.3, "dpdt_bar_s": 85.0}),
    ]
    page = page_of(tests, tmp_path)
    drawn = ["peaks_against_kv", "traces", "flame_speeds", "ignition", "predictions", "bias"]
    assert figures(page) == [*drawn, "predictions_simulated", "bias_simulated"]
    for words in (
        "0.0787 ± 0.0341",
        "2.00 times the median",
        "≥ 0.200",
        "Pext at Kv 5.4 gives way to Pfv at Kv 10.9",
        "Partly simulated",
        ">18.3<",
        "unverified",
    ):
        assert words in page
    assert not re.search(r'(src|href)="http', page)


def test_the_highest_shot_is_not_claimed_where_a_clipped_one_may_have_passed_it(tmp_path, monkeypatch):
    monkeypatch.setattr(campaign_page, "_figure", lambda *_, **__: "")
    sound, clipped = made_test(0.106), made_test(0.087, more={"is_lower_bound": True})
    assert "Another may have gone higher" in page_of([sound, clipped], tmp_path)
    assert "Another may have gone higher" not in page_of([clipped], tmp_path)


def test_a_campaign_with_no_explosion_still_has_a_page(tmp_path):
    page = page_of([made_test(0.001, more={"outcome": "no_ignition"})], tmp_path)
    assert (figures(page), "1 shot: 1 with no ignition." in page) == ([], True)


def test_figures_are_capped_and_say_so_but_every_shot_is_listed(tmp_path, monkeypatch):
    monkeypatch.setattr(campaign_page, "MOST_FIGURES", 2)
    tests = [made_test(4 + at / 100, closed=True, percent=6 + at / 2) for at in range(15)]
    page = page_of(tests, tmp_path)
    assert page.count("Time from ignition") == 12
    assert "another 3 are in the tables only" in page
    assert all(test.name in page for test in tests)


def test_the_methods_drawn_in_colour_exist():
    assert set(correlation_plots.NAMED) <= set(METHODS)
