import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from support.archives import write_trace
from support.made_results import PROBES, peak, result_of, vented_result, with_curves
from support.report_pages import Page
from ventlab import physics
from ventlab.analysis import analyse
from ventlab.analysis.report import write_report
from ventlab.analysis.report.shot.method_facts import method
from ventlab.analysis.result.pressure import RateOfRise
from ventlab.rigs import Conditions, Rig, VentlabError
from ventlab.traces import load_shot
from ventlab.traces.shot import Source

METHANE = Conditions(fuel="methane", percent=10, ignition="end", kv=5.4)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    result = vented_result(PROBES | {"T5": None}, conditions=METHANE, warnings=["T5 shows no flame"], simulated=True)
    return Page(result, tmp_path_factory.mktemp("page"))


def test_the_page_needs_nothing_beside_itself(page):
    assert all(link.startswith(("#", "data:")) for link in page.values("src", "href", "xlink:href"))
    assert not re.search(r"https?://|@import", page.source)


def test_each_id_appears_once_and_each_reference_finds_one(page):
    ids = Counter(page.values("id"))
    assert set(ids.values()) == {1}
    assert set(re.findall(r'(?:url\(|href=")#([^)"]+)', page.source)) <= set(ids)


def test_simulation_and_warnings_come_before_any_figure(page):
    first_figure = page.source.index("<figure")
    assert page.source.index("These traces come from a model") < first_figure
    assert page.source.index("T5 shows no flame") < first_figure
    assert page.values("data-name") == [
        "pressure",
        "probes",
        "flame_speeds",
        "rig",
        "spectrogram",
        "record",
        "predictions",
    ]


def test_every_prediction_is_listed_with_its_standing(page):
    predictions = physics.predict(vented_result(conditions=METHANE).curves.shot.setup)
    assert {p.in_range for p in predictions} == {p.verified for p in predictions} == {True, False}
    for prediction in predictions:
        row = re.search(rf'<th scope="row">{prediction.method}\b(?![-_]).*?</tr>', page.source, re.DOTALL)[0]
        shown_bar = float(re.search(r'class="number">([\d.]+)<', row)[1])
        assert shown_bar == pytest.approx(prediction.p_red_bar, rel=0.006)
        assert (">out of range<" in row) != prediction.in_range
        assert (">unverified<" in row) != prediction.verified


@pytest.mark.parametrize(
    ("conditions", "words"),
    [
        (Conditions(kv=5.4), "Predictions need the fuel (--fuel) and the concentration (--percent)."),
        (Conditions(kv=5.4, fuel="maize starch", percent=5), "No prediction can be made"),
        (Conditions(kv=5.4, fuel="methane", percent=60), "No prediction can be made"),
    ],
)
def test_a_shot_that_cannot_be_predicted_says_why(tmp_path, conditions, words):
    assert words in Page(vented_result({}, conditions=conditions), tmp_path).text


def test_no_text_from_a_file_becomes_markup(tmp_path):
    odd = '</style></title><u x="$\\frac{$">&{{7*7}}\udcff'
    result = vented_result(
        {odd[:-1]: 0.02, "</svg><u>": 0.03},
        file=odd.replace("/", ""),
        rig=odd[:-1],
        conditions=Conditions(fuel=odd[:-1], percent=5, kv=5, vent_shape=odd[:-1]),
        peaks={"Pext": peak(0.062, 0.106, evidence=odd[:-1])},
        warnings=[odd],
        missing=[odd],
    )
    stored = {"devices": {odd: [odd]}, "details": {odd: odd}, "tick_sheet": ({"step": odd},), "recorded_at": odd}
    shot = replace(result.curves.shot, sources=(Source(odd, odd, odd),), **stored)
    page = Page(with_curves(result, shot=shot), tmp_path)
    assert "u" not in page.tags
    assert odd[:-1] in page.text


def test_a_lower_bound_is_never_shown_as_the_value(tmp_path):
    page = Page(vented_result({}, p_max_is_lower_bound=True), tmp_path)
    assert "only a lower bound" in page.text
    assert set(re.findall(r"(\S+) 0\.106", page.text)) == {"least", "≥"}


def test_a_clipped_closed_vessel_has_only_lower_bounds_for_its_rates(tmp_path):
    time_s = np.linspace(0, 0.2, 2000)
    found = {"rates_of_rise": [RateOfRise(dpdt_bar_s=120, time_s=0.05)], "volume_m3": 0.008}
    result = result_of(time_s, 7 * np.sin(10 * time_s) ** 2, outcome="closed", p_max_is_lower_bound=True, **found)
    assert "Fastest 50.0 ≥ 120 ≥ 24.0" in Page(result, tmp_path).text


