"""Simulate, then analyse, and compare with what was measured at Leeds (Fakandu, c. 2014, chapters 4 and 5)."""

import pytest

from ventlab.acquisition import simulate_shot
from ventlab.analysis import analyse
from ventlab.rigs import Conditions, Setup, load_rig

SPEED_TO_T1_M_S = {"methane": 3.2, "propane": 3.3, "ethylene": 6.0}


def shot_result(rig="leeds-10l", seed=0, rate_hz=20_000, **stated):
    return analyse(simulate_shot(Setup(load_rig(rig), Conditions(**stated)), seed=seed, rate_hz=rate_hz))


# Seeds 3 and 26 draw nearly the quickest and the slowest flame that the scatter allows, and the weakest blast.
@pytest.mark.parametrize(("seed", "rate_hz"), [(0, 200_000), (3, 5_000), (26, 20_000)])
@pytest.mark.parametrize(
    ("fuel", "kv", "cause", "p_red_bar"),
    [
        ("methane", 21.7, "Pfv", 0.370),
        ("methane", 10.9, "Pfv", 0.131),
        ("methane", 5.4, "Pext", 0.059),
        ("propane", 21.7, "Pfv", 0.450),
        ("propane", 10.9, "Pfv", 0.156),
        ("propane", 4.3, "Pext", 0.052),
        ("ethylene", 4.3, "Pext", 0.18),
    ],
)
def test_cause_pressure_and_flame_speed_are_as_measured(fuel, kv, cause, p_red_bar, seed, rate_hz):
    result = shot_result(seed=seed, rate_hz=rate_hz, fuel=fuel, kv=kv)
    assert result.cause == cause
    assert p_red_bar / 1.5 < result.p_max_bar < p_red_bar * 1.5
    assert 0.078 / result.arrivals["T1"].time_s == pytest.approx(SPEED_TO_T1_M_S[fuel], rel=0.2)
    assert result.peaks["Pburst"] is None
    assert result.peaks["Pac"] is None


@pytest.mark.parametrize("fuel", ["methane", "propane"])
def test_the_cause_changes_between_kv_5_4_and_7_2(fuel):
    assert [shot_result(fuel=fuel, kv=kv).cause for kv in (3.1, 5.4, 7.2)] == ["Pext", "Pext", "Pfv"]


def test_the_peaks_come_in_the_order_of_figure_4_12():
    result = shot_result(kv=5.4)
    pfv, pext, pmfa, prev = (result.peaks[name] for name in ("Pfv", "Pext", "Pmfa", "Prev"))
    assert pfv.time_s - 3e-4 < result.arrivals["T4"].time_s < pext.time_s < min(pmfa.time_s, prev.time_s)
    assert (pfv.form, pext.form) == ("peak", "peak")
    assert pfv.pressure_bar == pytest.approx(0.04, rel=0.25)
    assert result.curves.smoothed.values.min() < -0.2 * pext.pressure_bar


@pytest.mark.parametrize(
    ("kv", "pstat_bar", "cause"), [(10.9, 0.035, "Pfv"), (7.2, 0.15, "Pburst"), (4.3, 0.45, "Pburst")]
)
def test_a_covered_vent_gives_pburst(kv, pstat_bar, cause):
    result = shot_result(kv=kv, pstat_bar=pstat_bar)
    burst = result.peaks["Pburst"]
    assert 0.9 * pstat_bar < burst.pressure_bar < 1.5 * pstat_bar
    assert burst.time_s < result.arrivals["T4"].time_s
    assert result.cause == cause


@pytest.mark.parametrize(("fuel", "kv"), [("methane", 5.4), ("methane", 21.7), ("propane", 10.9), ("ethylene", 5.4)])
def test_central_ignition_gives_a_lower_pressure(fuel, kv):
    centre, end = (shot_result(fuel=fuel, kv=kv, ignition=where).p_max_bar for where in ("centre", "end"))
    assert centre < 0.85 * end


@pytest.mark.parametrize(("fuel", "kv"), [("methane", 10.9), ("ethylene", 5.4)])
def test_central_ignition_can_give_pac(fuel, kv):
    peaks = shot_result(fuel=fuel, kv=kv, ignition="centre").peaks
    assert peaks["Pac"].time_s > 2 * peaks["Pext"].time_s
    # Half a wave along the vessel, in a gas between the unburnt and the burnt.
    assert 350 / 0.92 < peaks["Pac"].frequency_hz < 950 / 0.92


def test_central_ethylene_is_as_in_figure_4_13():
    result = shot_result(fuel="ethylene", kv=5.4, ignition="centre")
    assert result.cause == "Pext"
    assert 0.09 / 1.5 < result.p_max_bar < 0.09 * 1.5


@pytest.mark.parametrize(
    ("fuel", "table_bar"), [("methane", (3.56, 4.03, 6.11, 6.5)), ("ethylene", (5.1, 5.88, 7.21, 7.14))]
)
def test_closed_vessels_lose_heat_as_in_table_4_1(fuel, table_bar):
    results = [
        shot_result(rig, rate_hz=5000, fuel=fuel, ignition=where, closed=True)
        for rig in ("leeds-10l", "leeds-200l")
        for where in ("end", "centre")
    ]
    pressures_bar = [result.p_max_bar for result in results]
    assert {result.outcome for result in results} == {"closed"}
    assert pressures_bar == pytest.approx(table_bar, rel=0.2)
    assert pressures_bar == sorted(pressures_bar)
