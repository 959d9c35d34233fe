"""The five measured explosions and the fourteen reference cases, against their stated answers."""

import json
from dataclasses import replace

import pytest

from support.drawn_shots import only, without
from support.labelled.curves import digitised_again
from support.scoring import wrong, wrong_for_a_curve
from ventlab.analysis import analyse
from ventlab.traces import load_shot
from ventlab.traces.logs.table import read_log


def load(folder):
    expected = json.loads((folder / "expected.json").read_text())
    rows = read_log(folder / "tests.csv")
    assert {row.file for row in rows} == set(expected)
    return [
        (load_shot(row.paths, rig=row.rig, conditions=row.conditions, **row.reading), expected[row.file])
        for row in rows
    ]


@pytest.fixture(scope="module")
def cases(shared_data):
    return load(shared_data / "cases")


@pytest.fixture(scope="module")
def measured(shared_data):
    return load(shared_data / "measured")


def faults(pairs, judge):
    return {shot.name: found for shot, truth in pairs if (found := judge(analyse(shot).to_dict(), truth))}


def test_every_case_is_right(cases):
    assert faults(cases, wrong) == {}


def test_a_healthy_case_is_warned_of_nothing_but_probes_that_the_flame_missed(cases):
    for shot, truth in cases:
        missed = {f"{name} shows no flame" for name, time_s in truth["arrivals_s"].items() if time_s is None}
        assert set(analyse(shot).warnings) <= missed, shot.name


def test_the_inside_pressure_alone_never_names_a_wrong_cause(cases):
    for shot, truth in cases:
        result = analyse(only(shot, "PT1"))
        assert result.outcome == truth["outcome"]
        assert result.cause in (truth.get("cause"), None), shot.name
        assert (result.p_max_bar or 0) == pytest.approx(truth.get("p_max_bar", 0), rel=0.05)
        assert {name for name, peak in result.peaks.items() if peak and peak.basis != "inferred"} <= {"Pac"}


@pytest.mark.parametrize("phase", range(4))
def test_the_cases_stay_right_at_5_khz(cases, phase):
    def slower(shot):
        stride = round(1 / (5e3 * shot["PT1"].interval_s))
        first = phase * stride // 4
        channels = [
            replace(each, samples=each.samples[first::stride], start_s=each.time_s[first], interval_s=2e-4)
            for each in without(shot, "SPARK").channels
        ]
        return replace(shot, channels=channels)

    for shot, truth in cases:
        result = analyse(slower(shot))
        # With two samples a cycle, a burst's crests are not in the record.
        lost = ("Pac", "p_max_bar") if any("near half the sample rate" in each for each in result.warnings) else ()
        assert [fault for fault in wrong(result.to_dict(), truth) if not fault.startswith(lost)] == [], shot.name


def test_every_measured_explosion_is_right(measured):
    assert faults(measured, wrong_for_a_curve) == {}


@pytest.mark.parametrize("seed", range(4))
def test_the_names_do_not_hang_on_where_a_curve_was_sampled(measured, seed):
    assert faults([(digitised_again(shot, seed), truth) for shot, truth in measured], wrong_for_a_curve) == {}