def test_a_closed_vessel_shows_both_rates_and_kg_and_no_vent_peaks(tmp_path):
    time_s = np.linspace(0, 0.2, 2000)
    rates = [RateOfRise(dpdt_bar_s=120, time_s=0.05), RateOfRise(dpdt_bar_s=80, time_s=0.11)]
    found = {"rates_of_rise": rates, "dpdt_max_bar_s": 120, "kg_bar_m_s": 24, "volume_m3": 0.008}
    page = Page(result_of(time_s, 7 * np.sin(10 * time_s) ** 2, outcome="closed", **found), tmp_path)
    for words in ("KG 24.0 bar·m/s", "First 50.0 120 24.0", "Second 110.0 80.0 16.0"):
        assert words in page.text
    assert "Pfv" not in page.text
    assert "Pred" not in page.text


def test_a_misfire_is_given_no_pressure(tmp_path):
    time_s = np.linspace(-0.01, 0.2, 2000)
    page = Page(result_of(time_s, np.zeros(2000), {"T1": None}, outcome="no_ignition"), tmp_path)
    assert "No ignition" in page.text
    assert "dl" not in page.tags
    assert page.values("data-name") == ["pressure", "probes", "rig", "record"]


def test_a_small_vent_at_high_pressure_gets_its_phases(tmp_path):
    time_s = np.linspace(0, 0.9, 2000)
    pressure_bar = np.interp(time_s, [0, 0.43, 0.475, 0.68], [0, 1.3, 3.7, 0])
    page = Page(result_of(time_s, pressure_bar, {"V": 0.161}, vent="V"), tmp_path)
    assert "(ii) to (iii)" in page.text
    assert "phases" in page.values("data-name")


def test_a_long_noisy_record_of_many_probes_stays_small(tmp_path):
    result = vented_result({f"T{index}": 0.02 + 1e-3 * index for index in range(30)}, rate_hz=200e3, stop_s=1.0)
    noise = np.random.default_rng(1).normal(size=len(result.curves.raw.values))
    raw = replace(result.curves.raw, values=result.curves.raw.values + 0.01 * noise)
    probes = {name: replace(curve, values=curve.values + noise) for name, curve in result.curves.probes.items()}
    assert write_report(with_curves(result, raw=raw, probes=probes), tmp_path / "a.html").stat().st_size < 1.5e6


def test_a_result_without_traces_and_an_unwritable_path_get_clear_errors(tmp_path):
    with pytest.raises(VentlabError, match="analyse it again"):
        write_report(vented_result().with_curves(None), tmp_path / "a.html")
    with pytest.raises(VentlabError, match="cannot be written"):
        write_report(vented_result({}), tmp_path)


def test_the_impulse_is_a_lower_bound_if_the_record_ends_under_pressure(tmp_path):
    assert "Impulse 0.900 bar·ms" in Page(vented_result({}, impulse_bar_s=9e-4), tmp_path).text
    assert "Impulse ≥ 0.900" in Page(vented_result({}, stop_s=0.065, impulse_bar_s=9e-4), tmp_path).text


@pytest.mark.parametrize(
    ("heading", "flags", "words"),
    [
        ("CH2 [V]", {"mapping": {"P": "CH2"}}, 'P, read in V from column "CH2", at 0.25 bar/V'),
        ("P", {"unit": "kPa"}, "P, read in kPa as told"),
    ],
)
def test_the_method_says_how_the_pressure_was_read(tmp_path, heading, flags, words):
    sensor = {"name": "P", "role": "inside", "calibration": {"bar_per_v": 0.25}}
    rig = Rig.checked({"name": "own", "vessel": {"volume_m3": 1}, "sensors": [sensor]})
    shot = load_shot(write_trace(tmp_path / "a.csv", heading=heading), rig=rig, **flags)
    assert method(analyse(shot))["Inside pressure"] == words


def test_the_method_lists_columns_that_matched_no_sensor(tmp_path):
    shot = load_shot(write_trace(tmp_path / "a.csv"))
    stray = replace(shot.channels[0], name="P ext", unit="V")
    assert "Columns not used" not in method(analyse(shot))
    assert method(analyse(replace(shot, channels=(*shot.channels, stray))))["Columns not used"] == "P ext"
