import math
from dataclasses import replace

import numpy as np
import pytest

from support.archives import made_test
from ventlab.analysis.campaign.attention import needing_a_look
from ventlab.analysis.campaign.cases import Case, nominal_cases
from ventlab.analysis.campaign.mean_trace import is_blurred, mean_trace
from ventlab.analysis.campaign.outliers import outlier_ratios, usual_scatter
from ventlab.analysis.campaign.repeats import group_repeats
from ventlab.analysis.campaign.scores import score_methods
from ventlab.analysis.campaign.trends import cause_changes, comparisons, vent_series


def test_real_fills_are_repeats_but_other_mixtures_and_vents_are_not():
    stated = [(9.97, 5.4), (10.0, 5.43), (10.04, 5.4), (9.5, 5.4), (10.0, 4.3)]
    cases = nominal_cases([Case(percent=percent, kv=kv) for percent, kv in stated])
    assert [(case.percent, case.kv) for case in cases] == [(10, 5.4)] * 3 + [(9.5, 5.4), (10, 4.3)]


def test_a_fine_sweep_does_not_chain_into_one_group():
    percents = np.arange(8, 12, 0.1).tolist()
    cases = nominal_cases([Case(percent=percent) for percent in percents])
    assert [case.percent for case in cases] == pytest.approx(percents, rel=0.015)


def test_mean_and_spread_of_the_first_rows_of_table_4_1():
    rows = [(3.78, 14.7), (4.17, 18.3), (4.14, 18.4)]
    (group,) = group_repeats([made_test(bar, closed=True, more={"kg_bar_m_s": kg}) for bar, kg in rows])
    assert group.p_max_bar == pytest.approx((3, 4.03, 0.217, 3.78, 4.17), abs=1e-3)
    assert group.mean_of("kg_bar_m_s").mean == pytest.approx(17.133, abs=1e-3)
    assert not group.outliers


def test_the_slow_propane_shot_of_table_4_1_is_an_outlier_in_its_rate_of_rise():
    rows = [(7.13, 140), (6.64, 62.8), (7.13, 116.7)]
    tests = [made_test(bar, closed=True, more={"dpdt_bar_s": rate}) for bar, rate in rows]
    (group,) = group_repeats(tests)
    assert {test: outlier.quantity for test, outlier in group.outliers.items()} == {tests[1]: "rate of rise"}


def test_simulated_shots_lower_bounds_misfires_and_copies_stay_out_of_a_mean():
    tests = [
        made_test(0.10),
        made_test(0.12),
        made_test(0.5, simulated=True),
        made_test(0.3, more={"is_lower_bound": True}),
        made_test(0.001, more={"outcome": "no_ignition"}),
        made_test(0.12, name="converted.parquet"),
    ]
    measured, simulated = groups = group_repeats(tests)
    assert measured.p_max_bar[:2] == (2, pytest.approx(0.11))
    assert simulated.shots == [tests[2]]
    assert set(needing_a_look(tests, groups)) == set(tests[3:])


def test_lining_up_keeps_the_peak_that_a_plain_mean_loses():
    def late(bar, by_s):
        shot = made_test(bar)
        time_s = np.arange(400) * 2.5e-4
        curve = bar * np.exp(-(((time_s - 0.05 - by_s) / 0.002) ** 2))
        return replace(shot, thumbnail=replace(shot.thumbnail, step_s=2.5e-4, pressure_bar=curve))

    (group,) = group_repeats([late(0.09, -0.002), late(0.1, 0.0), late(0.11, 0.005)])
    mean = mean_trace(group, lined_up=True)
    assert is_blurred(group)
    assert (mean.pressure_bar.max(), mean.time_s[mean.pressure_bar.argmax()]) == pytest.approx((0.1, 0.051), rel=0.005)


