import csv

import numpy as np
import pytest
from scipy.optimize import check_grad

from ventlab.physics import Assumptions, estimate, mixture, predict
from ventlab.physics.estimation.estimate import estimate_by
from ventlab.physics.estimation.gaussian_process import GaussianProcess
from ventlab.physics.estimation.track_record import record_on
from ventlab.rigs import Conditions, MeasuredTest, Setup, VentlabError, load_rig

LEEDS = load_rig("leeds-10l")
# Fakandu (c. 2014), sections 4.5 and 5.2.1, and Boeck, Bauwens and Dorofeev (c. 2019), Tables 2 and 3.
LEEDS_BAR = {("methane", 10, 21.7): 0.37, ("methane", 10, 5.4): 0.059, ("propane", 4.5, 10.9): 0.156}
FM_BAR = {0.4: 3.5, 0.2: 6.13}


def tube(fuel="methane", percent=10, kv=10.9, **more):
    return Setup(LEEDS, Conditions(**{"fuel": fuel, "percent": percent, "kv": kv, "ignition": "end"} | more))


def width(found):
    return found.high_bar / found.low_bar


def holds(found, p_max_bar):
    return found.low_bar <= p_max_bar <= found.high_bar


def campaign(factor, kvs=(5.4, 10.9, 21.7)):
    """A rig that reads `factor` times the unlearnt estimate, with three repeats of each vent."""
    return [
        MeasuredTest(tube(kv=kv), factor * scatter * estimate(tube(kv=kv)).p_red_bar)
        for kv in kvs
        for scatter in (0.95, 1.0, 1.06)
    ]


@pytest.fixture
def rooms(shared_data):
    lines = (shared_data / "vented-tests.csv").read_text(encoding="utf-8").splitlines()
    tests = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        stated = {"volume_m3": row["volume_m3"], "fuel": row["fuel"], "percent": row["vol_pct"]}
        stated |= {"vent_area_m2": row["vent_m2"], "ignition": row["ignition"].replace("floor centre", "side")}
        test = MeasuredTest(Setup(None, Conditions(**stated)), float(row["pred_kPa"]) / 100)
        tests.setdefault(row["source"][:5], []).append(test)
    return tests


def test_published_tests_from_60_mbar_to_6_bar_are_within_half_as_much_again():
    tests = [(tube(*key), bar) for key, bar in LEEDS_BAR.items()]
    for diameter_m, bar in FM_BAR.items():
        given = Conditions(fuel="propane", percent=4.1, ignition="centre", vent_diameter_m=diameter_m)
        tests.append((Setup(load_rig("fm-8m3"), given), bar))
    for setup, bar in tests:
        found = estimate(setup)
        assert holds(found, bar) and 1 / 1.5 < found.p_red_bar / bar < 1.5
        assert found.high_bar <= mixture(setup.conditions.fuel, setup.conditions.percent).p_max_bar
        assert found.in_range and "not for sizing" in found.notes[-1]


def test_the_interval_holds_a_laboratory_that_was_left_out(rooms):
    others = {"Leeds": [MeasuredTest(tube(*key), bar) for key, bar in LEEDS_BAR.items()], "HySEA": rooms["HySEA"]}
    record = record_on(others)
    assert sum(holds(estimate_by(record, test.setup), test.p_max_bar) for test in rooms["Bauwe"]) >= 13


def test_learning_beats_the_unlearnt_estimate_on_real_tests_left_out(rooms):
    tests = rooms["Bauwe"]
    learnt = [estimate(test.setup, [other for other in tests if other is not test]) for test in tests]
    unlearnt = [estimate(test.setup) for test in tests]

    def error(estimates):
        return np.std(np.log([found.p_red_bar / test.p_max_bar for found, test in zip(estimates, tests, strict=True)]))

    assert error(learnt) < 0.8 * error(unlearnt)
    assert np.median([width(found) for found in learnt]) < width(unlearnt[0]) / 2
    assert sum(holds(found, test.p_max_bar) for found, test in zip(learnt, tests, strict=True)) >= 12


def test_learning_corrects_and_narrows_nearby_and_widens_again_far_away():
    tests, between = campaign(0.4), tube(kv=7.2)
    learnt, unlearnt = estimate(between, tests), estimate(between)
    assert learnt.p_red_bar == pytest.approx(0.4 * unlearnt.p_red_bar, rel=0.1)
    assert width(learnt) < 2 and learnt.learnt_from == 9
    assert width(estimate(tube("ethylene", 7.5, 7.2), tests)) > 2 * width(learnt)
    room = Setup(None, Conditions(volume_m3=60, fuel="methane", percent=10, kv=7.2, ignition="end"))
    far = estimate(room, tests)
    assert far.p_red_bar == pytest.approx(estimate(room).p_red_bar, rel=0.05)
    assert width(far) >= width(estimate(room))
    assert "far from" in far.notes[0]


def test_a_clipped_test_keeps_the_top_high():
    clipped = MeasuredTest(tube(kv=21.7), 1.0, is_lower_bound=True)
    found = estimate(tube(kv=21.7), [*campaign(1, (5.4, 10.9)), clipped])
    assert found.p_red_bar > 0.99 and found.high_bar > 2


def test_tests_that_cannot_teach_are_counted_and_left_out():
    odd = [
        MeasuredTest(tube(), 130),
        MeasuredTest(tube(fuel="diesel"), 0.1),
        MeasuredTest(tube(), 3, simulated=True),
    ]
    found = estimate(tube(), [*campaign(1), *odd])
    assert found.p_red_bar == estimate(tube(), campaign(1)).p_red_bar
    assert sum("1 left out" in note for note in found.notes) == 3


@pytest.mark.parametrize("more", [{"duct_length_m": 1}, {"obstacles": 2}, {"pstat_bar": 0.3}])
def test_what_no_published_test_had_raises_the_top_and_is_said(more):
    plain, found = estimate(tube()), estimate(tube(**more))
    assert found.p_red_bar > plain.p_red_bar
    assert found.high_bar / found.p_red_bar > plain.high_bar / plain.p_red_bar
    assert not found.in_range and "no test behind it had" in found.notes[0]
    assert found.low_bar >= 0.8 * more.get("pstat_bar", 0)


def test_predict_gives_it_by_name_and_a_closed_vessel_has_none():
    assert predict(tube(), method="estimate") == [estimate(tube())]
    assert "takes no account" in predict(tube(), Assumptions(su_m_s=1), method="estimate")[0].notes[0]
    with pytest.raises(VentlabError, match="closed vessel"):
        estimate(tube(kv=None, closed=True))


def test_the_process_holds_its_share_of_a_smooth_function_with_scatter():
    random, held = np.random.default_rng(0), []
    for _ in range(20):
        x, phase = random.uniform(0, 2, (40, 2)), random.uniform(0, 6)
        y = 0.6 * np.sin(1.5 * x[:, 0] + phase) + 0.3 * x[:, 1] + random.normal(0, 0.15, 40)
        points = x[:, :, None].tolist()
        process = GaussianProcess(points[:20], y[:20], [1.0] * 20)
        found = [process.at(point, 1.0) for point in points[20:]]
        held += [abs(one.mean - value) <= one.half_width for one, value in zip(found, y[20:], strict=True)]
    assert 0.87 <= np.mean(held) <= 0.97
    assert check_grad(lambda x: process._cost(x)[0], lambda x: process._cost(x)[1], np.full(5, -0.5)) < 1e-4
