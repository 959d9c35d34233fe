"""A record that stops before the explosion does."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from support.drawn_shots import changed, draw_shot, leeds, only
from ventlab.analysis import analyse
from ventlab.rigs import Conditions
from ventlab.traces import Channel, Shot, load_shot


def until(shot, end_s):
    return replace(shot, channels=[replace(each, samples=each.samples[each.time_s < end_s]) for each in shot.channels])


@pytest.mark.parametrize(
    ("family", "peak", "later_s"),
    [
        ("ext", "Pfv", 2.5e-3),
        ("mfa", "Pext", 3e-3),
        ("rev", "Prev", -1.5e-3),
        ("burst_then_ext", "Pburst", 8e-3),
        ("acoustic", "Pac", -6e-3),
    ],
)
def test_a_record_that_misses_the_highest_peak_gives_a_lower_bound(family, peak, later_s):
    shot, truth = draw_shot(family, 1, "methane", 1e4)
    result = analyse(until(shot, truth["peaks"][peak]["time_s"] + later_s))
    assert result.p_max_is_lower_bound
    assert result.transducers[result.inside_channel].p_max_is_lower_bound
    assert any("the maximum is a lower bound" in warning for warning in result.warnings)


@pytest.mark.parametrize("family", ["ext", "fv_single", "rev", "burst", "acoustic", "closed"])
def test_a_whole_record_does_not(family):
    assert not analyse(only(draw_shot(family, 1, "methane", 1e4)[0], "PT1")).p_max_is_lower_bound


@pytest.mark.parametrize("end_s", [0.3, 0.402, 0.4045, 0.407])
@pytest.mark.parametrize("loudest_s", [0.12, 0.35])
def test_a_flame_that_only_sings(loudest_s, end_s):
    time_s = np.arange(0, end_s, 2e-4)
    bar = (
        0.05
        * np.exp(-((np.minimum(time_s - loudest_s, 0) / (0.3 * loudest_s)) ** 2))
        * np.sin(2 * np.pi * 110 * time_s)
    )
    result = analyse(Shot([Channel("p", bar, "bar", 2e-4)], conditions=Conditions(kv=5, ignition="front")))
    assert result.p_max_bar == pytest.approx(bar.max(), rel=0.05)
    assert np.abs(result.curves.smoothed.values).max() < 0.1 * bar.max()
    assert result.p_max_is_lower_bound


def test_the_published_hele_shaw_cell(shared_data):
    result = analyse(load_shot(shared_data / "curves" / "heleshaw-w500-h25.csv", kv=5.45, ignition="front"))
    assert (result.p_max_bar, result.t_max_s) == pytest.approx((0.0562, 0.432), rel=0.03)


def inside_alone(time_s, bar, **conditions):
    noise_bar = np.random.default_rng(0).normal(0, 5e-4, len(time_s))
    channel = Channel("PT1", bar + noise_bar, "bar", time_s[1] - time_s[0], time_s[0])
    return analyse(Shot([channel], leeds(), conditions=Conditions(**conditions)))


@pytest.mark.parametrize("power", [1, 2, 4])
@pytest.mark.parametrize(("stated", "outcome"), [({"kv": 3}, "vented"), ({"closed": True}, "closed")])
def test_a_record_that_ends_in_the_first_few_mbar_is_no_misfire(power, stated, outcome):
    time_s = np.arange(-0.04, 0.03, 1e-4)
    result = inside_alone(time_s, 3e-3 * (time_s.clip(0) / 0.03) ** power, **stated)
    assert (result.outcome, result.p_max_is_lower_bound, result.cause) == (outcome, True, None)
    assert result.p_max_bar == pytest.approx(3e-3, abs=1e-3)
    assert any("ends before the explosion does" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "drift",
    [lambda t: 0.2 * t, lambda t: 2e-3 * (t > 0), lambda t: 2e-3 * np.exp(-t / 0.04)],
    ids=["steady", "a step at the spark", "settling"],
)
def test_a_short_misfire_that_drifts_is_still_one(drift):
    time_s = np.arange(-0.04, 0.03, 1e-4)
    result = inside_alone(time_s, drift(time_s), kv=3)
    assert result.outcome == "no_ignition"
    assert any("too soon" in warning for warning in result.warnings)


def test_a_flame_between_two_probes_is_no_misfire():
    shot, truth = draw_shot("ext", 1, "methane", 1e4)
    noise = np.random.default_rng(0).normal
    deaf = changed(shot, **dict.fromkeys(("PT0", "PT1"), lambda t, _: noise(0, 5e-3, len(t))))
    result = analyse(until(deaf, 0.7 * truth["peaks"]["Pfv"]["time_s"]))
    assert (result.outcome, result.p_max_is_lower_bound, result.cause) == ("vented", True, None)


@pytest.mark.parametrize(("end_s", "is_cut"), [(0.06, True), (0.16, False)])
def test_a_calm_spell_after_the_cover_fails_is_not_the_end(end_s, is_cut):
    time_s = np.arange(-0.04, end_s, 1e-4)
    bar = np.interp(time_s, [0.005, 0.015, 0.022, 0.026, 0.07, 0.09, 0.11], [0, 0.015, 0.05, 0, 0, 0.03, 0])
    assert inside_alone(time_s, bar, kv=10, pstat_bar=0.045).p_max_is_lower_bound is is_cut


def test_a_scope_that_triggered_on_a_late_peak_with_no_quiet_start():
    time_s = np.arange(-0.3, 0.2, 1e-3)
    corners_s = [-0.3, -0.27, -0.24, -0.19, -0.125, -0.09, -0.05, -0.015, 0.005, 0.025, 0.05, 0.2]
    bar = PchipInterpolator(corners_s, [0, 0.015, 0.045, -0.03, 0.035, -0.01, 0.035, 0.02, 0.17, -0.06, 0, 0])(time_s)
    result = inside_alone(time_s, bar, kv=3)
    assert result.p_max_bar == pytest.approx(0.17, rel=0.05)
    assert any("may start after the flame did" in warning for warning in result.warnings)


@pytest.mark.parametrize("end_s", [0.1, 0.1003, 0.1006, 0.1009])
def test_ripple_on_a_closed_vessels_rise_is_no_top(end_s):
    time_s = np.arange(-0.04, end_s, 1e-4)
    bar = 3 * (time_s.clip(0) / 0.1) ** 1.2 * (1 + 0.04 * np.sin(2 * np.pi * 900 * time_s))
    assert inside_alone(time_s, bar, closed=True).p_max_is_lower_bound
