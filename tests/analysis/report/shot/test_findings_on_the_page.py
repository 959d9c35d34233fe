"""What the page says of confidences, transducers, loggers, conditions and films."""

import re
import shutil

import numpy as np
import pytest

from support.drawn_shots import draw_shot, only
from support.films import Film
from support.made_results import peak, vented_result, with_curves
from support.report_pages import Page
from ventlab.analysis import Presentation, analyse
from ventlab.analysis.report import plot
from ventlab.analysis.report.shot.condition_facts import conditions, summary
from ventlab.analysis.result.curves import Curve
from ventlab.analysis.result.peaks import Alternative, UnnamedPeak
from ventlab.analysis.result.pressure import TransducerReading
from ventlab.rigs import Conditions
from ventlab.traces.shot import LoggerClock

RUNNER_UP = [Alternative(name="Pmfa", confidence=0.3)]


@pytest.fixture(scope="module")
def result():
    unsure = {"confidence": 0.62, "alternatives": RUNNER_UP, "settled_by": "an outside transducer"}
    reasons = {"evidence_for": ["it follows Pfv by 8 ms"], "evidence_against": ["it is only 36 mbar higher"]}
    found = vented_result(
        {"T4": 0.06},
        peaks={
            "Pfv": peak(0.054, 0.07, confidence=0.93),
            "Pext": peak(0.062, 0.106, **unsure, **reasons),
            "Prev": peak(0.078, 0.037, basis="manual", confidence=1),
        },
        p_max_bar=0.106,
        p_max_sigma_bar=0.004,
        cause_confidence=0.62,
        cause_alternatives=RUNNER_UP,
        dpdt_max_bar_s=31.4,
        impulse_bar_s=9e-4,
        unnamed_peaks=[UnnamedPeak(pressure_bar=0.02, time_s=0.09, explanation="ringing", evidence="nothing burns")],
        transducers={
            "P": TransducerReading(role="inside", p_max_bar=0.106, t_max_s=0.062, impulse_bar_s=9e-4),
            "B1": TransducerReading(role="outside", p_max_bar=0.004, t_max_s=0.064, impulse_bar_s=2e-5, distance_m=2),
            "B2": TransducerReading(role="outside", p_max_bar=0.05, t_max_s=0.06, p_max_is_lower_bound=True),
            "B3": TransducerReading(role="outside"),
        },
        loggers=[LoggerClock("b.csv", "spark", 0.005, 1e-5, ("T4",))],
        warnings=["Pext is 0.2 bar above Pstat"],
        conditions=Conditions(fuel="methane", percent=10, ignition="end", kv=5.4, pstat_bar=0.035),
    )
    time_s = found.curves.raw.time_s
    return with_curves(found, burning_rate=Curve("burning rate", "", time_s, np.abs(time_s)))


@pytest.fixture(scope="module")
def page(result, tmp_path_factory):
    return Page(result, tmp_path_factory.mktemp("page"))


@pytest.mark.parametrize(
    "words",
    [
        "Was it caused by the external explosion (Pext)? The confidence is only 62 %.",
        "Cause Pext? 62 %",
        "Pext? external explosion? 0.106 ± 0.004 62.0 not sure 62 % It follows Pfv by 8 ms. Against it: It is only",
        "It may instead be Pmfa (30 %). An outside transducer would settle it.",
        "0.070 54.0 93 %",
        "78.0 set by hand A person gave this name.",
        "ringing 0.020 90.0 – Nothing burns.",
        "Inferred burning rate",
        "B1 outside, 2.00 m from the vent 4.00 mbar 64.0 20.0 mbar·ms",
        "B2 outside ≥ 0.0500 bar",
        "B3 outside no reading",
        "b.csv was lined up on the edge of its spark signal",
    ],
)
def test_each_finding_is_on_the_page(page, words):
    assert words in page.text


def test_a_chosen_unit_and_labels_leave_no_word_of_the_usual_ones(result, tmp_path):
    chosen = Presentation(pressure_unit="kPa", peak_labels={"Pfv": "P2", "Pext": "P3"})
    page = Page(result, tmp_path, presentation=chosen, corrections=["Pext at 62.0 ms"])
    text, key = page.text.split("The peaks are those of")
    assert "P2 for Pfv, P3 for Pext" in key
    assert not re.findall(r".{20}(?:bar\b|Pfv|Pext).{20}", text.replace("P, read in bar", ""))
    for words in ("10.6 ± 0.4 kPa", "3140 kPa/s", "P3 is 20 kPa above", "only 3.6 kPa higher", "Pstat 3.5 kPa"):
        assert words in text


def test_the_new_conditions_are_stated():
    given = Conditions(fuel="H2:0.7,CH4:0.3", phi=0.8, spark_x_m=0.4, kv=5, duct_length_m=1.5, obstacles=3)
    result = vented_result({}, conditions=given)
    for text in (summary(result), " ".join(conditions(result).values())):
        assert all(words in text for words in ("hydrogen/methane 70/30", "φ 0.8", "0.4 m", "1.5 m long", "3 obstacles"))


def test_times_are_not_said_to_be_from_ignition_where_the_spark_is_not_known(tmp_path):
    assert "Time from ignition" not in Page(vented_result(spark_is_known=False), tmp_path).text


def test_probes_alone_give_a_page_with_no_word_of_a_maximum(tmp_path):
    page = Page(analyse(only(draw_shot("ext", 1, "methane", 5000)[0], "SPARK", "T1", "T2")), tmp_path)
    assert page.values("data-name") == ["probes", "flame_speeds", "rig"]
    assert "the record holds no inside pressure" in page.text
    assert "dl" not in page.tags and "Pred" not in page.text


def test_a_film_gives_its_frame_at_each_peak_and_its_loss_costs_only_that_figure(tmp_path):
    film = Film().saved(tmp_path / "film")
    video = analyse(only(draw_shot("ext", 1, "methane", 5000)[0], "SPARK", "PT1"), video=film).video
    peaks = {"Pfv": peak(0.016, 0.07), "Pext": peak(0.030, 0.1, confidence=0.5), "Prev": peak(0.11, 0.03)}
    result = vented_result({}, peaks=peaks, video=video)
    assert [axes.get_title("left") for axes in plot(result, "frames").axes] == ["Pfv: 16.0 ms", "Pext?: 30.0 ms"]
    shutil.rmtree(tmp_path / "film")
    page = Page(result, tmp_path)
    assert "A figure is missing here" in page.text and "flame_extent" in page.values("data-name")
