"""A faulty channel is named, and the rest of the result stays right."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from support.drawn_shots import changed, draw_shot, without
from support.scoring import wrong
from ventlab.analysis import analyse

SHOTS = [("ext", 0, "methane", 2e4), ("fv_double", 1, "ethylene", 1e4), ("burst", 2, "propane", 5e3)]
each_shot = pytest.mark.parametrize("drawn", SHOTS, ids=str)


def height(values):
    return values.max() - values[0]


def during(time_s, first, last):
    """A span given as shares of the record after ignition."""
    return (time_s > first * time_s[-1]) & (time_s < last * time_s[-1])


def only_noise(time_s, values):
    return values[0] + np.random.default_rng(0).normal(0, values[:100].std(), len(time_s))


def saturated(time_s, bar):
    limit_bar = bar[0] + 0.4 * height(np.where(time_s > 3e-3, bar, bar[0]))
    return np.minimum(bar, limit_bar) + 0.3 * (only_noise(time_s, bar) - bar[0])


TRANSDUCER_FAULTS = {
    "clipped": ("clipped", lambda t, bar: np.minimum(bar, bar[0] + 0.6 * height(np.where(t > 3e-3, bar, bar[0])))),
    "stuck": ("dead", lambda t, bar: 0 * t + bar[0]),
    "unplugged": ("dead", only_noise),
    "empty": ("dead", lambda t, _: t * np.nan),
    "open": ("open", lambda t, _: 0 * t + 10),
    "opens": ("open", lambda t, bar: np.where(during(t, 0.2, 2), 10, bar)),
    "reversed": ("reversed", lambda _, bar: 2 - bar),
    "drifting": ("drifting", lambda t, bar: bar + 0.5 * bar[t > 3e-3].std() * 6 * t / t[-1]),
    "gap at the peak": ("gap", lambda t, bar: np.where(during(t, 0.12, 0.4), np.nan, bar)),
    "zeros at the peak": ("gap", lambda t, bar: np.where(during(t, 0.12, 0.4), 0, bar)),
    "freezes": ("gap", lambda t, bar: np.where(during(t, 0.25, 2), bar[t < 0.25 * t[-1]][-1], bar)),
    "loses its supply": ("gap", lambda t, bar: np.where(during(t, 0.25, 2), only_noise(t, bar) - bar[0], bar)),
    "saturates": ("clipped", saturated),
    "heated": ("drifting", lambda t, bar: bar - 4 * bar[t > 3e-3].std() * np.clip(3 * t / t[-1] - 0.6, 0, 1)),
    "gaps": ("gaps", lambda t, bar: np.where(np.arange(len(t)) % 97 == 50, np.nan, bar)),
    "over range": ("gap", lambda t, bar: np.where(during(t, 0.8, 0.81), 9.9e37, bar)),
    "spike": ("stray", lambda t, bar: bar + 3.0 * (np.arange(len(t)) == len(t) * 9 // 10)),
}


def warned(result, name, word):
    return any(warning.startswith(name) and word in warning for warning in result.warnings)


@each_shot
@pytest.mark.parametrize("fault", TRANSDUCER_FAULTS)
def test_a_faulty_inside_transducer(drawn, fault):
    shot, truth = draw_shot(*drawn)
    word, spoil = TRANSDUCER_FAULTS[fault]
    result = analyse(changed(shot, PT1=spoil))
    assert warned(result, "PT1", word), result.warnings
    assert wrong(result.to_dict(), truth) == []
    assert not result.p_max_is_lower_bound


@each_shot
@pytest.mark.parametrize("fault", ["reversed", "drifting", "gaps", "spike"])
def test_a_fault_is_mended_where_there_is_no_second_transducer(drawn, fault):
    shot, truth = draw_shot(*drawn)
    word, spoil = TRANSDUCER_FAULTS[fault]
    result = analyse(without(changed(shot, PT1=spoil), "PT0"))
    assert warned(result, "PT1", word), result.warnings
    assert wrong(result.to_dict(), truth) == []


@each_shot
@pytest.mark.parametrize("fault", ["clipped", "gap at the peak"])
def test_a_lost_top_makes_the_maximum_a_lower_bound(drawn, fault):
    shot, truth = draw_shot(*drawn)
    result = analyse(without(changed(shot, PT1=TRANSDUCER_FAULTS[fault][1]), "PT0"))
    assert result.p_max_is_lower_bound
    assert result.cause in (truth["cause"], None)
    assert any("lower bound" in warning for warning in result.warnings)


@each_shot
@pytest.mark.parametrize("fault", ["stuck", "unplugged", "empty", "open", "opens", "reversed", "clipped", "drifting"])
def test_a_faulty_outside_transducer(drawn, fault):
    shot, truth = draw_shot(*drawn)
    word, spoil = TRANSDUCER_FAULTS[fault]
    result = analyse(changed(shot, PT2=spoil))
    assert warned(result, "PT2", word), result.warnings
    assert wrong(result.to_dict(), truth) == []


MENDED_PROBE_FAULTS = {
    "reversed": lambda _, mv: -mv,
    "clipped": lambda _, mv: np.minimum(mv, 8),
    "drifting": lambda t, mv: mv + 5 * t / t[-1],
    "gap": lambda t, mv: np.where(during(t, 0.6, 0.7), np.nan, mv),
}


@each_shot
@pytest.mark.parametrize("fault", MENDED_PROBE_FAULTS)
def test_a_faulty_probe_that_can_still_be_read(drawn, fault):
    shot, truth = draw_shot(*drawn)
    result = analyse(changed(shot, T2=MENDED_PROBE_FAULTS[fault]))
    assert warned(result, "T2", fault), result.warnings
    assert wrong(result.to_dict(), truth) == []


LOST_PROBE_FAULTS = {
    "stuck": ("dead", lambda t, _: 0 * t),
    "empty": ("dead", lambda t, _: t * np.nan),
    "unplugged": ("no flame", only_noise),
    "railed": ("open", lambda t, mv: 100 + only_noise(t, mv)),
    "opens": ("open", lambda t, mv: np.where(during(t, 0.1, 2), 100, mv)),
    "floating": ("open", lambda t, mv: 20 * np.sin(2 * np.pi * 50 * t) + only_noise(t, mv)),
    "wild": ("open", lambda t, _: np.random.default_rng(0).normal(0, 20, len(t))),
    "zeros over the foot": ("gap", lambda t, mv: np.where(during(t, 0.15, 0.45), 0, mv)),
    "gap over the foot": ("gap", lambda t, mv: np.where(during(t, 0.15, 0.45), np.nan, mv)),
}


@each_shot
@pytest.mark.parametrize("fault", LOST_PROBE_FAULTS)
def test_a_lost_probe_gives_null_and_spoils_no_other(drawn, fault):
    shot, truth = draw_shot(*drawn)
    word, spoil = LOST_PROBE_FAULTS[fault]
    result = analyse(changed(shot, T2=spoil))
    assert warned(result, "T2", word), result.warnings
    truth["arrivals_s"]["T2"] = None
    assert wrong(result.to_dict(), truth) == []
    assert (result.flame_speeds[0].first, result.flame_speeds[0].second) == ("T1", "T4")


@each_shot
def test_a_probe_that_is_heated_again_keeps_its_first_foot(drawn):
    shot, truth = draw_shot(*drawn)
    again_s = truth["arrivals_s"]["T4"] + 20 * truth["unit_s"]
    reheated = changed(shot, T4=lambda t, mv: mv + 45 * (1 - np.exp(-np.clip(t - again_s, 0, None) / 0.01)))
    assert wrong(analyse(reheated).to_dict(), truth) == []


def test_a_filtered_probe_is_not_called_more_certain_than_it_is():
    sigmas = []
    for seed in range(12):
        shot, truth = draw_shot("ext", seed, "methane", 2e4)
        filtered = dict.fromkeys(("T1", "T2", "T3", "T4"), lambda _, mv: gaussian_filter1d(mv, 4))
        arrivals = analyse(changed(shot, **filtered)).arrivals
        sigmas += [abs(arrivals[name].time_s - truth["arrivals_s"][name]) / arrivals[name].sigma_s for name in filtered]
    assert np.mean(np.array(sigmas) < 2) > 0.85


def test_a_lone_drifting_transducer_in_a_closed_vessel():
    shot, truth = draw_shot("closed", 0, "methane", 1e4)
    result = analyse(without(changed(shot, PT1=lambda t, bar: bar - 8 * t), "PT0"))
    assert warned(result, "PT1", "drifting")
    assert result.p_max_bar == pytest.approx(truth["p_max_bar"], rel=0.01)


def test_transducers_that_disagree():
    shot, _ = draw_shot(*SHOTS[0])
    assert warned(analyse(changed(shot, PT0=lambda _, bar: 1.5 * bar)), "PT", "disagree")


def test_strong_hum_is_taken_off_the_pressure():
    shot, truth = draw_shot(*SHOTS[0])
    hummed = changed(shot, PT1=lambda t, bar: bar + 0.15 * truth["p_max_bar"] * np.sin(2 * np.pi * 50 * t + 1))
    result = analyse(without(hummed, "PT0"))
    assert warned(result, "PT1", "50 Hz hum")
    assert wrong(result.to_dict(), truth) == []