def test_shots_with_unknown_conditions_are_not_repeats():
    assert len(group_repeats([made_test(bar, fuel=None) for bar in (0.1, 0.2, 0.3)])) == 3


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.050, 0.052, 0.100], [2]),  # Grubbs's test misses this one at 5 %
        ([0.0500, 0.0501, 0.055], []),  # and flags this one
        ([0.050, 0.052, 0.020], [2]),
        ([0.05, 0.10, 0.20], []),
        ([0.05, 0.50], []),
        ([0.050, 0.051, 0.049, 0.052, 0.1, 0.1], [4, 5]),
        ([0.05, 0.05, 0.1, 0.1], []),
    ],
)
def test_outliers(values, expected):
    assert list(outlier_ratios(values)) == expected


@pytest.mark.parametrize("scatter", [0.02, 0.1, 0.25])
def test_sound_triples_are_seldom_flagged_whatever_their_scatter(scatter):
    triples = np.exp(np.random.default_rng(0).normal(0, scatter, (500, 3))).tolist()
    usual = usual_scatter(triples)
    assert usual == pytest.approx(scatter, rel=0.15)
    assert sum(bool(outlier_ratios(triple, usual)) for triple in triples) <= 5


def test_a_doubled_shot_is_nearly_always_found_among_triples():
    triples = np.exp(np.random.default_rng(0).normal(0, 0.07, (500, 3))) * [1, 1, 2]
    assert sum(list(outlier_ratios(triple, 0.07)) == [2] for triple in triples.tolist()) >= 475


def test_two_repeats_that_disagree_need_a_look():
    tests = [made_test(0.05), made_test(0.1)]
    assert "disagree" in needing_a_look(tests, group_repeats(tests))[tests[1]][0]


def test_the_cause_changes_where_pfv_passes_pext():
    """Fakandu's methane results, sections 5.2.1 and 5.3.4: he finds the change between Kv 5.4 and 7.2."""
    rows = [(5.4, 0.04, 0.059), (10.9, 0.131, 0.10), (21.7, 0.37, None)]
    tests = [made_test(max(pfv, pext or 0), pfv=pfv, pext=pext, kv=kv) for kv, pfv, pext in rows]
    (series,) = vent_series(group_repeats(tests))
    assert cause_changes(series) == [("Pext", "Pfv", 5.4, 10.9, pytest.approx(7.49, abs=0.01))]


def test_only_like_is_compared_with_like():
    groups = group_repeats(
        [made_test(0.1), made_test(0.05, ignition="centre"), made_test(0.3, kv=10.0, vent_count=4, ignition="side")]
    )
    (series,) = comparisons(groups, "ignition")
    assert [group.case.ignition for group in series.groups] == ["centre", "end"]
    assert comparisons(groups, "vent_count") == []
    assert comparisons(groups, "pstat_bar") is None


def test_concentrations_are_compared_within_one_fuel():
    usual = [made_test(0.1), made_test(0.2, fuel="propane", percent=4.5)]
    assert comparisons(group_repeats(usual), "percent") is None
    (series,) = comparisons(group_repeats([*usual, made_test(0.05, percent=8)]), "percent")
    assert [group.case.percent for group in series.groups] == [8, 10]


def test_bias_and_scatter_count_each_set_of_conditions_once():
    """EN 14994 gives 0.259 bar for this vent; the two sets measure a half and an eighth of that."""
    stated = {"fuel": "propane", "percent": 4.5, "volume_m3": 10.0, "kv": 10 ** (2 / 3) / 2, "pstat_bar": 0.1}
    first = [made_test(0.259 / 2 * share, **stated) for share in (0.99, 1, 1.01)]
    second = made_test(0.259 / 8, **stated | {"ignition": "centre"})
    clipped = replace(made_test(0.01, **stated | {"ignition": "side"}), is_lower_bound=True)
    scores = score_methods(group_repeats([*first, second, clipped, made_test(0.1, fuel="flour")]))
    ratios = next(score.every for score in scores.methods if score.method == "en14994")
    assert (ratios.bias, ratios.scatter) == pytest.approx((4, 2 ** math.sqrt(2)), rel=0.005)
    assert (ratios.too_low, scores.left_out) == (0, 2)
