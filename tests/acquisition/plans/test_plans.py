import dataclasses
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from support.firing import METHANE, Stepper, small_plan, small_rig
from support.labs import bench_rig
from ventlab.acquisition import load_plan, review_plan
from ventlab.acquisition.capture.logbook import Logbook
from ventlab.acquisition.plans.dry_run import dump_rise_bar
from ventlab.acquisition.plans.plan import PlannedTest
from ventlab.rigs import Conditions, Rig, VentlabError, load_rig

DATA = Path(__file__).parents[1] / "data"
VERSION_1 = DATA / "plan-version-1.toml"


def edited(tmp_path, old, new):
    text = VERSION_1.read_text(encoding="utf-8")
    assert old in text
    (path := tmp_path / "plan.toml").write_text(text.replace(old, new), encoding="utf-8")
    return path


def test_plan_version_1_is_a_matrix_with_the_vent_changing_least():
    plan = load_plan(VERSION_1)
    assert (len(plan.tests), plan.pressure_limit_bar, plan.rig.name) == (4 * 2 * 3 * 2, 9.5, "leeds-10l")
    assert [(test.label, test.repeat) for test in (*plan.tests[:3], plan.tests[24], plan.tests[-1])] == [
        ("methane 8.5 %, end ignition, Kv 5.4", 1),
        ("methane 8.5 %, end ignition, Kv 5.4", 2),
        ("methane 10 %, end ignition, Kv 5.4", 1),
        ("methane 8.5 %, end ignition, blockage 0.7, 4 holes, cover 0.1 bar", 1),
        ("propane 4.5 %, centre ignition, closed", 2),
    ]


