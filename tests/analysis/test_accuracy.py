"""Seeded shots of every family, fuel and rate. benchmarks/accuracy.py scores many more."""

import numpy as np
import pytest

from support.drawn_shots import FAMILIES, draw_shot, only, without
from support.scoring import mistakes
from ventlab.analysis import analyse


@pytest.fixture(scope="module")
def drawn():
    shots = [draw_shot(family, seed) for family in FAMILIES for seed in range(8)]
    return [(shot, analyse(shot), truth) for shot, truth in shots]


@pytest.mark.parametrize(("kind", "least"), [("cause", 0.97), ("maximum", 0.97), ("peak", 0.95), ("arrival", 0.98)])
def test_the_share_that_is_right(drawn, kind, least):
    marks = [mark for _, result, truth in drawn for mark in mistakes(result.to_dict(), truth)[kind]]
    assert marks.count(None) / len(marks) >= least, [mark for mark in marks if mark]


def test_quoted_uncertainties_cover_the_error_as_often_as_they_claim(drawn):
    sigmas = np.array(
        [
            abs(arrival.time_s - truth["arrivals_s"][name]) / arrival.sigma_s
            for _, result, truth in drawn
            for name, arrival in result.arrivals.items()
            if arrival
        ]
    )
    assert 0.60 < np.mean(sigmas < 1) < 0.78
    assert 0.90 < np.mean(sigmas < 2) < 0.99


def test_the_maximums_sigma_covers_its_error_and_is_no_wider_than_it_need_be(drawn):
    burnt = [(result, truth["p_max_bar"]) for _, result, truth in drawn if result.p_max_bar]
    sigmas = np.array([abs(result.p_max_bar - right_bar) / result.p_max_sigma_bar for result, right_bar in burnt])
    assert np.mean(sigmas < 2) > 0.9
    assert np.mean(sigmas < 0.5) < 0.75


@pytest.mark.parametrize("kept", [("PT1",), ("PT1", "PT2"), ("PT1", "T3", "T4")])
def test_with_fewer_sensors_a_cause_is_right_or_left_open(drawn, kept):
    causes = [(analyse(only(shot, "SPARK", *kept)).cause, truth.get("cause")) for shot, _, truth in drawn]
    assert sum(found not in (right, None) for found, right in causes) <= 0.03 * len(causes)
    assert sum(found == right for found, right in causes) >= 0.85 * len(causes)


def test_a_peak_found_without_its_sensor_is_marked_inferred():
    shot, _ = draw_shot("ext", 0)
    assert {peak.basis for peak in analyse(shot).peaks.values() if peak} == {"measured"}
    assert analyse(without(shot, "PT2")).peaks["Pext"].basis == "inferred"
    assert analyse(without(shot, "T4")).peaks["Pfv"].basis == "inferred"
    result = analyse(without(shot, "T3"))
    assert result.peaks["Pmfa"] is None
    assert "Pmfa is measured, not inferred, only with a probe at the wall" in result.missing
