"""Against curves whose slopes and areas are known in closed form."""

import numpy as np
import pytest

from ventlab.analysis import analyse
from ventlab.rigs import Conditions
from ventlab.traces import Channel, Shot, load_shot

TIME_S = np.arange(-500, 6000) / 1e4


def result_of(bar, **stated):
    noise = np.random.default_rng(0).normal(0, 0.001 * bar.max(), len(bar))
    return analyse(Shot([Channel("inside", 1 + bar + noise, "bar", 1e-4, TIME_S[0])], conditions=Conditions(**stated)))


def step(height_bar, at_s, width_s):
    """Its steepest slope is height / (2 × width)."""
    return height_bar * (1 + np.tanh((TIME_S - at_s) / width_s)) / 2


COOLING = np.exp(-(np.clip(TIME_S - 0.25, 0, None) ** 2) / 0.5)


def test_kg_is_the_steepest_slope_times_the_cube_root_of_the_volume():
    result = result_of(step(7, 0.1, 0.02) * COOLING, closed=True, volume_m3=0.027)
    assert result.p_max_bar == pytest.approx(7, rel=0.003)
    assert result.dpdt_max_bar_s == pytest.approx(175, rel=0.02)
    assert result.kg_bar_m_s == pytest.approx(175 * 0.3, rel=0.02)
    assert len(result.rates_of_rise) == 1


@pytest.mark.parametrize("seed", range(10))
def test_a_digitised_curves_jitter_is_no_rate_of_rise(seed):
    rng = np.random.default_rng(seed)
    time_s = np.sort(rng.uniform(0, 0.25, 300))
    bar = np.interp(time_s, TIME_S, step(7, 0.1, 0.02))
    clicked = Channel("p", np.round(bar / 0.015) * 0.015, "bar", stamps_s=time_s + rng.normal(0, 1e-4, 300))
    assert analyse(Shot([clicked], conditions=Conditions(closed=True))).dpdt_max_bar_s == pytest.approx(175, rel=0.08)


def test_the_steps_of_a_coarse_card_are_no_rate_of_rise():
    coarse = Channel("p", np.round(step(7, 0.1, 0.02) * COOLING / 0.25) * 0.25, "bar", 1e-4, TIME_S[0])
    assert analyse(Shot([coarse], conditions=Conditions(closed=True))).dpdt_max_bar_s == pytest.approx(175, rel=0.05)


def test_a_long_closed_vessel_has_two_rates_of_rise():
    first, second = result_of((step(3, 0.05, 0.012) + step(3, 0.15, 0.02)) * COOLING, closed=True).rates_of_rise
    assert (first.dpdt_bar_s, second.dpdt_bar_s) == pytest.approx((125, 75), rel=0.03)
    assert (first.time_s, second.time_s) == pytest.approx((0.05, 0.15), abs=3e-3)


def test_without_a_volume_kg_is_null_and_the_way_to_it_is_given():
    result = result_of(step(7, 0.1, 0.02) * COOLING)
    assert (result.outcome, result.kg_bar_m_s) == ("closed", None)
    assert "KG needs the vessel's volume: add --volume or --rig" in result.missing


def test_the_impulse_is_the_area_of_the_positive_phase():
    swing = np.sin(np.pi * np.clip(TIME_S - 0.05, 0, 0.3) / 0.1) ** 3 * np.where(TIME_S < 0.15, 0.3, 0.1)
    result = result_of(swing, kv=5)
    assert result.impulse_bar_s == pytest.approx(0.3 * 0.1 * 4 / (3 * np.pi), rel=0.01)
    assert result.dpdt_max_bar_s == pytest.approx(0.3 * np.pi / 0.1 * 2 / 3**0.5, rel=0.03)


def test_a_vent_that_stayed_shut_is_questioned():
    assert any("did the vent open" in warning for warning in result_of(step(7, 0.1, 0.02) * COOLING, kv=5).warnings)


@pytest.mark.parametrize(
    ("file", "printed_bar_s"), [("measured/sphere-t01.csv", 675.04), ("curves/sphere-323K-T05.csv", 687.34)]
)
def test_the_rates_that_porowski_and_others_printed(shared_data, file, printed_bar_s):
    result = analyse(load_shot(shared_data / file, closed=True))
    assert result.dpdt_max_bar_s == pytest.approx(printed_bar_s, rel=0.03)
    assert abs(result.dpdt_max_bar_s - printed_bar_s) < 2 * result.dpdt_max_sigma_bar_s


def test_ringing_on_the_rise_is_discounted_and_shown_beyond_the_plateau():
    ringing = 0.04 * np.sin(2 * np.pi * 200 * TIME_S) * np.exp(-(((TIME_S - 0.1) / 0.02) ** 2))
    result = result_of(step(7, 0.1, 0.02) * COOLING + ringing, closed=True)
    assert result.dpdt_max_bar_s == pytest.approx(175, rel=0.02)
    assert result.smoothing.dpdt_by_cutoff[-1][1] > 1.2 * 175


def test_a_sharp_last_stage_is_not_taken_for_ringing():
    bar = (step(6, 0.1, 0.02) + step(0.7, 0.105, 0.0025)) * COOLING
    assert result_of(bar, closed=True).dpdt_max_bar_s == pytest.approx(np.gradient(bar, 1e-4).max(), rel=0.05)