def test_a_test_that_is_listed_twice_is_fired_twice_as_often(tmp_path):
    assert [test.repeat for test in load_plan(edited(tmp_path, "[8.5, 10]", "[10, 10]")).tests[:4]] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "Upgrade"),
        ("pressure_limit_bar = 9.5", "", "pressure_limit_bar: is missing"),
        ("= 9.5", "= nan", "pressure_limit_bar"),
        ("repeats = 2", "repeat = 2", "repeat: is not a known setting"),
        ("repeats = 2", "repeats = 0", "repeats"),
        ("repeats = 2", "repeats = 1_000_000_000_000", "over 10,000 tests"),
        ("[8.5, 10]", f"{list(range(1, 99))}\nfuel2 = {list(range(10**5))}", "over 10,000 tests"),
        ("[8.5, 10]", "[]", "empty list"),
        ("[8.5, 10]", "[8.5, -1]", r"mixtures\[1\]: percent"),
        ("percent = 4.5", "percent = true", r"mixtures\[2\]: percent"),
        ("percent = 4.5", "", r"mixtures\[2\]: percent is missing"),
        ("closed = true", "pstat_bar = 0.1", r"vents\[3\]: kv .* is missing"),
        ("closed = true", "area = 1", r"vents\[3\]: area is not a setting"),
        ("vent_count = 4", "kv = 4", "keep one"),
        ('"centre"', '"top"', "ignition"),
        ('rig = "leeds-10l"', "", "names no rig"),
        ('rig = "leeds-10l"', 'rig = "gone.toml"', "gone.toml"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_plan_is_refused_with_its_cause(tmp_path, old, new, said):
    with pytest.raises(VentlabError, match=said):
        load_plan(edited(tmp_path, old, new))


def test_logbook_version_1_gives_progress_past_a_torn_line(tmp_path):
    (tmp_path / "logbook.jsonl").write_bytes((DATA / "logbook-version-1.jsonl").read_bytes() + b'{"format":1,"ti')
    assert review_plan(load_plan(VERSION_1), tmp_path, simulated=False).done == {1: tmp_path / "shot-0001.parquet"}
    logbook = Logbook(tmp_path, "leeds-10l", simulated=False)
    assert logbook.unpurged.ambient_mbar == 1016 and not logbook.spark_tested_today
    assert "line 4 is damaged" in logbook.problems[0]
    logbook.add("purged")
    assert Logbook(tmp_path, "leeds-10l", simulated=False).unpurged is None


def test_a_newer_logbook_is_refused(tmp_path):
    (tmp_path / "logbook.jsonl").write_text('{"format": 2}\n', encoding="utf-8")
    with pytest.raises(VentlabError, match="Upgrade"):
        Logbook(tmp_path, "leeds-10l", simulated=False)


def test_a_simulation_is_no_progress_and_no_spark_test_for_the_real_rig(tmp_path):
    run = Stepper(tmp_path, spark_tested=False).work_until()
    for simulated in (True, False):
        assert bool(review_plan(run.plan, tmp_path, simulated=simulated).done) is simulated
        assert Logbook(tmp_path, run.plan.rig.name, simulated=simulated).spark_tested_today is simulated


@pytest.mark.parametrize(("name", "mbar"), [("leeds-10l", 1.2), ("leeds-200l", 25)])
def test_the_dump_vessels_rise_is_the_thesiss(name, mbar):
    assert 1000 * dump_rise_bar(load_rig(name), 7.5) == pytest.approx(mbar, rel=0.02)


def reviewed(tmp_path, conditions=METHANE, limit_bar=5.0, **tables):
    rig = small_rig(vent_hold_s=None).model_dump()
    for name, changes in tables.items():
        (rig["sensors"][0] if name == "PT1" else rig[name]).update(changes)
    plan = small_plan(Rig.checked(rig), limit_bar=limit_bar)
    return review_plan(dataclasses.replace(plan, tests=(PlannedTest(1, conditions),)), tmp_path, simulated=True)


CLOSED = METHANE.overridden_by(Conditions(closed=True))


def test_a_sound_plan_has_no_findings_and_its_range_holds_the_measured_pressure(tmp_path):
    review = reviewed(tmp_path)
    assert (review.problems, review.warnings, list(tmp_path.iterdir())) == ([], [], [])
    assert review.forecasts[METHANE].low_bar < 0.131 < review.forecasts[METHANE].high_bar  # thesis 5.2.1


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"conditions": METHANE.overridden_by(Conditions(percent=20))}, "not flammable"),
        ({"conditions": METHANE.overridden_by(Conditions(kv=1))}, "larger than the wall"),
        ({"limit_bar": 40}, "design pressure"),
        ({"conditions": CLOSED, "vessel": {"design_pressure_bar": 6}}, "design pressure"),
        ({"conditions": CLOSED, "PT1": {"overload_bar": 5}}, "PT1's overload"),
        ({"PT1": {"calibration": None}}, "no calibration for PT1"),
        ({"dump": {"volume_m3": 0.02, "design_pressure_bar": 1}}, "dump vessel would reach 2.1"),
        ({"wiring": {"rate_hz": 5e6}}, "Lower rate_hz"),
    ],
)
def test_the_dry_run_forbids(tmp_path, changes, said):
    (problem,) = reviewed(tmp_path, **changes).problems
    assert said in problem


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"limit_bar": 0.1}, "above the pressure limit (0.1 bar)"),
        ({"PT1": {"range_bar": (0, 2)}}, "PT1 reads up to 0.987 bar"),
        (
            {"vessel": {"design_pressure_bar": 6}},
            "the gate valve can shut on a flame. With no vent it reaches 8 bar",
        ),
        ({"wiring": {"rate_hz": 150_000}}, "150,150.15 Hz"),
    ],
)
def test_the_dry_run_warns(tmp_path, changes, said):
    review = reviewed(tmp_path, **changes)
    assert not review.problems and said in review.warnings[0]


def test_wiring_that_may_fail_to_danger_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr("ventlab.acquisition.plans.dry_run._check_card", lambda *_, **__: None)
    warnings = review_plan(small_plan(bench_rig()), tmp_path, simulated=False).warnings
    assert 'doors_locked has true_when = "low"' in warnings[0] and 'valve has safe = "high"' in warnings[1]


def test_the_dry_run_lists_every_problem_together(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=1000))
    problems = reviewed(tmp_path, METHANE.overridden_by(Conditions(percent=2)), limit_bar=40).problems
    assert len(problems) == 3 and "MB are free" in problems[2]
